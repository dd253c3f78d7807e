// Finds the variables of a loop that stop changing after its first trips, and
// the work that is invariant from then on.

#ifndef FLOEY_TRANSFORMS_LOOPS_SETTLING_H
#define FLOEY_TRANSFORMS_LOOPS_SETTLING_H

#include "Loops/LoopFacts.h"

#include "floey/Analysis/Uses.h"

namespace floey {

struct Settling {
  /// How many trips are worth peeling; 0 for none.
  unsigned Trips = 0;
  /// The costliest decision that they make invariant.
  Decision Costliest;
  /// The header's parameters that each trip sets to the like of `min(x, c)`,
  /// which changes nothing the second time.
  llvm::SmallVector<unsigned, 1> Kept;
};

/// \p SettledLoads give one value from the second trip on. Only Kept is a
/// promise: the rest is a guess at what the other passes will find.
Settling findSettling(const Function &F, const PassContext &Context,
                      const LoopFacts &Loops, const UseAnalysis &Uses,
                      BlockId Header, llvm::ArrayRef<VarId> SettledLoads,
                      unsigned MostTrips);

} // namespace floey

#endif
