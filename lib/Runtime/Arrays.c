// The memory of arrays.

#include "Internal.h"

#include <stdlib.h>
#include <sys/mman.h>

void floeyAdviseArray(void *Elements, uint64_t Bytes) {
  // A larger array is likely to be sparse, and would be made resident.
  const uint64_t HugePageSize = 2 << 20, MostBytes = (uint64_t)4 << 30;
  if (Bytes < 2 * HugePageSize || Bytes > MostBytes)
    return;
  uint64_t Skipped = -(uintptr_t)Elements % HugePageSize;
  madvise((char *)Elements + Skipped,
          (Bytes - Skipped) / HugePageSize * HugePageSize, MADV_HUGEPAGE);
}

static void *allocate(const char *Where, uint64_t Count, uint64_t ElementSize) {
  void *Elements = calloc(Count ? Count : 1, ElementSize);
  if (!Elements)
    floeyFailMemory(Where);
  floeyAdviseArray(Elements, Count * ElementSize);
  return Elements;
}

void *floeyNewArray(const char *Where, uint64_t Count, uint64_t ElementSize) {
  void *Elements = allocate(Where, Count, ElementSize);
  trackBlock(Elements, /*IsCounted=*/false);
  return Elements;
}

void *floeyNewTopLevelArray(const char *Where, uint64_t Count,
                            uint64_t ElementSize) {
  void *Elements = allocate(Where, Count, ElementSize);
  floeyAtUnload(floeyReleaseBlock, Elements, Count * ElementSize);
  return Elements;
}

void floeyDeleteArray(void *Elements) {
  untrackBlock(Elements);
  free(Elements);
}
