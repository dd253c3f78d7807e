// Standard output. It shares C's buffer, which keeps the two in order.

#include "Internal.h"

#include <stdio.h>

__attribute__((noinline)) static void printByteSlowly(uint32_t Byte) {
  if (putc((int)Byte, stdout) == EOF)
    floeyFailWrite();
}

/// This is glibc's putc_unlocked, but a byte that fits needs no stack frame.
void floeyPrintByte(uint32_t Byte) {
  FILE *Out = stdout;
  if (needsLock() || Out->_IO_write_ptr >= Out->_IO_write_end)
    printByteSlowly(Byte);
  else
    *Out->_IO_write_ptr++ = (char)Byte;
}

void floeyPrintText(const char *Text, size_t Size) {
  // Up to this size the inlined putc_unlocked is faster than a call.
  enum { Short = 12 };
  FILE *Out = stdout;
  if (Size > Short || needsLock()) {
    if (fwrite(Text, 1, Size, Out) != Size)
      floeyFailWrite();
    return;
  }
  for (size_t I = 0; I < Size; ++I)
    if (putc_unlocked(Text[I], Out) == EOF)
      floeyFailWrite();
}

void floeyPrintInt(int64_t Value) {
  char Text[FloeyScalarTextSize];
  floeyPrintText(Text, floeyFormatInt(Text, Value));
}

void floeyPrintReal(double Value) {
  char Text[FloeyScalarTextSize];
  floeyPrintText(Text, floeyFormatReal(Text, Value));
}

__attribute__((noinline)) static void printEncoded(uint32_t CodePoint) {
  char Text[FloeyScalarTextSize];
  floeyPrintText(Text, floeyFormatChar(Text, CodePoint));
}

void floeyPrintChar(uint32_t CodePoint) {
  if (CodePoint < 0x80)
    floeyPrintByte(CodePoint);
  else
    printEncoded(CodePoint);
}
