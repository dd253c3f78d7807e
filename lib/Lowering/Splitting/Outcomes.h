// The two ways in which an operation on a loop's counters can go, and what the
// counters must satisfy for each.

#ifndef FLOEY_LIB_LOWERING_SPLITTING_OUTCOMES_H
#define FLOEY_LIB_LOWERING_SPLITTING_OUTCOMES_H

#include "Plan.h"

namespace floey::splitting {

struct Outcome {
  /// What the operation comes to while no polynomial of Needs is negative.
  Decision Result;
  llvm::SmallVector<Polynomial, 2> Needs;
};

/// A comparison of Left with Right, or what makes one: `min`, `max`, `abs`, and
/// a `mod` that takes its divisor away once at most.
struct Fork {
  Polynomial Left, Right;
  /// For a Left that is less than Right, and one that is greater. One of them
  /// covers equal values, unless the operation is `==` or `!=`.
  Outcome Below, Above;
  bool IsEquality = false;
};

/// Whether \p D is such an operation, if its operands are Ints.
bool canFork(const Decision &D);
/// Of \p D, to which a walk has come.
std::optional<Fork> forkOf(Module &M, const RangeState &State,
                           const Decision &D);

/// Conditions on the counters of a loop and on what is invariant in it, which
/// imply \p Needs on all trips of the loops inside. Nothing if none are found
/// that can hold.
std::optional<std::vector<Polynomial>>
conditionsFor(const Facts &Known, const Counters &Steps,
              llvm::ArrayRef<Polynomial> Needs);

} // namespace floey::splitting

#endif
