#include "Workarounds.h"

#include "llvm/IR/Instructions.h"
#include "llvm/Transforms/Scalar/LoopIdiomRecognize.h"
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

bool floey::isUsedAfter(const Instruction &I, const Loop &L) {
  return any_of(I.users(), [&](const User *U) {
    return !L.contains(cast<Instruction>(U));
  });
}

// LLVM has no place for a pass between its last rotation and its vectorizer.
void floey::protectFromVectorizer(PassInstrumentationCallbacks &Callbacks,
                                  FunctionAnalysisManager &Analyses) {
  Callbacks.registerBeforeNonSkippedPassCallback(
      [&Analyses](StringRef Pass, const Any &Unit) {
        if (Pass != LoopVectorizePass::name())
          return;
        auto &F = const_cast<Function &>(*any_cast<const Function *>(Unit));
        KeepLoopsScalar::run(F, Analyses);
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
           return (&I != Remainder && floey::isUsedAfter(I, L)) ||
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
