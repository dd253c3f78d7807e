// The printf family, and the messages of stdio.h, err.h and error.h.

#include "LibcStreams.h"

#include <unistd.h>

/// Defines an entry and its `v` form, from a function of their other
/// parameters, the format and the arguments.
#define PRINTF(Name, Function)                                                 \
  int64_t LIBC(Name, int64_t To, int64_t Format, VARIADIC) {                   \
    return Function(Memory, Where, To, Format, REST);                          \
  }                                                                            \
  int64_t LIBC(v##Name, int64_t To, int64_t Format, int64_t List) {            \
    return Function(Memory, Where, To, Format, VA_LIST(List));                 \
  }

static int64_t printToStream(struct FloeyMemory *Memory, const char *Where,
                             int64_t Stream, int64_t Format,
                             struct Arguments Given) {
  return floeyFormatChecked(Memory, Where, STREAM(Stream), Format, Given);
}
PRINTF(fprintf, printToStream)

int64_t LIBC(printf, int64_t Format, VARIADIC) {
  return printToStream(Memory, Where, StandardOutput, Format, REST);
}

int64_t LIBC(vprintf, int64_t Format, int64_t List) {
  return printToStream(Memory, Where, StandardOutput, Format, VA_LIST(List));
}

static int64_t printToDescriptor(struct FloeyMemory *Memory, const char *Where,
                                 int64_t File, int64_t Format,
                                 struct Arguments Given) {
  const int64_t Length = floeyFormatChecked(Memory, Where, NULL, Format, Given);
  WITH_ERRNO;
  for (int64_t Done = 0, More; Done < Length; Done += More) {
    More = write(File, Memory->Libc->Scratch + Done, Length - Done);
    if (More < 0)
      return -1;
  }
  return Length;
}
PRINTF(dprintf, printToDescriptor)

static int64_t printAtMost(struct FloeyMemory *Memory, const char *Where,
                           int64_t To, size_t Size, int64_t Format,
                           struct Arguments Given) {
  const int64_t Length = floeyFormatChecked(Memory, Where, NULL, Format, Given);
  if (Size != 0) {
    const char *Text = Memory->Libc->Scratch;
    const size_t Kept =
        smaller(Length < 0 ? strlen(Text) : (size_t)Length, Size - 1);
    ((char *)memcpy(SPAN(To, Kept + 1), Text, Kept))[Kept] = 0;
  }
  return Length;
}

int64_t LIBC(snprintf, int64_t To, int64_t Size, int64_t Format, VARIADIC) {
  return printAtMost(Memory, Where, To, Size, Format, REST);
}

int64_t LIBC(vsnprintf, int64_t To, int64_t Size, int64_t Format,
             int64_t List) {
  return printAtMost(Memory, Where, To, Size, Format, VA_LIST(List));
}

static int64_t printToBuffer(struct FloeyMemory *Memory, const char *Where,
                             int64_t To, int64_t Format,
                             struct Arguments Given) {
  return printAtMost(Memory, Where, To, SIZE_MAX, Format, Given);
}
PRINTF(sprintf, printToBuffer)

static int64_t printToNewString(struct FloeyMemory *Memory, const char *Where,
                                int64_t Variable, int64_t Format,
                                struct Arguments Given) {
  const int64_t Length = floeyFormatChecked(Memory, Where, NULL, Format, Given);
  const int64_t Text =
      Length < 0 ? 0 : newString(Memory, Where, Memory->Libc->Scratch, Length);
  if (!Text)
    return -1;
  storeWord(Memory, Where, Variable, Text);
  return Length;
}
PRINTF(asprintf, printToNewString)

//===--- Messages ---------------------------------------------------------===//

void LIBC(perror, int64_t Prefix) {
  const char *Text = Prefix ? STRING(Prefix) : "";
  fprintf(STREAM(StandardError), "%s%s%s\n", Text, *Text ? ": " : "",
          strerror(*floeyErrno(Memory)));
}

static const char *programPath(const struct FloeyMemory *Memory) {
  return Memory->Host.Argc ? Memory->Host.Argv[0] : "";
}

/// \p Reason may be null, and \p Format 0.
static void complain(struct FloeyMemory *Memory, const char *Where,
                     const char *Program, int64_t Format,
                     struct Arguments Given, const char *Reason) {
  if (Format)
    floeyFormatChecked(Memory, Where, NULL, Format, Given);
  fprintf(STREAM(StandardError), "%s: %s%s%s\n", Program,
          Format ? Memory->Libc->Scratch : "", Format && Reason ? ": " : "",
          Reason ? Reason : "");
}

static void warnOf(struct FloeyMemory *Memory, const char *Where,
                   int64_t Format, struct Arguments Given, bool HasReason) {
  const char *Path = programPath(Memory), *Slash = strrchr(Path, '/');
  complain(Memory, Where, Slash ? Slash + 1 : Path, Format, Given,
           HasReason ? strerror(*floeyErrno(Memory)) : NULL);
}

void LIBC(warn, int64_t Format, VARIADIC) {
  warnOf(Memory, Where, Format, REST, true);
}
void LIBC(warnx, int64_t Format, VARIADIC) {
  warnOf(Memory, Where, Format, REST, false);
}
void LIBC(vwarn, int64_t Format, int64_t List) {
  warnOf(Memory, Where, Format, VA_LIST(List), true);
}
void LIBC(vwarnx, int64_t Format, int64_t List) {
  warnOf(Memory, Where, Format, VA_LIST(List), false);
}

/// The message of `error`.
void LIBC(__verror, int64_t Error, int64_t Format, int64_t List) {
  fflush(Memory->Host.Streams[StandardOutput - 1]);
  complain(Memory, Where, programPath(Memory), Format, VA_LIST(List),
           Error ? strerror(Error) : NULL);
}
