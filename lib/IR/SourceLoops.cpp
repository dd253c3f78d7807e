#include "floey/IR/SourceLoops.h"

using namespace floey;

void floey::numberLoops(Module &M, Function &F, const FlowGraph &Graph) {
  for (BlockId B : Graph.order()) {
    SourceLoopId &Id = F.Blocks[B].SourceLoop;
    if (Id != NoId || Graph.loopOf(B) == NoId)
      continue;
    if (Graph.isLoopHeader(B)) {
      Id = M.NextSourceLoop;
      ++M.NextSourceLoop;
    } else {
      Id = F.Blocks[Graph.loopOf(B)].SourceLoop;
    }
  }
}

void floey::numberLoops(Module &M) {
  for (Function &F : M.Functions)
    numberLoops(M, F, FlowGraph(F));
}
