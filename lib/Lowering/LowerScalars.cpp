#include "floey/Lowering/ScalarPlan.h"

using namespace floey;

static ScalarPlan plainPlan(const Module &M) {
  ScalarPlan Plan;
  Plan.Arrays.resize(M.Arrays.size());
  for (const Function &F : M.Functions) {
    FunctionPlan &Planned = Plan.Functions.emplace_back();
    if (F.Blocks.empty())
      continue;
    Planned.Params.resize(F.params().size());
    for (const BranchSpec &Branch : F.Branches)
      Planned.Results.emplace_back(Branch.Types.size());
  }
  return Plan;
}

ScalarPlan floey::lowerScalars(Module &M, bool, const RemarkHandler &) {
  return plainPlan(M);
}
