#include "Evaluator.h"

#include "floey/IR/CheckedMemory.h"

using namespace floey;

/// What a load of this width can give.
static Interval valuesOf(Width Size) {
  return Size == Width::Single ? precision::Single : rangeOf(Size);
}

static constexpr Interval AnyInt;

void Evaluator::bindArm(BlockId Id) {
  const Function &F = Symbols.F;
  const Decision &Test = F.Blocks[Symbols.Flow.dominator(Id)].End.Test;
  for (auto [I, Var] : llvm::enumerate(F.Blocks[Id].Params))
    State.bind(Var, Test.isCall()
                        ? read(Program.result(Test.callee(),
                                              Symbols.armOf(Id)->Value, I))
                        : AnyInt);
}

void Evaluator::evaluate(const Decision &D) {
  if (D.isAccess())
    passChecks(D);
  if (Region.assumesNonNegative(D))
    for (Atom Operand : D.Args)
      State.assumeWithin(Operand, {0, INT64_MAX});
  if (D.Result != NoId && Symbols.dimensionsOf(D.Result) != 0)
    return evaluateSequence(D);
  if (D.Result == NoId || Symbols.of(D.Result) == 0)
    return;
  bool IsInteger = Symbols.isInteger(Atom::ofVariable(D.Result));
  switch (D.Op.Code) {
  case Opcode::Load:
    State.bind(D.Result, elementsOf(D.array()));
    return;
  case Opcode::Call:
    State.bind(D.Result, read(Program.result(D.callee(), 0, 0)));
    return;
  case Opcode::Copy:
    return State.bind(D.Result, State.rangeOf(D.Args[0]),
                      IsInteger ? State.formOf(D.Args[0])
                                : Polynomial::invalid());
  case Opcode::Dimension:
    return State.bind(D.Result, {0, INT64_MAX},
                      State.dimensionOf(D.Args[0], D.Op.Id));
  case Opcode::Primitive:
    if (primitiveInfo(D.Op.primitive()).Behaviour ==
        PrimitiveBehaviour::OnSequences) {
      State.bind(D.Result,
                 D.Op.is(Primitive::CharSizeAt) ? Interval{1, 4} : AnyInt);
      return;
    }
    if (usesCheckedMemory(D.Op)) {
      const std::optional<MemoryAccess> Access = memoryAccessOf(D.Op);
      State.bind(D.Result, Access ? valuesOf(Access->Size) : AnyInt);
      return;
    }
    return IsInteger ? evaluateInteger(D) : evaluateReal(D);
  default:
    State.bind(D.Result, AnyInt);
  }
}

Interval Evaluator::elementsOf(Atom Sequence) {
  const Width Size = Symbols.M.shapeOf(Symbols.F, Sequence).Size;
  if (Size == Width::Full && Symbols.M.declaration(Sequence))
    return read(Program.element(Symbols.M.arrayId(Sequence)));
  return valuesOf(Size);
}

void Evaluator::evaluateSequence(const Decision &D) {
  State.bind(D.Result, AnyInt);
  const unsigned Rank =
      Symbols.M.shapeOf(Symbols.F, Atom::ofVariable(D.Result)).Rank;
  if (D.Op.is(Primitive::NewArray)) {
    for (auto [I, Size] : llvm::enumerate(llvm::drop_end(D.Args))) {
      State.assumeWithin(Size, {0, Rank == 1 ? MaxLength : INT64_MAX});
      State.bindDimension(D.Result, I, State.formOf(Size));
    }
    return;
  }
  if (D.Op.is(Primitive::ArrayOf))
    return State.bindDimension(D.Result, 0, D.Args.size());
  const bool IsSlice = D.Op.is(Primitive::Slice);
  if (!IsSlice && !D.isFree() && D.Op.Code != Opcode::Row &&
      !D.Op.is(Primitive::ToBytes))
    return;
  const unsigned Dropped = Symbols.M.shapeOf(Symbols.F, D.Args[0]).Rank - Rank;
  for (unsigned I = IsSlice ? 1 : 0; I < Rank; ++I)
    State.bindDimension(D.Result, I, State.dimensionOf(D.Args[0], Dropped + I));
  if (!IsSlice)
    return;
  const Polynomial Whole = State.dimensionOf(D.Args[0], 0);
  const Polynomial Length = State.formOf(D.Args[2]) - State.formOf(D.Args[1]);
  State.bindDimension(D.Result, 0, Length);
  if (Region.IsOptimistic)
    return;
  for (Atom End : llvm::drop_begin(D.Args))
    State.assumeWithin(End, {0, Known.bounds(Whole).clamped().Hi});
  Known.assume(Length, Facts::Loose);
  Known.assume(Whole - State.formOf(D.Args[2]), Facts::Loose);
}

