#include "Widths.h"

using namespace llvm;
using floey::Width;

Type *floey::narrowType(Type *Full, Width Size) {
  if (Size == Width::Single)
    return Type::getFloatTy(Full->getContext());
  return Size == Width::Full
             ? Full
             : Type::getIntNTy(Full->getContext(), bitsOf(Size));
}

Value *floey::narrow(IRBuilder<> &B, Value *V, Width Size) {
  Type *To = narrowType(V->getType(), Size);
  return Size == Width::Single ? B.CreateFPTrunc(V, To) : B.CreateTrunc(V, To);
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
