#include "Conditions.h"

using namespace floey;
using llvm::ArrayRef;

/// How many of the values that `_` has not taken are worth knowing.
static constexpr unsigned MaxExcluded = 4;
/// How many of the statements before a test are looked at again.
static constexpr unsigned MaxReconsidered = 8;

namespace {

struct ArmFacts {
  RangeRegion &Region;
  RangeState &State;
  BlockId Id;
  RangeObserver &Observer;

  void assumeBool(Atom Tested, bool Holds);
  void assumeComparison(Primitive P, Atom Left, Atom Right, bool Holds);
  void assumeLess(Atom Left, Atom Right, bool OrEqual);
  void assumeDifferent(const Polynomial &NonZero);
  void assume(const Polynomial &Claim) {
    State.Known.assume(Claim, Region.kindOfLimit(Claim));
  }
};

} // namespace

void ArmFacts::assumeBool(Atom Tested, bool Holds) {
  while (const Decision *D = State.Symbols.definition(Tested)) {
    if (State.Symbols.isIntegerTest(*D))
      return assumeComparison(D->Op.primitive(), D->Args[0], D->Args[1], Holds);
    if (D->Op.Code == (Holds ? Opcode::And : Opcode::Or)) {
      assumeBool(D->Args[0], Holds);
      return assumeBool(D->Args[1], Holds);
    }
    if (D->Op.is(Primitive::Not))
      Holds = !Holds;
    else if (D->Op.Code != Opcode::Copy)
      return;
    Tested = D->Args[0];
  }
}

void ArmFacts::assumeComparison(Primitive P, Atom Left, Atom Right,
                                bool Holds) {
  switch (P) {
  case Primitive::Greater:
  case Primitive::GreaterEqual:
    std::swap(Left, Right);
    [[fallthrough]];
  case Primitive::Less:
  case Primitive::LessEqual: {
    bool OrEqual = P == Primitive::LessEqual || P == Primitive::GreaterEqual;
    return Holds ? assumeLess(Left, Right, OrEqual)
                 : assumeLess(Right, Left, !OrEqual);
  }
  case Primitive::UnsignedLess:
    if (!Holds)
      std::swap(Left, Right);
    if (State.rangeOf(Right).isNonNegative()) {
      State.assumeWithin(Left, {0, INT64_MAX});
      assumeLess(Left, Right, !Holds);
    }
    return;
  case Primitive::Equal:
  case Primitive::NotEqual:
    if (Holds == (P == Primitive::NotEqual))
      return assumeDifferent(State.formOf(Left) - State.formOf(Right));
    assumeLess(Left, Right, true);
    return assumeLess(Right, Left, true);
  default:
    return;
  }
}

void ArmFacts::assumeLess(Atom Left, Atom Right, bool OrEqual) {
  Interval Gap = Interval::of(OrEqual ? 0 : 1);
  if (Left.isVariable())
    State.Known.refine(
        State.Symbols.of(Left.variable()),
        {INT64_MIN, difference(State.rangeOf(Right), Gap).clamped().Hi});
  if (Right.isVariable())
    State.Known.refine(State.Symbols.of(Right.variable()),
                       {sum(State.rangeOf(Left), Gap).clamped().Lo, INT64_MAX});
  Polynomial Claim = State.formOf(Right) - State.formOf(Left) - Gap.Lo;
  Observer.learnt(Id, Claim, /*IsDisequality=*/false);
  assume(Claim);
}

void ArmFacts::assumeDifferent(const Polynomial &NonZero) {
  Observer.learnt(Id, NonZero, /*IsDisequality=*/true);
  if (State.Known.prove(NonZero))
    assume(NonZero - 1);
  else if (State.Known.prove(-NonZero))
    assume(-NonZero - 1);
}

void floey::assumeArm(RangeRegion &Region, BlockId Id,
                      RangeObserver &Observer) {
  RangeState &State = Region.State;
  const SymbolTable &Symbols = State.Symbols;
  const Block &Above = Symbols.F.Blocks[Symbols.Flow.dominator(Id)];
  const BlockEnd &From = Above.End;
  if (!From.isCase())
    return;
  const Arm &Taken = *Symbols.armOf(Id);
  Atom Tested = From.Test.Args[0];
  ArmFacts Learner{Region, State, Id, Observer};
  if (Symbols.M.typeOf(Symbols.F, Tested) == BoolType) {
    if (From.Arms.size() == 2)
      Learner.assumeBool(Tested, (From.Arms[0].Value != 0) ==
                                     (&Taken == &From.Arms[0]));
  } else if (Symbols.isInteger(Tested) && !Taken.IsDefault) {
    State.assumeWithin(Tested, Interval::of(Taken.Value));
  } else if (Symbols.isInteger(Tested)) {
    for (const Arm &Missed :
         ArrayRef(From.Arms).drop_back().take_front(MaxExcluded))
      Learner.assumeDifferent(State.formOf(Tested) - Missed.Value);
  }
  // As in `i-- > 0`, where the step comes before the test that makes it safe.
  for (const Decision &D : ArrayRef(Above.Run).take_back(MaxReconsidered))
    if (D.Result != NoId && Symbols.stepsCounter(D.Result))
      State.reconsiderWrap(D.Result);
}
