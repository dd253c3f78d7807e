// Runs the arms of a test side by side, without making the test, for as long as
// they do the same: the search of loop reduction (LoopReduction.cpp).

#ifndef FLOEY_TRANSFORMS_LOOPS_LOCKSTEP_H
#define FLOEY_TRANSFORMS_LOOPS_LOCKSTEP_H

#include "Utils/InPlaceUpdates.h"
#include "floey/IR/Edit.h"

#include "floey/Analysis/Uses.h"

#include "llvm/ADT/MapVector.h"

namespace floey {

/// How far one arm has got.
struct ArmState {
  /// The block whose end comes next.
  BlockId At = NoId;
  /// The statements up to there that the merged code has not run.
  std::vector<Decision> Pending;
  /// The arm's variables, as the merged code has them.
  llvm::MapVector<VarId, Atom> Values;
};

/// A block of the merged code that is yet to be ended.
struct OpenEnd {
  BlockId Block = NoId;
  llvm::SmallVector<ArmState, 2> Arms;
};

struct MergedArms {
  /// The merged code is the function's blocks from this one on.
  BlockId Start = NoId;
  /// Where the arms differ, so that the test is due.
  std::vector<OpenEnd> Divergences;
  /// Where all jump to one label with the same values.
  std::vector<OpenEnd> Joins;
  /// Whether some path leaves the function without the test.
  bool Leaves = false;
  /// One of the loops that it goes round; NoId if it goes round none.
  BlockId Loop = NoId;
  /// All that it does.
  Effects Does;
  /// The blocks of the arms that it stands for.
  std::vector<BlockId> Covered;
};

/// What the search needs to know of the function as it was.
struct LockstepFacts {
  const FlowGraph &Graph;
  const UseAnalysis &Uses;
  const InPlaceUpdates &Updates;
};

/// Adds to \p F, where nothing leads to it yet, what the arms of the test that
/// ends \p Test have in common. Gives nothing, and adds nothing, unless that
/// takes in a loop and some path does without the test. Each step takes \p
/// Fuel.
std::optional<MergedArms> mergeArms(Function &F, const PassContext &Context,
                                    const LockstepFacts &Facts, BlockId Test,
                                    size_t &Fuel);

} // namespace floey

#endif
