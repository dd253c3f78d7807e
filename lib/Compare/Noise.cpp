#include "floey/Compare/Noise.h"

#include "llvm/ADT/STLExtras.h"

#include <cmath>

namespace floey::compare {

Spread spreadOf(std::vector<double> Ratios) {
  // The chance that the median lies below the interval; likewise above. It is
  // that of five heads in five throws, with room for rounding.
  constexpr double Risk = 1.0001 / 32;
  llvm::sort(Ratios);
  const size_t Count = Ratios.size();
  // Exactly Outside of the ratios are below the median with this chance.
  double LogChance = -static_cast<double>(Count) * std::log(2.0);
  size_t Outside = 0;
  double Tail = std::exp(LogChance);
  while (Tail <= Risk) {
    ++Outside;
    LogChance += std::log(static_cast<double>(Count - Outside + 1) /
                          static_cast<double>(Outside));
    Tail += std::exp(LogChance);
  }
  if (Outside == 0)
    return {Ratios.front(), Ratios.back()};
  return {Ratios[Outside - 1], Ratios[Count - Outside], /*IsSure=*/true};
}

} // namespace floey::compare
