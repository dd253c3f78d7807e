// What each decision makes of its operands, and the hints that follow.

#include "RangeAnalysis.h"

using namespace floey;

static constexpr Interval AnyInt;

static uint32_t operandHints(Interval X, Interval Y) {
  Interval Both = X.join(Y);
  if (Both.isNonNegative())
    return hint::NonNegative | (Both.fits<uint32_t>() ? hint::Fits32 : 0);
  return Both.fits<int32_t>() ? hint::Fits32 : 0;
}

bool RangeAnalysis::isIntegerTest(const Decision &D) const {
  return D.Op.Code == Opcode::Primitive &&
         primitiveInfo(D.Op.primitive()).result() == 'b' &&
         isInteger(D.Args[0]);
}

uint32_t RangeAnalysis::evaluate(const Decision &D) {
  uint32_t Hints = 0;
  switch (D.Op.Code) {
  case Opcode::Store:
    Hints = checkIndices(D);
    report(Program.element(M.arrayId(D.array())), D.Args.back());
    return Hints;
  case Opcode::Load:
    Hints = checkIndices(D);
    bind(D.Result, Program.read(Program.element(M.arrayId(D.array())), Self));
    return Hints;
  case Opcode::Call:
    call(D);
    if (D.Result != NoId)
      bind(D.Result, Program.read(Program.result(D.callee(), 0, 0), Self));
    return 0;
  default:
    break;
  }
  if (D.Result == NoId)
    return 0;
  if (symbolOf(D.Result) == 0)
    return isIntegerTest(D) ? evaluateTest(D) : 0;
  Atom Result = Atom::ofVariable(D.Result);
  if (D.Op.Code == Opcode::Copy && isInteger(Result))
    bind(D.Result, rangeOf(D.Args[0]), formOf(D.Args[0]));
  else if (D.Op.Code == Opcode::Copy)
    bind(D.Result, rangeOf(D.Args[0]));
  else if (D.Op.Code != Opcode::Primitive)
    bind(D.Result, AnyInt);
  else
    return isInteger(Result) ? evaluateInteger(D) : evaluateReal(D);
  return 0;
}

uint32_t RangeAnalysis::evaluateTest(const Decision &D) const {
  uint32_t Hints = operandHints(rangeOf(D.Args[0]), rangeOf(D.Args[1]));
  if (Active->Now != Phase::Conclude)
    return Hints;
  // The test holds just when this is not negative.
  Polynomial Margin = formOf(D.Args[1]) - formOf(D.Args[0]);
  switch (D.Op.primitive()) {
  case Primitive::UnsignedLess:
    if (!(Hints & hint::NonNegative))
      return Hints;
    [[fallthrough]];
  case Primitive::Less:
    Margin = Margin - 1;
    break;
  case Primitive::LessEqual:
    break;
  case Primitive::Greater:
    Margin = -Margin - 1;
    break;
  case Primitive::GreaterEqual:
    Margin = -Margin;
    break;
  default:
    return Hints;
  }
  if (Known->prove(Margin))
    return Hints | hint::AlwaysTrue;
  return Known->prove(-Margin - 1) ? Hints | hint::AlwaysFalse : Hints;
}

uint32_t RangeAnalysis::checkIndices(const Decision &D) {
  Run &R = *Active;
  uint32_t Hints = 0;
  for (unsigned I = 0; I < D.indices().size(); ++I) {
    Atom Index = D.indices()[I];
    Polynomial Form = formOf(Index),
               Last = dimensionOf(M.arrayId(D.array()), I) - 1;
    Polynomial Room = Last - Form;
    if (R.Now == Phase::Plan && isWorthRemoving(Current) &&
        !(R.Outer->Found.Hints.lookup(&D) & hint::inBounds(I))) {
      size_t Before = R.Needs.size();
      if (Known->findNeeds(Form, FirstSymbol[R.Top], R.Needs) &&
          Known->findNeeds(Room, FirstSymbol[R.Top], R.Needs))
        R.HasHope = true;
      else
        R.Needs.resize(Before);
    }
    // A guard is to stand in for the checks, so it cannot build on them.
    if (R.IsHopeful)
      continue;

    Interval Range = rangeOf(Index), LastRange = Known->bounds(Last).clamped();
    if (R.Now == Phase::Conclude &&
        (Range.isNonNegative() || Known->prove(Form)) &&
        (Range.Hi <= LastRange.Lo || Known->prove(Room)))
      Hints |= hint::inBounds(I);
    assumeWithin(Index, {0, LastRange.Hi});
    if (!Last.isConstant())
      Known->assume(Room, Facts::Loose);
  }
  return Hints;
}

/// Whether an operator made \p A from two Reals that floats hold.
bool RangeAnalysis::isOnSingles(Atom A) const {
  const Decision *D = A.isVariable() ? Definitions[A.variable()] : nullptr;
  return D && D->Op.Code == Opcode::Primitive &&
         primitiveInfo(D->Op.primitive()).Form == PrimitiveForm::Infix &&
         rangeOf(D->Args[0])
             .join(rangeOf(D->Args[1]))
             .within(precision::Single);
}

