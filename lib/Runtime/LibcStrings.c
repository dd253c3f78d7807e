// string.h, behind checks.

#include "Libc.h"

#include <string.h>

int64_t LIBC(__errno_location) { return floeyPointerTo(FloeyErrnoAddress); }

int64_t LIBC(strlen, int64_t Text) {
  return (int64_t)floeyStringLength(Memory, Where, Text);
}

int64_t LIBC(strchr, int64_t Text, int64_t Byte) {
  const char *Found = strchr(floeyStringAt(Memory, Where, Text), (int)Byte);
  return floeyPointerAt(Memory, Text, Found);
}

int64_t LIBC(strdup, int64_t Text) {
  const size_t Size = floeyStringLength(Memory, Where, Text) + 1;
  const int64_t Copy =
      floeyAllocateObject(Memory, Where, (int64_t)Size, FloeyLibcKind);
  if (Copy)
    memcpy(floeyAddressOf(Memory, Copy), floeyAddressOf(Memory, Text), Size);
  return Copy;
}

int64_t LIBC(puts, int64_t Text) {
  FILE *Out = Memory->Host.Streams[1];
  const char *Line = floeyStringAt(Memory, Where, Text);
  return fputs(Line, Out) == EOF || putc('\n', Out) == EOF ? EOF : 1;
}
