#include "floey/Analysis/Ranges/Polynomial.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;

/// Leaves room in a Wide for a product with a coefficient.
static constexpr Wide MaxConstant = Wide{1} << 80;

static bool exceeds(Wide Value, Wide Limit) {
  return Value > Limit || Value < -Limit;
}

std::optional<Monomial> Monomial::times(Monomial Other) const {
  if (degree() + Other.degree() > MaxDegree)
    return std::nullopt;
  Monomial Result;
  std::ranges::merge(factors(), Other.factors(), Result.Slots.begin(),
                     std::greater<>());
  return Result;
}

std::optional<Monomial> Monomial::over(Monomial Divisor) const {
  Monomial Result;
  std::ranges::set_difference(factors(), Divisor.factors(),
                              Result.Slots.begin(), std::greater<>());
  if (Result.degree() + Divisor.degree() != degree())
    return std::nullopt;
  return Result;
}

Polynomial Polynomial::of(Monomial Product) {
  if (Product.degree() == 0)
    return 1;
  Polynomial Result;
  Result.Terms.push_back({Product, 1});
  return Result;
}

Polynomial Polynomial::invalid() {
  Polynomial Result;
  Result.Valid = false;
  return Result;
}

int64_t Polynomial::coefficientOf(Symbol S) const {
  for (const Term &T : Terms)
    if (T.Product == Monomial{{S}})
      return T.Coefficient;
  return 0;
}

Polynomial Polynomial::combine(int64_t Scale, const Polynomial &Other,
                               int64_t OtherScale) const {
  if (!Valid || !Other.Valid || exceeds(Scale, MaxCoefficient) ||
      exceeds(OtherScale, MaxCoefficient))
    return invalid();
  Polynomial Result(Constant * Scale + Other.Constant * OtherScale);
  const Term *Left = Terms.begin(), *Right = Other.Terms.begin();
  while (Left != Terms.end() || Right != Other.Terms.end()) {
    Monomial Next =
        std::max(Left == Terms.end() ? Monomial() : Left->Product,
                 Right == Other.Terms.end() ? Monomial() : Right->Product);
    Wide Coefficient = 0;
    if (Left != Terms.end() && Left->Product == Next)
      Coefficient += Wide{Left++->Coefficient} * Scale;
    if (Right != Other.Terms.end() && Right->Product == Next)
      Coefficient += Wide{Right++->Coefficient} * OtherScale;
    if (exceeds(Coefficient, MaxCoefficient))
      return invalid();
    if (Coefficient != 0)
      Result.Terms.push_back({Next, static_cast<int64_t>(Coefficient)});
  }
  if (Result.Terms.size() > MaxTerms || exceeds(Result.Constant, MaxConstant))
    return invalid();
  return Result;
}

/// Multiplying by a monomial keeps the terms in order.
Polynomial Polynomial::times(Monomial Product) const {
  if (!Valid || exceeds(Constant, MaxCoefficient))
    return invalid();
  Polynomial Result;
  for (const Term &T : Terms) {
    std::optional<Monomial> Larger = T.Product.times(Product);
    if (!Larger)
      return invalid();
    Result.Terms.push_back({*Larger, T.Coefficient});
  }
  if (Constant != 0)
    Result.Terms.push_back({Product, static_cast<int64_t>(Constant)});
  return Result;
}

Polynomial Polynomial::operator*(const Polynomial &Other) const {
  if (!Other.Valid || exceeds(Other.Constant, MaxCoefficient))
    return invalid();
  Polynomial Result = combine(static_cast<int64_t>(Other.Constant), {}, 0);
  for (const Term &T : Other.Terms)
    Result = Result.combine(1, times(T.Product), T.Coefficient);
  return Result;
}

Polynomial Polynomial::substitute(
    llvm::function_ref<Polynomial(Symbol)> Replacement) const {
  Polynomial Result = Valid ? Polynomial(Constant) : invalid();
  for (const Term &T : Terms) {
    Polynomial Product = Replacement(T.Product.latest());
    for (Symbol Factor : T.Product.factors().drop_front())
      Product = Product * Replacement(Factor);
    Result = Result.combine(1, Product, T.Coefficient);
  }
  return Result;
}
