#include "DebugReferences.h"

using namespace floey;
using llvm::IRBuilder;
using llvm::Value;

/// Each return has code for each.
static constexpr size_t MostKept = 64;

void DebugReferences::start(IRBuilder<> &B) {
  const CodeGenOptions &Options = Context.Options;
  if (!Options.DebugInfo || Options.Level > 0 || Options.CountAllocations)
    return;
  for (auto [Id, Var] : F.Variables.entries()) {
    if (Var.Name.empty() || !Context.Data.isCounted(Var.Type) ||
        Variables.size() == MostKept)
      continue;
    Variables[Id] = {B.CreateAlloca(Context.Data.storedType(Var.Type)),
                     B.CreateAlloca(B.getInt64Ty())};
    B.CreateStore(B.getInt64(0), Variables[Id].Count);
  }
}

void DebugReferences::release(IRBuilder<> &B, VarId Var, Kept Old) {
  Context.Data.emitReleaseElements(B, F.Variables[Var].Type, Old.Slot,
                                   B.CreateLoad(B.getInt64Ty(), Old.Count));
}

void DebugReferences::keep(IRBuilder<> &B, VarId Var, Value *V) {
  if (!Variables.contains(Var))
    return;
  const TypeId Type = F.Variables[Var].Type;
  const Kept Own = Variables[Var];
  Context.Data.emitRetain(B, Type, V);
  release(B, Var, Own);
  B.CreateStore(V, Own.Slot);
  B.CreateStore(B.getInt64(1), Own.Count);
}

void DebugReferences::releaseAll(IRBuilder<> &B) {
  for (auto [Var, Own] : Variables)
    release(B, Var, Own);
}
