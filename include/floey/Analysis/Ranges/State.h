// What is known of a function's numbers at one place. Each integer has an
// interval, and a polynomial that it equals: if need be just its own symbol.

#ifndef FLOEY_ANALYSIS_RANGES_STATE_H
#define FLOEY_ANALYSIS_RANGES_STATE_H

#include "floey/Analysis/Ranges/Facts.h"
#include "floey/Analysis/Ranges/Symbols.h"

namespace floey {

class RangeState {
public:
  explicit RangeState(const SymbolTable &Symbols);

  const SymbolTable &Symbols;
  Facts Known;

  Interval rangeOf(Atom A) const;
  Polynomial formOf(Atom A) const;
  /// Dimension \p I of a sequence, or of the array that \p Array names.
  Polynomial dimensionOf(Atom Array, unsigned I) const;
  /// Whether \p D, a primitive on integers, is a sum, a difference or a
  /// product.
  bool isArithmetic(const Decision &D) const;
  /// Whether the arithmetic or the cut that bound \p Var may have wrapped.
  bool mayHaveWrapped(VarId Var) const {
    return Values[Symbols.of(Var)].Bits != 0;
  }
  bool isInBounds(const Decision &Access, unsigned I) const;
  bool isInBounds(Atom Sequence, Atom From, Atom To) const;
  /// Of an ordering of two integers, if it is known.
  std::optional<bool> outcomeOf(const Decision &Test) const;

  /// \p Var is known only by its range, or a sequence by nothing. Gives its
  /// symbol.
  Polynomial bind(VarId Var, Interval Range);
  void bind(VarId Var, Interval Range, Polynomial Form);
  /// After bind(): dimension \p I of the sequence \p Var is \p Form.
  void bindDimension(VarId Var, unsigned I, Polynomial Form);
  /// \p Var is the number of \p Into, a range of 2^Bits, that is congruent to
  /// \p Unwrapped.
  void bindWrapped(VarId Var, Interval Into, Polynomial Unwrapped,
                   unsigned Bits);
  void assumeWithin(Atom A, Interval Limit);
  /// Learns that \p Var has not wrapped after all, if the ranges now show it.
  void reconsiderWrap(VarId Var);

private:
  struct Value {
    Polynomial Form;
    /// Of what may have wrapped: what it is congruent to, modulo 2^Bits.
    Polynomial Unwrapped;
    unsigned Bits = 0;
  };
  std::vector<Value> Values;
};

} // namespace floey

#endif
