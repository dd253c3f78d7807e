// The slow paths of the allocator. Generated code pops cells off a list for
// each size, and frees them onto the list of their page (as in Leijen, Zorn and
// de Moura, "Mimalloc: free list sharding in action", 2019).
//
// A page whose cells have been handed out is forgotten until enough of them are
// back to be worth a visit. It is then queued for its size. Once all are back
// it becomes spare, for cells of any size to use in the order of their
// addresses. Each thread has a heap of its own, so nothing is locked.

#include "Internal.h"

#include "floey/Runtime/Heap.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
  /// Keeps the cells in step with cache lines.
  PageHeaderSize = 64,
  /// A page is queued when this fraction of it is free.
  QueuedFraction = 16,
  HugePageSize = 2 << 20,
  /// A heap this small grows in small steps, and without huge pages.
  SmallHeapSize = 1 << 20,
  SmallStep = 256 << 10,
};

struct Page {
  struct FloeyPage Inlined;
  struct Heap *Owner;
  struct Page *Next;
  /// What points to it in its queue; null if it is not queued.
  struct Page **Link;
  uint32_t CellSize, NumCells;
  /// Links all the pages of a heap.
  struct Page *Older;
};
_Static_assert(sizeof(struct Page) <= PageHeaderSize, "the header must fit");

struct Heap {
  struct Page *Queues[FloeyNumFreeLists];
  struct Page *Spare;
  /// All pages, and the first that is unused since all were freed together.
  struct Page *Newest, *Cleared;
  /// Mapped, but not yet touched.
  char *Fresh, *FreshEnd;
  size_t Mapped;

  /// While no thread uses it.
  struct Heap *NextIdle;
  void *FreeCells[FloeyNumFreeLists];
};

__thread void *FloeyFreeCells[FloeyNumFreeLists];
static __thread struct Heap *ThreadHeap;

static pthread_mutex_t IdleLock = PTHREAD_MUTEX_INITIALIZER;
/// Those of threads that have ended, and empty ones.
static struct Heap *Orphans, *ScratchHeaps;
/// Each thread keeps one of those at hand, which spares it the lock.
static __thread struct Heap *OwnScratch;

struct Heap *floeySwitchHeap(struct Heap *To) {
  struct Heap *From = ThreadHeap;
  if (From)
    memcpy((void *)From->FreeCells, (void *)FloeyFreeCells,
           sizeof FloeyFreeCells);
  if (To)
    memcpy((void *)FloeyFreeCells, (void *)To->FreeCells,
           sizeof FloeyFreeCells);
  else
    memset((void *)FloeyFreeCells, 0, sizeof FloeyFreeCells);
  ThreadHeap = To;
  return From;
}

static void putIdle(struct Heap **List, struct Heap *H) {
  if (!H)
    return;
  pthread_mutex_lock(&IdleLock);
  H->NextIdle = *List;
  *List = H;
  pthread_mutex_unlock(&IdleLock);
}

static void orphanHeap(void) { putIdle(&Orphans, floeySwitchHeap(NULL)); }

static struct Heap *newHeap(void) {
  struct Heap *H = calloc(1, sizeof *H);
  if (!H)
    floeyFailMemory(NULL);
  floeyAtUnload(floeyReleaseBlock, H, sizeof *H);
  return H;
}

static struct Heap *takeIdle(struct Heap **List) {
  pthread_mutex_lock(&IdleLock);
  struct Heap *H = *List;
  if (H)
    *List = H->NextIdle;
  pthread_mutex_unlock(&IdleLock);
  return H ? H : newHeap();
}

static void giveUpScratch(void) {
  putIdle(&ScratchHeaps, OwnScratch);
  OwnScratch = NULL;
}

struct Heap *floeyTakeScratchHeap(void) {
  struct Heap *H = OwnScratch;
  OwnScratch = NULL;
  if (H)
    return H;
  floeyAtThreadExit(FloeyThreadScratchHeap, giveUpScratch);
  return takeIdle(&ScratchHeaps);
}

void floeyReturnScratchHeap(struct Heap *H, bool HoldsCells) {
  if (HoldsCells)
    *H = (struct Heap){.Newest = H->Newest,
                       .Cleared = H->Newest,
                       .Fresh = H->Fresh,
                       .FreshEnd = H->FreshEnd,
                       .Mapped = H->Mapped};
  giveUpScratch();
  OwnScratch = H;
}

