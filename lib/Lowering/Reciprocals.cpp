// With l = ceil(log2 d), and m = 2^(N + l) / d rounded up, x / d is
// x * m >> (N + l) for every x below 2^N. That m has N + 1 bits. The 64-bit
// forms are those of Granlund and Montgomery, "Division by Invariant Integers
// using Multiplication", figures 4.1 and 5.1. For N = 32, m is to fit a lane
// of a vector, so it follows Robison, "N-Bit Unsigned Division via N-Bit
// Multiply-Add": it has one bit less, and is rounded to the nearest.

#include "Reciprocals.h"

#include "floey/IR/Builder.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Intrinsics.h"

using namespace floey;

namespace {

/// Arithmetic on Ints, with wrapping.
class Arithmetic {
public:
  Arithmetic(Module &M, Function &F, std::vector<Decision> &Run, SourceLoc Loc)
      : M(M), Run(Run), B(M, F, Run, Loc) {}

  Atom operator()(Primitive P, Atom X) { return B.apply(P, X); }
  Atom operator()(Primitive P, Atom X, Atom Y) { return B.apply(P, {X, Y}); }
  Atom operator()(Primitive P, Atom X, int64_t Y) {
    return B.apply(P, {X, M.getInt(Y)});
  }
  Atom operator()(IntrinsicId Which, llvm::ArrayRef<Atom> Args) {
    return B.emit(operationOf(Which), Args, IntType);
  }
  Atom powerOfTwo(Atom Exponent) {
    return B.apply(Primitive::ShiftLeft, {M.getInt(1), Exponent});
  }
  /// Unsigned, by a \p Y that is not 0.
  Atom divide(Atom X, Atom Y) {
    const Atom Quotient = B.apply(Primitive::UnsignedDivide, {X, Y});
    Run.back().Claimed.NeverFails = true;
    return Quotient;
  }
  Atom low32(Atom X) { return (*this)(Primitive::BitAnd, X, UINT32_MAX); }
  /// Negates \p X if \p Sign is -1.
  Atom withSign(Atom X, Atom Sign) {
    return Sign.isValid() ? (*this)(Primitive::Subtract,
                                    (*this)(Primitive::BitXor, X, Sign), Sign)
                          : X;
  }

private:
  Module &M;
  std::vector<Decision> &Run;
  RunBuilder B;
};

} // namespace

using enum Primitive;

Dividends floey::dividendsFor(Interval Range, Interval Divisor,
                              bool IsUnsigned) {
  if (IsUnsigned && !Range.join(Divisor).isNonNegative())
    return Dividends::Unsigned;
  if (Range.fits<int32_t>())
    return Dividends::Small;
  if (Range.within({-int64_t{UINT32_MAX}, UINT32_MAX}))
    return Dividends::Narrow;
  return Range.isNonNegative() ? Dividends::NonNegative : Dividends::Signed;
}

/// For magnitudes up to 2^32. A larger divisor gets the multiplier 0.
static void setNarrow(Arithmetic &Do, Reciprocal &R, Atom D) {
  const Atom Excess = Do(Min, Do(UnsignedShift, D, 32), 1);
  const Atom Keep = Do(Subtract, Excess, 1);
  D = Do(BitOr, Do.low32(D), Excess);
  if (R.For == Dividends::Small) {
    R.Shift = Do(Add, Do(IntrinsicId::BitWidth, Do(Subtract, D, 1)), 31);
    R.Multiplier =
        Do(Add, Do.divide(Do(Subtract, Do.powerOfTwo(R.Shift), 1), D), 1);
  } else {
    const Atom Log = Do(Subtract, Do(IntrinsicId::BitWidth, D), 1);
    R.Shift = Do(Add, Log, 32);
    const Atom Scale = Do.powerOfTwo(R.Shift);
    const Atom Down = Do.divide(Do(Subtract, Scale, 1), D);
    // How far Down + 1 overshoots. It is 0 only for a power of two, whose
    // Down + 1 does not fit.
    const Atom Error = Do(Subtract, Do(Multiply, Do(Add, Down, 1), D), Scale);
    const Atom Slack = Do(Subtract, Do.powerOfTwo(Log), Error);
    const Atom RoundsDown =
        Do(ShiftRight, Do(BitOr, Do(Subtract, Error, 1), Slack), 63);
    R.Multiplier = Do(Add, Do(Add, Down, 1), RoundsDown);
    R.Correction = Do.low32(Do(BitAnd, Do(BitAnd, Down, RoundsDown), Keep));
  }
  R.Multiplier = Do.low32(Do(BitAnd, R.Multiplier, Keep));
}

