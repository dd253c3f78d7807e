// An invariant that `hoist` cannot move, and the ways to remove one by copying
// its loop. Each way says whether the budget allowed it, leaves the function in
// need of repair(), and leaves it to repeat reduction to remove the statements
// that the copies now repeat.

#ifndef FLOEY_TRANSFORMS_LOOPS_INVARIANT_H
#define FLOEY_TRANSFORMS_LOOPS_INVARIANT_H

#include "Loops/LoopFacts.h"

namespace floey {

enum class Removal : uint8_t {
  /// A test that the first trip is sure to make.
  Unswitch,
  /// Only the loop's exit tests keep it from being sure to run.
  Rotate,
  /// Only some trips reach it.
  Peel,
  /// It stands in front of the loop, and only some trips need it.
  Delay,
};

struct Invariant {
  BlockId Header = NoId;
  /// Where it stands; for Delay, its first user.
  BlockId At = NoId;
  /// A copy, since blocks move as the function grows.
  Decision What;
  bool IsTest = false;
  Removal How = Removal::Peel;
};

using InvariantList = llvm::SmallVector<Invariant, 4>;

/// By header, the invariants that are worth copying the loop for.
llvm::DenseMap<BlockId, InvariantList>
findInvariants(const Function &F, PassContext &Context, const LoopFacts &Loops);

bool unswitchLoop(Function &F, PassContext &Context, const LoopFacts &Loops,
                  const Invariant &I);
bool rotateLoop(Function &F, PassContext &Context, const LoopFacts &Loops,
                const Invariant &I);
/// For Peel and for Delay.
bool peelLoop(Function &F, PassContext &Context, const LoopFacts &Loops,
              const Invariant &I);

struct AllowedRemovals {
  bool Unswitch = false;
  /// Takes in Rotate and Delay.
  bool Peel = false;
  /// Changes nothing, and says in remarks which invariants stay.
  bool OnlyReports = false;
};

/// Removes the costliest invariant of each loop that the budget allows. Repeat
/// reduction is to follow.
bool removeOneInvariantEach(Function &F, PassContext &Context,
                            AllowedRemovals Allowed);

} // namespace floey

#endif
