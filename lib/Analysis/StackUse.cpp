#include "floey/Analysis/StackUse.h"

#include "floey/IR/Components.h"
#include "floey/IR/FlowGraph.h"

using namespace floey;
using namespace llvm;

StackUse::StackUse(const Module &M, const CallGraph &Calls)
    : CycleOf(M.Functions.size(), NoId), MayGoDeep(M.Functions.size()) {
  findTailCycles(M, Calls);
  for (ArrayRef<FunctionId> Group : Calls.groups())
    for (FunctionId Id : Group)
      MayGoDeep[Id] =
          Calls.isRecursive(Id) || M.Functions[Id].Link == Linkage::Extern ||

          any_of(Calls.callees(Id),
                 [&](FunctionId Callee) { return MayGoDeep[Callee]; });
}

/// A sequence is only lent to C, and a sized result is cut after the call.
static bool canJumpAcross(const Module &M, const Function &F) {
  return F.CWidths.empty() && none_of(F.params(), [&](VarId Param) {
           return M.isSequence(F.Variables[Param].Type);
         });
}

void StackUse::findTailCycles(const Module &M, const CallGraph &Calls) {
  // One more node stands for all other objects.
  const FunctionId Outside = M.Functions.nextId();
  std::vector<SmallVector<FunctionId, 2>> TailCallees(Outside + 1);
  for (auto [Id, F] : M.Functions.entries())
    if (F.Link == Linkage::Export && canJumpAcross(M, F))
      TailCallees[Outside].push_back(Id);
  const bool HasExports = !TailCallees[Outside].empty();

  for (auto [Id, F] : M.Functions.entries()) {
    if (F.isExtern()) {
      if (canJumpAcross(M, F))
        TailCallees[Id].push_back(Outside);
    } else if ((HasExports || Calls.isRecursive(Id)) && F.LocalArrays.empty()) {
      FlowGraph Flow(F);
      for (BlockId B : Flow.order())
        if (const Decision *Call = F.tailCall(F.Blocks[B]))
          TailCallees[Id].push_back(Call->callee());
    }
  }

  for (const auto &Group : findComponents(TailCallees)) {
    if (!Group.HasCycle)
      continue;
    TailCycle &Cycle = Cycles.emplace_back();
    for (FunctionId Id : Group.Members) {
      if (Id == Outside) {
        Cycle.CrossesObjects = true;
        continue;
      }
      CycleOf[Id] = Cycles.size() - 1;
      if (!M.Functions[Id].isExtern())
        Cycle.Members.push_back(Id);
    }
  }
}
