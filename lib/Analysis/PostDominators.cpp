#include "floey/Analysis/PostDominators.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// For each loop, the blocks just outside it.
static std::vector<SmallVector<BlockId, 2>>
findWaysOut(const Function &F, const FlowGraph &Graph) {
  std::vector<SmallVector<BlockId, 2>> WaysOut(F.Blocks.size());
  for (BlockId B : Graph.order())
    for (const Arm &A : F.Blocks[B].End.Arms)
      for (BlockId Loop = Graph.loopOf(B);
           Loop != NoId && !Graph.loopContains(Loop, A.Target);
           Loop = Graph.parentLoop(Loop))
        WaysOut[Loop].push_back(A.Target);
  return WaysOut;
}

PostDominators::PostDominators(const Function &F, const FlowGraph &Graph)
    : End(F.Blocks.size()), Tree(End + 1, End) {
  auto Meet = [&](BlockId SoFar, BlockId B) {
    return SoFar == NoId ? B : Tree.commonAncestor(SoFar, B);
  };
  std::vector<SmallVector<BlockId, 2>> WaysOut = findWaysOut(F, Graph);
  auto AfterLoop = [&](BlockId Header) {
    BlockId After = NoId;
    for (BlockId Outside : WaysOut[Header])
      After = Meet(After, Outside);
    WaysOut[Header] = {After == NoId ? End : After};
    return WaysOut[Header][0];
  };

  for (BlockId B : reverse(Graph.order())) {
    const BlockEnd &Ending = F.Blocks[B].End;
    BlockId Next = NoId;
    for (unsigned I = 0, E = Ending.numSuccessors(); I != E; ++I) {
      BlockId To = Ending.successor(I);
      Next = Meet(Next, Graph.isBackEdge(B, To) ? AfterLoop(To) : To);
    }
    Tree.attach(B, Next == NoId ? End : Next);
  }
}
