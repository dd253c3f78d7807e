// Infinite-loop reduction (thesis 4.4.2). Code from which no result, effect or
// failure can be reached does nothing but run for ever, so it becomes an exit
// to one empty loop:
//
//   loop l(i <- x) { exit l(i + 1) }   =>   loop l { exit l }

#include "floey/IR/Edit.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// By block: whether something that can be observed may follow its start.
static std::vector<bool> findObservable(const Function &F,
                                        const FlowGraph &Graph,
                                        const PassContext &Context) {
  std::vector<bool> Observable(F.Blocks.size());
  SmallVector<BlockId, 32> Pending;
  auto Spread = [&](BlockId From) {
    for (Pending = {From}; !Pending.empty();)
      if (BlockId B = Pending.pop_back_val(); !Observable[B]) {
        Observable[B] = true;
        append_range(Pending, Graph.predecessors(B));
      }
  };
  for (BlockId B : Graph.order())
    if (F.Blocks[B].End.numSuccessors() == 0)
      Spread(B);
  for (BlockId B : Graph.order())
    if (!Observable[B])
      if (Effects Does = Context.effects(F, F.Blocks[B]);
          Does.hasEffect() || Does.MayFail)
        Spread(B);
  return Observable;
}

bool floey::emptyEndlessLoops(Function &F, PassContext &Context) {
  FlowGraph Graph(F);
  if (Graph.loops().empty())
    return false;
  std::vector<bool> Observable = findObservable(F, Graph, Context);
  const BlockId *First =
      find_if(Graph.loops(), [&](BlockId B) { return !Observable[B]; });
  if (First == Graph.loops().end())
    return false;

  BlockId Forever = *First;
  bool Changed = !F.Blocks[Forever].Params.empty();
  for (BlockId Id : Graph.order()) {
    Block &B = F.Blocks[Id];
    if (B.End.isExit() && B.End.Target == Forever)
      B.End.Test.Args.clear();
    if (Observable[Id] ||
        (B.Run.empty() && B.End.isExit() && B.End.Target == Forever))
      continue;
    B.Run.clear();
    B.End = BlockEnd::exit(Forever, {}, B.End.Test.Loc);
    Changed = true;
  }
  F.Blocks[Forever].Params.clear();
  Context.count("endless: functions with loops emptied", Changed ? 1 : 0);
  return Changed;
}
