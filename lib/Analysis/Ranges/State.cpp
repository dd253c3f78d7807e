#include "floey/Analysis/Ranges/State.h"

#include "floey/Analysis/Ranges/Summaries.h"

using namespace floey;

/// Proofs in a function of more than LargeFunction nodes are kept short.
static constexpr unsigned StepsPerProof = 64, StepsPerShortProof = 6,
                          LargeFunction = 10000;

RangeState::RangeState(const SymbolTable &Symbols)
    : Symbols(Symbols),
      Known(Symbols.size(),
            Symbols.numNodes(Symbols.Flow.order()) > LargeFunction
                ? StepsPerShortProof
                : StepsPerProof),
      Values(Symbols.size()) {}

Polynomial RangeState::formOf(Atom A) const {
  return A.isConstant() ? Polynomial(Symbols.M.constant(A).Bits)
                        : Values[Symbols.of(A.variable())].Form;
}

Interval RangeState::rangeOf(Atom A) const {
  if (A.isConstant())
    return rangeOfConstant(Symbols.M.constant(A));
  Symbol S = Symbols.of(A.variable());
  const Polynomial &Form = Values[S].Form;
  if (Form.latest() == S)
    return Known.range(S);
  return restrict(Known.range(S), Known.bounds(Form).clamped());
}

Polynomial RangeState::dimensionOf(Atom Array, unsigned I) const {
  if (Array.isVariable())
    return Values[Symbols.dimensionsOf(Array.variable()) + I].Form;
  if (!Symbols.M.declaration(Array))
    return Symbols.M.constant(Array).Text.size();
  ArrayId Id = Symbols.M.arrayId(Array);
  const auto &A = Symbols.M.Arrays[Id];
  if (A.Dimensions[I].isConstant() || A.Owner == Symbols.Self)
    return formOf(A.Dimensions[I]);
  return Polynomial::ofSymbol(Symbols.outerDimensions().at(Id) + I);
}

bool RangeState::isArithmetic(const Decision &D) const {
  return D.Op.is(Primitive::Add) || D.Op.is(Primitive::Subtract) ||
         D.Op.is(Primitive::Multiply) || D.Op.is(Primitive::Negate) ||
         (D.Op.is(Primitive::ShiftLeft) && rangeOf(D.Args[1]).within({0, 62}));
}

bool RangeState::isInBounds(const Decision &Access, unsigned I) const {
  Atom Index = Access.indices()[I];
  Polynomial Form = formOf(Index), Last = dimensionOf(Access.array(), I) - 1;
  Interval Range = rangeOf(Index);
  return (Range.isNonNegative() || Known.prove(Form)) &&
         (Range.Hi <= Known.bounds(Last).clamped().Lo ||
          Known.prove(Last - Form));
}

bool RangeState::isInBounds(Atom Sequence, Atom From, Atom To) const {
  return Known.prove(formOf(From)) && Known.prove(formOf(To) - formOf(From)) &&
         Known.prove(dimensionOf(Sequence, 0) - formOf(To));
}

std::optional<bool> RangeState::outcomeOf(const Decision &Test) const {
  // The test holds just when this is not negative.
  Polynomial Margin = formOf(Test.Args[1]) - formOf(Test.Args[0]);
  switch (Test.Op.primitive()) {
  case Primitive::UnsignedLess:
    if (!rangeOf(Test.Args[0]).join(rangeOf(Test.Args[1])).isNonNegative())
      return std::nullopt;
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
    return std::nullopt;
  }
  if (Known.prove(Margin))
    return true;
  return Known.prove(-Margin - 1) ? std::optional(false) : std::nullopt;
}

Polynomial RangeState::bind(VarId Var, Interval Range) {
  Polynomial Itself = Polynomial::ofSymbol(Symbols.of(Var));
  bind(Var, Range, Itself);
  return Itself;
}

void RangeState::bind(VarId Var, Interval Range, Polynomial Form) {
  const unsigned Rank =
      Symbols.M.Types[Symbols.F.Variables[Var].Type].Sequence.Rank;
  for (unsigned I = 0; I < Rank; ++I) {
    const Symbol Dimension = Symbols.dimensionsOf(Var) + I;
    Known.define(Dimension, {0, Rank == 1 ? MaxLength : INT64_MAX});
    Values[Dimension].Form = Polynomial::ofSymbol(Dimension);
  }
  Symbol S = Symbols.of(Var);
  if (S == 0)
    return;
  Known.define(S, restrict(Range, rangeOfType(Symbols.F.Variables[Var].Type)));
  Values[S].Form = Form.isValid() ? std::move(Form) : Polynomial::ofSymbol(S);
  Values[S].Bits = 0;
}

void RangeState::bindDimension(VarId Var, unsigned I, Polynomial Form) {
  if (Form.isValid())
    Values[Symbols.dimensionsOf(Var) + I].Form = std::move(Form);
}

void RangeState::bindWrapped(VarId Var, Interval Into, Polynomial Unwrapped,
                             unsigned Bits) {
  Polynomial Itself = bind(Var, Into);
  Values[Symbols.of(Var)] = {std::move(Itself), std::move(Unwrapped), Bits};
}

void RangeState::assumeWithin(Atom A, Interval Limit) {
  if (A.isConstant() || rangeOf(A).within(Limit))
    return;
  Symbol S = Symbols.of(A.variable());
  Known.refine(S, Limit);
  const Value &V = Values[S];
  Known.assume(V.Form - Limit.Lo, Facts::Loose);
  Known.assume(Limit.Hi - V.Form, Facts::Loose);
  reconsiderWrap(A.variable());
}

void RangeState::reconsiderWrap(VarId Var) {
  const Value &V = Values[Symbols.of(Var)];
  if (V.Bits == 0)
    return;
  // Congruent numbers that lie closer than the modulus are equal.
  Polynomial Excess = V.Unwrapped - V.Form;
  WideInterval Distance = Known.bounds(Excess);
  if (std::max(-Distance.Lo, Distance.Hi) < Wide{1} << V.Bits) {
    Known.assume(Excess, Facts::Tight);
    Known.assume(-Excess, Facts::Tight);
  }
}
