// The explicit stack with which the runtime walks data of any depth.

#ifndef FLOEY_LIB_RUNTIME_WORKLIST_H
#define FLOEY_LIB_RUNTIME_WORKLIST_H

#include "Internal.h"

#include <stdlib.h>
#include <string.h>

/// A value that is still to be visited.
struct Visit {
  const struct FloeyType *Type;
  const char *Slot;
  union {
    /// When comparing.
    const char *OtherSlot;
    /// When printing: how many parentheses close after it.
    size_t Closing;
  };
  /// When printing an array: how many elements have been written.
  uint64_t Done;
};

struct Worklist {
  struct Visit *Items;
  size_t Size, Capacity;
  struct Visit Inline[32];
};

static inline void startWorklist(struct Worklist *Work) {
  Work->Items = Work->Inline;
  Work->Capacity = sizeof Work->Inline / sizeof *Work->Inline;
  Work->Size = 0;
}

static inline void endWorklist(struct Worklist *Work) {
  if (Work->Items != Work->Inline)
    free(Work->Items);
}

static inline void push(struct Worklist *Work, struct Visit Item) {
  if (Work->Size == Work->Capacity) {
    bool WasInline = Work->Items == Work->Inline;
    Work->Capacity *= 2;
    struct Visit *Larger =
        realloc(WasInline ? NULL : Work->Items, Work->Capacity * sizeof Item);
    if (!Larger)
      floeyFailMemory(NULL);
    if (WasInline)
      memcpy(Larger, Work->Inline, sizeof Work->Inline);
    Work->Items = Larger;
  }
  Work->Items[Work->Size++] = Item;
}

static inline struct Visit pop(struct Worklist *Work) {
  return Work->Items[--Work->Size];
}

#endif
