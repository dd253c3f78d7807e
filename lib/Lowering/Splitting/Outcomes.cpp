#include "Outcomes.h"

using namespace floey;
using namespace floey::splitting;

bool splitting::canFork(const Decision &D) {
  if (D.Op.Code != Opcode::Primitive)
    return false;
  const Primitive P = D.Op.primitive();
  return primitiveInfo(P).result() == 'b' || P == Primitive::Min ||
         P == Primitive::Max || P == Primitive::Abs || P == Primitive::Modulo ||
         P == Primitive::UnsignedModulo;
}

std::optional<Fork> splitting::forkOf(Module &M, const RangeState &State,
                                      const Decision &D) {
  if (!canFork(D) || M.typeOf(State.Symbols.F, D.Args.front()) != IntType ||
      M.typeOf(State.Symbols.F, D.Args.back()) != IntType)
    return std::nullopt;
  const Polynomial X = State.formOf(D.Args.front()),
                   Y = State.formOf(D.Args.back());
  const Polynomial Less = Y - X - 1, AtMost = Y - X, Greater = X - Y - 1,
                   AtLeast = X - Y;
  auto Copy = [&](Atom Value) { return makeCopy(D.Result, Value, D.Loc); };
  auto Apply = [&](Primitive P) {
    return Decision{Operation::of(P), D.Args, D.Result, D.Loc};
  };
  const Decision True = Copy(M.getBool(true)), False = Copy(M.getBool(false)),
                 First = Copy(D.Args.front()), Second = Copy(D.Args.back());
  switch (D.Op.primitive()) {
  case Primitive::Less:
    return Fork{X, Y, {True, {Less}}, {False, {AtLeast}}};
  case Primitive::LessEqual:
    return Fork{X, Y, {True, {AtMost}}, {False, {Greater}}};
  case Primitive::Greater:
    return Fork{X, Y, {False, {AtMost}}, {True, {Greater}}};
  case Primitive::GreaterEqual:
    return Fork{X, Y, {False, {Less}}, {True, {AtLeast}}};
  case Primitive::UnsignedLess:
    return Fork{X, Y, {True, {Less, X}}, {False, {AtLeast, Y}}};
  case Primitive::Equal:
    return Fork{X, Y, {False, {Less}}, {False, {Greater}}, true};
  case Primitive::NotEqual:
    return Fork{X, Y, {True, {Less}}, {True, {Greater}}, true};
  case Primitive::Min:
    return Fork{X, Y, {First, {AtMost}}, {Second, {AtLeast}}};
  case Primitive::Max:
    return Fork{X, Y, {Second, {AtMost}}, {First, {AtLeast}}};
  case Primitive::Abs:
    return Fork{X, 0, {Apply(Primitive::Negate), {-X}}, {First, {X}}};
  case Primitive::Modulo:
  case Primitive::UnsignedModulo:
    return Fork{X,
                Y,
                {First, {Less, X}},
                {Apply(Primitive::Subtract), {AtLeast, Y + Less}}};
  default:
    return std::nullopt;
  }
}

std::optional<std::vector<Polynomial>>
splitting::conditionsFor(const Facts &Known, const Counters &Steps,
                         llvm::ArrayRef<Polynomial> Needs) {
  std::vector<Polynomial> Found;
  for (const Polynomial &Need : Needs) {
    // The counter of a short loop inside takes its worst value.
    const Polynomial Worst = Need.substitute([&](Symbol S) {
      const Interval Range = Known.range(S);
      const int64_t Coefficient = Need.coefficientOf(S);
      const bool IsOnlyLinear = llvm::none_of(Need.terms(), [&](auto T) {
        return !T.Product.isLinear() &&
               llvm::is_contained(T.Product.factors(), S);
      });
      if (S < Steps.FirstInBody || !IsOnlyLinear ||
          Wide{Range.Hi} - Range.Lo > FewTrips)
        return Polynomial::ofSymbol(S);
      return Polynomial(Coefficient > 0 ? Range.Lo : Range.Hi);
    });
    if (!Known.findPreconditions(Worst, Steps.FirstInBody, Found))
      return std::nullopt;
  }
  if (llvm::any_of(Found, [&](const Polynomial &P) {
        return !Steps.slopeOf(P) || Known.prove(-P - 1);
      }))
    return std::nullopt;
  return Found;
}
