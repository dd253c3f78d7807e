// What is true of the numbers in a whole program. A pass asks for a range that
// crosses functions, or walks a function with an observer (Ranges/Region.h) and
// asks at each place for intervals, polynomials and proofs (Ranges/State.h).

#ifndef FLOEY_ANALYSIS_RANGES_H
#define FLOEY_ANALYSIS_RANGES_H

#include "floey/Analysis/Ranges/Region.h"

#include <memory>

namespace floey {

/// A snapshot, which goes stale when a decision, block or variable is added or
/// removed. A Real's range is one of `precision`.
class RangeAnalysis {
public:
  RangeAnalysis(const Module &M, const CallGraph &Calls);
  ~RangeAnalysis();

  /// With its loops solved. Null if no run reaches \p F.
  RangeRegion *of(FunctionId F);

  /// Each is empty if there never is such a value.
  Interval ofParameter(FunctionId F, unsigned I) {
    return Program.param(F, I).Seen;
  }
  Interval ofResult(FunctionId F, unsigned Branch, unsigned I) {
    return Program.result(F, Branch, I).Seen;
  }
  Interval ofElements(ArrayId Id) { return Program.element(Id).Seen; }

private:
  struct OfFunction;

  Summaries Program;
  std::vector<std::unique_ptr<OfFunction>> Functions;
};

} // namespace floey

#endif
