// Allocates and frees objects of checked memory. A small one takes a slot from
// the pool for its kind and size, and the slot never leaves that pool.

#include "MemoryLayout.h"

#include "floey/Runtime/Text.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

enum {
  /// Up to here each multiple of a granule is a class. Then four lie between
  /// one power of two and the next.
  FineBits = 8,
  FineClasses = (1 << FineBits) / FloeyGranule,
  LargestSpan = 1 << 16,
  SmallBatch = 1 << 20,
  /// Its part of the table of sizes is one huge page.
  HugeBatch = HugePageSize / sizeof(uint32_t) * FloeyGranule,
};

static inline uint32_t classOf(uint64_t Size) {
  if (Size <= 1 << FineBits)
    return (Size + FloeyGranule - 1) / FloeyGranule;
  if (Size > LargestSlot)
    return LargeClass;
  const uint32_t Bits = 63 - __builtin_clzll(Size - 1);
  return FineClasses + 4 * (Bits - FineBits) + ((Size - 1) >> (Bits - 2)) - 3;
}

static inline uint32_t slotSizeOf(uint32_t Class) {
  if (Class <= FineClasses)
    return (Class == EmptyClass ? 1 : Class) * FloeyGranule;
  const uint32_t Step = Class - FineClasses - 1;
  return (5 + Step % 4) << (FineBits - 2 + Step / 4);
}

/// Spans are cut from batches, so that they do not lie between blocks one by
/// one, and so that a program with many can have huge pages.
static bool startBatch(struct Arena *A) {
  uint32_t Size = HugeBatch;
  uint32_t Start =
      A->BatchedBytes < SmallPagesBytes ? 0 : floeyTakeAddresses(A, Size, Size);
  if (Start) {
    madvise(bytesAt(A, Start), Size, MADV_HUGEPAGE);
    madvise(floeySizeAt(&A->Public, Start), HugePageSize, MADV_HUGEPAGE);
  } else {
    Size = SmallBatch;
    Start = floeyTakeAddresses(A, Size, BlockUnit);
  }
  if (!Start)
    return false;
  A->Batch = (struct Range){Start, Size};
  A->BatchedBytes += Size;
  return true;
}

static bool startSpan(struct Arena *A, uint32_t Number, uint32_t SlotSize) {
  struct Pool *P = &A->Pools[Number];
  uint32_t Size = P->SpanSize < LargestSpan ? 2 * P->SpanSize : P->SpanSize;
  Size = roundUp(Size > SlotSize ? Size - Size % SlotSize : SlotSize, PageSize);
  if (A->Batch.Size < Size && !startBatch(A))
    return false;
  P->SpanSize = Size;
  P->Next = A->Batch.Start;
  P->End = P->Next + Size;
  A->Batch = (struct Range){P->End, A->Batch.Size - Size};
  for (uint32_t Page = P->Next / PageSize; Page < P->End / PageSize; ++Page)
    A->PoolOfPage[Page] = Number;
  return true;
}

/// A slot that the pool has at hand, or 0. Its first \p Zeroed bytes are zeros.
static inline uint32_t takeSlot(struct Arena *A, uint32_t Pools, uint32_t Class,
                                uint64_t Zeroed) {
  struct Pool *P = &A->Pools[Pools + Class];
  uint32_t Start = P->Free;
  if (Start) {
    P->Free = *wordsAt(A, Start);
    // What is left of the old object must not be half a pointer.
    memset(bytesAt(A, Start), 0, FloeyGranule);
    if (Zeroed > FloeyGranule)
      memset(bytesAt(A, Start), 0, Zeroed);
    return Start;
  }
  Start = P->Next;
  if (P->End - Start < slotSizeOf(Class))
    return 0;
  P->Next = Start + slotSizeOf(Class);
  return Start;
}

static inline int64_t startObject(struct Arena *A, uint32_t Start,
                                  uint32_t Size) {
  *floeySizeAt(&A->Public, Start) = Size;
  return floeyPointerTo(Start);
}

