#include "Utils/FusedRuns.h"

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

FusedRuns::FusedRuns(Function &F) : F(F), FirstTuple(F.Variables.nextId()) {
  if (none_of(F.Blocks, [](const Block &B) { return B.End.Arms.size() == 1; }))
    return;
  FlowGraph Graph(F);
  for (BlockId Id : Graph.order())
    for (Block &B = F.Blocks[Id]; B.End.Arms.size() == 1;) {
      Block Next = std::exchange(F.Blocks[B.End.Arms[0].Target], Block());
      Tests.push_back({B.End.Arms[0], Next.Params});
      B.Run.push_back(std::move(B.End.Test));
      B.Run.back().Result = F.addVariable({});
      std::move(Next.Run.begin(), Next.Run.end(), std::back_inserter(B.Run));
      B.End = std::move(Next.End);
    }
}

FusedRuns::~FusedRuns() {
  assert(F.Variables.size() == FirstTuple + Tests.size() && "a new variable");
  if (Tests.empty())
    return;
  F.Variables.resize(FirstTuple);
  for (BlockId Id : F.Blocks.ids()) {
    std::vector<Decision> Run = std::exchange(F.Blocks[Id].Run, {});
    BlockEnd End = std::move(F.Blocks[Id].End);
    BlockId Current = Id;
    for (Decision &D : Run) {
      if (!testOf(D)) {
        F.Blocks[Current].Run.push_back(std::move(D));
        continue;
      }
      FusedTest Test = *testOf(D);
      D.Result = NoId;
      Test.Only.Target = F.addBlock();
      F.Blocks[Current].End = BlockEnd::branch(std::move(D), Test.Only);
      Current = Test.Only.Target;
      F.Blocks[Current].Params = Test.Bound;
    }
    F.Blocks[Current].End = std::move(End);
  }
}
