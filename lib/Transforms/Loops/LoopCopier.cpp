#include "Loops/LoopCopier.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

void floey::peelTrips(Function &F, const FlowGraph &Graph, BlockId Header,
                      uint64_t Times) {
  ArrayRef<BlockId> Body = Graph.loopBlocks(Header);
  // From the last trip to the first.
  BlockId Next = Header;
  for (uint64_t I = 0; I != Times; ++I) {
    BlockMap Copies = copyBlocks(F, Body);
    for (BlockId B : Body) {
      retarget(F.Blocks[Copies[B]].End, {{Copies[Header], Next}});
      // It now stands in the loop around, if any.
      if (Graph.loopOf(B) == Header)
        F.Blocks[Copies[B]].SourceLoop = NoId;
    }
    Next = Copies[Header];
  }
  for (BlockId From : Graph.predecessors(Header))
    if (!Graph.isBackEdge(From, Header))
      F.Blocks[From].End.Target = Next;
}

LoopCopier::LoopCopier(Function &F, PassContext &Context,
                       const FlowGraph &Graph, const Invariant &I)
    : F(F), Context(Context), Graph(Graph), I(I), Test(F.Blocks[I.At].End) {
  assert(Graph.loopOf(I.At) == I.Header && "it stands in an inner loop");
}

LoopCopier::BlockList LoopCopier::reached(BlockId From, unsigned Taken,
                                          BlockId Barrier) const {
  SmallSetVector<BlockId, 16> Reached;
  auto Visit = [&](BlockId B) {
    if (B != Barrier && Graph.loopContains(I.Header, B) &&
        (B != I.Header || Reached.empty()))
      Reached.insert(B);
  };
  Visit(From);
  for (size_t Next = 0; Next != Reached.size(); ++Next)
    if (Reached[Next] == I.At && I.IsTest)
      Visit(Test.Arms[Taken].Target);
    else
      forEachTarget(F.Blocks[Reached[Next]].End, Visit);
  return Reached.takeVector();
}

BlockMap LoopCopier::copyTaking(ArrayRef<BlockId> Blocks, unsigned Taken) {
  BlockMap Copies = copyBlocks(F, Blocks);
  if (I.IsTest && Copies.contains(I.At)) {
    // The arm's variables still hold what the one real test bound.
    BlockId Arm = Test.Arms[Taken].Target;
    BlockEnd &End = F.Blocks[Copies[I.At]].End;
    End = BlockEnd::exit(Arm, atomsOf(F.Blocks[Arm].Params), Test.Test.Loc);
    retarget(End, Copies);
  }
  return Copies;
}

bool LoopCopier::growTo(unsigned NewSize) {
  return Context.spendOnLoop(
      F.Blocks[I.Header], NewSize - std::min(NewSize, loopSize()),
      Context.profit().gainsLittle(F, I.What, Graph.isInnermost(I.Header)));
}
