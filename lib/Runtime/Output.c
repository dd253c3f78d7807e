// Standard output. It shares C's buffer, which keeps the two in order.

#include "Internal.h"

#include <stdio.h>

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
static bool needsLock(void) { return !__libc_single_threaded; }
#else
static bool needsLock(void) { return true; }
#endif

void floeyPrintByte(uint32_t Byte) {
  if ((needsLock() ? putc((int)Byte, stdout)
                   : putc_unlocked((int)Byte, stdout)) == EOF)
    floeyFailWrite();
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

void floeyPrintChar(uint32_t CodePoint) {
  char Text[FloeyScalarTextSize];
  if (CodePoint < 0x80)
    floeyPrintByte(CodePoint);
  else
    floeyPrintText(Text, floeyFormatChar(Text, CodePoint));
}
