// Clean-ups that need no analysis, for the optimizer and for front ends.

#ifndef FLOEY_IR_TIDY_H
#define FLOEY_IR_TIDY_H

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace floey {

/// Makes the exit that ends \p From do what its label does, which is only to
/// jump or to leave.
void bypassLabel(Function &F, BlockId From);

/// Merges each label with one way in into the block that leads to it, and gives
/// their number. \p Graph is stale afterwards.
unsigned mergeBlocks(Function &F, const FlowGraph &Graph);

/// Replaces each parameter of a label that gets one value besides itself (a
/// trivial phi), and gives their number. That may make others trivial.
unsigned removeTrivialBindings(Function &F, const FlowGraph &Graph);

struct DeadCodeCounts {
  unsigned Decisions = 0, Bindings = 0;
};

/// Removes the decisions and label parameters that no effect, test or result
/// needs.
DeadCodeCounts
eliminateDeadCode(Function &F,
                  llvm::function_ref<bool(const Decision &)> HasEffect);

} // namespace floey

#endif
