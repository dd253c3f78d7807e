#include "floey/LLVMPasses/Libm.h"

#include "Passes.h"

#include "floey/IR/CNames.h"

#include "llvm/IR/Module.h"
#include "llvm/MC/MCSubtargetInfo.h"

using namespace floey;
using llvm::StringRef;

llvm::Value *floey::callLibm(llvm::IRBuilder<> &B, StringRef Name,
                             llvm::ArrayRef<llvm::Value *> Args) {
  llvm::Type *Real = Args[0]->getType();
  auto *Type = llvm::FunctionType::get(
      Real, llvm::SmallVector<llvm::Type *>(Args.size(), Real), false);
  // An `extern` may share the declaration, so the call has the attributes.
  // Floey cannot see errno, which is all that these functions write.
  llvm::CallInst *Call =
      B.CreateCall(B.GetInsertBlock()->getModule()->getOrInsertFunction(
                       libmSymbol(Name), Type),
                   Args);
  Call->setDoesNotAccessMemory();
  Call->setDoesNotThrow();
  Call->addFnAttr(llvm::Attribute::WillReturn);
  Call->addFnAttr(llvm::Attribute::NoBuiltin);
  return Call;
}

/// Calls \p Name, or its `float` form, on \p X or on each of its elements.
static llvm::Value *callOnEach(llvm::IRBuilder<> &B, StringRef Name,
                               llvm::Value *X) {
  auto *Vector = dyn_cast<llvm::FixedVectorType>(X->getType());
  if (!Vector)
    return callLibm(B, Name.str() + (X->getType()->isFloatTy() ? "f" : ""), X);
  llvm::Value *All = llvm::PoisonValue::get(Vector);
  for (unsigned I = 0; I < Vector->getNumElements(); ++I)
    All = B.CreateInsertElement(
        All, callOnEach(B, Name, B.CreateExtractElement(X, I)), I);
  return All;
}

void floey::lowerRounding(llvm::Module &Code,
                          const llvm::TargetMachine &Machine) {
  if (!Machine.getTargetTriple().isX86() ||
      Machine.getMCSubtargetInfo()->checkFeatures("+sse4.1"))
    return;
  namespace Intrinsic = llvm::Intrinsic;
  for (llvm::Function &F : Code) {
    if (!llvm::is_contained({Intrinsic::floor, Intrinsic::ceil,
                             Intrinsic::trunc, Intrinsic::rint},
                            F.getIntrinsicID()))
      continue;
    StringRef Name =
        Intrinsic::getBaseName(F.getIntrinsicID()).rsplit('.').second;
    for (llvm::User *Use : llvm::make_early_inc_range(F.users())) {
      auto *Call = cast<llvm::CallInst>(Use);
      llvm::IRBuilder<> B(Call);
      Call->replaceAllUsesWith(callOnEach(B, Name, Call->getArgOperand(0)));
      Call->eraseFromParent();
    }
  }
}
