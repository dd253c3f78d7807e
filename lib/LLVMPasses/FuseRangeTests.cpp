#include "Passes.h"

#include "llvm/Analysis/DomConditionCache.h"
#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

/// The `n` for which \p Sign and \p Limit say `i >= 0` and, unsigned, `i < n`;
/// or with \p IsNegated, the opposites.
static Value *limitOfRange(const ICmpInst &Sign, const ICmpInst &Limit,
                           bool IsNegated) {
  bool TestsSign = IsNegated ? Sign.getPredicate() == ICmpInst::ICMP_SLT &&
                                   match(Sign.getOperand(1), m_Zero())
                             : Sign.getPredicate() == ICmpInst::ICMP_SGT &&
                                   match(Sign.getOperand(1), m_AllOnes());
  if (!TestsSign)
    return nullptr;
  ICmpInst::Predicate Within =
      IsNegated ? Limit.getInversePredicate() : Limit.getPredicate();
  if (Limit.getOperand(0) == Sign.getOperand(0) && Within == ICmpInst::ICMP_ULT)
    return Limit.getOperand(1);
  if (Limit.getOperand(1) == Sign.getOperand(0) && Within == ICmpInst::ICMP_UGT)
    return Limit.getOperand(0);
  return nullptr;
}

static bool isNonNegativeAt(Instruction &Place, Value *V,
                            FunctionAnalysisManager &Analyses) {
  Function &F = *Place.getFunction();
  DomConditionCache Conditions;
  for (User *Test : V->users())
    if (isa<ICmpInst>(Test))
      for (User *Next : Test->users())
        if (auto *Branch = dyn_cast<BranchInst>(Next))
          Conditions.registerBranch(Branch);
  SimplifyQuery Known(F.getDataLayout(),
                      &Analyses.getResult<DominatorTreeAnalysis>(F), nullptr,
                      &Place);
  Known.DC = &Conditions;
  return isKnownNonNegative(V, Known);
}

/// Puts \p Limit in the place of \p Both, if it says all that \p Sign does.
static bool fuse(Instruction &Both, Value *Sign, Value *Limit, bool IsNegated,
                 FunctionAnalysisManager &Analyses) {
  auto *First = dyn_cast<ICmpInst>(Sign), *Second = dyn_cast<ICmpInst>(Limit);
  Value *End =
      First && Second ? limitOfRange(*First, *Second, IsNegated) : nullptr;
  if (!End || isa<Constant>(End) || !End->getType()->isIntegerTy() ||
      !isGuaranteedNotToBePoison(End) || !isNonNegativeAt(Both, End, Analyses))
    return false;
  // Of a counter, LLVM can often prove or peel off one of the two tests.
  if (isa<SCEVAddRecExpr>(
          Analyses.getResult<ScalarEvolutionAnalysis>(*Both.getFunction())
              .getSCEV(First->getOperand(0))))
    return false;
  Second->dropPoisonGeneratingFlags();
  Both.replaceAllUsesWith(Second);
  return true;
}

PreservedAnalyses
floey::FuseRangeTests::run(Function &F, FunctionAnalysisManager &Analyses) {
  bool Changed = false;
  for (Instruction &Both : instructions(F)) {
    Value *Left = nullptr, *Right = nullptr;
    bool IsOr = match(&Both, m_LogicalOr(m_Value(Left), m_Value(Right)));
    if (IsOr || match(&Both, m_LogicalAnd(m_Value(Left), m_Value(Right))))
      Changed |= fuse(Both, Left, Right, IsOr, Analyses) ||
                 fuse(Both, Right, Left, IsOr, Analyses);
  }
  if (!Changed)
    return PreservedAnalyses::all();
  PreservedAnalyses Kept;
  Kept.preserveSet<CFGAnalyses>();
  return Kept;
}
