// Stops a debugger at a run-time error, in the frame of the line that failed.
// CodeGen/DebugStops.cpp writes the other half.

#include "Internal.h"
#include "Jump.h"
#include "Signals.h"

static __thread struct {
  bool IsSet;
  const char *Where;
  struct FloeyJump Jump;
} Stop;

struct FloeyJump *floeyNoteStop(const char *Where) {
  Stop.IsSet = true;
  Stop.Where = Where;
  return &Stop.Jump;
}

void floeyForgetStop(void) { Stop.IsSet = false; }

void floeyExitWithError(void) { _exit(FloeyErrorStatus); }

static void onTrap(int Signal) {
  (void)Signal;
  floeyExitWithError();
}

void floeyStopDebugger(const char *Where) {
  // A debugger sees the trap first. Without one, it ends in the usual status.
  setDisposition(SIGTRAP, onTrap);
  unblockSignal(SIGTRAP);
  // A note for another position is left from a call that has returned.
  if (Stop.IsSet && (!Stop.Where || Stop.Where == Where))
    floeyLongJump(&Stop.Jump);
  raiseSignal(SIGTRAP);
}
