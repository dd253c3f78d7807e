// wchar.h, wctype.h, and the multibyte functions of stdlib.h.

#define _GNU_SOURCE
#include "LibcStreams.h"

#include <limits.h>
#include <wchar.h>
#include <wctype.h>

#define OF_CHARACTER(Name)                                                     \
  int64_t LIBC(Name, int64_t Character) { return Name(Character); }
OF_CHARACTER(iswalnum)
OF_CHARACTER(iswalpha)
OF_CHARACTER(iswblank)
OF_CHARACTER(iswcntrl)
OF_CHARACTER(iswdigit)
OF_CHARACTER(iswgraph)
OF_CHARACTER(iswlower)
OF_CHARACTER(iswprint)
OF_CHARACTER(iswpunct)
OF_CHARACTER(iswspace)
OF_CHARACTER(iswupper)
OF_CHARACTER(iswxdigit)
OF_CHARACTER(towlower)
OF_CHARACTER(towupper)
OF_CHARACTER(wcwidth)
OF_CHARACTER(btowc)
OF_CHARACTER(wctob)

/// MB_CUR_MAX.
int64_t LIBC(__ctype_get_mb_cur_max) { return (int64_t)MB_CUR_MAX; }

/// glibc would trust its own mbstate_t, so the program's holds this instead:
/// the bytes of a character that is not complete yet.
struct Pending {
  unsigned char Count;
  char Bytes[sizeof(mbstate_t) - 1];
};

static struct Pending *pendingAt(struct FloeyMemory *Memory, const char *Where,
                                 int64_t State) {
  return OBJECT(struct Pending,
                State ? State
                      : staticObject(Memory, Where, &STATE->Pending,
                                     sizeof(struct Pending)));
}

int64_t LIBC(mbsinit, int64_t State) {
  return !State || OBJECT(struct Pending, State)->Count == 0;
}

enum { Invalid = -1, Incomplete = -2 };

/// As mbrtowc, with \p Text not null.
static int64_t decode(struct FloeyMemory *Memory, const char *Where,
                      wchar_t *Result, int64_t Text, size_t Size,
                      struct Pending *Before) {
  WITH_ERRNO;
  char Bytes[MB_LEN_MAX];
  const size_t Old = smaller(Before->Count, sizeof Before->Bytes);
  const size_t Room = floeyRoomAt(Memory, Text);
  const size_t New = smaller(smaller(Size, Room), sizeof Bytes - Old);
  memcpy(Bytes, Before->Bytes, Old);
  memcpy(Bytes + Old, floeyAddressOf(Memory, Text), New);
  const int64_t Used =
      (int64_t)mbrtowc(Result, Bytes, Old + New, &(mbstate_t){0});
  Before->Count = 0;
  if (Used != Incomplete)
    return Used > 0 ? Used - (int64_t)smaller(Old, Used) : Used;
  if (Size > Room)
    failPastEnd(Memory, Where, Text);
  Before->Count = smaller(Old + New, sizeof Before->Bytes);
  memcpy(Before->Bytes, Bytes, Before->Count);
  return Incomplete;
}

int64_t LIBC(mbrtowc, int64_t Result, int64_t Text, int64_t Size,
             int64_t State) {
  struct Pending *Before = pendingAt(Memory, Where, State);
  return Text ? decode(Memory, Where, OBJECT_OR_NULL(wchar_t, Result), Text,
                       Size, Before)
              : decode(Memory, Where, NULL, KEEP(""), 1, Before);
}

int64_t LIBC(mbrlen, int64_t Text, int64_t Size, int64_t State) {
  return floeyLibc_mbrtowc(Memory, Where, 0, Text, Size, State);
}

int64_t LIBC(mbtowc, int64_t Result, int64_t Text, int64_t Size) {
  const int64_t Used =
      Text ? decode(Memory, Where, OBJECT_OR_NULL(wchar_t, Result), Text, Size,
                    &(struct Pending){0})
           : 0;
  return Used < 0 ? Invalid : Used;
}

int64_t LIBC(mblen, int64_t Text, int64_t Size) {
  return floeyLibc_mbtowc(Memory, Where, 0, Text, Size);
}

