// One round of unswitching and peeling, for the pass that runs many.

#ifndef FLOEY_TRANSFORMS_LOOPS_PEEL_H
#define FLOEY_TRANSFORMS_LOOPS_PEEL_H

#include "PassContext.h"

namespace floey {

struct PeelMethods {
  bool Unswitch = false;
  /// Takes in rotation.
  bool Peel = false;
  /// Changes nothing, and says in remarks which invariants stay.
  bool OnlyReports = false;
};

/// Repeat reduction is to follow.
bool copyLoops(Function &F, PassContext &Context, PeelMethods Allowed);

} // namespace floey

#endif
