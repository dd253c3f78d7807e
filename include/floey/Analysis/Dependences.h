// Whether two accesses in loops can touch one element, and in which trips:
//
//   for i in 1..n {                    The store of one trip of i meets the
//     for j in 0..m {                  load of the next, in the same trip of j.
//       a[i][j] <- a[i - 1][j] } }     Only the directions (Earlier, Same)
//       hold.
//
// Bounds and subscripts are polynomials in the counters and in invariants. A
// product of symbols counts as one more unknown. The equations are eliminated,
// and the inequalities go to LLVM's Fourier-Motzkin solver. Every doubt is
// answered by "may".

#ifndef FLOEY_ANALYSIS_DEPENDENCES_H
#define FLOEY_ANALYSIS_DEPENDENCES_H

#include "floey/Analysis/Ranges/Polynomial.h"

namespace floey {

/// A counter starts at the greatest of Lower, and rises by Step while it is
/// below all of Upper.
struct IterationRange {
  Symbol Counter = 0;
  llvm::SmallVector<Polynomial, 1> Lower, Upper;
  int64_t Step = 1;
};

/// Loops inside one another, the outermost first.
using LoopPath = llvm::SmallVector<const IterationRange *, 6>;

struct ArrayReference {
  LoopPath Loops;
  /// An invalid one may have any value.
  llvm::ArrayRef<Polynomial> Subscripts;
};

/// When, in one loop, the first access runs, seen from the second.
enum class Direction : uint8_t { Same, Earlier, Later };

/// Of two references to one array. \p Directions is about their outermost
/// loops, which they must share; in the others, any trips count.
bool mayMeet(const ArrayReference &First, const ArrayReference &Second,
             llvm::ArrayRef<Direction> Directions);

/// Whether \p Value is at least 0 in every trip of \p Loops.
bool isNeverNegative(const Polynomial &Value, const LoopPath &Loops);

} // namespace floey

#endif
