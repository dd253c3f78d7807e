// The memory of local arrays.

#include "Internal.h"

#include <stdlib.h>

void *floeyNewArray(const char *Where, uint64_t Count, uint64_t ElementSize) {
  void *Elements = calloc(Count ? Count : 1, ElementSize);
  if (!Elements)
    floeyFailMemory(Where);
  return Elements;
}

void floeyDeleteArray(void *Elements) { free(Elements); }