uint32_t RangeAnalysis::evaluateReal(const Decision &D) {
  Interval Precision = precision::Double;
  switch (D.Op.primitive()) {
  case Primitive::RoundSingle:
  case Primitive::IntToSingle:
  case Primitive::UnsignedToSingle:
    Precision = precision::Single;
    break;
  case Primitive::Libm:
    if (findLibmFunction(M.constant(D.Args[0]).Text)->IsSingle)
      Precision = precision::Single;
    break;
  case Primitive::Negate:
  case Primitive::Abs:
  case Primitive::Floor:
  case Primitive::Ceil:
  case Primitive::Min:
  case Primitive::Max:
    Precision = rangeOf(D.Args.front()).join(rangeOf(D.Args.back()));
    break;
  default:
    break;
  }
  bind(D.Result, Precision);
  if (D.Op.is(Primitive::RoundSingle))
    return isOnSingles(D.Args[0]) ? hint::Fits32 : 0;
  bool IsConversion =
      D.Op.is(Primitive::ToReal) || D.Op.is(Primitive::IntToSingle);
  return IsConversion && rangeOf(D.Args[0]).fits<int32_t>() ? hint::Fits32 : 0;
}

uint32_t RangeAnalysis::evaluateInteger(const Decision &D) {
  if (D.Args.empty() || !isInteger(D.Args[0]) || D.Op.is(Primitive::Quit)) {
    bind(D.Result,
         D.Op.is(Primitive::ReadByte) ? Interval{-1, UINT8_MAX} : AnyInt);
    return 0;
  }
  switch (D.Op.primitive()) {
  case Primitive::Add:
  case Primitive::Subtract:
  case Primitive::Multiply:
  case Primitive::Negate:
    return evaluateArithmetic(D);
  case Primitive::ShiftLeft:
    return rangeOf(D.Args[1]).within({0, 62}) ? evaluateArithmetic(D)
                                              : evaluateOther(D);
  case Primitive::Divide:
  case Primitive::Modulo:
  case Primitive::UnsignedDivide:
  case Primitive::UnsignedModulo:
    return evaluateDivision(D);
  case Primitive::Wrap8:
    return evaluateCut(D, Interval::ofType<int8_t>());
  case Primitive::Wrap16:
    return evaluateCut(D, Interval::ofType<int16_t>());
  case Primitive::Wrap32:
    return evaluateCut(D, Interval::ofType<int32_t>());
  case Primitive::BitAnd:
    if (D.Args[1].isConstant())
      if (int64_t Mask = M.constant(D.Args[1]).Bits;
          Mask > 0 && llvm::isMask_64(Mask))
        return evaluateCut(D, {0, Mask});
    return evaluateOther(D);
  default:
    return evaluateOther(D);
  }
}

/// \p Result is the number of \p Into, a range of 2^Bits, that is congruent to
/// \p Form, which lies in \p Exact. Tells whether it is Form itself.
bool RangeAnalysis::bindUnlessWrapped(VarId Result, WideInterval Exact,
                                      Polynomial Form, Interval Into,
                                      unsigned Bits) {
  WideInterval Bounds = Known->bounds(Form);
  Exact = {std::max(Exact.Lo, Bounds.Lo), std::min(Exact.Hi, Bounds.Hi)};
  // A cut to fewer than 32 bits is there because the value does not fit.
  bool Fits = (Active->IsHopeful && Bits >= 32) ||
              ((Exact.Lo >= Into.Lo || Known->prove(Form - Into.Lo)) &&
               (Exact.Hi <= Into.Hi || Known->prove(Into.Hi - Form)));
  if (!Fits) {
    Polynomial Itself = bind(Result, Into);
    Values[symbolOf(Result)] = {std::move(Itself), std::move(Form), Bits};
    return false;
  }
  if (Exact.Lo < 0 && Form.terms().size() > 1 && Known->prove(Form))
    Exact.Lo = 0;
  bind(Result, restrict(Into, Exact.clamped()), std::move(Form));
  return true;
}

uint32_t RangeAnalysis::evaluateArithmetic(const Decision &D) {
  Interval X = rangeOf(D.Args.front()), Y = rangeOf(D.Args.back());
  Polynomial Left = formOf(D.Args.front()), Right = formOf(D.Args.back());
  WideInterval Exact;
  Polynomial Form;
  switch (D.Op.primitive()) {
  case Primitive::Add:
    Exact = sum(X, Y);
    Form = Left + Right;
    break;
  case Primitive::Negate:
    X = Interval::of(0);
    Left = 0;
    [[fallthrough]];
  case Primitive::Subtract:
    Exact = difference(X, Y);
    Form = Left - Right;
    break;
  case Primitive::ShiftLeft:
    Y = {int64_t{1} << Y.Lo, int64_t{1} << Y.Hi};
    Right = D.Args[1].isConstant() ? Polynomial(Y.Lo) : Polynomial::invalid();
    [[fallthrough]];
  default:
    Exact = product(X, Y);
    Form = Left * Right;
  }
  bool IsExact =
      bindUnlessWrapped(D.Result, Exact, std::move(Form), AnyInt, 64);
  return IsExact ? hint::NoWrap | operandHints(X, Y) : 0;
}

