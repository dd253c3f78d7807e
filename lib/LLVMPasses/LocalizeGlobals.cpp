#include "Passes.h"

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"

using namespace llvm;

static constexpr unsigned ManyUses = 2000;

static bool localize(GlobalVariable &Global) {
  SmallVector<GetElementPtrInst *> Addresses;
  for (User *U : Global.users())
    if (auto *Address = dyn_cast<GetElementPtrInst>(U))
      Addresses.push_back(Address);
  if (Addresses.size() < ManyUses)
    return false;
  DenseMap<Function *, Value *> Bases;
  for (GetElementPtrInst *Address : Addresses) {
    Function *F = Address->getFunction();
    Value *&Base = Bases[F];
    // Alias analysis sees through this intrinsic, and it comes to no code.
    if (!Base)
      Base = IRBuilder<>(&F->front(), F->front().getFirstNonPHIOrDbgOrAlloca())
                 .CreateStripInvariantGroup(&Global);
    Address->replaceUsesOfWith(&Global, Base);
  }
  return true;
}

PreservedAnalyses floey::LocalizeGlobals::run(Module &Code,
                                              ModuleAnalysisManager &) {
  bool Changed = false;
  for (GlobalVariable &Global : Code.globals())
    Changed |= localize(Global);
  return Changed ? PreservedAnalyses::none() : PreservedAnalyses::all();
}
