// Declares the passes that Passes.def lists.

#ifndef FLOEY_TRANSFORMS_PASSES_H
#define FLOEY_TRANSFORMS_PASSES_H

#include "floey/Transforms/PassContext.h"

namespace floey {

#define FLOEY_FUNCTION_PASS(Run, Name, Summary)                                \
  bool Run(Function &F, PassContext &Context);
#define FLOEY_MODULE_PASS(Run, Name, Summary) bool Run(PassContext &Context);
#include "floey/Transforms/Passes.def"

/// How often the normalizing passes go round at most.
inline constexpr unsigned NormalizeRounds = 8;

/// Brings \p F back to control normal form, for a pass that works in rounds.
void normalize(Function &F, PassContext &Context);

} // namespace floey

#endif
