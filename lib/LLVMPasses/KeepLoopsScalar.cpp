#include "Workarounds.h"

#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/IR/Instructions.h"
#include "llvm/Transforms/Utils/LoopUtils.h"

using namespace llvm;
using floey::isUsedAfter;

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

PreservedAnalyses
floey::KeepLoopsScalar::run(Function &F, FunctionAnalysisManager &Analyses) {
  for (Loop *L : Analyses.getResult<LoopAnalysis>(F).getLoopsInPreorder())
    if (L->isInnermost() &&
        misleadsVectorizer(*L, Analyses.getResult<ScalarEvolutionAnalysis>(F)))
      addStringMetadataToLoop(L, "llvm.loop.isvectorized", 1);
  return PreservedAnalyses::all();
}
