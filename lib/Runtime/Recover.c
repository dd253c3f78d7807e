// Lets C survive a run-time error in an export. The error jumps straight back,
// and so releases nothing on its way. Instead the call takes its cells from a
// scratch heap and notes its larger blocks, and all go at once.

#include "BlockSet.h"
#include "Jump.h"
#include "Stack.h"

#include <stdio.h>

/// glibc's second name for `vsnprintf`, which a program may export.
int formatList(char *, size_t, const char *, va_list) __asm__("__vsnprintf");

struct FloeyTry {
  struct FloeyJump Jump;
  int Status;
  char *Message;
  size_t MessageSize;
  struct BlockSet Blocks;
  bool OwnsCells, HasOverflowed;
  /// The one that is not in use: the thread's own heap, or the scratch heap
  /// while the call is suspended.
  struct Heap *OtherHeap;
};

/// Null in C code, and in whatever that calls by a plain export.
static __thread struct FloeyTry *Current;

bool floeyIsTrying(void) { return Current != NULL; }

struct FloeyTry *floeySuspendTry(void) {
  struct FloeyTry *Try = Current;
  if (Try && Try->OwnsCells)
    Try->OtherHeap = floeySwitchHeap(Try->OtherHeap);
  Current = NULL;
  return Try;
}

void floeyResumeTry(struct FloeyTry *Try) {
  if (Try && Try->OwnsCells)
    Try->OtherHeap = floeySwitchHeap(Try->OtherHeap);
  Current = Try;
}

void floeyTrackBlock(void *Block, bool IsCounted) {
  struct FloeyTry *Try = Current;
  // Where there is no room to note it, an error loses the block.
  if (Try && (Try->OwnsCells || !IsCounted))
    insertBlock(&Try->Blocks, Block);
}

void floeyUntrackBlock(void *Block) {
  if (Current)
    eraseBlock(&Current->Blocks, Block);
}

void floeyRecover(int Status, const char *Prefix, const char *Where,
                  const char *Format, va_list Arguments) {
  struct FloeyTry *Try = Current;
  if (!Try)
    return;
  size_t Used = snprintf(Try->Message, Try->MessageSize, "%s%s%s",
                         Where ? Where : "", Where ? ": " : "", Prefix);
  if (Used < Try->MessageSize)
    formatList(Try->Message + Used, Try->MessageSize - Used, Format, Arguments);
  Try->Status = Status;
  if (floeyForgetStop)
    floeyForgetStop();
  floeyLongJump(&Try->Jump);
}

void floeyFailStack(void) {
  if (Current)
    Current->HasOverflowed = true;
  floeyFailWith(NULL, FLOEY_ERROR_STACK);
}

/// Apart from floeyTry, whose variables the jump would leave undefined.
__attribute__((noinline)) static void
run(struct FloeyTry *Try, void (*Body)(void *), void *Context, bool OwnsCells) {
  if (floeySetJump(&Try->Jump) != 0)
    return;
  Current = Try;
  if (OwnsCells) {
    Try->OtherHeap = floeySwitchHeap(floeyTakeScratchHeap());
    Try->OwnsCells = true;
  }
  Body(Context);
}

int floeyTry(void (*Body)(void *), void *Context, int OwnsCells, char *Message,
             int64_t Size) {
  struct FloeyTry *Outer = floeySuspendTry();
  bool WasOnLargeStack = floeyIsOnLargeStack();
  struct FloeyTry Try = {.Message = Message,
                         .MessageSize = Message && Size > 0 ? Size : 0};
  run(&Try, Body, Context, OwnsCells);
  floeySuspendTry();

  if (Try.Status != 0) {
    for (size_t I = 0; I < Try.Blocks.Capacity; ++I)
      free(Try.Blocks.Slots[I]);
    if (!WasOnLargeStack)
      floeyAbandonLargeStack(Try.HasOverflowed);
  }
  free((void *)Try.Blocks.Slots);
  if (Try.OwnsCells)
    floeyReturnScratchHeap(Try.OtherHeap, Try.Status != 0);
  floeyResumeTry(Outer);
  return Try.Status;
}
