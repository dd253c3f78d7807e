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

void floeyCountAllocation(size_t Size) {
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
  floeyCountAllocation(Size);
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
  size_t Cells, Bytes;
} Quarantine;
enum { MostCells = 1 << 20, MostBytes = 128 << 20 };

/// Only the start of a large block is marked, so the rest may stay untouched.
static size_t markedSize(size_t Size) {
  enum { MostMarked = 64 << 10 };
  return Size < MostMarked ? Size : MostMarked;
}

static void checkUnwritten(const struct Prefix *Freed) {
  const unsigned char *Cell = (const unsigned char *)(Freed + 1);
  for (size_t I = 0; I < markedSize(Freed->Size); ++I)
    if (Cell[I] != FloeyDeadByte)
      floeyFailCheck("a cell was written after its release");
}

void *floeyNewCheckedBlock(size_t Size, bool IsZeroed) {
  struct Prefix *Block =
      IsZeroed ? calloc(1, sizeof *Block + Size) : malloc(sizeof *Block + Size);
  if (!Block)
    return NULL;
  *Block = (struct Prefix){Size, NULL};
  // A pointer field that is never written leads nowhere.
  return IsZeroed ? Block + 1 : memset(Block + 1, 0xcc, markedSize(Size));
}

void *floeyCheckedAllocate(size_t Size) {
  floeyCountAllocation(Size);
  void *Cell = floeyNewCheckedBlock(Size, false);
  if (!Cell)
    floeyFailMemory(NULL);
  return Cell;
}

void floeyCheckedFree(void *Cell, size_t Size) {
  struct Prefix *Block = (struct Prefix *)Cell - 1;
  if (Block->NextFreed || Block == Quarantine.Newest)
    floeyFailCheck("a cell is released twice");
  if (Block->Size != Size)
    floeyFailCheck("a cell of %zu bytes is released as one of %zu", Block->Size,
                   Size);
  countFree(Size);
  memset(Cell, FloeyDeadByte, markedSize(Size));

  if (Quarantine.Newest)
    Quarantine.Newest->NextFreed = Block;
  else
    Quarantine.Oldest = Block;
  Quarantine.Newest = Block;
  ++Quarantine.Cells;
  Quarantine.Bytes += Size;
  while (Quarantine.Oldest != Block &&
         (Quarantine.Cells > MostCells || Quarantine.Bytes > MostBytes)) {
    struct Prefix *Oldest = Quarantine.Oldest;
    Quarantine.Oldest = Oldest->NextFreed;
    --Quarantine.Cells;
    Quarantine.Bytes -= Oldest->Size;
    checkUnwritten(Oldest);
    free(Oldest);
  }
}

void floeyCheckCell(const void *Cell) { checkNotFreed(Cell); }

void floeyCheckFreedCells(void) {
  for (struct Prefix *Freed = Quarantine.Oldest; Freed;
       Freed = Freed->NextFreed)
    checkUnwritten(Freed);
}

void floeyCheckNoLeaks(void) {
  floeyCheckFreedCells();
  if (Counts.Cells != 0)
    floeyFailCheck("%" PRId64 " cells were never released", Counts.Cells);
}
