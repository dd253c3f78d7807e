#include "Workarounds.h"

#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Scalar/TailRecursionElimination.h"
#include "llvm/Transforms/Vectorize/LoopVectorize.h"

using namespace llvm;

void floey::protectTailCalls(PassInstrumentationCallbacks &Callbacks) {
  Callbacks.registerShouldRunOptionalPassCallback(
      [](StringRef Pass, const Any &Unit) {
        const auto *F = any_cast<const Function *>(&Unit);
        return !F || Pass != TailCallElimPass::name() ||
               none_of(**F, [&](const BasicBlock &Block) {
                 const CallInst *Call = Block.getTerminatingMustTailCall();
                 return Call && Call->getCalledFunction() != *F;
               });
      });
}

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

void floey::relaxTailCalls(Module &Code) {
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
}

/// Whether LLVM takes \p Phi for a counter, though the value that it passes on
/// is not always one step further, and that value is used after the loop.
static bool stopsAtExit(PHINode &Phi, const Loop &L, ScalarEvolution &Values) {
  if (!Values.isSCEVable(Phi.getType()))
    return false;
  const auto *Counter = dyn_cast<SCEVAddRecExpr>(Values.getSCEV(&Phi));
  if (!Counter || Counter->getLoop() != &L)
    return false;
  Value *Next = Phi.getIncomingValueForBlock(L.getLoopLatch());
  return Values.getSCEV(Next) != Counter->getPostIncExpr(Values) &&
         isa<Instruction>(Next) && any_of(Next->users(), [&](const User *U) {
           return !L.contains(cast<Instruction>(U));
         });
}

static bool hasStoppingCounter(Function &F, FunctionAnalysisManager &Analyses) {
  for (const Loop *L : Analyses.getResult<LoopAnalysis>(F).getLoopsInPreorder())
    if (L->isInnermost() && L->getLoopLatch())
      for (PHINode &Phi : L->getHeader()->phis())
        if (stopsAtExit(Phi, *L,
                        Analyses.getResult<ScalarEvolutionAnalysis>(F)))
          return true;
  return false;
}

void floey::protectStoppingCounters(PassInstrumentationCallbacks &Callbacks,
                                    FunctionAnalysisManager &Analyses) {
  Callbacks.registerShouldRunOptionalPassCallback(
      [&Analyses](StringRef Pass, const Any &Unit) {
        return Pass != LoopVectorizePass::name() ||
               !hasStoppingCounter(
                   const_cast<Function &>(*any_cast<const Function *>(Unit)),
                   Analyses);
      });
}
