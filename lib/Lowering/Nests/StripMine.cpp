// Rewrites that regroup the trips of a loop and keep their order:
//
//   for i in 0..n { S(i) }    =>    for s in 0..n by 4 {
//                                     for u in 0..min(4, n - s) { S(s + u) } }

#include "Rewrites.h"

#include <cmath>

using namespace llvm;

namespace floey::nests {

/// Ends \p Over with its last whole strip, and gives the loop for the rest.
static std::optional<Node> takeRemainder(Node &Over, int64_t Size) {
  Node Rest = Over;
  Rest.IsMinor = true;
  if (std::optional<int64_t> Trips = Over.constantTrips()) {
    Over.Upper[0] = Over.Lower[0] + (*Trips - *Trips % Size) * Over.Step;
    Rest.Lower[0] = Over.Upper[0];
    Rest.Trips = static_cast<double>(*Trips % Size);
  } else {
    Rest.Resumes = true;
    Rest.Trips = static_cast<double>(Size - 1) / 2;
  }
  for (Polynomial &Bound : Over.Upper)
    Bound = Bound - (Size - 1) * Over.Step;
  Over.Trips = std::max(Over.Trips - Rest.Trips, 0.0);
  return Rest.Trips == 0 ? std::nullopt : std::optional(std::move(Rest));
}

NodeList stripMine(Nest &N, Node Loop, const LoopPath &Outer, int64_t Size,
                   Strips Kind) {
  const std::optional<Node> Rest =
      Kind == Strips::Whole ? takeRemainder(Loop, Size) : std::nullopt;
  const Polynomial Start = Polynomial::ofSymbol(Loop.Counter);
  Node Strip = Loop.around(std::move(Loop.Body));
  static_cast<IterationRange &>(Strip) = {N.addSymbol(), {0}, {Size}};
  Strip.Values = {0, Size - 1};
  replace(Strip.Body, Loop.Counter,
          Start.combine(1, Polynomial::ofSymbol(Strip.Counter), Loop.Step));
  for (View &Each : N.Views)
    if (is_contained(Each.PrivateTo, Loop.Counter))
      Each.PrivateTo.push_back(Strip.Counter);

  Node Over = Loop.around({});
  Over.IsOverStrips = true;
  Over.Step *= Size;
  Over.Values = {};
  Over.Trips = Loop.Trips / static_cast<double>(Size);
  Strip.Trips = static_cast<double>(Size);
  if (Kind != Strips::Whole) {
    assert(Loop.Step == 1);
    Over.Trips = std::ceil(Over.Trips);
    Strip.Trips = Loop.Trips / Over.Trips;
    for (const Polynomial &Bound : Loop.Upper)
      Strip.Upper.push_back(Bound - Start);
  }
  if (Kind == Strips::Aligned) {
    Over.Lower = {extreme(N, Loop.Lower[0], Outer, /*IsGreatest=*/false)};
    Over.Upper = {extreme(N, Loop.Upper[0], Outer, /*IsGreatest=*/true)};
    for (const Polynomial &Bound : Loop.Lower)
      Strip.Lower.push_back(Bound - Start);
  }
  pruneBounds(Strip, Outer + Over);
  Over.Body.push_back(std::move(Strip));
  NodeList Result;
  Result.push_back(std::move(Over));
  if (Rest)
    Result.push_back(*Rest);
  return Result;
}

static Node asMinor(Node Loop, const LoopPath &Outer) {
  Loop.IsMinor = true;
  Loop.Trips = std::min(Loop.Trips, nodeOf(Outer.back()).Trips / 2);
  pruneBounds(Loop, Outer);
  return Loop;
}

NodeList splitRectangle(Nest &N, Node Inner, const LoopPath &Outer) {
  const Node &Strip = nodeOf(Outer.back());
  const IterationRange Widest = {
      Strip.Counter, {Strip.Values.Lo}, {Strip.Values.Hi + 1}};
  // The greatest of the lower bounds that vary, and the least of the upper.
  SmallVector<Polynomial, 1> Starts, Ends;
  for (const Polynomial &Bound : Inner.Lower)
    if (uses(Bound, Strip.Counter))
      Starts.push_back(extreme(N, Bound, &Widest, /*IsGreatest=*/true));
  for (const Polynomial &Bound : Inner.Upper)
    if (uses(Bound, Strip.Counter))
      Ends.push_back(extreme(N, Bound, &Widest, /*IsGreatest=*/false));

  NodeList Parts;
  if (Inner.Step != 1 || Starts.size() > 1 || Ends.size() > 1) {
    Parts.push_back(std::move(Inner));
    return Parts;
  }
  if (!Starts.empty()) {
    Node Head = Inner;
    Head.Upper.push_back(Starts[0]);
    Parts.push_back(asMinor(std::move(Head), Outer));
    Inner.Trips = std::max(Inner.Trips - Parts.back().Trips, 1.0);
    Inner.Lower.push_back(Starts[0]);
  }
  std::optional<Node> Tail;
  if (!Ends.empty()) {
    Tail = Inner;
    Tail->Lower.push_back(Ends[0]);
    Tail = asMinor(std::move(*Tail), Outer);
    Inner.Trips = std::max(Inner.Trips - Tail->Trips, 1.0);
    Inner.Upper.push_back(Ends[0]);
  }
  pruneBounds(Inner, Outer);
  Parts.push_back(std::move(Inner));
  if (Tail)
    Parts.push_back(std::move(*Tail));
  return Parts;
}

NodeList unroll(const Node &Loop) {
  NodeList Copies;
  for (int64_t Trip = 0, Count = Loop.constantTrips().value_or(0);
       Trip != Count; ++Trip) {
    NodeList Copy = Loop.Body;
    replace(Copy, Loop.Counter, Loop.Lower[0] + Trip * Loop.Step);
    append(Copies, std::move(Copy));
  }
  return Copies;
}

} // namespace floey::nests
