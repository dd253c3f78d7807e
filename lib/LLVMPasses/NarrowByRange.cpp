#include "Passes.h"

#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/IR/ConstantRange.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace {

/// Which of the two 32-bit types hold some values.
struct Fit {
  bool Signed = true, Unsigned = true;

  void add(const ConstantRange &Range) {
    Signed &= Range.getMinSignedBits() <= 32;
    Unsigned &= Range.getActiveBits() <= 32;
  }
  explicit operator bool() const { return Signed || Unsigned; }
};

class Narrower {
public:
  explicit Narrower(Function &F);
  void visit(Instruction &I);

private:
  ConstantRange rangeOf(const Value *V) const;
  ConstantRange computeRange(const Instruction &I) const;
  Value *redoOperator(IRBuilder<> &B, BinaryOperator &Wide, Fit Operands,
                      Fit Result) const;
  Value *redo(Instruction &I, Fit Result) const;

  DenseMap<const Value *, ConstantRange> Ranges;
  /// The arithmetic that makes addresses.
  SmallPtrSet<const Value *, 32> Offsets;
};

} // namespace

Narrower::Narrower(Function &F) {
  SmallVector<const User *> Pending;
  for (const Instruction &I : instructions(F))
    if (isa<GetElementPtrInst>(I))
      Pending.push_back(&I);
  while (!Pending.empty())
    for (const Value *Operand : Pending.pop_back_val()->operands())
      if (const auto *Part = dyn_cast<OverflowingBinaryOperator>(Operand);
          Part && isa<BinaryOperator>(Part) && Offsets.insert(Part).second)
        Pending.push_back(Part);
}

ConstantRange Narrower::rangeOf(const Value *V) const {
  if (const auto *Literal = dyn_cast<ConstantInt>(V))
    return Literal->getValue();
  if (auto Found = Ranges.find(V); Found != Ranges.end())
    return Found->second;
  const auto *Parameter = dyn_cast<Argument>(V);
  return (Parameter ? Parameter->getRange() : std::nullopt)
      .value_or(ConstantRange::getFull(V->getType()->getIntegerBitWidth()));
}

ConstantRange Narrower::computeRange(const Instruction &I) const {
  const unsigned Bits = I.getType()->getIntegerBitWidth();
  for (const MDNode *Note :
       {I.getMetadata(LLVMContext::MD_range), I.getMetadata(floey::RangeNote)})
    if (Note)
      return getConstantRangeFromMetadata(*Note);
  if (isa<TruncInst, SExtInst, ZExtInst>(I))
    return rangeOf(I.getOperand(0)).castOp(cast<CastInst>(I).getOpcode(), Bits);
  if (const auto *Operator = dyn_cast<BinaryOperator>(&I)) {
    const ConstantRange X = rangeOf(I.getOperand(0)),
                        Y = rangeOf(I.getOperand(1));
    const ConstantRange Result = X.binaryOp(Operator->getOpcode(), Y);
    // LLVM's ranges forget that copies of the sign stay copies of it.
    const unsigned Used = std::max(X.getMinSignedBits(), Y.getMinSignedBits());
    return Operator->isBitwiseLogicOp() && Used != 0 && Used < Bits
               ? Result.intersectWith(
                     ConstantRange::getFull(Used).signExtend(Bits))
               : Result;
  }
  if (const auto *Call = dyn_cast<IntrinsicInst>(&I);
      Call && ConstantRange::isIntrinsicSupported(Call->getIntrinsicID())) {
    SmallVector<ConstantRange, 2> Operands;
    for (const Value *Operand : Call->args())
      Operands.push_back(rangeOf(Operand));
    return ConstantRange::intrinsic(Call->getIntrinsicID(), Operands);
  }
  const auto *Call = dyn_cast<CallBase>(&I);
  return (Call ? Call->getRange() : std::nullopt)
      .value_or(ConstantRange::getFull(Bits));
}

static Value *lowHalf(IRBuilder<> &B, Value *V) {
  if (isa<SExtInst, ZExtInst>(V))
    return B.CreateIntCast(cast<CastInst>(V)->getOperand(0), B.getInt32Ty(),
                           isa<SExtInst>(V));
  return B.CreateTrunc(V, B.getInt32Ty());
}