/// An object of \p Size bytes that can grow to \p Capacity, or 0. \p Pools is a
/// pool's number without the class.
static int64_t allocateIn(struct Arena *A, uint32_t Pools, uint64_t Size,
                          uint64_t Capacity, bool IsZeroed) {
  const uint32_t Class = classOf(Capacity);
  const uint64_t Zeroed = IsZeroed ? Size : 0;
  uint32_t Start = Class == LargeClass
                       ? floeyTakeBlock(A, Pools + Class, Capacity, Zeroed)
                       : takeSlot(A, Pools, Class, Zeroed);
  if (!Start && Class != LargeClass &&
      startSpan(A, Pools + Class, slotSizeOf(Class)))
    Start = takeSlot(A, Pools, Class, Zeroed);
  if (!Start)
    return 0;
  if (Class == EmptyClass)
    wordsAt(A, Start)[1] = LiveMark;
  return startObject(A, Start, Size);
}

static uint32_t poolsOf(struct Arena *A, const char *Where, int64_t Kind,
                        uint32_t Lifetime) {
  if ((uint64_t)Kind >= FloeyNumKinds)
    floeyFailInMemory(&A->Public, Where,
                      "the kind %" PRId64 " is not from 0 to %d", Kind,
                      FloeyNumKinds - 1);
  return Kind * PoolsPerKind + Lifetime;
}

__attribute__((noinline)) static int64_t
allocateSlowly(struct Arena *A, const char *Where, int64_t Size, int64_t Kind,
               uint32_t Lifetime, bool IsZeroed) {
  const int64_t Pointer =
      allocateIn(A, poolsOf(A, Where, Kind, Lifetime), Size, Size, IsZeroed);
  if (!Pointer && Lifetime != HeapPool)
    floeyFailInMemory(&A->Public, Where, FLOEY_ERROR_MEMORY);
  if (!Pointer)
    *floeyErrno(&A->Public) = ENOMEM;
  return Pointer;
}

__attribute__((always_inline)) static inline int64_t
allocate(struct FloeyMemory *Memory, const char *Where, int64_t Size,
         int64_t Kind, uint32_t Lifetime, bool IsZeroed) {
  struct Arena *A = arenaOf(Memory);
  if ((uint64_t)Size - 1 < 1 << FineBits && (uint64_t)Kind < FloeyNumKinds) {
    const uint32_t Start = takeSlot(A, Kind * PoolsPerKind + Lifetime,
                                    classOf(Size), IsZeroed ? Size : 0);
    if (Start)
      return startObject(A, Start, Size);
  }
  return allocateSlowly(A, Where, Size, Kind, Lifetime, IsZeroed);
}

int64_t floeyAllocateObject(struct FloeyMemory *Memory, const char *Where,
                            int64_t Size, int64_t Kind) {
  return allocate(Memory, Where, Size, Kind, HeapPool, false);
}

int64_t floeyAllocateZeroed(struct FloeyMemory *Memory, const char *Where,
                            int64_t Size, int64_t Kind) {
  return allocate(Memory, Where, Size, Kind, HeapPool, true);
}

int64_t floeyAllocateLocal(struct FloeyMemory *Memory, const char *Where,
                           int64_t Size, int64_t Kind) {
  return allocate(Memory, Where, Size, Kind, LocalPool, false);
}

/// A slot whose size is a power of two is aligned to that, up to a page, and a
/// large object of this kind starts its block.
int64_t floeyAllocateAligned(struct FloeyMemory *Memory, const char *Where,
                             int64_t Size, uint64_t Alignment) {
  if (Alignment <= FloeyGranule)
    return floeyAllocateObject(Memory, Where, Size, FloeyLibcKind);
  uint64_t Capacity = Size ? Size : 1, Slot = FloeyGranule;
  while (Slot <= LargestSlot &&
         (Slot < Capacity || Slot < Alignment || Alignment > PageSize))
    Slot *= 2;
  if (Capacity <= LargestSlot)
    Capacity = Slot;
  const int64_t Pointer = Alignment > BlockUnit
                              ? 0
                              : allocateIn(arenaOf(Memory), AlignedPools,
                                           Size ? Size : 1, Capacity, false);
  if (!Pointer)
    *floeyErrno(Memory) = ENOMEM;
  return Pointer;
}

int64_t floeyAllocateStatic(struct FloeyMemory *Memory, const char *Where,
                            int64_t Size) {
  return allocateSlowly(arenaOf(Memory), Where, Size, 0, StaticPool, true);
}

