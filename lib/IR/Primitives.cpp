#include "floey/IR/Primitives.h"

#include "floey/Runtime/Pointers.h"

#include "llvm/Support/ErrorHandling.h"

#include <bit>
#include <cmath>
#include <limits>

using namespace floey;
using namespace llvm;

static const PrimitiveInfo Table[] = {
#define FLOEY_PRIMITIVE(Id, Spelling, Form, Signature, Behaviour)              \
  {Primitive::Id, Spelling, PrimitiveForm::Form, Signature,                    \
   PrimitiveBehaviour::Behaviour},
#include "floey/IR/Primitives.def"
};

ArrayRef<PrimitiveInfo> floey::allPrimitives() { return Table; }

std::optional<TypeId> floey::fixedType(char Letter) {
  constexpr TypeId Types[] = {IntType,  RealType, CharType,  StringType,
                              BoolType, UnitType, StringType};
  const size_t Index = StringRef("ircsbut").find(Letter);
  if (Index == StringRef::npos)
    return std::nullopt;
  return Types[Index];
}

std::array<PrimitiveBranch, 2> floey::branchesOf(Primitive P) {
  const TypeId Result = fixedType(primitiveInfo(P).result()).value_or(NoId);
  const PrimitiveBranch Ok = {"ok", Result == UnitType ? NoId : Result};
  if (P == Primitive::ReadFile || P == Primitive::WriteFile)
    return {Ok, {"failed", StringType}};
  return {Ok, {"eof"}};
}

bool floey::showsValues(Primitive P) {
  return primitiveInfo(P).parameters() == "*";
}

const PrimitiveInfo &floey::primitiveInfo(Primitive P) {
  return Table[static_cast<unsigned>(P)];
}

static int64_t bitsOf(double Value) { return std::bit_cast<int64_t>(Value); }

static int64_t truncateSaturating(double X) {
  if (std::isnan(X))
    return 0;
  if (X >= 0x1p63)
    return std::numeric_limits<int64_t>::max();
  return X <= -0x1p63 ? std::numeric_limits<int64_t>::min()
                      : static_cast<int64_t>(X);
}

static uint64_t truncateUnsigned(double X) {
  if (std::isnan(X) || X <= 0)
    return 0;
  return X >= 0x1p64 ? UINT64_MAX : static_cast<uint64_t>(X);
}

/// What Int, Real and Char have in common.
template <typename T>
static std::optional<int64_t> evaluateOrdering(Primitive P, T X, T Y) {
  switch (P) {
  case Primitive::Equal:
    return X == Y;
  case Primitive::NotEqual:
    return X != Y;
  case Primitive::Less:
    return X < Y;
  case Primitive::Greater:
    return X > Y;
  case Primitive::LessEqual:
    return X <= Y;
  case Primitive::GreaterEqual:
    return X >= Y;
  case Primitive::Min:
    return std::bit_cast<int64_t>(Y < X ? Y : X);
  case Primitive::Max:
    return std::bit_cast<int64_t>(X < Y ? Y : X);
  default:
    llvm_unreachable("the primitive has no value to compute");
  }
}

static std::optional<int64_t> evaluateOnReals(Primitive P, double X, double Y) {
  switch (P) {
  case Primitive::Add:
    return bitsOf(X + Y);
  case Primitive::Subtract:
    return bitsOf(X - Y);
  case Primitive::Multiply:
    return bitsOf(X * Y);
  case Primitive::Divide:
    return bitsOf(X / Y);
  case Primitive::Negate:
    return bitsOf(-X);
  case Primitive::Abs:
    return bitsOf(std::fabs(X));
  case Primitive::Sqrt:
    return bitsOf(std::sqrt(X));
  case Primitive::Floor:
    return bitsOf(std::floor(X));
  case Primitive::Ceil:
    return bitsOf(std::ceil(X));
  case Primitive::Exp:
    return bitsOf(std::exp(X));
  case Primitive::Log:
    return bitsOf(std::log(X));
  case Primitive::Sin:
    return bitsOf(std::sin(X));
  case Primitive::Cos:
    return bitsOf(std::cos(X));
  case Primitive::Pow:
    return bitsOf(std::pow(X, Y));
  case Primitive::RoundSingle:
    return bitsOf(static_cast<float>(X));
  case Primitive::ToInt:
    return truncateSaturating(X);
  case Primitive::RealToUnsigned:
    return truncateUnsigned(X);
  case Primitive::RealToBits:
    return bitsOf(X);
  case Primitive::SingleToBits:
    return std::bit_cast<uint32_t>(static_cast<float>(X));
  default:
    return evaluateOrdering(P, X, Y);
  }
}

