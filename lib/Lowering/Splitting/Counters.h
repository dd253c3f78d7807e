// The parameters of a loop that step by a constant, as symbols of the range
// analysis, and how a polynomial changes from one trip to the next.

#ifndef FLOEY_LIB_LOWERING_SPLITTING_COUNTERS_H
#define FLOEY_LIB_LOWERING_SPLITTING_COUNTERS_H

#include "floey/Analysis/Ranges.h"

namespace floey::splitting {

/// So many trips are few: a border, or a loop that is not worth splitting.
inline constexpr int64_t FewTrips = 16;

/// Whether any symbol of \p P is one that \p Picks.
bool mentions(const Polynomial &P, llvm::function_ref<bool(Symbol)> Picks);

class Counters {
public:
  /// Of the loop that \p Region, which is solved, stands for.
  explicit Counters(RangeRegion &Region);

  bool isInvariant(const Polynomial &P) const {
    return P.isValid() && P.latest() < FirstVariant;
  }
  /// 0 if \p S is no counter of this loop.
  int64_t stepOf(Symbol S) const { return Steps.lookup(S); }
  /// What each trip adds to \p P, if that is a constant.
  std::optional<int64_t> slopeOf(const Polynomial &P) const;
  /// Of this loop or one inside it: whether a counter allows just a few trips.
  bool isShort(BlockId Header) const { return Short.contains(Header); }

  /// The symbols from the first on are bound by the header or later, and those
  /// from the second on later.
  Symbol FirstVariant, FirstInBody;
  /// The first value of each counter, if the loop has one way in.
  llvm::SmallVector<Polynomial, 2> Starts;

private:
  llvm::SmallDenseMap<Symbol, int64_t> Steps;
  llvm::SmallDenseSet<BlockId> Short;
};

} // namespace floey::splitting

#endif
