#include "Passes.h"

#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ScalarEvolution.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Cloning.h"

#include "llvm/IR/Module.h"
#include <map>

using namespace llvm;

/// The most instructions that a function may have once it is inlined in itself.
static constexpr unsigned MaxInlinedSize = 400;

using Calls = SmallVector<CallInst *, 4>;

/// Each comes after those that may run before it.
static Calls callsOf(const Function &Callee, Function &Caller) {
  Calls Found;
  for (BasicBlock *Block : ReversePostOrderTraversal<Function *>(&Caller))
    for (Instruction &I : *Block)
      if (auto *Call = dyn_cast<CallInst>(&I);
          Call && Call->getCalledFunction() == &Callee)
        Found.push_back(Call);
  return Found;
}

/// A failure is no obstacle: no second call follows one that fails.
static bool mayRepeat(const Instruction &I) {
  const auto *Call = dyn_cast<CallInst>(&I);
  if (!Call)
    return !I.mayWriteToMemory() && !isa<AllocaInst>(I);
  return !Call->isMustTailCall() &&
         (Call->getCalledFunction() == I.getFunction() ||
          Call->onlyReadsMemory() || Call->doesNotReturn());
}

static bool isCandidate(Function &F, FunctionAnalysisManager &Analyses) {
  if (F.isDeclaration() || F.hasFnAttribute(Attribute::NoInline) ||
      F.getReturnType()->isVoidTy() ||
      F.getInstructionCount() > MaxInlinedSize ||
      !all_of(instructions(F), mayRepeat))
    return false;
  const size_t NumCalls = callsOf(F, F).size();
  return NumCalls > 1 &&
         (NumCalls + 1) * F.getInstructionCount() <= MaxInlinedSize &&
         Analyses.getResult<LoopAnalysis>(F).empty();
}

static void inlineAll(const Calls &Found) {
  for (CallInst *Call : Found) {
    InlineFunctionInfo Info;
    (void)InlineFunction(*Call, Info);
  }
}

/// The sets of two or more calls of \p Callee that have equal arguments.
static SmallVector<Calls> equalCalls(const Function &Callee, Function &Caller,
                                     FunctionAnalysisManager &Analyses) {
  auto &Values = Analyses.getResult<ScalarEvolutionAnalysis>(Caller);
  std::map<SmallVector<const void *>, size_t> Numbers;
  SmallVector<Calls> Sets;
  for (CallInst *Call : callsOf(Callee, Caller)) {
    SmallVector<const void *> Key;
    for (Value *Arg : Call->args())
      if (Values.isSCEVable(Arg->getType()))
        Key.push_back(Values.getSCEV(Arg));
      else
        Key.push_back(Arg);
    const size_t Number = Numbers.try_emplace(Key, Sets.size()).first->second;
    Sets.resize(Numbers.size());
    Sets[Number].push_back(Call);
  }
  erase_if(Sets, [](const Calls &Set) { return Set.size() < 2; });
  return Sets;
}

/// The first to run keeps its result for the others. Jump threading removes
/// most tests of the flag.
static void runOnce(const Calls &Equal) {
  BasicBlock &Entry = Equal[0]->getFunction()->getEntryBlock();
  IRBuilder<> B(&Entry, Entry.begin());
  Value *IsDue = B.CreateAlloca(B.getInt1Ty());
  Value *Result = B.CreateAlloca(Equal[0]->getType());
  B.CreateStore(B.getTrue(), IsDue);
  for (CallInst *Call : Equal) {
    B.SetInsertPoint(Call);
    Instruction *End = SplitBlockAndInsertIfThen(
        B.CreateLoad(B.getInt1Ty(), IsDue), Call, /*Unreachable=*/false);
    B.SetInsertPoint(Call);
    Call->replaceAllUsesWith(B.CreateLoad(Call->getType(), Result));
    Call->moveBefore(*End->getParent(), End->getIterator());
    B.SetInsertPoint(End);
    B.CreateStore(Call, Result);
    B.CreateStore(B.getFalse(), IsDue);
  }
}

static bool shareCalls(Function &F, FunctionAnalysisManager &Analyses) {
  ValueToValueMapTy Unused;
  Function *Trial = CloneFunction(&F, Unused);
  inlineAll(callsOf(F, *Trial));
  const bool Repeats = !equalCalls(F, *Trial, Analyses).empty();
  Analyses.clear(*Trial, Trial->getName());
  Trial->eraseFromParent();
  if (!Repeats)
    return false;

  Unused.clear();
  Function *Original = CloneFunction(&F, Unused);
  const Calls Outer = callsOf(F, F);
  for (CallInst *Call : Outer)
    Call->setCalledFunction(Original);
  inlineAll(Outer);
  Original->replaceAllUsesWith(&F);
  Original->eraseFromParent();
  Analyses.invalidate(F, PreservedAnalyses::none());
  for_each(equalCalls(F, F, Analyses), runOnce);
  Analyses.invalidate(F, PreservedAnalyses::none());
  return true;
}

PreservedAnalyses
floey::ShareRecursiveCalls::run(Module &Code, ModuleAnalysisManager &Modules) {
  FunctionAnalysisManager &Analyses =
      Modules.getResult<FunctionAnalysisManagerModuleProxy>(Code).getManager();
  bool Changed = false;
  for (Function &F : Code)
    if (isCandidate(F, Analyses))
      Changed |= shareCalls(F, Analyses);
  return Changed ? PreservedAnalyses::none() : PreservedAnalyses::all();
}
