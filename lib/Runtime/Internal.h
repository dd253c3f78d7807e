// What the files of the runtime share, and generated code does not see.

#ifndef FLOEY_LIB_RUNTIME_INTERNAL_H
#define FLOEY_LIB_RUNTIME_INTERNAL_H

#include "Hooks.h"

#include "floey/Runtime/Runtime.h"

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
static inline bool needsLock(void) { return !__libc_single_threaded; }
#else
static inline bool needsLock(void) { return true; }
#endif

FLOEY_BEGIN_DECLS

/// A run-time error.
FLOEY_NORETURN __attribute__((format(printf, 2, 3))) void
floeyFailWith(const char *Where, const char *Format, ...);
/// For a write to standard output that has just failed.
FLOEY_NORETURN void floeyFailWrite(void);

/// A fault of the compiler that -fcheck-allocations has found.
FLOEY_NORETURN __attribute__((format(printf, 1, 2))) void
floeyFailCheck(const char *Format, ...);

struct FloeySink floeyErrorSink(void);
/// floeyPrintValue, to any place.
void floeyWriteValue(const char *Where, struct FloeySink Out,
                     const struct FloeyType *Type, const void *Slot);

/// The two halves of floeyCheckedAllocate. The first gives null on failure.
void *floeyNewCheckedBlock(size_t Size, bool IsZeroed);
void floeyCountAllocation(size_t Size);

/// What a thread gives back when it ends.
enum FloeyThreadResource {
  FloeyThreadStack,
  FloeyThreadHeap,
  FloeyThreadScratchHeap,
  FloeyNumThreadResources
};
void floeyAtThreadExit(enum FloeyThreadResource Resource, void (*Undo)(void));

/// Makes \p To the thread's heap, and gives the old one. Either may be null.
struct Heap *floeySwitchHeap(struct Heap *To);
/// A heap that holds no cell. Cells that are left in it can be freed together.
struct Heap *floeyTakeScratchHeap(void);
void floeyReturnScratchHeap(struct Heap *H, bool HoldsCells);

/// Has memory released if the shared library that holds the runtime is
/// unloaded, but not when the process exits.
void floeyAtUnload(void (*Release)(void *, size_t), void *Start, size_t Size);
/// The \p Release for what comes from `malloc`.
void floeyReleaseBlock(void *Start, size_t Size);

/// The priority of a constructor that runs before those of C code, which may
/// call exported functions, and of a destructor that runs after them.
#define FLOEY_OUTERMOST 101

/// Every byte of a cell that the checking allocator has freed.
enum { FloeyDeadByte = 0xdd };

static inline void checkNotFreed(const void *Cell) {
  if (*(const uint32_t *)Cell == FloeyDeadByte * 0x01010101U)
    floeyFailCheck("a cell is used after its release");
}

FLOEY_END_DECLS

#endif
