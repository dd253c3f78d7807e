// Makes and frees the storage of arrays and strings. Small storage is a cell.

#include "Storage.h"

#include "floey/Runtime/Hash.h"

#include <stdlib.h>

/// No system has more memory, and no sum of sizes below it overflows.
static const uint64_t MostBytes = (uint64_t)1 << 48;

static inline void *allocateCell(size_t Size, bool IsZeroed) {
  void *Cell = floeyAllocate(Size);
  return IsZeroed ? memset(Cell, 0, Size) : Cell;
}

__attribute__((noinline)) static void *
allocateSlowly(const char *Where, size_t Size, bool IsZeroed,
               enum FloeyAllocator From) {
  void *Block;
  if (From == FloeyCheckingAllocator) {
    Block = floeyNewCheckedBlock(Size, IsZeroed);
  } else if (Size <= FloeyLargestListedCell) {
    Block = allocateCell(Size, IsZeroed);
  } else {
    Block = IsZeroed ? calloc(1, Size) : malloc(Size);
    if (!Block)
      floeyFailMemory(Where);
    floeyAdviseArray(Block, Size);
    trackBlock(Block, /*IsCounted=*/true);
  }
  if (!Block)
    floeyFailMemory(Where);
  if (From != FloeyPlainAllocator)
    floeyCountAllocation(Size);
  return Block;
}

static inline struct FloeyHeader *allocate(const char *Where, size_t Size,
                                           bool IsZeroed,
                                           enum FloeyAllocator From) {
  return From == FloeyPlainAllocator && Size <= FloeyLargestListedCell
             ? allocateCell(Size, IsZeroed)
             : allocateSlowly(Where, Size, IsZeroed, From);
}

struct FloeyHeader *floeyNewStorage(const char *Where, uint64_t Count,
                                    uint64_t ElementSize, uint64_t HeaderSize,
                                    uint64_t IsZeroed,
                                    enum FloeyAllocator From) {
  if (Count > MostBytes || Count * ElementSize > MostBytes)
    floeyFailMemory(Where);
  struct FloeyHeader Start = {1, {.Size = HeaderSize}, (int64_t)Count};
  struct FloeyHeader *Header =
      allocate(Where, storageSize(&Start, ElementSize), IsZeroed, From);
  *Header = Start;
  return Header;
}

void floeyDeleteStorage(struct FloeyHeader *Header, uint64_t ElementSize,
                        void (*Free)(void *, size_t)) {
  Free(Header, storageSize(Header, ElementSize));
}

static inline struct FloeyHeader *newString(const char *Where, size_t Size,
                                            uint32_t Room,
                                            enum FloeyAllocator From) {
  if (Size > MostBytes)
    floeyFailMemory(Where);
  struct FloeyHeader *Header = allocate(Where, stringSize(Room), false, From);
  *Header = (struct FloeyHeader){1, {.Room = Room}, (int64_t)Size};
  return Header;
}

struct FloeyHeader *floeyNewString(const char *Where, const char *Bytes,
                                   size_t Size, enum FloeyAllocator From) {
  struct FloeyHeader *Header = newString(Where, Size, roomFor(Size), From);
  memcpy(Header + 1, Bytes, Size);
  return Header;
}

struct FloeyHeader *floeyBufferToString(const char *Where,
                                        struct FloeyBuffer *Text,
                                        enum FloeyAllocator From) {
  const size_t Size = Text->Size - sizeof(struct FloeyHeader);
  const uint32_t Room = roomFor(Size);
  struct FloeyHeader *Header;
  if (From != FloeyPlainAllocator ||
      stringSize(Room) <= FloeyLargestListedCell) {
    Header = floeyNewString(Where, Text->Bytes + sizeof *Header, Size, From);
    free(Text->Bytes);
    return Header;
  }
  Header = realloc(Text->Bytes, stringSize(Room));
  if (!Header) {
    free(Text->Bytes);
    floeyFailMemory(Where);
  }
  trackBlock(Header, /*IsCounted=*/true);
  *Header = (struct FloeyHeader){1, {.Room = Room}, (int64_t)Size};
  return Header;
}

void floeyDeleteString(struct FloeyHeader *Header,
                       void (*Free)(void *, size_t)) {
  Free(Header, stringSize(Header->Room));
}

struct FloeyJoined floeyConcat(char *Left, size_t LeftSize,
                               struct FloeyHeader *Header, const char *Right,
                               size_t RightSize, const char *Where,
                               enum FloeyAllocator From) {
  if (Header->Count > 0) {
    const size_t Taken = Left + LeftSize - (char *)(Header + 1);
    if (Taken + RightSize <= bytesIn(Header->Room) &&
        (Header->Count == 1 || Taken == (size_t)Header->Length)) {
      memcpy(Left + LeftSize, Right, RightSize);
      Header->Length = (int64_t)(Taken + RightSize);
      Header->Count = (int32_t)((uint32_t)Header->Count + 1);
      return (struct FloeyJoined){Left, Header};
    }
  }
  const size_t Size = LeftSize + RightSize;
  const bool Doubles = Header->Room & FloeyRoomIsGrown && Size < 2 * LeftSize;
  Header = newString(Where, Size,
                     roomFor(Doubles ? 2 * LeftSize : Size) | FloeyRoomIsGrown,
                     From);
  char *Bytes = memcpy(Header + 1, Left, LeftSize);
  memcpy(Bytes + LeftSize, Right, RightSize);
  return (struct FloeyJoined){Bytes, Header};
}

uint64_t floeyFirstChar(const char *Bytes, size_t Size) {
  const struct FloeyDecoded First = floeyDecodeChar(Bytes, Size);
  return First.CodePoint | (uint64_t)First.Size << 32;
}

uint64_t floeyHashString(uint64_t State, const char *Bytes, size_t Size) {
  return floeyHashBytes(State, Bytes, Size);
}
