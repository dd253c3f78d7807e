// Runs the lowering passes.

#ifndef FLOEY_LIB_PIPELINE_LOWER_H
#define FLOEY_LIB_PIPELINE_LOWER_H

#include "PassRunner.h"

namespace floey {

/// Runs each of \p Wanted and all that they need, in the order of Passes.def.
void runLowering(PassRunner &Runner, llvm::ArrayRef<Pass> Wanted);

} // namespace floey

#endif