/// The pool of what \p Pointer may free. \p Doing names the built-in in errors.
static uint32_t poolToFree(struct Arena *A, const char *Where, int64_t Pointer,
                           uint32_t Lifetime, const char *Doing) {
  const uint32_t Start = floeyStartOf(Pointer);
  const uint32_t Number = A->PoolOfPage[Start / PageSize];
  const char *Fault = NULL;
  if (*floeySizeAt(&A->Public, Start) == 0 && !isEmptyObject(A, Start))
    Fault = floeyDescribeDead(A, Pointer);
  else if (!(Number & Lifetime))
    Fault = Number & HeapPool    ? "an object that is no local variable"
            : Number & LocalPool ? "a local variable"
                                 : "a static object";
  else if (Pointer != floeyPointerTo(Start))
    Fault = "a pointer that is not to the start of its object";
  if (Fault)
    floeyFailInMemory(&A->Public, Where, "%s of %s", Doing, Fault);
  return Number;
}

static inline void returnSlot(struct Arena *A, uint32_t Number,
                              uint32_t Start) {
  const uint64_t Link = A->Pools[Number].Free;
  A->Pools[Number].Free = Start;
  *floeySizeAt(&A->Public, Start) = 0;
  // This clears a LiveMark too.
  memcpy(bytesAt(A, Start), &Link, sizeof Link);
}

static void endObject(struct Arena *A, uint32_t Number, uint32_t Start,
                      bool MayComeBack) {
  if ((Number & ClassMask) != LargeClass) {
    returnSlot(A, Number, Start);
    return;
  }
  *floeySizeAt(&A->Public, Start) = 0;
  floeyReturnBlock(A, Start, MayComeBack);
}

__attribute__((noinline)) static void deallocateSlowly(struct Arena *A,
                                                       const char *Where,
                                                       int64_t Pointer,
                                                       uint32_t Lifetime) {
  endObject(A, poolToFree(A, Where, Pointer, Lifetime, "free"),
            floeyStartOf(Pointer), true);
}

static inline void deallocate(struct Arena *A, const char *Where,
                              int64_t Pointer, uint32_t Lifetime) {
  const uint32_t Start = floeyStartOf(Pointer);
  const uint32_t Number = A->PoolOfPage[Start / PageSize];
  if (Pointer == floeyPointerTo(Start) && (Number & Lifetime) &&
      (Number & ClassMask) != LargeClass && *floeySizeAt(&A->Public, Start))
    returnSlot(A, Number, Start);
  else if (Pointer)
    deallocateSlowly(A, Where, Pointer, Lifetime);
}

void floeyDeallocate(struct FloeyMemory *Memory, const char *Where,
                     int64_t Pointer) {
  deallocate(arenaOf(Memory), Where, Pointer, HeapPool);
}

void floeyDeallocateLocal(struct FloeyMemory *Memory, const char *Where,
                          int64_t Pointer) {
  deallocate(arenaOf(Memory), Where, Pointer, LocalPool);
}

/// An object that has shrunk to a quarter moves, to give its room back.
static bool resizeInPlace(struct Arena *A, uint32_t Class, uint32_t Start,
                          uint64_t Size) {
  if (Class == LargeClass)
    return Size > LargestSlot / 4 && floeyResizeBlock(A, Start, Size);
  return Class != EmptyClass && Size <= slotSizeOf(Class) &&
         (Size > slotSizeOf(Class) / 4 || Class == classOf(Size));
}

int64_t floeyReallocate(struct FloeyMemory *Memory, const char *Where,
                        int64_t Pointer, int64_t Size, int64_t Kind) {
  if (!Pointer)
    return floeyAllocateObject(Memory, Where, Size, Kind);
  struct Arena *A = arenaOf(Memory);
  const uint32_t Pools = poolsOf(A, Where, Kind, HeapPool);
  const uint32_t Number = poolToFree(A, Where, Pointer, HeapPool, "realloc");
  const uint32_t Start = floeyStartOf(Pointer);
  // As glibc does.
  if (Size == 0) {
    endObject(A, Number, Start, true);
    return 0;
  }
  const uint64_t Old = *floeySizeAt(Memory, Start), New = Size;
  if (Number - Pools <= ClassMask &&
      resizeInPlace(A, Number - Pools, Start, New))
    return startObject(A, Start, New);

  // Room for twice as much keeps growth in small steps linear.
  int64_t Moved = Old < New && New < 2 * Old
                      ? allocateIn(A, Pools, New, 2 * Old, false)
                      : 0;
  if (!Moved)
    Moved = floeyAllocateObject(Memory, Where, Size, Kind);
  if (!Moved)
    return 0;
  memcpy(floeyAddressOf(Memory, Moved), bytesAt(A, Start),
         Old < New ? Old : New);
  endObject(A, Number, Start, false);
  return Moved;
}
