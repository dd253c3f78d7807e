// Tiling: a nest goes over one strip of its innermost loop at a time, so that
// what it uses again is still in the cache.
//
//   for i { for k {                   for s in 0..n by 256 { for i { for k {
//     for j in 0..n { S } } }   =>      for j in s..min(s + 256, n) { S } } } }

#include "Cost.h"
#include "Rewrites.h"

using namespace llvm;

namespace floey::nests {

/// Gives \p Loop with the loops over strips outermost, as far as they get.
static NodeList raiseStrips(Nest &N, Node Loop, const LoopPath &Outer,
                            int64_t Size) {
  if (Loop.isInnermost() && Loop.Step == 1 &&
      Loop.Trips > static_cast<double>(Size) && Loop.Carried.empty())
    return stripMine(N, std::move(Loop), Outer, Size, Strips::Aligned);
  NodeList Result;
  if (Loop.isInnermost() || Loop.IsOverStrips) {
    Result.push_back(std::move(Loop));
    return Result;
  }

  const double Total = workOf(Loop.Body);
  for (Node &Part : std::exchange(Loop.Body, {})) {
    if (isMajor(Part, Total))
      append(Loop.Body, raiseStrips(N, std::move(Part), Outer + Loop, Size));
    else
      append(Loop.Body, std::move(Part));
  }
  auto IsWanted = [&, Counter = Loop.Counter](const Node &Part) {
    return Part.IsOverStrips && !Part.boundsUse(Counter);
  };
  Result = distribute(N, std::move(Loop), Outer, IsWanted);
  for (Node &Part : Result)
    if (Part.isPerfect() && IsWanted(Part.Body[0]))
      interchange(N, Part, Outer);
  return Result;
}

NodeList tile(Nest &N, const Node &Loop, const LoopPath &Outer, int64_t Size) {
  const size_t NumDone = N.Done.size();
  NodeList Result = raiseStrips(N, Loop, Outer, Size);
  N.Done.resize(NumDone);
  if (none_of(Result, [](const Node &Part) { return Part.IsOverStrips; }))
    return {};
  N.Done.push_back({Loop.Origin, "the nest is tiled for the cache"});
  return Result;
}

} // namespace floey::nests