static void unmap(void *Start, size_t Size) { munmap(Start, Size); }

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
  floeyAtUnload(unmap, H->Fresh, Size);
  if (Alignment == HugePageSize)
    madvise(H->Fresh, Size, MADV_HUGEPAGE);
  return true;
}

static bool grow(struct Heap *H) {
  size_t HugePages = H->Mapped / 8 / HugePageSize + 1;
  return (H->Mapped >= SmallHeapSize &&
          mapFresh(H, HugePages * HugePageSize, HugePageSize)) ||
         mapFresh(H, SmallStep, FloeyPageSize);
}

static struct Page *takeEmptyPage(struct Heap *H) {
  struct Page *P = H->Spare;
  if (P) {
    H->Spare = P->Next;
    return P;
  }
  if (H->Cleared) {
    P = H->Cleared;
    H->Cleared = P->Older;
    return P;
  }
  if (H->Fresh == H->FreshEnd && !grow(H))
    floeyFailMemory(NULL);
  P = (struct Page *)H->Fresh;
  H->Fresh += FloeyPageSize;
  P->Older = H->Newest;
  return H->Newest = P;
}

static struct Page *newPage(struct Heap *H, uint32_t Size) {
  struct Page *P = takeEmptyPage(H);
  char *First = (char *)P + PageHeaderSize;
  *P = (struct Page){.Inlined.Freed = First,
                     .Owner = H,
                     .CellSize = Size,
                     .NumCells = (FloeyPageSize - PageHeaderSize) / Size,
                     .Older = P->Older};
  char *Cell = First;
  for (uint32_t I = 1; I < P->NumCells; ++I, Cell += Size)
    *(void **)Cell = Cell + Size;
  *(void **)Cell = NULL;
  return P;
}

static void enqueue(struct Page *P) {
  P->Link = &P->Owner->Queues[P->CellSize / FloeyCellAlignment];
  P->Next = *P->Link;
  if (P->Next)
    P->Next->Link = &P->Next;
  *P->Link = P;
}

static void dequeue(struct Page *P) {
  *P->Link = P->Next;
  if (P->Next)
    P->Next->Link = P->Link;
  P->Link = NULL;
}

void floeyPageFreed(struct FloeyPage *Page) {
  struct Page *P = (struct Page *)Page;
  if (!P->Link) {
    enqueue(P);
    Page->Countdown = P->NumCells - P->NumCells / QueuedFraction;
    return;
  }
  dequeue(P);
  P->Next = P->Owner->Spare;
  P->Owner->Spare = P;
}

void *floeyRefill(size_t Size) {
  size_t Words = Size / FloeyCellAlignment;
  if (!ThreadHeap) {
    floeySwitchHeap(takeIdle(&Orphans));
    floeyAtThreadExit(FloeyThreadHeap, orphanHeap);
    if (FloeyFreeCells[Words])
      return FloeyFreeCells[Words];
  }
  struct Page *P = ThreadHeap->Queues[Words];
  if (P)
    dequeue(P);
  else
    P = newPage(ThreadHeap, Size);
  void *Cells = P->Inlined.Freed;
  P->Inlined = (struct FloeyPage){NULL, P->NumCells / QueuedFraction};
  return Cells;
}

void *floeyAllocate(size_t Size) {
  if (Size > FloeyLargestListedCell) {
    void *Cell = malloc(Size);
    if (!Cell)
      floeyFailMemory(NULL);
    trackBlock(Cell, /*IsCounted=*/true);
    return Cell;
  }
  void **List = &FloeyFreeCells[Size / FloeyCellAlignment];
  void *Cell = *List ? *List : floeyRefill(Size);
  *List = *(void **)Cell;
  return Cell;
}

void floeyFree(void *Cell, size_t Size) {
  if (Size > FloeyLargestListedCell) {
    untrackBlock(Cell);
    free(Cell);
    return;
  }
  struct FloeyPage *Page =
      (struct FloeyPage *)((uintptr_t)Cell & -(uintptr_t)FloeyPageSize);
  *(void **)Cell = Page->Freed;
  Page->Freed = Cell;
  if (--Page->Countdown == 0)
    floeyPageFreed(Page);
}
