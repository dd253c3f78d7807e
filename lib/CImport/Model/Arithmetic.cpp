#include "Model/Arithmetic.h"

#include "llvm/Support/MathExtras.h"

using namespace llvm;

namespace floey::cimport {

Atom Arithmetic::lowBits(Atom Value, unsigned Bits) const {
  auto Known = Narrowed.find(Value.key());
  return Known != Narrowed.end() && Known->second.Bits >= Bits
             ? Known->second.Source
             : Value;
}

void Arithmetic::setNarrow(Atom Value, const CType &Type) {
  if (Value.isVariable())
    Narrowed.try_emplace(Value.key(),
                         Narrowing{Value, Type.bits(), Type.IsSigned});
}

Atom Arithmetic::wrap(Atom Value, unsigned Bits, bool IsSigned) {
  Narrowing Known = Narrowed.lookup(Value.key());
  if (Bits == 64 || (Known.Bits == Bits && Known.IsSigned == IsSigned))
    return Value;
  Atom Source = lowBits(Value, Bits);
  Primitive Signed = Bits == 8    ? Primitive::Wrap8
                     : Bits == 16 ? Primitive::Wrap16
                                  : Primitive::Wrap32;
  Atom Result = IsSigned ? B.apply(Signed, Source)
                         : B.apply(Primitive::BitAnd,
                                   {Source, B.integer(maxUIntN(Bits))});
  if (Result.isVariable())
    Narrowed[Result.key()] = {Source, Bits, IsSigned};
  return Result;
}

Atom Arithmetic::narrow(Atom Value, const CType &Type) {
  if (Type.isIntegral())
    return wrap(Value, Type.bits(), Type.IsSigned);
  if (!Type.isSingle() || Narrowed.lookup(Value.key()).Bits == Type.bits())
    return Value;
  Atom Result = B.apply(Primitive::RoundSingle, Value);
  setNarrow(Result, Type);
  return Result;
}

Atom Arithmetic::extractBits(Atom Word, unsigned Shift, unsigned Width,
                             bool IsSigned) {
  auto Shifted = [&](Primitive How, Atom Value, unsigned By) {
    return By == 0 ? Value : B.apply(How, {Value, B.integer(By)});
  };
  if (Width >= 8 && isPowerOf2_32(Width))
    return wrap(Shifted(Primitive::UnsignedShift, Word, Shift), Width,
                IsSigned);
  if (IsSigned)
    return Shifted(Primitive::ShiftRight,
                   Shifted(Primitive::ShiftLeft, Word, 64 - Shift - Width),
                   64 - Width);
  return B.apply(Primitive::BitAnd,
                 {Shifted(Primitive::UnsignedShift, Word, Shift),
                  B.integer(maxUIntN(Width))});
}

Atom Arithmetic::insertBits(Atom Word, Atom Bits, unsigned Shift,
                            unsigned Width) {
  if (Shift != 0)
    Bits = B.apply(Primitive::ShiftLeft, {Bits, B.integer(Shift)});
  if (B.isZero(Word))
    return Bits;
  const Atom Rest = B.apply(Primitive::BitAnd,
                            {Word, B.integer(~(maxUIntN(Width) << Shift))});
  return B.isZero(Bits) ? Rest : B.apply(Primitive::BitOr, {Rest, Bits});
}

Atom Arithmetic::toBits(Atom Value, const CType &Type) {
  if (Type.Is != CType::Real)
    return Value;
  return B.apply(
      Type.isSingle() ? Primitive::SingleToBits : Primitive::RealToBits, Value);
}

Atom Arithmetic::fromBits(Atom Bits, const CType &Type) {
  if (Type.Is != CType::Real)
    return Bits;
  if (B.isZero(Bits))
    return B.zero(RealType);
  const Atom Result = B.apply(
      Type.isSingle() ? Primitive::BitsToSingle : Primitive::BitsToReal, Bits);
  setNarrow(Result, Type);
  return Result;
}

Atom Arithmetic::isTrue(Atom Value, const CType &Type) {
  return B.apply(Primitive::NotEqual, {Value, B.zero(Type.floeyType())});
}

Atom Arithmetic::toNumber(Atom Condition) {
  return B.choose(
      Condition, [&] { return B.integer(1); }, [&] { return B.integer(0); });
}

Atom Arithmetic::integerToReal(Atom Value, const CType &From, const CType &To) {
  if (!To.isSingle())
    return B.apply(From.isUnsigned64() ? Primitive::UnsignedToReal
                                       : Primitive::ToReal,
                   Value);
  Atom Result = B.apply(From.isUnsigned64() ? Primitive::UnsignedToSingle
                                            : Primitive::IntToSingle,
                        Value);
  setNarrow(Result, To);
  return Result;
}

Atom Arithmetic::convert(Atom Value, const CType &From, const CType &To) {
  if (&From == &To)
    return Value;
  if (To.Is == CType::Bool)
    return toNumber(isTrue(Value, From));
  if (To.Is == CType::Real)
    return From.Is == CType::Real ? narrow(Value, To)
                                  : integerToReal(Value, From, To);
  if (From.Is == CType::Real)
    return narrow(B.apply(To.isUnsigned64() ? Primitive::RealToUnsigned
                                            : Primitive::ToInt,
                          Value),
                  To);
  bool Fits =
      From.Is == CType::Bool ||
      (From.IsSigned == To.IsSigned ? From.Bytes <= To.Bytes
                                    : To.IsSigned && From.Bytes < To.Bytes);
  return Fits ? Value : narrow(Value, To);
}

Atom Arithmetic::applyUnsigned64(Primitive Op, ArrayRef<Atom> Operands) {
  auto Below = [&](unsigned First) {
    return B.apply(Primitive::UnsignedLess,
                   {Operands[First], Operands[1 - First]});
  };
  switch (Op) {
  case Primitive::Divide:
    return B.apply(Primitive::UnsignedDivide, Operands);
  case Primitive::Modulo:
    return B.apply(Primitive::UnsignedModulo, Operands);
  case Primitive::ShiftRight:
    return B.apply(Primitive::UnsignedShift, Operands);
  case Primitive::Less:
    return Below(0);
  case Primitive::Greater:
    return Below(1);
  case Primitive::LessEqual:
    return B.apply(Primitive::Not, Below(1));
  case Primitive::GreaterEqual:
    return B.apply(Primitive::Not, Below(0));
  default:
    return B.apply(Op, Operands);
  }
}

/// Whether the result can leave the operands' range. Its low bits then depend
/// on the operands' low bits alone.
static bool canOverflow(Primitive Op, const CType &Type) {
  return Op == Primitive::Add || Op == Primitive::Subtract ||
         Op == Primitive::Multiply || Op == Primitive::Negate ||
         Op == Primitive::ShiftLeft ||
         (Op == Primitive::BitNot && !Type.IsSigned);
}

Atom Arithmetic::apply(Primitive Op, const CType &Type,
                       ArrayRef<Atom> Operands) {
  if (Type.Is == CType::Real) {
    // Double precision has bits enough for the second rounding to do no harm.
    Atom Result = B.apply(Op, Operands);
    bool IsExact = primitiveInfo(Op).result() == 'b' ||
                   Op == Primitive::Negate || Op == Primitive::Abs;
    return IsExact ? Result : narrow(Result, Type);
  }
  if (Type.isUnsigned64())
    return applyUnsigned64(Op, Operands);
  if (!canOverflow(Op, Type))
    return B.apply(Op, Operands);
  SmallVector<Atom, 2> Simpler;
  for (Atom Operand : Operands)
    Simpler.push_back(lowBits(Operand, Type.bits()));
  return narrow(B.apply(Op, Simpler), Type);
}

} // namespace floey::cimport
