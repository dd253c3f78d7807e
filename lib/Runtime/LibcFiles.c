// Opening, closing and positioning streams (stdio.h).

#include "LibcStreams.h"

#include <stdio_ext.h>

static int closeFile(struct Handle *Open) { return fclose(Open->Object); }
static int closePipe(struct Handle *Open) { return pclose(Open->Object); }

static int64_t adopt(struct FloeyMemory *Memory, const char *Where, FILE *File,
                     int (*Close)(struct Handle *)) {
  return floeyOpenHandle(Memory, Where, StreamHandle,
                         (struct Handle){.Object = File, .Close = Close});
}

FORWARD(fopen,
        adopt(Memory, Where, fopen(STRING(Path), STRING(Mode)), closeFile),
        int64_t Path, int64_t Mode)
FORWARD(fdopen, adopt(Memory, Where, fdopen(File, STRING(Mode)), closeFile),
        int64_t File, int64_t Mode)
FORWARD(tmpfile, adopt(Memory, Where, tmpfile(), closeFile))
// NOLINTNEXTLINE(bugprone-command-processor)
FORWARD(popen,
        adopt(Memory, Where, popen(STRING(Command), STRING(Mode)), closePipe),
        int64_t Command, int64_t Mode)
LIBC_ALIAS(fopen64, fopen);
LIBC_ALIAS(tmpfile64, tmpfile);

/// Without asking `fileno`, which would set errno.
static bool hasDescriptor(const FILE *File) { return File->_fileno >= 0; }

int64_t LIBC(fflush, int64_t Stream) {
  WITH_ERRNO;
  if (!Stream)
    return fflush(NULL);
  struct Handle *Open = floeyHandleOf(Memory, Where, StreamHandle, Stream);
  const int Result = fflush(Open->Object);
  if (Open->Publish)
    Open->Publish(Memory, Where, Open);
  return Result;
}
LIBC_ALIAS(fflush_unlocked, fflush);

int64_t LIBC(fclose, int64_t Stream) {
  WITH_ERRNO;
  struct Handle *Open = floeyHandleOf(Memory, Where, StreamHandle, Stream);
  const int Flushed =
      Open->Publish ? floeyLibc_fflush(Memory, Where, Stream) : 0;
  if (Open->Close)
    return floeyCloseHandle(Open) | Flushed;
  // Closing a standard stream of glibc frees nothing, unlike the interpreter's.
  FILE *File = Open->Object;
  Open->Number = 0;
  if (!hasDescriptor(File))
    return __fwriting(File) ? fflush(File) : 0;
  const int Result = fclose(File);
  // The program has been told, so the runtime need not complain at the end.
  clearerr(File);
  return Result;
}
LIBC_ALIAS(pclose, fclose);

int64_t LIBC(freopen, int64_t Path, int64_t Mode, int64_t Stream) {
  WITH_ERRNO;
  struct Handle *Open = floeyHandleOf(Memory, Where, StreamHandle, Stream);
  const char *Name = STRING_OR_NULL(Path), *How = STRING(Mode);
  if (hasDescriptor(Open->Object) && Open->Close != closePipe)
    return freopen(Name, How, Open->Object) ? Stream : 0;
  // glibc can reopen only a file, so another stream takes this one's number.
  if (!Name)
    return Stream;
  FILE *File = fopen(Name, How);
  if (!File)
    return 0;
  floeyLibc_fclose(Memory, Where, Stream);
  *Open = (struct Handle){.Number = Stream, .Object = File, .Close = closeFile};
  return Stream;
}
LIBC_ALIAS(freopen64, freopen);

int64_t LIBC(fileno, int64_t Stream) {
  WITH_ERRNO;
  FILE *File = STREAM(Stream);
  return Stream <= NumStandardStreams && !hasDescriptor(File) ? Stream - 1
                                                              : fileno(File);
}
LIBC_ALIAS(fileno_unlocked, fileno);

/// The program could free or overwrite its own buffer, so glibc never gets it.
int64_t LIBC(setvbuf, int64_t Stream, int64_t Buffer, int64_t Mode,
             int64_t Size) {
  WITH_ERRNO;
  struct Handle *Open = floeyHandleOf(Memory, Where, StreamHandle, Stream);
  // The interpreter's streams keep their order with the built-ins' by having
  // none.
  if (!Open->Close && !hasDescriptor(Open->Object))
    return 0;
  char *Own = NULL;
  if (Buffer && Size && Mode != _IONBF) {
    SPAN(Buffer, Size);
    if (Open->Close && !Open->Extra)
      Open->Extra = Own = malloc(Size);
  }
  return setvbuf(Open->Object, Own, Mode, Size);
}

void LIBC(setbuffer, int64_t Stream, int64_t Buffer, int64_t Size) {
  floeyLibc_setvbuf(Memory, Where, Stream, Buffer, Buffer ? _IOFBF : _IONBF,
                    Size);
}

void LIBC(setbuf, int64_t Stream, int64_t Buffer) {
  floeyLibc_setbuffer(Memory, Where, Stream, Buffer, BUFSIZ);
}

