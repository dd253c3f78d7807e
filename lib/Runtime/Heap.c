// Supplies the free lists that generated code pushes and pops.
//
// Memory is cut into pages, each holding cells of one size. Freeing a cell does
// no bookkeeping. Instead, before the heap grows, a sweep counts the free cells
// of each page and takes back the pages that are wholly free, for any size to
// use. Each thread has a heap of its own, so nothing is locked.

#include "Internal.h"

#include "floey/Runtime/Heap.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
  PageSize = 32 << 10,
  /// Keeps the cells in step with cache lines.
  PageHeaderSize = 64,
  HugePageSize = 2 << 20,
  /// A heap this small grows without a sweep, in small steps and small pages.
  SmallHeapSize = 1 << 20,
  SmallStep = 256 << 10,
};

struct Page {
  struct Heap *Owner;
  struct Page *NextSpare;
  /// The sweep that NumFree belongs to.
  uint64_t Sweep;
  size_t NumFree;
};

struct Heap {
  struct Page *Spare;
  /// Mapped, but not yet touched.
  char *Fresh, *FreshEnd;
  size_t Mapped;
  uint64_t NumSweeps;
  /// Pages to hand out before the next sweep. It grows with the cells that the
  /// last one walked in vain, which bounds the cost for each cell.
  size_t PagesUntilSweep;

  /// Between the end of one thread and the start of another.
  struct Heap *NextOrphan;
  void *OrphanedCells[FloeyNumFreeLists];
};

__thread void *floeyFreeCells[FloeyNumFreeLists];
static __thread struct Heap *ThreadHeap;

static pthread_mutex_t OrphanLock = PTHREAD_MUTEX_INITIALIZER;
static struct Heap *Orphans;

static void orphanHeap(void) {
  memcpy((void *)ThreadHeap->OrphanedCells, (void *)floeyFreeCells,
         sizeof floeyFreeCells);
  memset((void *)floeyFreeCells, 0, sizeof floeyFreeCells);
  pthread_mutex_lock(&OrphanLock);
  ThreadHeap->NextOrphan = Orphans;
  Orphans = ThreadHeap;
  pthread_mutex_unlock(&OrphanLock);
  ThreadHeap = NULL;
}

static struct Heap *adoptHeap(void) {
  pthread_mutex_lock(&OrphanLock);
  struct Heap *H = Orphans;
  if (H)
    Orphans = H->NextOrphan;
  pthread_mutex_unlock(&OrphanLock);
  if (!H)
    H = calloc(1, sizeof *H);
  if (!H)
    floeyFailMemory(NULL);

  // The thread may have freed cells already, which it found in arrays.
  for (size_t Words = 1; Words < FloeyNumFreeLists; ++Words) {
    void **End = &floeyFreeCells[Words];
    while (*End)
      End = (void **)*End;
    *End = H->OrphanedCells[Words];
  }
  floeyAtThreadExit(FloeyThreadHeap, orphanHeap);
  return H;
}

static struct Page *pageOf(void *Cell) {
  return (struct Page *)((uintptr_t)Cell & -(uintptr_t)PageSize);
}

static size_t cellsPerPage(size_t Size) {
  return (PageSize - PageHeaderSize) / Size;
}

/// Returns how many bytes stay on the list.
static size_t sweepList(struct Heap *H, void **List, size_t Size) {
  size_t Capacity = cellsPerPage(Size);
  size_t NumCells = 0;
  size_t NumPages = 0;
  for (void *Cell = *List; Cell; Cell = *(void **)Cell, ++NumCells) {
    struct Page *P = pageOf(Cell);
    if (P->Owner != H)
      continue;
    P->NumFree = P->Sweep == H->NumSweeps ? P->NumFree + 1 : 1;
    P->Sweep = H->NumSweeps;
    if (P->NumFree == Capacity) {
      P->NextSpare = H->Spare;
      H->Spare = P;
      ++NumPages;
    }
  }

  size_t Staying = NumCells - NumPages * Capacity;
  if (NumPages == 0)
    return Staying * Size;
  for (size_t Left = Staying; Left > 0;) {
    struct Page *P = pageOf(*List);
    if (P->Owner == H && P->NumFree == Capacity) {
      *List = *(void **)*List;
    } else {
      List = (void **)*List;
      --Left;
    }
  }
  *List = NULL;
  return Staying * Size;
}

static void sweep(struct Heap *H) {
  ++H->NumSweeps;
  size_t Staying = 0;
  for (size_t Words = 1; Words < FloeyNumFreeLists; ++Words)
    Staying += sweepList(H, &floeyFreeCells[Words], Words * FloeyCellAlignment);
  H->PagesUntilSweep = (SmallStep + Staying / 4) / PageSize;
}

static bool mapFresh(struct Heap *H, size_t Size, size_t Alignment) {
  char *Start = mmap(NULL, Size + Alignment, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (Start == MAP_FAILED)
    return false;
  size_t Skipped = -(uintptr_t)Start % Alignment;
  if (Skipped > 0)
    munmap(Start, Skipped);
  munmap(Start + Skipped + Size, Alignment - Skipped);
  H->Fresh = Start + Skipped;
  H->FreshEnd = H->Fresh + Size;
  H->Mapped += Size;
  if (Alignment == HugePageSize)
    madvise(H->Fresh, Size, MADV_HUGEPAGE);
  return true;
}

static bool grow(struct Heap *H) {
  size_t HugePages = H->Mapped / 8 / HugePageSize + 1;
  return (H->Mapped >= SmallHeapSize &&
          mapFresh(H, HugePages * HugePageSize, HugePageSize)) ||
         mapFresh(H, SmallStep, PageSize);
}

static struct Page *takePage(struct Heap *H) {
  if (H->PagesUntilSweep > 0)
    --H->PagesUntilSweep;
  else if (!H->Spare && H->Mapped >= SmallHeapSize)
    sweep(H);

  if (!H->Spare && (H->Fresh != H->FreshEnd || grow(H))) {
    H->Fresh += PageSize;
    return (struct Page *)(H->Fresh - PageSize);
  }
  if (!H->Spare)
    sweep(H);
  struct Page *P = H->Spare;
  if (!P)
    floeyFailMemory(NULL);
  H->Spare = P->NextSpare;
  return P;
}

void *floeyRefill(size_t Size) {
  if (!ThreadHeap) {
    ThreadHeap = adoptHeap();
    if (floeyFreeCells[Size / FloeyCellAlignment])
      return floeyFreeCells[Size / FloeyCellAlignment];
  }
  struct Page *P = takePage(ThreadHeap);
  *P = (struct Page){.Owner = ThreadHeap};
  char *First = (char *)P + PageHeaderSize;
  char *Last = First + (cellsPerPage(Size) - 1) * Size;
  for (char *Cell = First; Cell != Last; Cell += Size)
    *(void **)Cell = Cell + Size;
  *(void **)Last = NULL;
  return First;
}

void *floeyAllocate(size_t Size) {
  if (Size > FloeyLargestListedCell) {
    void *Cell = malloc(Size);
    if (!Cell)
      floeyFailMemory(NULL);
    return Cell;
  }
  void **List = &floeyFreeCells[Size / FloeyCellAlignment];
  void *Cell = *List ? *List : floeyRefill(Size);
  *List = *(void **)Cell;
  return Cell;
}

void floeyFree(void *Cell, size_t Size) {
  if (Size > FloeyLargestListedCell) {
    free(Cell);
    return;
  }
  void **List = &floeyFreeCells[Size / FloeyCellAlignment];
  *(void **)Cell = *List;
  *List = Cell;
}