int64_t LIBC(wctomb, int64_t To, int64_t Character) {
  if (!To)
    return 0;
  WITH_ERRNO;
  char Bytes[MB_LEN_MAX];
  const int64_t Count = (int64_t)wcrtomb(Bytes, Character, &(mbstate_t){0});
  if (Count > 0)
    deliver(Memory, Where, To, Bytes, Count);
  return Count;
}

int64_t LIBC(wcrtomb, int64_t To, int64_t Character, int64_t State) {
  (void)State;
  return To ? floeyLibc_wctomb(Memory, Where, To, Character) : 1;
}

int64_t LIBC(mbstowcs, int64_t To, int64_t From, int64_t Limit) {
  WITH_ERRNO;
  if (!To)
    return (int64_t)mbstowcs(NULL, STRING(From), 0);
  const size_t Most =
      smaller(Limit, floeyStringLength(Memory, Where, From) + 1);
  wchar_t *Wide = (wchar_t *)floeyScratch(Memory, Where, Most * sizeof *Wide);
  const size_t Count = mbstowcs(Wide, STRING(From), Most);
  if (Count != (size_t)Invalid)
    deliver(Memory, Where, To, Wide, smaller(Count + 1, Most) * sizeof *Wide);
  return (int64_t)Count;
}

int64_t LIBC(wcstombs, int64_t To, int64_t From, int64_t Limit) {
  WITH_ERRNO;
  const wchar_t *Wide =
      wideStringAt(Memory, Where, From, To ? (size_t)Limit : SIZE_MAX);
  if (!To)
    return (int64_t)wcstombs(NULL, Wide, 0);
  const size_t Most = smaller(Limit, floeyRoomAt(Memory, To) + FILENAME_MAX);
  char *Bytes = floeyScratch(Memory, Where, Most);
  // A character that does not fit is left out, and then no zero follows.
  const size_t Count = wcsrtombs(Bytes, &Wide, Most, &(mbstate_t){0});
  if (Count != (size_t)Invalid)
    deliver(Memory, Where, To, Bytes, Count + (Wide == NULL));
  return (int64_t)Count;
}

int64_t LIBC(wcswidth, int64_t Text, int64_t Limit) {
  return wcswidth(wideStringAt(Memory, Where, Text, Limit), Limit);
}

//===--- Streams ----------------------------------------------------------===//

// They convert to and from bytes here, so that no stream of the host becomes
// wide.

int64_t LIBC(fgetwc, int64_t Stream) {
  WITH_ERRNO;
  FILE *In = STREAM(Stream);
  mbstate_t State = {0};
  for (int Byte; (Byte = getc(In)) != EOF;) {
    wchar_t Character;
    const int64_t Used =
        (int64_t)mbrtowc(&Character, &(char){(char)Byte}, 1, &State);
    if (Used != Incomplete)
      return Used == Invalid ? WEOF : (wint_t)Character;
  }
  return WEOF;
}
LIBC_ALIAS(getwc, fgetwc);

int64_t LIBC(getwchar) {
  return floeyLibc_fgetwc(Memory, Where, StandardInput);
}

int64_t LIBC(fputwc, int64_t Character, int64_t Stream) {
  WITH_ERRNO;
  char Bytes[MB_LEN_MAX] = "?";
  const int64_t Count = (int64_t)wcrtomb(Bytes, Character, &(mbstate_t){0});
  return fwrite(Bytes, Count == Invalid ? 1 : Count, 1, STREAM(Stream))
             ? (wint_t)Character
             : WEOF;
}
LIBC_ALIAS(putwc, fputwc);

int64_t LIBC(putwchar, int64_t Character) {
  return floeyLibc_fputwc(Memory, Where, Character, StandardOutput);
}

int64_t LIBC(fputws, int64_t Text, int64_t Stream) {
  for (const wchar_t *At = wideStringAt(Memory, Where, Text, SIZE_MAX); *At;
       ++At)
    if (floeyLibc_fputwc(Memory, Where, *At, Stream) == WEOF)
      return EOF;
  return 1;
}
