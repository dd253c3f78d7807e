// The allocators behind -fcount-allocations and -fcheck-allocations.

#include "Internal.h"

#include "floey/Runtime/Heap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/// Of the calling thread.
static __thread struct {
  uint64_t Allocations, Reuses;
  int64_t Cells, Bytes, PeakCells, PeakBytes;
} Counts;

static void countAllocation(size_t Size) {
  ++Counts.Allocations;
  ++Counts.Cells;
  Counts.Bytes += (int64_t)Size;
  if (Counts.Cells > Counts.PeakCells)
    Counts.PeakCells = Counts.Cells;
  if (Counts.Bytes > Counts.PeakBytes)
    Counts.PeakBytes = Counts.Bytes;
}

static void countFree(size_t Size) {
  --Counts.Cells;
  Counts.Bytes -= (int64_t)Size;
}

void *floeyCountedAllocate(size_t Size) {
  countAllocation(Size);
  return floeyAllocate(Size);
}

void floeyCountedFree(void *Cell, size_t Size) {
  countFree(Size);
  floeyFree(Cell, Size);
}

void floeyCountReuses(uint64_t Count) { Counts.Reuses += Count; }

static void report(void) {
  fflush(stdout);
  fprintf(stderr,
          "allocations: %" PRIu64 "\nreuses: %" PRIu64 "\npeak: %" PRId64
          " cells, %" PRId64 " bytes\nlive at exit: %" PRId64 " cells\n",
          Counts.Allocations, Counts.Reuses, Counts.PeakCells, Counts.PeakBytes,
          Counts.Cells);
}

void floeyReportAtExit(void) {
  static bool Registered;
  if (!Registered)
    Registered = atexit(report) == 0;
}

/// Stands before each checked cell.
struct Prefix {
  size_t Size;
  struct Prefix *NextFreed;
};

/// Freed cells wait here, oldest first, so that a late use finds them dead.
static __thread struct {
  struct Prefix *Oldest, *Newest;
  size_t Size;
} Quarantine;
enum { QuarantineLimit = 1 << 20 };

static void checkUnwritten(const struct Prefix *Freed) {
  const unsigned char *Cell = (const unsigned char *)(Freed + 1);
  for (size_t I = 0; I < Freed->Size; ++I)
    if (Cell[I] != FloeyDeadByte)
      floeyFailCheck("a cell was written after its release");
}

void *floeyCheckedAllocate(size_t Size) {
  countAllocation(Size);
  struct Prefix *Block = malloc(sizeof *Block + Size);
  if (!Block)
    floeyFailMemory(NULL);
  *Block = (struct Prefix){Size, NULL};
  // A pointer field that is never written leads nowhere.
  return memset(Block + 1, 0xcc, Size);
}

void floeyCheckedFree(void *Cell, size_t Size) {
  struct Prefix *Block = (struct Prefix *)Cell - 1;
  if (Block->NextFreed || Block == Quarantine.Newest)
    floeyFailCheck("a cell is released twice");
  if (Block->Size != Size)
    floeyFailCheck("a cell of %zu bytes is released as one of %zu", Block->Size,
                   Size);
  countFree(Size);
  memset(Cell, FloeyDeadByte, Size);

  if (Quarantine.Newest)
    Quarantine.Newest->NextFreed = Block;
  else
    Quarantine.Oldest = Block;
  Quarantine.Newest = Block;
  if (Quarantine.Size < QuarantineLimit) {
    ++Quarantine.Size;
    return;
  }
  struct Prefix *Oldest = Quarantine.Oldest;
  Quarantine.Oldest = Oldest->NextFreed;
  checkUnwritten(Oldest);
  free(Oldest);
}

void floeyCheckCell(const void *Cell) { checkNotFreed(Cell); }

void floeyCheckNoLeaks(void) {
  for (struct Prefix *Freed = Quarantine.Oldest; Freed;
       Freed = Freed->NextFreed)
    checkUnwritten(Freed);
  if (Counts.Cells != 0)
    floeyFailCheck("%" PRId64 " cells were never released", Counts.Cells);
}
