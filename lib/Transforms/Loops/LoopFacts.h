// What the passes on loops need to know of each loop.

#ifndef FLOEY_TRANSFORMS_LOOPS_LOOPFACTS_H
#define FLOEY_TRANSFORMS_LOOPS_LOOPFACTS_H

#include "floey/Transforms/PassContext.h"

#include "floey/Analysis/PostDominators.h"

namespace floey {

class FusedRuns;

class LoopFacts {
public:
  /// With \p Fused, a statement may bind several variables.
  LoopFacts(const PassContext &Context, const Function &F,
            const FusedRuns *Fused = nullptr);

  const FlowGraph Graph;
  const PostDominators After;

  /// The blocks of a loop that are in no inner loop, and the headers of its
  /// inner loops, in order.
  llvm::ArrayRef<BlockId> members(BlockId Header) const {
    return Members[Header];
  }
  /// Of the whole loop, which may hang.
  const Effects &effects(BlockId Header) const { return Summaries.at(Header); }

  BlockId homeOf(VarId Var) const { return Homes[Var]; }
  void setHome(VarId Var, BlockId B) { Homes[Var] = B; }
  bool isOutside(Atom A, BlockId Header) const {
    return !A.isVariable() || !Graph.loopContains(Header, homeOf(A.variable()));
  }
  /// Whether a decision, given the same operands, does the same in every
  /// iteration.
  bool repeatsIn(const Effects &Of, BlockId Header) const {
    return Of.isRepeatable() && !Of.Reads.intersects(effects(Header).Writes);
  }
  /// Whether every iteration that goes round the loop passes \p B.
  bool isOnEveryTrip(BlockId B, BlockId Header) const {
    return Graph.dominates(B, CommonLatch[Header]);
  }
  /// The first block of the loop of \p B, outside its inner loops, from which
  /// \p B is sure to be reached.
  BlockId firstSureToReach(BlockId B) const;

private:
  std::vector<llvm::SmallVector<BlockId, 0>> Members;
  llvm::DenseMap<BlockId, Effects> Summaries;
  std::vector<BlockId> Homes, CommonLatch;
};

/// Makes \p Header, which has become one, stand for the loop of \p Old.
inline void inheritLoop(Block &Header, const Block &Old) {
  Header.Name = Old.Name;
  Header.Loc = Old.Loc;
  Header.SourceLoop = Old.SourceLoop;
}

} // namespace floey

#endif
