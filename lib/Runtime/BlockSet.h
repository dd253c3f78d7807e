// A hash set of pointers, with linear probing.

#ifndef FLOEY_LIB_RUNTIME_BLOCKSET_H
#define FLOEY_LIB_RUNTIME_BLOCKSET_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/// Empty when zeroed.
struct BlockSet {
  void **Slots;
  /// The capacity is 0 or a power of two.
  size_t Size, Capacity;
};

/// Where \p Block is, or else would go.
static inline size_t findSlot(const struct BlockSet *Set, const void *Block) {
  size_t Mask = Set->Capacity - 1;
  size_t At = ((uintptr_t)Block * 0x9e3779b97f4a7c15U >> 32) & Mask;
  while (Set->Slots[At] && Set->Slots[At] != Block)
    At = (At + 1) & Mask;
  return At;
}

/// Fails for want of memory.
static inline bool insertBlock(struct BlockSet *Set, void *Block) {
  if (2 * Set->Size >= Set->Capacity) {
    struct BlockSet Larger = {NULL, Set->Size,
                              Set->Capacity ? 2 * Set->Capacity : 8};
    Larger.Slots = (void **)calloc(Larger.Capacity, sizeof(void *));
    if (!Larger.Slots)
      return false;
    for (size_t I = 0; I < Set->Capacity; ++I)
      if (Set->Slots[I])
        Larger.Slots[findSlot(&Larger, Set->Slots[I])] = Set->Slots[I];
    free((void *)Set->Slots);
    *Set = Larger;
  }
  Set->Slots[findSlot(Set, Block)] = Block;
  ++Set->Size;
  return true;
}

static inline void eraseBlock(struct BlockSet *Set, const void *Block) {
  if (Set->Size == 0)
    return;
  size_t At = findSlot(Set, Block), Mask = Set->Capacity - 1;
  if (!Set->Slots[At])
    return;
  Set->Slots[At] = NULL;
  --Set->Size;
  // The gap must not hide the blocks that follow it.
  for (At = (At + 1) & Mask; Set->Slots[At]; At = (At + 1) & Mask) {
    void *Moved = Set->Slots[At];
    Set->Slots[At] = NULL;
    Set->Slots[findSlot(Set, Moved)] = Moved;
  }
}

#endif