static void setWide(Module &M, Arithmetic &Do, Reciprocal &R, Atom D) {
  const Atom Log = Do(IntrinsicId::BitWidth, Do(Subtract, D, 1));
  const Atom First = Do(Min, Log, 1), Second = Do(Subtract, Log, First);
  // 2^Log - D, though Log may be 64.
  const Atom Over =
      Do(Subtract, Do(ShiftLeft, Do.powerOfTwo(First), Second), D);
  // 2^(64 + Log) / D + 1, without its 65th bit.
  const Atom Low = Do(Add, Do(IntrinsicId::DivideWide, {Over, D}), 1);
  if (R.For == Dividends::Unsigned) {
    R.Multiplier = Low;
    R.Correction = First;
    R.Shift = Second;
    return;
  }
  // 2^(63 + Log) / D + 1.
  R.Multiplier = Do(Add, Do(UnsignedShift, Do(Subtract, Low, 1), 1),
                    M.getInt(INT64_MIN + 1));
  R.Shift = Log;
  if (R.For == Dividends::NonNegative)
    return;
  // For 1, the form takes 2^64 + 1 and shifts by 0.
  R.Multiplier = Do(Add, R.Multiplier, Do(ShiftLeft, Do(BitXor, First, 1), 63));
  R.Shift = Second;
}

Reciprocal floey::emitReciprocal(Module &M, Function &F,
                                 std::vector<Decision> &Run, Dividends For,
                                 Atom Divisor, bool MayBeNegative,
                                 SourceLoc Loc) {
  Arithmetic Do(M, F, Run, Loc);
  Reciprocal R = {.For = For, .Magnitude = Divisor};
  if (MayBeNegative) {
    R.Sign = Do(ShiftRight, Divisor, 63);
    R.Magnitude = Do(Abs, Divisor);
  }
  // Only 0 has the top bit set in both.
  const Atom IsZero =
      Do(UnsignedShift,
         Do(BitAnd, Do(Subtract, R.Magnitude, 1), Do(BitNot, R.Magnitude)), 63);
  const Atom NonZero = Do(BitOr, R.Magnitude, IsZero);
  if (For == Dividends::Small || For == Dividends::Narrow)
    setNarrow(Do, R, NonZero);
  else
    setWide(M, Do, R, NonZero);
  return R;
}

/// \p X over the divisor's magnitude.
static Atom emitQuotient(Arithmetic &Do, Atom X, Interval Range,
                         const Reciprocal &By) {
  switch (By.For) {
  case Dividends::Small:
  case Dividends::Narrow: {
    const Atom Sign = Range.isNonNegative() ? Atom() : Do(ShiftRight, X, 63);
    Atom Product = Do(Multiply, Do.low32(Do.withSign(X, Sign)), By.Multiplier);
    if (By.For == Dividends::Narrow)
      Product = Do(Add, Product, By.Correction);
    return Do.withSign(Do(UnsignedShift, Product, By.Shift), Sign);
  }
  case Dividends::NonNegative:
    return Do(
        UnsignedShift,
        Do(IntrinsicId::UnsignedMultiplyHigh, {Do(Add, X, X), By.Multiplier}),
        By.Shift);
  case Dividends::Signed: {
    const Atom High =
        Do(Add, Do(IntrinsicId::MultiplyHigh, {X, By.Multiplier}), X);
    const Atom Floor = Do(ShiftRight, High, By.Shift);
    return Do(Add, Floor, Do(UnsignedShift, X, 63));
  }
  case Dividends::Unsigned: {
    const Atom High = Do(IntrinsicId::UnsignedMultiplyHigh, {X, By.Multiplier});
    const Atom Half = Do(UnsignedShift, Do(Subtract, X, High), By.Correction);
    return Do(UnsignedShift, Do(Add, High, Half), By.Shift);
  }
  }
  llvm_unreachable("every form is handled");
}

void floey::emitDivision(Module &M, Function &F, std::vector<Decision> &Run,
                         const Decision &Division, Interval Range,
                         const Reciprocal &By) {
  Arithmetic Do(M, F, Run, Division.Loc);
  // LLVM keeps of this only the check.
  if (!Division.Claimed.NeverFails)
    Do(UnsignedDivide, M.getInt(0), Division.Args[1]);
  const Atom X = Division.Args[0], Quotient = emitQuotient(Do, X, Range, By);
  const bool IsQuotient =
      Division.Op.is(Divide) || Division.Op.is(UnsignedDivide);
  Atom Result = IsQuotient
                    ? Do.withSign(Quotient, By.Sign)
                    : Do(Subtract, X, Do(Multiply, Quotient, By.Magnitude));
  // A cut that changes nothing lets all this be done in 32 bits.
  const bool KeepsSign = !IsQuotient || !By.Sign.isValid();
  if (KeepsSign && Range.fits<uint32_t>())
    Result = Do.low32(Result);
  else if (By.For != Dividends::Unsigned &&
           Range.within({KeepsSign ? INT32_MIN : -INT32_MAX, INT32_MAX}))
    Result = Do(Wrap32, Result);
  Run.push_back(makeCopy(Division.Result, Result, Division.Loc));
}
