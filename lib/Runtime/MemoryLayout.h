// The allocator of checked memory. Its records lie at the addresses below the
// first object, which no pointer reaches, and start as zeros.
//
// Its one rule: an address at which an object of some kind has started is never
// the start of another kind's. So a pointer to what was freed finds either no
// object, or one of its own kind.

#ifndef FLOEY_LIB_RUNTIME_MEMORYLAYOUT_H
#define FLOEY_LIB_RUNTIME_MEMORYLAYOUT_H

#include "floey/Runtime/Memory.h"

FLOEY_BEGIN_DECLS

enum {
  PageSize = 1 << 12,
  /// A large object has a block to itself, which is a multiple of this.
  BlockUnit = 1 << 16,
  NumBlockUnits = 1 << 16,
  HugePageSize = 1 << 21,
  /// The slots, and each large object, get huge pages only beyond this much.
  /// A virtual machine may take five times as long to provide them.
  SmallPagesBytes = 64 << 20,
  LargestSlot = 1 << 18,
  MostCachedBlocks = 8,
};

/// A pool's number is made of a kind, a lifetime and a class of sizes.
enum {
  EmptyClass = 0,
  LargeClass = 63,
  ClassMask = 63,
  StaticPool = 0,
  HeapPool = 64,
  LocalPool = 128,
  PoolsPerKind = 256,
  /// Their color is the first.
  AlignedPools = FloeyLibcKind * PoolsPerKind + HeapPool,
};

/// Slots of one size, which lie in spans of whole pages.
struct Pool {
  /// The slot that was freed last. Each holds the address of the one before.
  uint32_t Free;
  /// The part of the newest span that has never been used.
  uint32_t Next, End;
  union {
    uint32_t SpanSize;
    /// Of LargeClass: how far into their blocks its objects start, plus 1.
    uint32_t Color;
  };
};

/// Marks an object of no bytes as live, which its size cannot.
enum { LiveMark = 1 };

struct Range {
  uint32_t Start, Size;
};

struct Arena {
  struct FloeyMemory Public;
  struct Range Batch;
  /// No address from Top on has been used, and none from Limit on can be.
  uint32_t Top, Limit;
  uint32_t BatchedBytes, NumColors;
  void *Mapping;
  size_t MappingSize;

  /// Of blocks: those in use, the most that ever were, and those in Cached.
  uint64_t LiveBytes, PeakBytes, CachedBytes;
  /// Freed objects that still have their pages, the oldest first.
  uint32_t NumCached, Cached[MostCachedBlocks + 1];
  /// Zeroed and in order. No two touch.
  uint32_t NumGaps;
  struct Range Gaps[NumBlockUnits / 2];
  uint32_t BlockSizes[NumBlockUnits];

  /// The pool of the objects that start in each page.
  uint32_t PoolOfPage[(UINT64_C(1) << 32) / PageSize];
  struct Pool Pools[FloeyNumKinds * PoolsPerKind];
};
_Static_assert(sizeof(struct Arena) <= FloeyErrnoAddress, "objects follow it");

static inline struct Arena *arenaOf(struct FloeyMemory *Memory) {
  return (struct Arena *)Memory;
}

static inline char *bytesAt(struct Arena *A, uint32_t Address) {
  return (char *)A + Address;
}

static inline uint32_t *wordsAt(struct Arena *A, uint32_t Address) {
  return (uint32_t *)bytesAt(A, Address);
}

static inline uint64_t roundUp(uint64_t Value, uint64_t Unit) {
  return (Value + Unit - 1) & -Unit;
}

/// Whether the object at \p Start is live and has no bytes.
static inline bool isEmptyObject(struct Arena *A, uint32_t Start) {
  const uint32_t Number = A->PoolOfPage[Start / PageSize];
  return Number != 0 && (Number & ClassMask) == EmptyClass &&
         wordsAt(A, Start)[1] == LiveMark;
}

/// Addresses that were never used, or 0 if there are not so many.
uint32_t floeyTakeAddresses(struct Arena *A, uint64_t Size, uint32_t Alignment);

/// The start of an object of \p Pool that can grow to \p Capacity, or 0. Its
/// first \p Zeroed bytes are zeros.
uint32_t floeyTakeBlock(struct Arena *A, uint32_t Pool, uint64_t Capacity,
                        uint64_t Zeroed);
/// Keeps the pages for a while if it \p MayComeBack.
void floeyReturnBlock(struct Arena *A, uint32_t Start, bool MayComeBack);
/// Whether the object at \p Start can have \p Size bytes where it is.
bool floeyResizeBlock(struct Arena *A, uint32_t Start, uint64_t Size);

/// Why \p Pointer names no object.
const char *floeyDescribeDead(struct Arena *A, int64_t Pointer);

FLOEY_END_DECLS

#endif
