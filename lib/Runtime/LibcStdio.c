// Reading and writing bytes and lines (stdio.h).

#include "LibcStreams.h"

#include <limits.h>

NOINLINE static int64_t getSlowly(struct FloeyMemory *Memory, const char *Where,
                                  int64_t Stream) {
  WITH_ERRNO;
  return getc(STREAM(Stream));
}

/// A byte from the buffer needs no stack frame.
int64_t LIBC(getc, int64_t Stream) {
  const struct Handle *Open = findHandle(Memory, StreamHandle, Stream);
  if (!Open || !readyToRead(Open->Object))
    return getSlowly(Memory, Where, Stream);
  return (unsigned char)*((FILE *)Open->Object)->_IO_read_ptr++;
}
LIBC_ALIAS(fgetc, getc);
LIBC_ALIAS(getc_unlocked, getc);
LIBC_ALIAS(fgetc_unlocked, getc);

int64_t LIBC(getchar) { return floeyLibc_getc(Memory, Where, StandardInput); }
LIBC_ALIAS(getchar_unlocked, getchar);

int64_t LIBC(ungetc, int64_t Byte, int64_t Stream) {
  return ungetc(Byte, STREAM(Stream));
}

NOINLINE static int64_t putSlowly(struct FloeyMemory *Memory, const char *Where,
                                  int64_t Byte, int64_t Stream) {
  WITH_ERRNO;
  return putc(Byte, STREAM(Stream));
}

int64_t LIBC(putc, int64_t Byte, int64_t Stream) {
  const struct Handle *Open = findHandle(Memory, StreamHandle, Stream);
  if (!Open || !readyToWrite(Open->Object))
    return putSlowly(Memory, Where, Byte, Stream);
  *((FILE *)Open->Object)->_IO_write_ptr++ = (char)Byte;
  return (unsigned char)Byte;
}
LIBC_ALIAS(fputc, putc);
LIBC_ALIAS(putc_unlocked, putc);
LIBC_ALIAS(fputc_unlocked, putc);

int64_t LIBC(putchar, int64_t Byte) {
  return floeyLibc_putc(Memory, Where, Byte, StandardOutput);
}
LIBC_ALIAS(putchar_unlocked, putchar);

NOINLINE size_t floeyWriteSlowly(struct FloeyMemory *Memory, FILE *Out,
                                 const char *Bytes, size_t Count) {
  WITH_ERRNO;
  return fwrite(Bytes, 1, Count, Out);
}

int64_t LIBC(fputs, int64_t Text, int64_t Stream) {
  const size_t Length = floeyStringLength(Memory, Where, Text);
  return writeBytes(Memory, STREAM(Stream), floeyAddressOf(Memory, Text),
                    Length) == Length
             ? 1
             : EOF;
}
LIBC_ALIAS(fputs_unlocked, fputs);

int64_t LIBC(puts, int64_t Text) {
  const size_t Length = floeyStringLength(Memory, Where, Text);
  if (writeBytes(Memory, STREAM(StandardOutput), floeyAddressOf(Memory, Text),
                 Length) != Length ||
      floeyLibc_putchar(Memory, Where, '\n') == EOF)
    return EOF;
  return (int64_t)smaller(Length + 1, INT_MAX);
}

int64_t LIBC(fwrite, int64_t From, int64_t Size, int64_t Count,
             int64_t Stream) {
  const size_t Bytes = bytesOf(Count, Size);
  if (Bytes == 0)
    return 0;
  const size_t Written =
      writeBytes(Memory, STREAM(Stream), SPAN(From, Bytes), Bytes);
  return Written == Bytes ? Count : (int64_t)(Written / Size);
}
LIBC_ALIAS(fwrite_unlocked, fwrite);

/// Takes \p Count bytes that are ready.
static void take(FILE *In, char *To, size_t Count) {
  const char *From = In->_IO_read_ptr;
  In->_IO_read_ptr += Count;
  memcpy(To, From, Count);
}

int64_t LIBC(fread, int64_t To, int64_t Size, int64_t Count, int64_t Stream) {
  const size_t Wanted = bytesOf(Count, Size);
  if (Wanted == 0)
    return 0;
  FILE *In = STREAM(Stream);
  if (Wanted <= readyToRead(In)) {
    take(In, SPAN(To, Wanted), Wanted);
    return Count;
  }
  WITH_ERRNO;
  size_t Bytes = Wanted;
  char *Landing = landingFor(Memory, Where, To, &Bytes);
  Bytes = fread(Landing, 1, Bytes, In);
  deliver(Memory, Where, To, Landing, Bytes);
  return (int64_t)(Bytes / Size);
}
LIBC_ALIAS(fread_unlocked, fread);

