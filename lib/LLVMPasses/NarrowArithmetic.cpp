#include "Passes.h"

#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

/// How far up an expression is done again, which keeps the cost linear.
static constexpr unsigned MaxDepth = 6;

static Value *lowBits(IRBuilder<> &B, Value *V, Type *To, unsigned Depth);

static Value *redoShift(IRBuilder<> &B, BinaryOperator &Shift, Type *To,
                        unsigned Depth) {
  unsigned Bits = To->getIntegerBitWidth();
  const auto *Count = dyn_cast<ConstantInt>(Shift.getOperand(1));
  if (!Count || Count->uge(Bits))
    return nullptr;
  Value *Shifted = Shift.getOperand(0), *Source = nullptr;
  if (Shift.getOpcode() == Instruction::Shl)
    return B.CreateShl(lowBits(B, Shifted, To, Depth), Count->getZExtValue());
  if (match(Shifted, m_ZExt(m_Value(Source))) && Source->getType() == To)
    return B.CreateLShr(Source, Count->getZExtValue());
  if (match(Shifted, m_SExt(m_Value(Source))) && Source->getType() == To)
    return B.CreateAShr(Source, Count->getZExtValue());
  return nullptr;
}

static Value *redo(IRBuilder<> &B, BinaryOperator &Operator, Type *To,
                   unsigned Depth) {
  if (Operator.isShift())
    return redoShift(B, Operator, To, Depth);
  if (Operator.isIntDivRem())
    return nullptr;
  Value *Left = lowBits(B, Operator.getOperand(0), To, Depth);
  Value *Right = lowBits(B, Operator.getOperand(1), To, Depth);
  return B.CreateBinOp(Operator.getOpcode(), Left, Right);
}

static Value *lowBits(IRBuilder<> &B, Value *V, Type *To, unsigned Depth) {
  if (V->getType() == To)
    return V;
  // What a cut to an `int` has cut, a store of a byte cuts further.
  if (auto *Cast = dyn_cast<CastInst>(V);
      isa<SExtInst, ZExtInst, TruncInst>(V) && Depth > 0 &&
      Cast->getSrcTy()->getIntegerBitWidth() > To->getIntegerBitWidth() &&
      !Cast->getOperand(0)->hasNUsesOrMore(3))
    return lowBits(B, Cast->getOperand(0), To, Depth - 1);
  if (isa<SExtInst, ZExtInst>(V))
    return B.CreateIntCast(cast<CastInst>(V)->getOperand(0), To,
                           isa<SExtInst>(V));
  if (auto *Operator = dyn_cast<BinaryOperator>(V); Operator && Depth > 0)
    if (Value *Redone = redo(B, *Operator, To, Depth - 1))
      return Redone;
  return B.CreateTrunc(V, To);
}

/// The float that equals \p V, if it is at hand.
static Value *asSingle(Value *V) {
  if (auto *Extension = dyn_cast<FPExtInst>(V);
      Extension && Extension->getSrcTy()->isFloatTy())
    return Extension->getOperand(0);
  auto *Literal = dyn_cast<ConstantFP>(V);
  if (!Literal)
    return nullptr;
  APFloat Number = Literal->getValueAPF();
  bool Inexact = false;
  Number.convert(APFloat::IEEEsingle(), APFloat::rmNearestTiesToEven, &Inexact);
  return Inexact ? nullptr : ConstantFP::get(V->getContext(), Number);
}

/// A double has over twice the digits of a float, so one of `+ - * /` or a
/// square root on floats, rounded twice, is that operation rounded once.
static Value *roundToSingle(IRBuilder<> &B, Value *V) {
  if (Value *Exact = asSingle(V))
    return Exact;
  if (auto *Operator = dyn_cast<BinaryOperator>(V))
    if (Value *Left = asSingle(Operator->getOperand(0)))
      if (Value *Right = asSingle(Operator->getOperand(1)))
        return B.CreateBinOp(Operator->getOpcode(), Left, Right);
  Value *Square = nullptr;
  if (match(V, m_Intrinsic<Intrinsic::sqrt>(m_Value(Square))))
    if (Value *Operand = asSingle(Square))
      return B.CreateUnaryIntrinsic(Intrinsic::sqrt, Operand);
  return nullptr;
}

static Value *narrowed(Instruction &I) {
  if (!isa<TruncInst, FPTruncInst>(I))
    return nullptr;
  IRBuilder<> B(&I);
  Value *Wide = I.getOperand(0);
  if (I.getType()->isFloatTy())
    return Wide->getType()->isDoubleTy() ? roundToSingle(B, Wide) : nullptr;
  if (!I.getType()->isIntegerTy() ||
      !isa<SExtInst, ZExtInst, BinaryOperator>(Wide))
    return nullptr;
  return lowBits(B, Wide, I.getType(), MaxDepth);
}

PreservedAnalyses floey::NarrowArithmetic::run(Function &F,
                                               FunctionAnalysisManager &) {
  // Operands come first, so that a cut finds the cuts before it done.
  for (BasicBlock *Block : ReversePostOrderTraversal<Function *>(&F))
    for (Instruction &I : make_early_inc_range(*Block))
      if (Value *Narrow = narrowed(I)) {
        I.replaceAllUsesWith(Narrow);
        I.eraseFromParent();
      }
  return PreservedAnalyses::allInSet<CFGAnalyses>();
}
