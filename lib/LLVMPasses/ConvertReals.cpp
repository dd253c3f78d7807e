#include "Passes.h"

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicsX86.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

#include <cmath>

using namespace llvm;
using namespace llvm::PatternMatch;

static constexpr unsigned MaxDepth = 5;
/// Well inside 32 bits, so that no rounding on the way matters.
static constexpr double Limit = 1 << 30;

namespace {
/// A number lies between these, or is NaN.
struct Bounds {
  double Lo = -HUGE_VAL, Hi = HUGE_VAL;
};
/// What the selects above have found of the value that they test.
struct Tested {
  Value *Number = nullptr;
  Bounds Within;
};
} // namespace

static std::optional<double> finiteConstant(Value *V) {
  const APFloat *Number = nullptr;
  if (!match(V, m_APFloat(Number)) || !Number->isFinite())
    return std::nullopt;
  return Number->convertToDouble();
}

static Tested assuming(const FCmpInst &Test, bool Holds, Tested Known) {
  const std::optional<double> Side = finiteConstant(Test.getOperand(1));
  if (!Side)
    return Known;
  if (Known.Number != Test.getOperand(0))
    Known = {Test.getOperand(0), {}};
  const CmpInst::Predicate Relation = FCmpInst::getOrderedPredicate(
      Holds ? Test.getPredicate() : Test.getInversePredicate());
  if (Relation == CmpInst::FCMP_OLT || Relation == CmpInst::FCMP_OLE)
    Known.Within.Hi = std::min(Known.Within.Hi, *Side);
  else if (Relation == CmpInst::FCMP_OGT || Relation == CmpInst::FCMP_OGE)
    Known.Within.Lo = std::max(Known.Within.Lo, *Side);
  return Known;
}

static Bounds boundsOf(Value *V, const Tested &Known, unsigned Depth) {
  if (std::optional<double> Number = finiteConstant(V))
    return {*Number, *Number};
  Bounds Found;
  Value *X = nullptr, *Y = nullptr, *Test = nullptr;
  if (Depth == 0) {
    // Only what was tested is known.
  } else if (match(V, m_FPExt(m_Value(X)))) {
    Found = boundsOf(X, Known, Depth - 1);
  } else if (match(V, m_FAdd(m_Value(X), m_Value(Y))) && finiteConstant(Y) &&
             std::abs(*finiteConstant(Y)) <= 1) {
    Found = boundsOf(X, Known, Depth - 1);
    Found = {Found.Lo - 2, Found.Hi + 2};
  } else if (match(V, m_Select(m_Value(Test), m_Value(X), m_Value(Y))) &&
             isa<FCmpInst>(Test)) {
    const auto &Compare = cast<FCmpInst>(*Test);
    const Bounds A = boundsOf(X, assuming(Compare, true, Known), Depth - 1),
                 B = boundsOf(Y, assuming(Compare, false, Known), Depth - 1);
    Found = {std::min(A.Lo, B.Lo), std::max(A.Hi, B.Hi)};
  }
  if (V != Known.Number)
    return Found;
  return {std::max(Found.Lo, Known.Within.Lo),
          std::min(Found.Hi, Known.Within.Hi)};
}

/// The operand of a saturating conversion to one Int, or null.
static Value *converted(Instruction &I) {
  Value *Number = nullptr;
  return I.getType()->isIntegerTy(64) &&
                 match(&I, m_Intrinsic<Intrinsic::fptosi_sat>(m_Value(Number)))
             ? Number
             : nullptr;
}

PreservedAnalyses floey::ConvertClampedReals::run(Function &F,
                                                  FunctionAnalysisManager &) {
  bool Changed = false;
  for (Instruction &I : make_early_inc_range(instructions(F))) {
    Value *Number = converted(I);
    if (!Number)
      continue;
    if (const Bounds Known = boundsOf(Number, {}, MaxDepth);
        Known.Lo < -Limit || Known.Hi > Limit)
      continue;
    match(Number, m_FPExt(m_Value(Number)));
    IRBuilder<> B(&I);
    Value *Small =
        B.CreateSelect(B.CreateFCmpORD(Number, Number),
                       B.CreateFPToSI(Number, B.getInt32Ty()), B.getInt32(0));
    I.replaceAllUsesWith(B.CreateSExt(Small, I.getType()));
    I.eraseFromParent();
    Changed = true;
  }
  return Changed ? PreservedAnalyses::allInSet<CFGAnalyses>()
                 : PreservedAnalyses::all();
}

/// The way back has a slow case too: x86 converts only signed numbers in one
/// instruction, and LLVM's code generator can forget that one is not negative.
static bool convertAsSigned(Function &F) {
  bool Changed = false;
  for (Instruction &I : make_early_inc_range(instructions(F)))
    if (isa<UIToFPInst>(I) && I.hasNonNeg()) {
      I.replaceAllUsesWith(
          IRBuilder<>(&I).CreateSIToFP(I.getOperand(0), I.getType()));
      I.eraseFromParent();
      Changed = true;
    }
  return Changed;
}

PreservedAnalyses floey::SaturateRarely::run(Function &F,
                                             FunctionAnalysisManager &) {
  if (Triple(F.getParent()->getTargetTriple()).getArch() != Triple::x86_64)
    return PreservedAnalyses::all();
  const bool Changed = convertAsSigned(F);
  SmallVector<Instruction *> Conversions;
  for (Instruction &I : instructions(F))
    if (converted(I))
      Conversions.push_back(&I);
  for (Instruction *I : Conversions) {
    IRBuilder<> B(I);
    Value *Number = converted(*I);
    match(Number, m_FPExt(m_Value(Number)));
    const bool IsSingle = Number->getType()->isFloatTy();
    Value *Quick = B.CreateIntrinsic(
        IsSingle ? Intrinsic::x86_sse_cvttss2si64
                 : Intrinsic::x86_sse2_cvttsd2si64,
        {},
        {B.CreateInsertElement(
            FixedVectorType::get(Number->getType(), IsSingle ? 4 : 2), Number,
            uint64_t{0})});
    BasicBlock *Usual = I->getParent();
    Instruction *End = SplitBlockAndInsertIfThen(
        B.CreateICmpEQ(Quick, B.getInt64(INT64_MIN)), I, /*Unreachable=*/false,
        MDBuilder(F.getContext()).createUnlikelyBranchWeights());
    PHINode *Result = PHINode::Create(I->getType(), 2, "", I->getIterator());
    I->replaceAllUsesWith(Result);
    I->moveBefore(*End->getParent(), End->getIterator());
    Result->addIncoming(Quick, Usual);
    Result->addIncoming(I, End->getParent());
  }
  return Conversions.empty() && !Changed ? PreservedAnalyses::all()
                                         : PreservedAnalyses::none();
}