int64_t LIBC(getw, int64_t Stream) {
  WITH_ERRNO;
  int Word;
  return fread(&Word, sizeof Word, 1, STREAM(Stream)) ? Word : EOF;
}

int64_t LIBC(putw, int64_t Value, int64_t Stream) {
  const int Word = Value;
  return writeBytes(Memory, STREAM(Stream), (const char *)&Word, sizeof Word) ==
                 sizeof Word
             ? 0
             : EOF;
}

/// The length of the next line with its \p End, if that is ready and no more
/// than
/// \p Limit. Otherwise 0.
static size_t readyLine(const FILE *In, int End, size_t Limit) {
  const size_t Ready = smaller(readyToRead(In), Limit);
  const char *Last = Ready ? memchr(In->_IO_read_ptr, End, Ready) : NULL;
  return Last ? Last + 1 - In->_IO_read_ptr : 0;
}

int64_t LIBC(fgets, int64_t To, int64_t Size, int64_t Stream) {
  FILE *In = STREAM(Stream);
  if (Size <= 0)
    return 0;
  size_t Length = readyLine(In, '\n', Size - 1);
  if (Length) {
    char *Line = SPAN(To, Length + 1);
    Line[Length] = 0;
    take(In, Line, Length);
    return To;
  }
  WITH_ERRNO;
  if ((size_t)Size <= floeyRoomAt(Memory, To))
    return fgets(floeyAddressOf(Memory, To), Size, In) ? To : 0;
  // The size is wrong, but the line may fit.
  for (int Byte = 0;
       Byte != '\n' && Length + 1 < (size_t)Size && (Byte = getc(In)) != EOF;
       ++Length)
    SPAN(To, Length + 1)[Length] = (char)Byte;
  if (Length == 0 && Size > 1)
    return 0;
  SPAN(To, Length + 1)[Length] = 0;
  return To;
}
LIBC_ALIAS(fgets_unlocked, fgets);

/// Gives the buffer at \p BufferVariable, grown as glibc grows it, or 0.
static int64_t reserveLine(struct FloeyMemory *Memory, const char *Where,
                           int64_t BufferVariable, int64_t SizeVariable,
                           size_t Needed) {
  enum { FirstSize = 120 };
  int64_t Buffer = loadWord(Memory, Where, BufferVariable);
  size_t Size = Buffer ? loadWord(Memory, Where, SizeVariable) : 0;
  if (Needed <= Size)
    return Buffer;
  // With a size of 0, the pointer may be anything.
  if (Size == 0) {
    Buffer = 0;
    Size = Needed <= FirstSize ? FirstSize / 2 : FirstSize;
  }
  Size = Needed < 2 * Size ? 2 * Size : Needed;
  Buffer = floeyReallocate(Memory, Where, Buffer, (int64_t)Size, FloeyLibcKind);
  if (Buffer) {
    storeWord(Memory, Where, BufferVariable, Buffer);
    storeWord(Memory, Where, SizeVariable, (int64_t)Size);
  }
  return Buffer;
}

int64_t LIBC(getdelim, int64_t BufferVariable, int64_t SizeVariable,
             int64_t End, int64_t Stream) {
  FILE *In = STREAM(Stream);
  if (!BufferVariable || !SizeVariable)
    return refuse(Memory, EINVAL, -1);
  const char *Line = In->_IO_read_ptr;
  int64_t Length = ferror_unlocked(In) ? 0 : readyLine(In, End, SIZE_MAX);
  if (Length) {
    In->_IO_read_ptr += Length;
  } else {
    WITH_ERRNO;
    Length = getdelim(&Memory->Libc->Line, &Memory->Libc->LineSize, End, In);
    Line = Memory->Libc->Line;
  }
  const int64_t Buffer = reserveLine(Memory, Where, BufferVariable,
                                     SizeVariable, Length < 0 ? 1 : Length + 1);
  if (!Buffer || Length < 0)
    return -1;
  ((char *)memcpy(SPAN(Buffer, Length + 1), Line, Length))[Length] = 0;
  return Length;
}

int64_t LIBC(getline, int64_t BufferVariable, int64_t SizeVariable,
             int64_t Stream) {
  return floeyLibc_getdelim(Memory, Where, BufferVariable, SizeVariable, '\n',
                            Stream);
}

int64_t LIBC(gets, int64_t To) {
  WITH_ERRNO;
  FILE *In = STREAM(StandardInput);
  struct FloeyLibc *State = Memory->Libc;
  int64_t Length = getdelim(&State->Line, &State->LineSize, '\n', In);
  if (Length <= 0)
    return 0;
  Length -= State->Line[Length - 1] == '\n';
  State->Line[Length] = 0;
  return deliver(Memory, Where, To, State->Line, Length + 1);
}