void Evaluator::passChecks(const Decision &Access) {
  for (auto [I, Index] : llvm::enumerate(Access.indices())) {
    Observer.beforeIndex(Access, I);
    // A guard is to stand in for the checks, so it cannot build on them.
    if (Region.IsOptimistic)
      continue;
    Polynomial Last = State.dimensionOf(Access.array(), I) - 1;
    State.assumeWithin(Index, {0, Known.bounds(Last).clamped().Hi});
    if (!Last.isConstant())
      Known.assume(Last - State.formOf(Index), Facts::Loose);
  }
}

void Evaluator::evaluateReal(const Decision &D) {
  Interval Precision = precision::Double;
  switch (D.Op.primitive()) {
  case Primitive::RoundSingle:
  case Primitive::IntToSingle:
  case Primitive::UnsignedToSingle:
    Precision = precision::Single;
    break;
  case Primitive::Libm:
    if (findLibmFunction(Symbols.M.constant(D.Args[0]).Text)->IsSingle)
      Precision = precision::Single;
    break;
  case Primitive::Negate:
  case Primitive::Abs:
  case Primitive::Floor:
  case Primitive::Ceil:
  case Primitive::Min:
  case Primitive::Max:
    Precision =
        State.rangeOf(D.Args.front()).join(State.rangeOf(D.Args.back()));
    break;
  default:
    break;
  }
  State.bind(D.Result, Precision);
}

void Evaluator::evaluateInteger(const Decision &D) {
  if (D.Args.empty() || !Symbols.isInteger(D.Args[0]) ||
      D.Op.is(Primitive::Quit)) {
    State.bind(D.Result,
               D.Op.is(Primitive::ReadByte) ? Interval{-1, UINT8_MAX} : AnyInt);
    return;
  }
  if (std::optional<Interval> Into = Symbols.M.cutRange(D))
    return evaluateCut(D, *Into);
  if (isDivision(D.Op.primitive()))
    return evaluateDivision(D);
  if (State.isArithmetic(D))
    return evaluateArithmetic(D);
  evaluateOther(D);
}

/// \p D gives the number of \p Into, a range of 2^Bits, that is congruent to
/// \p Form, which lies in \p Exact. Tells whether it is Form itself.
bool Evaluator::bindUnlessWrapped(const Decision &D, WideInterval Exact,
                                  Polynomial Form, Interval Into,
                                  unsigned Bits) {
  WideInterval Bounds = Known.bounds(Form);
  Exact = {std::max(Exact.Lo, Bounds.Lo), std::min(Exact.Hi, Bounds.Hi)};
  bool Fits = D.Claimed.NoWrap || Region.assumesNoWrap(D.Result, Bits) ||
              ((Exact.Lo >= Into.Lo || Known.prove(Form - Into.Lo)) &&
               (Exact.Hi <= Into.Hi || Known.prove(Into.Hi - Form)));
  if (!Fits) {
    State.bindWrapped(D.Result, Into, std::move(Form), Bits);
    return false;
  }
  if (Exact.Lo < 0 && Form.terms().size() > 1 && Known.prove(Form))
    Exact.Lo = 0;
  State.bind(D.Result, restrict(Into, Exact.clamped()), std::move(Form));
  return true;
}

