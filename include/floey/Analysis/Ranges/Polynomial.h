// Small polynomials over the integers, in which nothing wraps.

#ifndef FLOEY_ANALYSIS_RANGES_POLYNOMIAL_H
#define FLOEY_ANALYSIS_RANGES_POLYNOMIAL_H

#include "floey/IR/Interval.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <array>

namespace floey {

/// An unknown, numbered from 1 in the order of definition.
using Symbol = uint32_t;

/// A product of symbols, the latest first, padded with zeros.
struct Monomial {
  static constexpr unsigned MaxDegree = 3;
  std::array<Symbol, MaxDegree> Slots{};

  unsigned degree() const {
    return MaxDegree - std::count(Slots.begin(), Slots.end(), 0);
  }
  llvm::ArrayRef<Symbol> factors() const { return {Slots.data(), degree()}; }
  Symbol latest() const { return Slots[0]; }
  bool isLinear() const { return Slots[1] == 0; }
  std::optional<Monomial> times(Monomial Other) const;
  std::optional<Monomial> over(Monomial Divisor) const;
  auto operator<=>(const Monomial &) const = default;
};

/// One that outgrows the limits is invalid, as is all that is made from it.
class Polynomial {
public:
  struct Term {
    Monomial Product;
    int64_t Coefficient = 0;
    bool operator==(const Term &) const = default;
  };
  static constexpr unsigned MaxTerms = 8;
  static constexpr int64_t MaxCoefficient = int64_t{1} << 40;

  Polynomial() = default;
  Polynomial(Wide Constant) : Constant(Constant) {}
  static Polynomial of(Monomial Product);
  static Polynomial ofSymbol(Symbol S) { return of({{S}}); }
  static Polynomial invalid();

  bool isValid() const { return Valid; }
  bool isConstant() const { return Valid && Terms.empty(); }
  /// Whether it is a multiple of one symbol, plus a constant.
  bool isSimple() const {
    return Terms.size() == 1 && Terms[0].Product.isLinear();
  }
  /// All but the constant, the latest first.
  llvm::ArrayRef<Term> terms() const { return Terms; }
  Wide constant() const { return Constant; }
  /// 0 for a constant.
  Symbol latest() const {
    return Terms.empty() ? 0 : Terms[0].Product.latest();
  }
  int64_t coefficientOf(Symbol S) const;

  /// Puts for each symbol what \p Replacement gives, all at once.
  Polynomial
  substitute(llvm::function_ref<Polynomial(Symbol)> Replacement) const;
  /// This times \p Scale, plus \p Other times \p OtherScale.
  Polynomial combine(int64_t Scale, const Polynomial &Other,
                     int64_t OtherScale) const;

  friend Polynomial operator+(const Polynomial &A, const Polynomial &B) {
    return A.combine(1, B, 1);
  }
  friend Polynomial operator-(const Polynomial &A, const Polynomial &B) {
    return A.combine(1, B, -1);
  }
  Polynomial operator-() const { return combine(-1, {}, 0); }
  Polynomial operator*(const Polynomial &Other) const;
  bool operator==(const Polynomial &) const = default;

private:
  Polynomial times(Monomial Product) const;

  Wide Constant = 0;
  llvm::SmallVector<Term, 3> Terms;
  bool Valid = true;
};

} // namespace floey

#endif
