#include "floey/IR/Interval.h"

#include <bit>

using namespace floey;

template <typename Fn>
static WideInterval overCorners(Interval X, Interval Y, Fn Combine) {
  auto [Lo, Hi] = std::minmax<Wide>({Combine(X.Lo, Y.Lo), Combine(X.Lo, Y.Hi),
                                     Combine(X.Hi, Y.Lo), Combine(X.Hi, Y.Hi)});
  return {Lo, Hi};
}

WideInterval floey::sum(Interval X, Interval Y) {
  return {Wide{X.Lo} + Y.Lo, Wide{X.Hi} + Y.Hi};
}

WideInterval floey::difference(Interval X, Interval Y) {
  return {Wide{X.Lo} - Y.Hi, Wide{X.Hi} - Y.Lo};
}

WideInterval floey::product(Interval X, Interval Y) {
  return overCorners(X, Y, [](Wide A, Wide B) { return A * B; });
}

static Interval wrapped(WideInterval Exact, Interval Into = {}) {
  return Exact.within(Into) ? Exact.clamped() : Into;
}

static Interval quotient(Interval X, Interval Y) {
  Interval Result = Interval::none();
  for (Interval Part : {Y.meet({INT64_MIN, -1}), Y.meet({1, INT64_MAX})})
    if (!Part.isEmpty())
      Result = Result.join(
          wrapped(overCorners(X, Part, [](Wide A, Wide B) { return A / B; })));
  return Result.isEmpty() ? Interval::of(0) : Result;
}

static Interval remainder(Interval X, Interval Y) {
  auto Most = static_cast<int64_t>(std::max<Wide>({-Wide{Y.Lo}, Y.Hi, 1}) - 1);
  return {std::clamp<int64_t>(X.Lo, -Most, 0),
          std::clamp<int64_t>(X.Hi, 0, Most)};
}

static Interval unsignedQuotient(Interval X, Interval Y) {
  if (X.isNonNegative())
    return Y.isNonNegative() ? quotient(X, Y) : Interval{0, X.Hi};
  if (Y.Lo < 2)
    return {};
  return {0, static_cast<int64_t>(UINT64_MAX / static_cast<uint64_t>(Y.Lo))};
}

static Interval unsignedRemainder(Interval X, Interval Y) {
  Interval Result;
  if (Y.isNonNegative())
    Result = {0, std::max<int64_t>(Y.Hi - 1, 0)};
  return X.isNonNegative() ? Result.meet({0, X.Hi}) : Result;
}

/// Every value with no more significant bits than those of \p X have.
static Interval sameBits(Interval X) {
  auto Largest = static_cast<uint64_t>(std::max(~X.Lo, X.Hi));
  auto Mask = static_cast<int64_t>(std::bit_ceil(Largest + 1) - 1);
  return {X.isNonNegative() ? 0 : ~Mask, Mask};
}

static Interval conjunction(Interval X, Interval Y) {
  Interval Result = sameBits(X.join(Y));
  for (Interval Operand : {X, Y})
    if (Operand.isNonNegative())
      Result = Result.meet({0, Operand.Hi});
  return Result;
}

static Interval shifted(Primitive P, Interval X, Interval Count) {
  if (!Count.within({0, 63}))
    Count = {0, 63};
  if (P == Primitive::ShiftLeft)
    return wrapped(overCorners(
        X, Count, [](Wide A, Wide B) { return A * (Wide{1} << B); }));
  if (P == Primitive::ShiftRight || X.isNonNegative())
    return wrapped(
        overCorners(X, Count, [](Wide A, Wide B) { return A >> B; }));
  if (Count.Lo == 0)
    return {};
  return {0, static_cast<int64_t>(UINT64_MAX >> Count.Lo)};
}

static Interval magnitude(Interval X) {
  if (X.Lo == INT64_MIN)
    return {};
  return {std::max<int64_t>({X.Lo, -X.Hi, 0}), std::max(-X.Lo, X.Hi)};
}

Interval floey::resultRange(Primitive P, Interval X, Interval Y) {
  switch (P) {
  case Primitive::Add:
    return wrapped(sum(X, Y));
  case Primitive::Subtract:
    return wrapped(difference(X, Y));
  case Primitive::Multiply:
    return wrapped(product(X, Y));
  case Primitive::Negate:
    return wrapped(difference(Interval::of(0), X));
  case Primitive::Divide:
    return quotient(X, Y);
  case Primitive::Modulo:
    return remainder(X, Y);
  case Primitive::UnsignedDivide:
    return unsignedQuotient(X, Y);
  case Primitive::UnsignedModulo:
    return unsignedRemainder(X, Y);
  case Primitive::Abs:
    return magnitude(X);
  case Primitive::Min:
    return {std::min(X.Lo, Y.Lo), std::min(X.Hi, Y.Hi)};
  case Primitive::Max:
    return {std::max(X.Lo, Y.Lo), std::max(X.Hi, Y.Hi)};
  case Primitive::BitAnd:
    return conjunction(X, Y);
  case Primitive::BitOr:
  case Primitive::BitXor:
    return sameBits(X.join(Y));
  case Primitive::BitNot:
    return {~X.Hi, ~X.Lo};
  case Primitive::ShiftLeft:
  case Primitive::ShiftRight:
  case Primitive::UnsignedShift:
    return shifted(P, X, Y);
  case Primitive::Wrap8:
    return wrapped({X.Lo, X.Hi}, Interval::ofType<int8_t>());
  case Primitive::Wrap16:
    return wrapped({X.Lo, X.Hi}, Interval::ofType<int16_t>());
  case Primitive::Wrap32:
    return wrapped({X.Lo, X.Hi}, Interval::ofType<int32_t>());
  case Primitive::Ord:
  case Primitive::Chr:
    return X;
  default:
    return {};
  }
}
