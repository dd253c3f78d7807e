// Exact division by multiplying, for a divisor that is known only at run time.

#ifndef FLOEY_LIB_LOWERING_RECIPROCALS_H
#define FLOEY_LIB_LOWERING_RECIPROCALS_H

#include "floey/IR/Module.h"

namespace floey {

/// The dividends that a reciprocal serves. The narrow ones have vector code.
enum class Dividends : uint8_t {
  /// Their magnitudes are at most 2^31.
  Small,
  /// Their magnitudes fit 32 bits.
  Narrow,
  NonNegative,
  Signed,
  Unsigned,
};

/// Of the divisor's magnitude. That of 0 is that of 1.
struct Reciprocal {
  Dividends For;
  Atom Magnitude, Multiplier, Shift;
  /// Narrow adds it to the product, and Unsigned shifts by it first.
  Atom Correction;
  /// -1 or 0; invalid if the divisor is not negative.
  Atom Sign;
};

/// The cheapest form for dividends in \p Range.
Dividends dividendsFor(Interval Range, Interval Divisor, bool IsUnsigned);

/// Appends to \p Run what computes the reciprocal. It cannot fail.
Reciprocal emitReciprocal(Module &M, Function &F, std::vector<Decision> &Run,
                          Dividends For, Atom Divisor, bool MayBeNegative,
                          SourceLoc Loc);

/// Appends to \p Run what gives the result of \p Division, whose dividend lies
/// in \p Range, and fails as that does.
void emitDivision(Module &M, Function &F, std::vector<Decision> &Run,
                  const Decision &Division, Interval Range,
                  const Reciprocal &By);

} // namespace floey

#endif
