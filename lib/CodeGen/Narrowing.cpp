#include "Narrowing.h"

#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;
using floey::Width;

/// How far up an expression is done again, which keeps the cost linear.
static constexpr unsigned MaxDepth = 4;

Type *floey::narrowType(Type *Full, Width Size) {
  LLVMContext &Context = Full->getContext();
  switch (Size) {
  case Width::Full:
    return Full;
  case Width::I8:
  case Width::U8:
    return Type::getInt8Ty(Context);
  case Width::I16:
  case Width::U16:
    return Type::getInt16Ty(Context);
  case Width::I32:
  case Width::U32:
    return Type::getInt32Ty(Context);
  case Width::Single:
    return Type::getFloatTy(Context);
  }
  llvm_unreachable("unknown width");
}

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
  if (auto *Extension = dyn_cast<FPExtInst>(V))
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
Value *floey::roundToSingle(IRBuilder<> &B, Value *V, bool OnSingles) {
  if (Value *Exact = asSingle(V))
    return Exact;
  if (auto *Operator = dyn_cast<BinaryOperator>(V)) {
    Value *Left = Operator->getOperand(0), *Right = Operator->getOperand(1);
    if (OnSingles || (asSingle(Left) && asSingle(Right))) {
      auto Exactly = [&](Value *Operand) {
        Value *Single = asSingle(Operand);
        return Single ? Single : B.CreateFPTrunc(Operand, B.getFloatTy());
      };
      Left = Exactly(Left);
      return B.CreateBinOp(Operator->getOpcode(), Left, Exactly(Right));
    }
  }
  Value *Square = nullptr;
  if (match(V, m_Intrinsic<Intrinsic::sqrt>(m_Value(Square))))
    if (Value *Operand = asSingle(Square))
      return B.CreateUnaryIntrinsic(Intrinsic::sqrt, Operand);
  return B.CreateFPTrunc(V, B.getFloatTy());
}

Value *floey::narrow(IRBuilder<> &B, Value *V, Width Size) {
  if (Size == Width::Single)
    return roundToSingle(B, V);
  return lowBits(B, V, narrowType(V->getType(), Size), MaxDepth);
}

Value *floey::widen(IRBuilder<> &B, Value *V, Width Size, Type *Full) {
  if (Size == Width::Full)
    return V;
  if (Size == Width::Single)
    return B.CreateFPExt(V, Full);
  bool IsSigned = Size == Width::I8 || Size == Width::I16 || Size == Width::I32;
  return B.CreateIntCast(V, Full, IsSigned);
}

std::optional<ConstantRange> floey::rangeAs(Type *Held, Interval Range) {
  if (!Held->isIntegerTy() || Range.isEmpty())
    return std::nullopt;
  ConstantRange Known =
      ConstantRange::getNonEmpty(APInt(64, Range.Lo, /*isSigned=*/true),
                                 APInt(64, Range.Hi, /*isSigned=*/true) + 1)
          .zextOrTrunc(Held->getIntegerBitWidth());
  if (Known.isFullSet())
    return std::nullopt;
  return Known;
}
