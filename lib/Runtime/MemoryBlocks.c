// The large objects of checked memory. Each has a block of its own. A freed
// block is zeroed, by giving its pages back, and joins the gaps beside it.
//
// Any kind may then use the gap, since each has a color: a distance of its own
// from the start of the block to that of the object.

#include "MemoryLayout.h"

#include <string.h>
#include <sys/mman.h>

enum { MostCachedBytes = 64 << 20 };

static uint32_t blockOf(uint32_t Start) { return Start - Start % BlockUnit; }

static uint32_t *blockSizeOf(struct Arena *A, uint32_t Start) {
  return &A->BlockSizes[Start / BlockUnit];
}

/// The number of the first gap that starts at \p Address or after it.
static uint32_t findGap(const struct Arena *A, uint32_t Address) {
  uint32_t Low = 0, High = A->NumGaps;
  while (Low < High) {
    const uint32_t Middle = (Low + High) / 2;
    if (A->Gaps[Middle].Start < Address)
      Low = Middle + 1;
    else
      High = Middle;
  }
  return Low;
}

/// Takes the first \p Size bytes of gap \p I.
static void cutGap(struct Arena *A, uint32_t I, uint32_t Size) {
  struct Range *Gap = &A->Gaps[I];
  *Gap = (struct Range){Gap->Start + Size, Gap->Size - Size};
  if (Gap->Size == 0)
    memmove(Gap, Gap + 1, (--A->NumGaps - I) * sizeof *Gap);
}

static void addGap(struct Arena *A, uint32_t Start, uint32_t Size) {
  // Pages that the host has locked cannot be given back.
  if (madvise(bytesAt(A, Start), Size, MADV_DONTNEED) != 0)
    memset(bytesAt(A, Start), 0, Size);
  if (Size > SmallPagesBytes)
    madvise(bytesAt(A, Start), Size, MADV_NOHUGEPAGE);
  const uint32_t I = findGap(A, Start);
  struct Range *Gap = &A->Gaps[I];
  if (I < A->NumGaps && Gap->Start == Start + Size) {
    Size += Gap->Size;
    cutGap(A, I, Gap->Size);
  }
  if (I > 0 && Gap[-1].Start + Gap[-1].Size == Start) {
    Gap[-1].Size += Size;
    return;
  }
  memmove(Gap + 1, Gap, (A->NumGaps++ - I) * sizeof *Gap);
  *Gap = (struct Range){Start, Size};
}

/// Takes the \p Size bytes at \p Address if they are free.
static bool takeAt(struct Arena *A, uint32_t Address, uint32_t Size) {
  const uint32_t I = findGap(A, Address);
  uint32_t InGap =
      I < A->NumGaps && A->Gaps[I].Start == Address ? A->Gaps[I].Size : 0;
  if (InGap > Size)
    InGap = Size;
  if (InGap < Size && (Address + InGap != A->Top ||
                       !floeyTakeAddresses(A, Size - InGap, BlockUnit)))
    return false;
  if (InGap > 0)
    cutGap(A, I, InGap);
  return true;
}

static uint32_t takeFirstFit(struct Arena *A, uint32_t Size) {
  for (uint32_t I = 0; I < A->NumGaps; ++I) {
    const struct Range Gap = A->Gaps[I];
    if ((Gap.Size >= Size || I + 1 == A->NumGaps) && takeAt(A, Gap.Start, Size))
      return Gap.Start;
  }
  return floeyTakeAddresses(A, Size, BlockUnit);
}

static uint32_t uncache(struct Arena *A, uint32_t I) {
  const uint32_t Start = A->Cached[I];
  memmove(&A->Cached[I], &A->Cached[I + 1],
          (--A->NumCached - I) * sizeof Start);
  A->CachedBytes -= *blockSizeOf(A, Start);
  return Start;
}

static void dropOldestCached(struct Arena *A) {
  const uint32_t Start = uncache(A, 0);
  addGap(A, blockOf(Start), *blockSizeOf(A, Start));
}

/// Notes that the blocks in use have grown by \p Change bytes.
static void account(struct Arena *A, int64_t Change) {
  A->LiveBytes += Change;
  if (A->PeakBytes < A->LiveBytes)
    A->PeakBytes = A->LiveBytes;
  while (A->NumCached > MostCachedBlocks || A->CachedBytes > MostCachedBytes ||
         A->LiveBytes + A->CachedBytes > A->PeakBytes * 3 / 2)
    dropOldestCached(A);
}

static void setBlockSize(struct Arena *A, uint32_t Start, uint32_t Old,
                         uint32_t New) {
  *blockSizeOf(A, Start) = New;
  if (New > Old && New > SmallPagesBytes)
    madvise(bytesAt(A, blockOf(Start) + SmallPagesBytes), New - SmallPagesBytes,
            MADV_HUGEPAGE);
  account(A, (int64_t)New - Old);
}

static uint32_t takeCached(struct Arena *A, uint32_t Pool, uint32_t Size) {
  for (uint32_t I = A->NumCached; I-- > 0;) {
    const uint32_t Has = *blockSizeOf(A, A->Cached[I]);
    if (A->PoolOfPage[A->Cached[I] / PageSize] == Pool && Has >= Size &&
        Has / 2 <= Size) {
      const uint32_t Start = uncache(A, I);
      account(A, Has);
      return Start;
    }
  }
  return 0;
}

uint32_t floeyTakeBlock(struct Arena *A, uint32_t Pool, uint64_t Capacity,
                        uint64_t Zeroed) {
  uint32_t *Color = &A->Pools[Pool].Color;
  if (Pool == AlignedPools + LargeClass)
    *Color = 1;
  else if (!*Color && A->NumColors + 1 < BlockUnit / FloeyGranule)
    *Color = ++A->NumColors + 1;
  if (!*Color || Capacity > A->Limit)
    return 0;
  const uint32_t Offset = (*Color - 1) * FloeyGranule;
  const uint32_t Size = roundUp(Offset + Capacity, BlockUnit);
  uint32_t Start = takeCached(A, Pool, Size);
  if (Start) {
    memset(bytesAt(A, Start), 0, Zeroed);
    return Start;
  }
  while (!(Start = takeFirstFit(A, Size)) && A->NumCached > 0)
    dropOldestCached(A);
  if (!Start)
    return 0;
  Start += Offset;
  A->PoolOfPage[Start / PageSize] = Pool;
  setBlockSize(A, Start, 0, Size);
  return Start;
}

void floeyReturnBlock(struct Arena *A, uint32_t Start, bool MayComeBack) {
  const uint32_t Size = *blockSizeOf(A, Start);
  if (MayComeBack && Size <= MostCachedBytes) {
    A->Cached[A->NumCached++] = Start;
    A->CachedBytes += Size;
  } else {
    addGap(A, blockOf(Start), Size);
  }
  account(A, -(int64_t)Size);
}

bool floeyResizeBlock(struct Arena *A, uint32_t Start, uint64_t Size) {
  if (Size > A->Limit - Start)
    return false;
  const uint32_t Old = *blockSizeOf(A, Start);
  const uint32_t New = roundUp(Start % BlockUnit + Size, BlockUnit);
  if (New <= Old && New > Old / 4)
    return true;
  if (New < Old)
    addGap(A, blockOf(Start) + New, Old - New);
  else if (!takeAt(A, blockOf(Start) + Old, New - Old))
    return false;
  setBlockSize(A, Start, Old, New);
  return true;
}