Value *Narrower::redoOperator(IRBuilder<> &B, BinaryOperator &Wide,
                              Fit Operands, Fit Result) const {
  Instruction::BinaryOps Opcode = Wide.getOpcode();
  if (Wide.isIntDivRem() ||
      (Wide.isShift() && rangeOf(Wide.getOperand(1)).getUnsignedMax().uge(32)))
    return nullptr;
  if (Opcode == Instruction::AShr && Operands.Unsigned)
    Opcode = Instruction::LShr;
  else if (Opcode == Instruction::LShr && !Operands.Unsigned)
    return nullptr;
  Value *Left = lowHalf(B, Wide.getOperand(0));
  Value *Narrow = B.CreateBinOp(Opcode, Left, lowHalf(B, Wide.getOperand(1)));
  if (auto *New = dyn_cast<BinaryOperator>(Narrow);
      New && isa<OverflowingBinaryOperator>(New)) {
    New->setHasNoSignedWrap(Operands.Signed && Result.Signed);
    New->setHasNoUnsignedWrap(Operands.Unsigned && Result.Unsigned);
  }
  return Narrow;
}

/// The low half of \p I, or its Bool, computed from those of its operands.
Value *Narrower::redo(Instruction &I, Fit Result) const {
  auto *Call = dyn_cast<IntrinsicInst>(&I);
  const bool IsAbs = Call && Call->getIntrinsicID() == Intrinsic::abs;
  if (!IsAbs && !isa<BinaryOperator, ICmpInst, MinMaxIntrinsic>(I))
    return nullptr;
  Value *X = I.getOperand(0), *Y = IsAbs ? X : I.getOperand(1);
  if (!X->getType()->isIntegerTy(64))
    return nullptr;
  Fit Operands;
  Operands.add(rangeOf(X));
  Operands.add(rangeOf(Y));
  if (!Operands || Offsets.contains(&I) ||
      (isa<ICmpInst>(I) && (Offsets.contains(X) || Offsets.contains(Y))))
    return nullptr;

  IRBuilder<> B(&I);
  if (auto *Operator = dyn_cast<BinaryOperator>(&I))
    return redoOperator(B, *Operator, Operands, Result);
  if (IsAbs)
    return Operands.Signed ? B.CreateBinaryIntrinsic(
                                 Intrinsic::abs, lowHalf(B, X), B.getFalse())
                           : lowHalf(B, X);
  CmpInst::Predicate Test = Call ? cast<MinMaxIntrinsic>(Call)->getPredicate()
                                 : cast<ICmpInst>(I).getPredicate();
  if (!Operands.Signed && CmpInst::isSigned(Test))
    Test = ICmpInst::getUnsignedPredicate(Test);
  X = lowHalf(B, X);
  Y = lowHalf(B, Y);
  if (!Call)
    return B.CreateICmp(Test, X, Y);
  const bool IsMin = ICmpInst::isLT(Test);
  return B.CreateBinaryIntrinsic(
      CmpInst::isSigned(Test) ? (IsMin ? Intrinsic::smin : Intrinsic::smax)
                              : (IsMin ? Intrinsic::umin : Intrinsic::umax),
      X, Y);
}

void Narrower::visit(Instruction &I) {
  if (!I.getType()->isIntegerTy())
    return;
  const ConstantRange Range = computeRange(I);
  I.setMetadata(floey::RangeNote, nullptr);
  Fit Result;
  Result.add(Range);
  Value *Narrow = Result && !Range.isEmptySet() ? redo(I, Result) : nullptr;
  if (!Narrow) {
    Ranges.try_emplace(&I, Range);
    return;
  }
  Value *Same =
      IRBuilder<>(&I).CreateIntCast(Narrow, I.getType(), !Result.Unsigned);
  Ranges.try_emplace(Same, Range);
  I.replaceAllUsesWith(Same);
  I.eraseFromParent();
}

PreservedAnalyses floey::NarrowByRange::run(Function &F,
                                            FunctionAnalysisManager &) {
  Narrower Pass(F);
  for (BasicBlock *Block : ReversePostOrderTraversal<Function *>(&F))
    for (Instruction &I : make_early_inc_range(*Block))
      Pass.visit(I);
  return PreservedAnalyses::allInSet<CFGAnalyses>();
}