void Evaluator::evaluateArithmetic(const Decision &D) {
  Interval X = State.rangeOf(D.Args.front()), Y = State.rangeOf(D.Args.back());
  Polynomial Left = State.formOf(D.Args.front()),
             Right = State.formOf(D.Args.back());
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
  bindUnlessWrapped(D, Exact, std::move(Form), AnyInt, 64);
}

void Evaluator::evaluateCut(const Decision &D, Interval Into) {
  Interval X = State.rangeOf(D.Args[0]);
  unsigned Bits = std::bit_width(static_cast<uint64_t>(Into.Hi - Into.Lo));
  if (!bindUnlessWrapped(D, {X.Lo, X.Hi}, State.formOf(D.Args[0]), Into,
                         Bits) &&
      Bits < 31 && Into.isNonNegative())
    Known.assume(Into.Hi - State.formOf(Atom::ofVariable(D.Result)),
                 Facts::Tight);
}

/// \p Result is \p Dividend over the positive \p Divisor, rounded down.
void Evaluator::assumeQuotient(const Polynomial &Result, Atom Dividend,
                               int64_t Divisor) {
  Polynomial Remainder = State.formOf(Dividend).combine(1, Result, -Divisor);
  Known.assume(Remainder, Facts::Tight);
  Known.assume(Divisor - 1 - Remainder, Facts::Tight);
}

void Evaluator::evaluateDivision(const Decision &D) {
  Primitive P = D.Op.primitive();
  Atom Dividend = D.Args[0], Divisor = D.Args[1];
  Polynomial By = State.formOf(Divisor);
  if (Region.assumesPositive(Divisor))
    State.assumeWithin(Divisor, {1, INT64_MAX});
  Interval X = State.rangeOf(Dividend), Y = State.rangeOf(Divisor);
  Polynomial Result = State.bind(D.Result, resultRange(P, X, Y));
  if (!Y.isNonNegative())
    return;

  State.assumeWithin(Divisor, {1, INT64_MAX});
  if (P == Primitive::Modulo || P == Primitive::UnsignedModulo)
    Known.assume(By - 1 - Result, Facts::Tight);
  else if (X.isNonNegative() && Divisor.isConstant() && Y.Lo > 0)
    assumeQuotient(Result, Dividend, Y.Lo);
  else if (X.isNonNegative())
    Known.assume(State.formOf(Dividend) - Result, Facts::Loose);
}

void Evaluator::evaluateOther(const Decision &D) {
  Primitive P = D.Op.primitive();
  if (P == Primitive::Ord || P == Primitive::Chr) {
    if (P == Primitive::Chr)
      State.assumeWithin(D.Args[0], {0, 0x10FFFF});
    return State.bind(D.Result, State.rangeOf(D.Args[0]),
                      State.formOf(D.Args[0]));
  }

  Interval X = State.rangeOf(D.Args.front()), Y = State.rangeOf(D.Args.back());
  Polynomial Result = State.bind(D.Result, resultRange(P, X, Y));
  bool IsFloor = P == Primitive::ShiftRight ||
                 (P == Primitive::UnsignedShift && X.isNonNegative());
  if (IsFloor && D.Args[1].isConstant() && Y.within({0, 32}))
    assumeQuotient(Result, D.Args[0], int64_t{1} << Y.Lo);
  // The mask or the limit is usually written last, and so is assumed last.
  for (Atom Operand : D.Args) {
    if (P == Primitive::Max)
      Known.assume(Result - State.formOf(Operand), Facts::Tight);
    else if (P == Primitive::Min ||
             (P == Primitive::BitAnd && State.rangeOf(Operand).isNonNegative()))
      Known.assume(State.formOf(Operand) - Result, Facts::Tight);
  }
}
