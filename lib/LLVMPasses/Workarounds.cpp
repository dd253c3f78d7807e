#include "Workarounds.h"

#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Scalar/LoopIdiomRecognize.h"
#include "llvm/Transforms/Scalar/TailRecursionElimination.h"
#include "llvm/Transforms/Utils/LoopUtils.h"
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

static bool isUsedAfter(const Instruction &I, const Loop &L) {
  return any_of(I.users(), [&](const User *U) {
    return !L.contains(cast<Instruction>(U));
  });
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
         isa<Instruction>(Next) && isUsedAfter(*cast<Instruction>(Next), L);
}

static bool hasWrappingIndex(Instruction &Access, const Loop &L,
                             ScalarEvolution &Values) {
  Value *Address = getLoadStorePointerOperand(&Access);
  return Address &&
         SCEVExprContains(Values.getSCEV(Address), [&](const SCEV *Part) {
           const auto *Cast = dyn_cast<SCEVIntegralCastExpr>(Part);
           return Cast &&
                  Values.hasComputableLoopEvolution(Cast->getOperand(), &L);
         });
}

static bool misleadsVectorizer(const Loop &L, ScalarEvolution &Values) {
  for (BasicBlock *Block : L.blocks())
    for (Instruction &I : *Block)
      if (hasWrappingIndex(I, L, Values))
        return true;
  return L.getLoopLatch() && any_of(L.getHeader()->phis(), [&](PHINode &Phi) {
           return stopsAtExit(Phi, L, Values);
         });
}

// LLVM has no place for a pass between its last rotation and its vectorizer.
void floey::protectFromVectorizer(PassInstrumentationCallbacks &Callbacks,
                                  FunctionAnalysisManager &Analyses) {
  Callbacks.registerBeforeNonSkippedPassCallback([&Analyses](StringRef Pass,
                                                             const Any &Unit) {
    if (Pass != LoopVectorizePass::name())
      return;
    auto &F = const_cast<Function &>(*any_cast<const Function *>(Unit));
    for (Loop *L : Analyses.getResult<LoopAnalysis>(F).getLoopsInPreorder())
      if (L->isInnermost() &&
          misleadsVectorizer(*L,
                             Analyses.getResult<ScalarEvolutionAnalysis>(F)))
        addStringMetadataToLoop(L, "llvm.loop.isvectorized", 1);
  });
}

static bool misleadsCRCTables(const Loop &L) {
  constexpr unsigned MaxPlainSize = 16;
  const PHINode *Counter = L.getCanonicalInductionVariable();
  if (!Counter || L.getNumBlocks() != 1)
    return false;
  const BasicBlock &Body = *L.getHeader();
  const Value *Remainder = nullptr;
  for (const PHINode &Phi : Body.phis())
    if (const Value *Next = Phi.getIncomingValueForBlock(&Body);
        isa<SelectInst>(Next))
      Remainder = Next;
  if (!Remainder)
    return false;
  return Body.sizeWithoutDebug() > MaxPlainSize ||
         any_of(Body, [&](const Instruction &I) {
           return (&I != Remainder && isUsedAfter(I, L)) ||
                  (isa<PHINode>(I) && &I != Counter &&
                   I.getType() != Remainder->getType());
         });
}

void floey::protectFromCRCTables(PassInstrumentationCallbacks &Callbacks) {
  Callbacks.registerShouldRunOptionalPassCallback(
      [](StringRef Pass, const Any &Unit) {
        return Pass != LoopIdiomRecognizePass::name() ||
               !misleadsCRCTables(*any_cast<const Loop *>(Unit));
      });
}
