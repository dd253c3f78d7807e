// Copies a loop, or part of a trip, for one outcome of an invariant: the step
// that unswitching and peeling share.

#ifndef FLOEY_TRANSFORMS_LOOPS_LOOPCOPIER_H
#define FLOEY_TRANSFORMS_LOOPS_LOOPCOPIER_H

#include "Loops/Invariant.h"
#include "floey/IR/Edit.h"

namespace floey {

/// Puts \p Times copies of a trip in front of the loop. The function then needs
/// repair().
void peelTrips(Function &F, const FlowGraph &Graph, BlockId Header,
               uint64_t Times);

class LoopCopier {
public:
  using BlockList = llvm::SmallVector<BlockId, 16>;

  LoopCopier(Function &F, PassContext &Context, const FlowGraph &Graph,
             const Invariant &I);

  /// One for each arm of an invariant test; one for a statement.
  unsigned numVersions() const { return I.IsTest ? Test.Arms.size() : 1; }
  /// The blocks of the loop that \p From leads to within one trip, when the
  /// test takes arm \p Taken, short of \p Barrier.
  BlockList reached(BlockId From, unsigned Taken, BlockId Barrier = NoId) const;
  /// Copies \p Blocks, with a jump to arm \p Taken in the test's place.
  BlockMap copyTaking(llvm::ArrayRef<BlockId> Blocks, unsigned Taken);
  /// Takes from the loop's budget what it needs to grow to \p NewSize.
  bool growTo(unsigned NewSize);

  unsigned sizeOf(llvm::ArrayRef<BlockId> Blocks) const {
    return Context.sizeOf(F, Blocks);
  }
  unsigned loopSize() const { return sizeOf(Graph.loopBlocks(I.Header)); }

private:
  Function &F;
  PassContext &Context;
  const FlowGraph &Graph;
  const Invariant &I;
  /// The end of the invariant's block, as it was.
  BlockEnd Test;
};

} // namespace floey

#endif
