// The three ways to copy a loop so that an invariant runs once. Each leaves the
// function in need of repair(), and leaves it to repeat reduction to remove the
// statements that the copies now repeat.

#ifndef FLOEY_TRANSFORMS_LOOPS_LOOPCOPIER_H
#define FLOEY_TRANSFORMS_LOOPS_LOOPCOPIER_H

#include "PassContext.h"
#include "floey/IR/Edit.h"

namespace floey {

class LoopCopier {
public:
  /// The invariant stands in block \p At; with \p IsTest, it ends that block.
  LoopCopier(Function &F, const PassContext &Context, const FlowGraph &Graph,
             BlockId Header, BlockId At, bool IsTest);

  /// The test goes in front, and each of its arms gets a loop of its own.
  void unswitch();
  unsigned unswitchGrowth() const;

  /// The loop runs as it is until it first passes the invariant. It then ends
  /// that iteration in a copy, and goes on in a second loop; in one for each
  /// arm, if the invariant is a test.
  void peel();
  unsigned peelGrowth() const;

  /// What comes before At, which every round must pass, is copied in front of
  /// the loop, and At becomes the header.
  void rotate();
  unsigned rotateGrowth() const;

private:
  using BlockList = llvm::SmallVector<BlockId, 16>;

  /// The blocks of the loop that \p From leads to within one iteration, when
  /// the test takes arm \p Taken, short of \p Barrier.
  BlockList reached(BlockId From, unsigned Taken, BlockId Barrier = NoId) const;
  BlockMap copyTaking(llvm::ArrayRef<BlockId> Blocks, unsigned Taken);
  unsigned numVersions() const { return IsTest ? Test.Arms.size() : 1; }
  unsigned sizeOf(llvm::ArrayRef<BlockId> Blocks) const {
    return Context.sizeOf(F, Blocks);
  }

  Function &F;
  const PassContext &Context;
  const FlowGraph &Graph;
  BlockId Header, At;
  bool IsTest;
  BlockEnd Test;
};

} // namespace floey

#endif
