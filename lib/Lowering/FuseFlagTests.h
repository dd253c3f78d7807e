#ifndef FLOEY_LOWERING_FUSEFLAGTESTS_H
#define FLOEY_LOWERING_FUSEFLAGTESTS_H

#include "floey/IR/Module.h"

namespace floey {

/// In the loops of \p F, makes one test of a chain of tests on elements of
/// small arrays. Says whether it changed anything.
bool fuseFlagTests(Module &M, Function &F);

} // namespace floey

#endif
