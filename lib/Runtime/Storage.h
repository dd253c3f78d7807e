// Reading and starting the headers of arrays and strings.

#ifndef FLOEY_LIB_RUNTIME_STORAGE_H
#define FLOEY_LIB_RUNTIME_STORAGE_H

#include "Internal.h"

#include "floey/Runtime/Sequences.h"

FLOEY_BEGIN_DECLS

enum { RoomScale = 20 };

static inline size_t alignStorage(size_t Size) {
  return (Size + FloeyStorageAlignment - 1) & -(size_t)FloeyStorageAlignment;
}

static inline size_t headerSize(size_t Rank) {
  return alignStorage(sizeof(struct FloeyHeader) +
                      (Rank - 1) * sizeof(int64_t));
}

/// Where dimension \p Index, which is not the first, is kept.
static inline int64_t *dimensionIn(const struct FloeyHeader *Header,
                                   size_t Rank, size_t Index) {
  return (int64_t *)(Header + 1) + (Rank - 1 - Index);
}

static inline int64_t dimensionOf(const struct FloeySequence *Array,
                                  size_t Rank, size_t Index) {
  return Index == 0 ? Array->Length : *dimensionIn(Array->Header, Rank, Index);
}

static inline size_t storageSize(const struct FloeyHeader *Header,
                                 size_t ElementSize) {
  return alignStorage(Header->Size + Header->Length * ElementSize);
}

/// The least Room that holds \p Size bytes.
static inline uint32_t roomFor(size_t Size) {
  if (alignStorage(Size) <= UINT32_MAX)
    return alignStorage(Size);
  return alignStorage((Size >> RoomScale) + 1) | FloeyRoomIsScaled;
}

static inline size_t bytesIn(uint32_t Room) {
  return (size_t)(Room & ~FloeyRoomFlagMask)
         << (Room & FloeyRoomIsScaled ? RoomScale : 0);
}

static inline size_t stringSize(uint32_t Room) {
  return sizeof(struct FloeyHeader) + bytesIn(Room);
}

/// One that holds nothing but room for a header.
static inline struct FloeyBuffer bufferForString(const char *Where) {
  struct FloeyBuffer Text = {.Size = sizeof(struct FloeyHeader)};
  if (!floeyReserve(&Text, 0))
    floeyFailMemory(Where);
  return Text;
}

/// Takes over \p Text, whose first bytes were left for a header.
struct FloeyHeader *floeyBufferToString(const char *Where,
                                        struct FloeyBuffer *Text,
                                        enum FloeyAllocator From);

FLOEY_END_DECLS

#endif
