// Estimates the cycles that part of a nest takes, from its operations, its
// recurrences, the width of vectors, and the cache lines that it fetches.

#ifndef FLOEY_LIB_LOWERING_NESTS_COST_H
#define FLOEY_LIB_LOWERING_NESTS_COST_H

#include "Nest.h"

namespace floey::nests {

struct Cost {
  double Compute = 0, Memory = 0;
  /// The part of Compute that is spent waiting for the trip before.
  double Stalls = 0;

  double total() const { return Compute + Memory; }
};

/// For all trips of \p Outer.
Cost costOf(Nest &N, ArrayRef<Node> Nodes, const LoopPath &Outer);

/// The number of instructions that one run executes.
double workOf(ArrayRef<Node> Nodes);
/// Whether \p Part is a loop that does enough of the work \p Total to matter.
bool isMajor(const Node &Part, double Total);

/// How many more cache lines each trip of the innermost loops in \p Loop would
/// start if it were the innermost, weighted by their work.
double linesGainedBySinking(const Nest &N, const Node &Loop);

/// Whether LLVM is likely to vectorize the innermost loop \p Loop.
bool isVectorizable(Nest &N, const Node &Loop, const LoopPath &Outer);
/// The same, of any in \p Nodes that \p IsWanted.
bool hasVectorLoop(Nest &N, ArrayRef<Node> Nodes, const LoopPath &Outer,
                   llvm::function_ref<bool(const Node &)> IsWanted);

} // namespace floey::nests

#endif
