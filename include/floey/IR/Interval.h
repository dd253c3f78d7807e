// Ranges of 64-bit integers, and what the primitives make of them.

#ifndef FLOEY_IR_INTERVAL_H
#define FLOEY_IR_INTERVAL_H

#include "floey/IR/Primitives.h"

#include <algorithm>
#include <limits>

namespace floey {

/// Holds any product of two Ints.
__extension__ using Wide = __int128;

/// The values from Lo to Hi, both included; by default, all.
struct Interval {
  int64_t Lo = INT64_MIN, Hi = INT64_MAX;

  static constexpr Interval of(int64_t Value) { return {Value, Value}; }
  static constexpr Interval none() { return {INT64_MAX, INT64_MIN}; }
  template <typename T> static constexpr Interval ofType() {
    return {std::numeric_limits<T>::min(), std::numeric_limits<T>::max()};
  }

  bool isEmpty() const { return Lo > Hi; }
  bool isAll() const { return *this == Interval(); }
  bool isNonNegative() const { return Lo >= 0; }
  bool contains(int64_t Value) const { return Lo <= Value && Value <= Hi; }
  bool within(Interval Other) const { return Other.Lo <= Lo && Hi <= Other.Hi; }
  template <typename T> bool fits() const { return within(ofType<T>()); }

  Interval join(Interval Other) const {
    return {std::min(Lo, Other.Lo), std::max(Hi, Other.Hi)};
  }
  Interval meet(Interval Other) const {
    return {std::max(Lo, Other.Lo), std::min(Hi, Other.Hi)};
  }
  bool operator==(const Interval &) const = default;
};

/// The range of a result before it wraps.
struct WideInterval {
  Wide Lo = 0, Hi = 0;

  bool within(Interval Other) const { return Other.Lo <= Lo && Hi <= Other.Hi; }
  /// The nearest values that an Int can hold.
  Interval clamped() const {
    return {static_cast<int64_t>(std::clamp<Wide>(Lo, INT64_MIN, INT64_MAX)),
            static_cast<int64_t>(std::clamp<Wide>(Hi, INT64_MIN, INT64_MAX))};
  }
};

WideInterval sum(Interval X, Interval Y);
WideInterval difference(Interval X, Interval Y);
WideInterval product(Interval X, Interval Y);

/// Holds every result of \p P, a primitive from Ints or Chars to one of these,
/// on operands from \p X and \p Y. A primitive of one operand ignores \p Y.
Interval resultRange(Primitive P, Interval X, Interval Y);

} // namespace floey

#endif
