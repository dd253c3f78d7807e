// What is known of the symbols at one place, and proofs from it.
//
// Each symbol has an interval, and each fact says that a polynomial is not
// negative. A proof takes the latest symbol out of the claim by a fact that
// bounds it, and repeats until the intervals alone settle what is left: from
// `i < n` and `j < n`, the claim `i*n + j < n*n` falls to `0 <= 0`. This is the
// range test of Blume and Eigenmann, with a budget.

#ifndef FLOEY_ANALYSIS_RANGES_FACTS_H
#define FLOEY_ANALYSIS_RANGES_FACTS_H

#include "floey/Analysis/Ranges/Polynomial.h"

#include <vector>

namespace floey {

/// Where the two do not meet, the place cannot be reached and any answer is
/// right: the nearest point of \p Limit, so that no range is ever empty.
Interval restrict(Interval Range, Interval Limit);

class Facts {
public:
  /// Whether some run can be expected to reach a fact's bound, as it does a
  /// loop's limit. A guard made from a loose fact might never hold.
  enum Kind : uint8_t { Tight, Loose };

  struct Mark {
    size_t Ranges, Claims;
  };

  Facts(unsigned NumSymbols, unsigned StepsPerProof);

  Interval range(Symbol S) const { return Symbols[S].Range; }
  /// An end that is not known lies far outside the range of an Int.
  WideInterval bounds(const Polynomial &P) const;

  /// Starts \p S afresh; restore() does not undo this.
  void define(Symbol S, Interval Range) { Symbols[S].Range = Range; }
  void refine(Symbol S, Interval Limit);
  /// Learns that \p P is not negative.
  void assume(const Polynomial &P, Kind How);

  Mark mark() const { return {OldRanges.size(), Claims.size()}; }
  /// Forgets what was refined and assumed since \p To.
  void restore(Mark To);
  /// The last symbols to have been refined, perhaps with repeats.
  llvm::SmallVector<Symbol, 8> lastRefined(unsigned Count) const;

  /// Whether \p P is surely not negative.
  bool prove(const Polynomial &P) const;
  /// Looks for claims on the symbols before \p FirstVariant that are likely to
  /// hold and would prove \p P, and adds them to \p Preconditions.
  bool findPreconditions(const Polynomial &P, Symbol FirstVariant,
                         std::vector<Polynomial> &Preconditions) const;

private:
  class Search;

  struct Claim {
    Polynomial NonNegative;
    Kind How;
  };
  struct SymbolFacts {
    Interval Range;
    /// The claims in which it is the latest symbol, and those in which it is
    /// another one.
    llvm::SmallVector<unsigned, 2> Leading, Others;
  };

  WideInterval bounds(const Polynomial::Term &T) const;
  void refineBy(const Polynomial &P);
  bool isKnown(const Polynomial &P, Kind How) const;
  template <typename Fn> void forEachList(const Polynomial &P, Fn Visit);

  std::vector<SymbolFacts> Symbols;
  std::vector<Claim> Claims;
  std::vector<std::pair<Symbol, Interval>> OldRanges;
  unsigned StepsPerProof;
};

} // namespace floey

#endif