static std::optional<int64_t> divide(Primitive P, int64_t X, int64_t Y) {
  if (Y == 0)
    return std::nullopt;
  auto UX = static_cast<uint64_t>(X), UY = static_cast<uint64_t>(Y);
  if (P == Primitive::UnsignedDivide)
    return UX / UY;
  if (P == Primitive::UnsignedModulo)
    return UX % UY;
  // The least Int divided by -1 overflows in C++.
  if (Y == -1)
    return P == Primitive::Divide ? 0 - UX : 0;
  return P == Primitive::Divide ? X / Y : X % Y;
}

static std::optional<int64_t> evaluateOnWords(Primitive P, int64_t X,
                                              int64_t Y) {
  auto UX = static_cast<uint64_t>(X), UY = static_cast<uint64_t>(Y);
  unsigned Shift = UY % 64;
  switch (P) {
  case Primitive::Add:
    return UX + UY;
  case Primitive::Subtract:
    return UX - UY;
  case Primitive::Multiply:
    return UX * UY;
  case Primitive::Divide:
  case Primitive::Modulo:
  case Primitive::UnsignedDivide:
  case Primitive::UnsignedModulo:
    return divide(P, X, Y);
  case Primitive::Negate:
    return 0 - UX;
  case Primitive::Abs:
    return X < 0 ? 0 - UX : UX;
  case Primitive::Not:
    return X ^ 1;
  case Primitive::Xor:
  case Primitive::BitXor:
    return X ^ Y;
  case Primitive::BitAnd:
    return X & Y;
  case Primitive::BitOr:
    return X | Y;
  case Primitive::BitNot:
    return ~X;
  case Primitive::ShiftLeft:
    return UX << Shift;
  case Primitive::ShiftRight:
    return X >> Shift;
  case Primitive::UnsignedShift:
    return UX >> Shift;
  case Primitive::UnsignedLess:
    return UX < UY;
  case Primitive::MovePointer:
    return floeyMovePointer(X, Y);
  case Primitive::Ord:
    return X;
  case Primitive::Chr:
    if (UX > 0x10FFFF || (UX >= 0xD800 && UX <= 0xDFFF))
      return std::nullopt;
    return X;
  case Primitive::Wrap8:
    return static_cast<int8_t>(X);
  case Primitive::Wrap16:
    return static_cast<int16_t>(X);
  case Primitive::Wrap32:
    return static_cast<int32_t>(X);
  case Primitive::ToReal:
    return bitsOf(static_cast<double>(X));
  case Primitive::BitsToReal:
    return X;
  case Primitive::BitsToSingle:
    return bitsOf(std::bit_cast<float>(static_cast<uint32_t>(X)));
  case Primitive::UnsignedToReal:
    return bitsOf(static_cast<double>(UX));
  case Primitive::IntToSingle:
    return bitsOf(static_cast<float>(X));
  case Primitive::UnsignedToSingle:
    return bitsOf(static_cast<float>(UX));
  default:
    return evaluateOrdering(P, X, Y);
  }
}

std::optional<int64_t> floey::evaluatePrimitive(Primitive P, TypeId OperandType,
                                                ArrayRef<int64_t> Operands) {
  int64_t X = Operands.front(), Y = Operands.back();
  if (OperandType != RealType)
    return evaluateOnWords(P, X, Y);
  return evaluateOnReals(P, std::bit_cast<double>(X), std::bit_cast<double>(Y));
}
