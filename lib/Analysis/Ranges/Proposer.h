// Thinks up invariants for a loop, from one of its back edges. They need not be
// true: the walks that follow keep only those that every edge proves.

#ifndef FLOEY_LIB_ANALYSIS_RANGES_PROPOSER_H
#define FLOEY_LIB_ANALYSIS_RANGES_PROPOSER_H

#include "floey/Analysis/Ranges/Region.h"

namespace floey {

/// A test passed on the way to an arm: `Claim >= 0`, or `Claim != 0`.
struct PathCondition {
  BlockId Arm;
  Polynomial Claim;
  bool IsDisequality;
};

/// \p Passed has the tests between the header and the back edge.
void proposeInvariants(RangeRegion &Region, BlockId Header,
                       llvm::ArrayRef<Atom> Args,
                       llvm::ArrayRef<PathCondition> Passed);

} // namespace floey

#endif