void LIBC(setlinebuf, int64_t Stream) {
  floeyLibc_setvbuf(Memory, Where, Stream, 0, _IOLBF, 0);
}

FORWARD(fseek, fseek(STREAM(Stream), Offset, From), int64_t Stream,
        int64_t Offset, int64_t From)
FORWARD(ftell, ftell(STREAM(Stream)), int64_t Stream)
FORWARD(fgetpos, fgetpos(STREAM(Stream), OBJECT(fpos_t, Position)),
        int64_t Stream, int64_t Position)
LIBC_ALIAS(fseeko, fseek);
LIBC_ALIAS(fseeko64, fseek);
LIBC_ALIAS(ftello, ftell);
LIBC_ALIAS(ftello64, ftell);

/// The rest of an fpos_t is a conversion's state, which glibc would trust.
FORWARD(fsetpos,
        fseek(STREAM(Stream), OBJECT(fpos_t, Position)->__pos, SEEK_SET),
        int64_t Stream, int64_t Position)

void LIBC(rewind, int64_t Stream) {
  WITH_ERRNO;
  rewind(STREAM(Stream)); // NOLINT(bugprone-unsafe-functions)
}

int64_t LIBC(feof, int64_t Stream) {
  return (STREAM(Stream)->_flags & _IO_EOF_SEEN) != 0;
}
int64_t LIBC(ferror, int64_t Stream) {
  return (STREAM(Stream)->_flags & _IO_ERR_SEEN) != 0;
}
void LIBC(clearerr, int64_t Stream) { clearerr(STREAM(Stream)); }
LIBC_ALIAS(feof_unlocked, feof);
LIBC_ALIAS(ferror_unlocked, ferror);
LIBC_ALIAS(clearerr_unlocked, clearerr);

/// The program has one thread.
void LIBC(flockfile, int64_t Stream) { STREAM(Stream); }
LIBC_ALIAS(funlockfile, flockfile);

FORWARD(remove, remove(STRING(Path)), int64_t Path)
FORWARD(rename, rename(STRING(From), STRING(To)), int64_t From, int64_t To)

//===--- Streams in memory ------------------------------------------------===//

/// glibc works on a copy, which the program gets at each flush.
struct Mirror {
  char *Bytes;
  size_t Size;
  /// The program's buffer, and its variables for open_memstream.
  int64_t Buffer, BufferVariable, SizeVariable;
};

static int closeMirrored(struct Handle *Open) {
  const int Result = fclose(Open->Object);
  free(((struct Mirror *)Open->Extra)->Bytes);
  return Result;
}

static void publishGrown(struct FloeyMemory *Memory, const char *Where,
                         struct Handle *Open) {
  struct Mirror *Copy = Open->Extra;
  const int64_t Size = (int64_t)Copy->Size;
  const int64_t Grown =
      floeyReallocate(Memory, Where, Copy->Buffer, Size + 1, FloeyLibcKind);
  if (!Grown)
    FAIL("memory exhausted");
  Copy->Buffer = deliver(Memory, Where, Grown, Copy->Bytes, Size);
  floeyAddressOf(Memory, Grown)[Size] = 0;
  storeWord(Memory, Where, Copy->BufferVariable, Grown);
  storeWord(Memory, Where, Copy->SizeVariable, Size);
}

int64_t LIBC(open_memstream, int64_t BufferVariable, int64_t SizeVariable) {
  WITH_ERRNO;
  struct Mirror *Copy = malloc(sizeof *Copy);
  if (!Copy)
    return 0;
  *Copy = (struct Mirror){.BufferVariable = BufferVariable,
                          .SizeVariable = SizeVariable};
  return floeyOpenHandle(
      Memory, Where, StreamHandle,
      (struct Handle){.Object = open_memstream(&Copy->Bytes, &Copy->Size),
                      .Close = closeMirrored,
                      .Extra = Copy,
                      .Publish = publishGrown});
}

static void publishFixed(struct FloeyMemory *Memory, const char *Where,
                         struct Handle *Open) {
  const struct Mirror *Copy = Open->Extra;
  deliver(Memory, Where, Copy->Buffer, Copy->Bytes, Copy->Size);
}

int64_t LIBC(fmemopen, int64_t Buffer, int64_t Size, int64_t Mode) {
  WITH_ERRNO;
  const char *How = STRING(Mode);
  if (!Buffer)
    return adopt(Memory, Where, fmemopen(NULL, Size, How), closeFile);
  const char *Bytes = SPAN(Buffer, Size);
  struct Mirror *Copy = malloc(sizeof *Copy + Size + 1);
  if (!Copy)
    return 0;
  *Copy = (struct Mirror){
      .Bytes = memcpy(Copy + 1, Bytes, Size), .Size = Size, .Buffer = Buffer};
  const bool Writes = How[0] != 'r' || strchr(How, '+');
  return floeyOpenHandle(
      Memory, Where, StreamHandle,
      (struct Handle){.Object = fmemopen(Copy->Bytes, Size, How),
                      .Close = closeFile,
                      .Extra = Copy,
                      .Publish = Writes ? publishFixed : NULL});
}
