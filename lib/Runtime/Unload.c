// Gives memory back when a shared library is unloaded.
//
// A destructor also runs when the process exits, and other threads may still be
// using the memory then. The order tells the two apart: `exit` runs a handler
// from `atexit` before the destructors, and `dlclose` after them. That fails
// for an object that came with the program, whose handler is registered too
// early, but such an object is never unloaded.

#define _GNU_SOURCE
#include "Internal.h"

#include <link.h>
#include <stdatomic.h>
#include <stdlib.h>

struct Cleanup {
  void (*Release)(void *Start, size_t Size);
  void *Start;
  size_t Size;
  struct Cleanup *Next;
};

static struct Cleanup *_Atomic Cleanups;
static bool MayBeUnloaded;
/// Being thread-local, it also gives isLoadedLate a block to look for.
static __thread volatile bool IsUnloading;

void floeyAtUnload(void (*Release)(void *, size_t), void *Start, size_t Size) {
  struct Cleanup *New = malloc(sizeof *New);
  if (!New)
    floeyFailMemory(NULL);
  *New = (struct Cleanup){Release, Start, Size, Cleanups};
  while (!atomic_compare_exchange_weak(&Cleanups, &New->Next, New))
    ;
}

void floeyReleaseBlock(void *Start, size_t Size) {
  (void)Size;
  free(Start);
}

/// Whether \p Object is this one and comes from `dlopen`, which leaves its
/// thread-local block to be allocated on first use.
static int isLoadedLate(struct dl_phdr_info *Object, size_t Size, void *Own) {
  (void)Size;
  for (size_t I = 0; I < Object->dlpi_phnum; ++I) {
    const ElfW(Phdr) *Segment = &Object->dlpi_phdr[I];
    uintptr_t Start = Object->dlpi_addr + Segment->p_vaddr;
    if (Segment->p_type == PT_LOAD && (uintptr_t)Own - Start < Segment->p_memsz)
      return !Object->dlpi_tls_data;
  }
  return false;
}

static void noteExit(void) { MayBeUnloaded = false; }

__attribute__((constructor(FLOEY_OUTERMOST))) static void noteLoad(void) {
  MayBeUnloaded =
      dl_iterate_phdr(isLoadedLate, &MayBeUnloaded) && atexit(noteExit) == 0;
}

__attribute__((destructor)) static void noteUnload(void) {
  IsUnloading = MayBeUnloaded;
}

__attribute__((destructor(FLOEY_OUTERMOST))) static void releaseAll(void) {
  while (IsUnloading && Cleanups) {
    struct Cleanup *Last = Cleanups;
    Cleanups = Last->Next;
    Last->Release(Last->Start, Last->Size);
    free(Last);
  }
}
