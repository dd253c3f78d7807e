#include "Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey {
namespace data {

static bool hasCountedVariable(const DataPlan &Plan, const Function &F) {
  return any_of(F.Variables, [&](const Variable &Var) {
    return Plan.Layouts[Var.Type].IsCounted;
  });
}

/// Storing a constant releases what the element held, with no variable in play.
static bool needsCounts(const Module &M, const DataPlan &Plan,
                        const Function &F) {
  auto StoresCounted = [&](const Decision &D) {
    return D.isStore() && Plan.Layouts[M.arrayOf(D).Element].IsCounted;
  };
  return !F.isExtern() && (hasCountedVariable(Plan, F) ||
                           any_of(FlowGraph(F).order(), [&](BlockId B) {
                             return any_of(F.Blocks[B].Run, StoresCounted);
                           }));
}

static void runPasses(Context &C, bool Optimize) {
  for (SmallVector<FunctionId, 1> Group : C.Calls.groups()) {
    for (FunctionId Id : Group)
      bindDroppedResults(C, Id);
    erase_if(Group, [&](FunctionId Id) {
      return !needsCounts(C.M, C.Plan, C.M.Functions[Id]);
    });
    for (FunctionId Id : Group) {
      removeCopies(C, Id);
      if (!Optimize)
        continue;
      makeConstantsStatic(C, Id);
      moveOutOfArrays(C, Id);
      restoreMatches(C, Id);
      loopUnderConstructors(C, Id);
      allocateForCallees(C, Id);
      reuseCells(C, Id, /*Explain=*/false);
      takeBlanksAtEntries(C, Id);
      reuseCells(C, Id, /*Explain=*/true);
      takeBlankFromCallers(C, Id);
    }
    if (Optimize)
      inferBorrowing(C, Group);
    for (FunctionId Id : Group) {
      placeCounts(C, Id, Optimize);
      if (Optimize)
        specializeDrops(C, Id);
    }
    C.sendRemarks();
  }
}

} // namespace data

std::shared_ptr<const DataPlan> lowerData(Module &M, bool Optimize,
                                          const RemarkHandler &OnRemark) {
  auto Plan = std::make_shared<DataPlan>();
  Plan->Layouts = layOutTypes(M);
  if (any_of(Plan->Layouts, [](const TypeLayout &L) { return L.IsCounted; })) {
    data::Context C(M, *Plan, OnRemark);
    data::runPasses(C, Optimize);
  }
  return Plan;
}

} // namespace floey
