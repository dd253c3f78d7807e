#include "Loops/LoopFacts.h"

#include "Utils/FusedRuns.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

LoopFacts::LoopFacts(const PassContext &Context, const Function &F,
                     const FusedRuns *Fused)
    : Graph(F), After(F, Graph), Members(F.Blocks.size()),
      Homes(F.Variables.size(), StartBlock),
      CommonLatch(F.Blocks.size(), NoId) {
  for (BlockId Id : Graph.order()) {
    const Block &B = F.Blocks[Id];
    for (VarId Param : B.Params)
      Homes[Param] = Id;
    for (const Decision &D : B.Run) {
      if (D.Result != NoId)
        Homes[D.Result] = Id;
      for (VarId Result : Fused ? Fused->results(D) : ArrayRef<VarId>())
        Homes[Result] = Id;
    }
    if (B.End.isExit() && Graph.isBackEdge(Id, B.End.Target)) {
      BlockId &Latch = CommonLatch[B.End.Target];
      Latch = Latch == NoId ? Id : Graph.commonDominator(Latch, Id);
    }
    if (Graph.loopOf(Id) != NoId)
      Members[Graph.loopOf(Id)].push_back(Id);
    if (Graph.isLoopHeader(Id) && Graph.parentLoop(Id) != NoId)
      Members[Graph.parentLoop(Id)].push_back(Id);
  }
  for (BlockId Header : reverse(Graph.loops())) {
    Effects All;
    All.MayHang = true;
    for (BlockId B : members(Header))
      All.merge(Graph.loopOf(B) == Header ? Context.effects(F, F.Blocks[B])
                                          : effects(B));
    Summaries[Header] = std::move(All);
  }
}

BlockId LoopFacts::firstSureToReach(BlockId B) const {
  BlockId First = B;
  for (BlockId Up = B; Up != NoId && After.alwaysReaches(Up, B);
       Up = Graph.dominator(Up))
    if (Graph.loopOf(Up) == Graph.loopOf(B))
      First = Up;
  return First;
}
