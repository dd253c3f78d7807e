// Tells a difference in run time from the noise.

#ifndef FLOEY_COMPARE_NOISE_H
#define FLOEY_COMPARE_NOISE_H

#include <algorithm>
#include <optional>
#include <vector>

namespace floey::compare {

/// Where a ratio of run times lies, given its value in each round.
struct Spread {
  double Low = 0, High = 0;
  /// There were enough rounds to tell.
  bool IsSure = false;

  void include(double Ratio) {
    Low = std::min(Low, Ratio);
    High = std::max(High, Ratio);
  }
  std::optional<bool> isNoise() const {
    // What shows as 1.00x is no difference.
    constexpr double Rounding = 0.005;
    if (!IsSure)
      return std::nullopt;
    return Low < 1 + Rounding && 1 - Rounding < High;
  }
};

/// The interval of the sign test, which assumes nothing of the noise: the
/// narrowest between two of \p Ratios that holds their true median 15 times in
/// 16. It takes five ratios, and is the whole range of fewer.
Spread spreadOf(std::vector<double> Ratios);

} // namespace floey::compare

#endif
