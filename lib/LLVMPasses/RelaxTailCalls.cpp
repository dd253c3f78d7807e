#include "Workarounds.h"

#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"

using namespace llvm;

/// LLVM returns a constant in place of a call's result that it knows, even
/// after a `musttail`.
static void returnTailResults(Function &F) {
  for (BasicBlock &Block : F) {
    auto *Return = dyn_cast<ReturnInst>(Block.getTerminator());
    auto *Call =
        Return ? dyn_cast_or_null<CallInst>(Return->getPrevNode()) : nullptr;
    if (Call && Call->isMustTailCall() && Return->getReturnValue())
      Return->setOperand(0, Call);
  }
}

PreservedAnalyses floey::RelaxTailCalls::run(Module &Code,
                                             ModuleAnalysisManager &) {
  for (Function &F : Code) {
    returnTailResults(F);
    if (F.getCallingConv() != CallingConv::Tail &&
        F.getCallingConv() != CallingConv::SwiftTail)
      continue;
    // A plain tail call needs the same attributes on both results.
    F.setAttributes(F.getAttributes().removeAttributesAtIndex(
        F.getContext(), AttributeList::ReturnIndex));
    for (BasicBlock &Block : F)
      if (CallInst *Call = Block.getTerminatingMustTailCall()) {
        Call->setTailCallKind(CallInst::TCK_Tail);
        Call->setAttributes(Call->getAttributes().removeAttributesAtIndex(
            F.getContext(), AttributeList::ReturnIndex));
      }
  }
  return PreservedAnalyses::none();
}
