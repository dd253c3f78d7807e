#include "floey/Analysis/Uses.h"

using namespace floey;

UseAnalysis::UseAnalysis(const Function &F, const FlowGraph &Graph)
    : Blocks(F.Variables.size(), NoId), Definitions(F.Variables.size()),
      Counts(F.Variables.size()) {
  for (BlockId B : Graph.order()) {
    for (VarId Param : F.Blocks[B].Params)
      Blocks[Param] = B;
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (Atom Operand : D.Args)
        if (Operand.isVariable())
          ++Counts[Operand.variable()];
      if (D.Result != NoId) {
        Blocks[D.Result] = B;
        Definitions[D.Result] = &D;
      }
    });
  }
}
