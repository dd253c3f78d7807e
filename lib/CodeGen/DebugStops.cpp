// Makes a run-time error stop a debugger in the frame that failed:
//
//   if (floeySetJump(floeyNoteStop(where))) { trap; floeyExitWithError(); }
//   floeyReadInt(where);
//
// The runtime reports the error, and jumps back to the trap. Nothing of the
// program runs after that, so LLVM need not know that the call returns twice.

#include "floey/CodeGen/LLVMModule.h"
#include "floey/IR/CNames.h"

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

static bool needsStop(const CallInst &Call, bool IsOptimized) {
  const Function *Callee = Call.getCalledFunction();
  if (!Callee || Callee->getSubprogram() || !Call.getDebugLoc())
    return false;
  // Optimized code pays only once it is sure to stop. Of the other calls, one
  // that may fail at a position takes that first.
  return Call.doesNotReturn() ||
         (!IsOptimized && floey::isRuntimeName(Callee->getName()) &&
          !Call.arg_empty() && isa<GlobalVariable>(Call.getArgOperand(0)));
}

static CallInst *callRuntime(IRBuilder<> &B, StringRef Name, Type *Result,
                             ArrayRef<Value *> Args) {
  SmallVector<Type *> Params(Args.size(), B.getPtrTy());
  FunctionCallee Callee = B.GetInsertBlock()->getModule()->getOrInsertFunction(
      Name, FunctionType::get(Result, Params, /*isVarArg=*/false));
  cast<Function>(Callee.getCallee())
      ->setVisibility(GlobalValue::HiddenVisibility);
  return B.CreateCall(Callee, Args);
}

static void addStop(CallInst &Call) {
  IRBuilder<> B(&Call);
  Value *Where = Call.doesNotReturn() ? ConstantPointerNull::get(B.getPtrTy())
                                      : Call.getArgOperand(0);
  Value *Jump = callRuntime(B, "floeyNoteStop", B.getPtrTy(), Where);
  Value *HasFailed =
      B.CreateIsNotNull(callRuntime(B, "floeySetJump", B.getInt32Ty(), Jump));
  B.SetInsertPoint(SplitBlockAndInsertIfThen(HasFailed, Call.getIterator(),
                                             /*Unreachable=*/true));
  B.SetCurrentDebugLocation(Call.getDebugLoc());
  // Merged with that of another line, the trap would have none.
  B.CreateIntrinsic(B.getVoidTy(), Intrinsic::debugtrap, {})
      ->addFnAttr(Attribute::NoMerge);
  callRuntime(B, "floeyExitWithError", B.getVoidTy(), {})
      ->addFnAttr(Attribute::NoMerge);
}

void floey::addDebugStops(llvm::Module &Code, bool IsOptimized) {
  SmallVector<CallInst *> Calls;
  for (llvm::Function &F : Code)
    for (Instruction &I : instructions(F))
      if (auto *Call = dyn_cast<CallInst>(&I);
          Call && needsStop(*Call, IsOptimized))
        Calls.push_back(Call);
  for (CallInst *Call : Calls)
    addStop(*Call);
}
