// The heap of cells, as generated code sees it.
//
// A cell starts with a 32-bit count of its references, and its size is a
// multiple of 8. A cell whose count is not positive is never counted or freed:
// it is constant data, or its count has overflowed.

#ifndef FLOEY_RUNTIME_HEAP_H
#define FLOEY_RUNTIME_HEAP_H

#include "floey/Runtime/Descriptors.h"

FLOEY_BEGIN_DECLS

enum {
  FloeyCellAlignment = 8,
  /// Larger cells have no free list and come from the C library.
  FloeyLargestListedCell = 128,
  FloeyNumFreeLists = FloeyLargestListedCell / FloeyCellAlignment + 1,
  /// A page holds cells of one size, and is aligned to its own.
  FloeyPageSize = 32 << 10,
  /// A boxed value below this is an immediate. No cell lies at such an address.
  FloeyNumImmediates = 4096,
};

/// Which of the allocators below a program is built for.
enum FloeyAllocator {
  FloeyPlainAllocator,
  FloeyCountingAllocator,
  FloeyCheckingAllocator,
};

/// The start of a page. A cell is freed onto the list of its own page, which
/// keeps cells that are allocated together near each other.
struct FloeyPage {
  /// Linked through their first word.
  void *Freed;
  /// How many more cells are freed before floeyPageFreed is due.
  uint32_t Countdown;
};

void floeyPageFreed(struct FloeyPage *Page);

/// The cells to allocate next, for each size in words.
extern __thread void *FloeyFreeCells[FloeyNumFreeLists];

/// Gives a list of free cells to a caller that has found its own empty.
void *floeyRefill(size_t Size);

/// What generated code does inline, for a cell of any size.
void *floeyAllocate(size_t Size);
void floeyFree(void *Cell, size_t Size);

/// These three use constant stack. Generated code leaves them what lies deep.
/// Frees a cell or an array's storage whose last reference has gone, and
/// releases what it holds.
void floeyDestroy(const struct FloeyType *Type, void *Cell,
                  void (*Free)(void *, size_t));
bool floeyEqualCells(const struct FloeyType *Type, const void *Left,
                     const void *Right);
/// The state of a hash after \p Value, a cell or an immediate.
uint64_t floeyHashBoxed(uint64_t State, const struct FloeyType *Type,
                        const void *Value);

//===--- -fcount-allocations ----------------------------------------------===//

void *floeyCountedAllocate(size_t Size);
void floeyCountedFree(void *Cell, size_t Size);
void floeyCountReuses(uint64_t Count);
/// Has the counts written to standard error when the process exits.
void floeyReportAtExit(void);

//===--- -fcheck-allocations ----------------------------------------------===//

/// These count as well.
void *floeyCheckedAllocate(size_t Size);
void floeyCheckedFree(void *Cell, size_t Size);
/// Aborts if \p Cell has been freed.
void floeyCheckCell(const void *Cell);
/// Aborts if a freed cell was written to; the second also if any is left.
void floeyCheckFreedCells(void);
void floeyCheckNoLeaks(void);

FLOEY_END_DECLS

#endif
