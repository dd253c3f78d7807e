#include "Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey {
namespace data {

Context::Context(Module &M, DataPlan &Plan, const RemarkHandler &OnRemark)
    : M(M), Plan(Plan), OnRemark(OnRemark), Calls(M), Effect(M, Calls),
      Allocates(M.Functions.size()), Owners(M.Functions.size()) {
  auto AllocatesItself = [&](FunctionId Id) {
    const Function &F = M.Functions[Id];
    FlowGraph Flow(F);
    return any_of(Flow.order(), [&](BlockId B) {
      return any_of(F.Blocks[B].Run,
                    [&](const Decision &D) { return makesCell(F, D); });
    });
  };
  for (ArrayRef<FunctionId> Group : Calls.groups()) {
    bool Any = any_of(Group, [&](FunctionId Id) {
      return any_of(Calls.callees(Id),
                    [&](FunctionId Callee) { return Allocates[Callee]; }) ||
             AllocatesItself(Id);
    });
    for (FunctionId Id : Group)
      Allocates[Id] = Any;
  }
}

bool Context::onlyReads(const Function &F, const Decision &D) const {
  switch (D.Op.Code) {
  case Opcode::Primitive:
  case Opcode::Load:
  case Opcode::Case:
    return true;
  case Opcode::Construct:
    return !layoutOf(F, D.Result).IsCounted;
  case Opcode::Call:
    return !Allocates[D.Op.Id] && Effect.ofFunction(D.Op.Id).Writes.empty() &&
           none_of(M.Functions[D.Op.Id].Branches, [&](const BranchSpec &Spec) {
             return anyCounted(Spec.Types);
           });
  case Opcode::Copy:
  case Opcode::Store:
    return none_of(D.Args, [&](Atom A) { return isCounted(F, A); });
  case Opcode::Lowered:
    return Plan.is(D.Op, DataOpcode::FieldAddress) ||
           Plan.is(D.Op, DataOpcode::Placeholder) ||
           Plan.is(D.Op, DataOpcode::Discard);
  }
  llvm_unreachable("every opcode is handled");
}

std::string describe(const Function &F, VarId Var) {
  StringRef Name = F.Variables[Var].Name;
  return Name.empty() ? "a value" : ("'" + Name + "'").str();
}

static bool hasCountedVariable(const DataPlan &Plan, const Function &F) {
  return any_of(F.Variables, [&](const Variable &Var) {
    return Plan.Layouts[Var.Type].IsCounted;
  });
}

/// Storing a constant releases what the element held, with no variable in play.
static bool needsCounts(const Module &M, const DataPlan &Plan,
                        const Function &F) {
  auto StoresCounted = [&](const Decision &D) {
    return D.Op.Code == Opcode::Store &&
           Plan.Layouts[M.Arrays[D.Op.Id].Element].IsCounted;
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
      loopUnderConstructors(C, Id);
      reuseCells(C, Id);
    }
    if (Optimize)
      inferBorrowing(C, Group);
    for (FunctionId Id : Group) {
      placeCounts(C, Id, Optimize);
      if (Optimize)
        specializeDrops(C, Id);
    }
  }
}

} // namespace data

std::shared_ptr<const DataPlan> lowerData(Module &M, bool Optimize,
                                          const RemarkHandler &OnRemark) {
  auto Plan = std::make_shared<DataPlan>();
  Plan->AddressType = M.Types.size();
  M.Types.push_back({.Name = "Address"});
  Plan->Layouts = layOutTypes(M);
  if (any_of(Plan->Layouts, [](const TypeLayout &L) { return L.IsCounted; })) {
    data::Context C(M, *Plan, OnRemark);
    data::runPasses(C, Optimize);
  }
  return Plan;
}

} // namespace floey