/// Whether \p A varies with an element that the current loop loads. A cut of it
/// stays even if it changes nothing, as it lets vectors have more lanes.
bool RangeAnalysis::isOnElements(Atom A) const {
  BlockId Loop = Flow.loopOf(Current);
  Polynomial Form = formOf(A);
  return Loop != NoId && llvm::any_of(Form.terms(), [&](Polynomial::Term T) {
           Symbol S = T.Product.latest();
           if (Flow.loopOf(Binders[S]) != Loop)
             return false;
           const Decision *D = Definitions[Quantities[S].Variable];
           return D && D->isLoad() && D->Args.back().isVariable();
         });
}

uint32_t RangeAnalysis::evaluateCut(const Decision &D, Interval Into) {
  Interval X = rangeOf(D.Args[0]);
  unsigned Bits = std::bit_width(static_cast<uint64_t>(Into.Hi - Into.Lo));
  if (bindUnlessWrapped(D.Result, {X.Lo, X.Hi}, formOf(D.Args[0]), Into, Bits))
    return Bits == 32 && isOnElements(D.Args[0]) ? 0 : hint::Identity;
  if (Bits < 31 && Into.isNonNegative())
    Known->assume(Into.Hi - formOf(Atom::ofVariable(D.Result)), Facts::Tight);
  return 0;
}

/// \p Result is \p Dividend over the positive \p Divisor, rounded down.
void RangeAnalysis::assumeQuotient(const Polynomial &Result, Atom Dividend,
                                   int64_t Divisor) {
  Polynomial Remainder = formOf(Dividend).combine(1, Result, -Divisor);
  Known->assume(Remainder, Facts::Tight);
  Known->assume(Divisor - 1 - Remainder, Facts::Tight);
}

static uint32_t divisionHints(Interval X, Interval Y, bool IsSigned) {
  uint32_t Hints = operandHints(X, Y);
  if (!IsSigned && !(Hints & hint::NonNegative))
    Hints = 0;
  if (!Y.contains(-1) ||
      !X.contains(Hints & hint::Fits32 ? INT32_MIN : INT64_MIN))
    Hints |= hint::NoOverflow;
  return Hints | (Y.contains(0) ? 0 : hint::NeverFails);
}

uint32_t RangeAnalysis::evaluateDivision(const Decision &D) {
  Primitive P = D.Op.primitive();
  Atom Dividend = D.Args[0], Divisor = D.Args[1];
  Polynomial By = formOf(Divisor);
  if (Active->IsHopeful && Divisor.isVariable() &&
      By.latest() < FirstSymbol[Active->Top]) {
    if (Active->Now == Phase::Plan)
      Active->Aids.push_back(By - 1);
    assumeWithin(Divisor, {1, INT64_MAX});
  }
  Interval X = rangeOf(Dividend), Y = rangeOf(Divisor);
  bool IsSigned = P == Primitive::Divide || P == Primitive::Modulo;
  uint32_t Hints = divisionHints(X, Y, IsSigned);
  Polynomial Result = bind(D.Result, resultRange(P, X, Y));
  if (!Y.isNonNegative())
    return Hints;

  assumeWithin(Divisor, {1, INT64_MAX});
  if (P == Primitive::Modulo || P == Primitive::UnsignedModulo)
    Known->assume(By - 1 - Result, Facts::Tight);
  else if (X.isNonNegative() && Divisor.isConstant() && Y.Lo > 0)
    assumeQuotient(Result, Dividend, Y.Lo);
  else if (X.isNonNegative())
    Known->assume(formOf(Dividend) - Result, Facts::Loose);
  return Hints;
}

uint32_t RangeAnalysis::evaluateOther(const Decision &D) {
  Primitive P = D.Op.primitive();
  Interval X = rangeOf(D.Args.front()), Y = rangeOf(D.Args.back());
  if (P == Primitive::Ord || P == Primitive::Chr) {
    if (P == Primitive::Chr)
      assumeWithin(D.Args[0], {0, 0x10FFFF});
    bind(D.Result, rangeOf(D.Args[0]), formOf(D.Args[0]));
    return X.within({0, 0xD7FF}) ? hint::NeverFails : 0;
  }

  Polynomial Result = bind(D.Result, resultRange(P, X, Y));
  bool IsFloor = P == Primitive::ShiftRight ||
                 (P == Primitive::UnsignedShift && X.isNonNegative());
  if (IsFloor && D.Args[1].isConstant() && Y.within({0, 32}))
    assumeQuotient(Result, D.Args[0], int64_t{1} << Y.Lo);
  // The mask or the limit is usually written last, and so is assumed last.
  for (Atom Operand : D.Args) {
    if (P == Primitive::Max)
      Known->assume(Result - formOf(Operand), Facts::Tight);
    else if (P == Primitive::Min ||
             (P == Primitive::BitAnd && rangeOf(Operand).isNonNegative()))
      Known->assume(formOf(Operand) - Result, Facts::Tight);
  }
  return operandHints(X, Y);
}
