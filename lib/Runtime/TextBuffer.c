// A block of bytes that grows.

#include "floey/Runtime/Text.h"

#include <stdlib.h>

bool floeyReserve(struct FloeyBuffer *Buffer, size_t More) {
  enum { LeastCapacity = 64 };
  size_t Needed = Buffer->Size + More;
  if (Needed <= Buffer->Capacity)
    return true;
  if (Buffer->Limit != 0 && Needed > Buffer->Limit)
    return false;
  size_t Capacity = Buffer->Capacity ? 2 * Buffer->Capacity : LeastCapacity;
  if (Capacity < Needed)
    Capacity = Needed;
  char *Larger = realloc(Buffer->Bytes, Capacity);
  if (!Larger)
    return false;
  Buffer->Bytes = Larger;
  Buffer->Capacity = Capacity;
  return true;
}
