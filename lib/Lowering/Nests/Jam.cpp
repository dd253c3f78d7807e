// Unroll-and-jam: cuts an outer loop into short strips, sinks the loop over one
// strip, and unrolls it where it has arrived.
//
//   for i {                           for i by 2 {
//     for j { S(i, j) } }       =>      for j { S(i, j). S(i + 1, j) } }
//
// The copies share loads, and their sums run side by side. Where S(i + 1, j)
// needs S(i, j + 1), skewing lets it run some trips behind: S(i + 1, j - 2).

#include "Rewrites.h"

using namespace llvm;

namespace floey::nests {

/// Counts \p Inner from further on in each trip of \p Strip, which changes no
/// order.
static void skew(Node &Inner, const Node &Strip, int64_t By) {
  const Polynomial Shift = Polynomial::ofSymbol(Strip.Counter) * By;
  replace(Inner.Body, Inner.Counter,
          Polynomial::ofSymbol(Inner.Counter) - Shift);
  for (Polynomial &Bound : concat<Polynomial>(Inner.Lower, Inner.Upper))
    Bound = Bound + Shift;
  Inner.Values = {};
}

/// Unrolls the copies of \p Strip that hold no loop, and says whether one had
/// sunk into a loop. The other copies stay small.
static bool unrollStrips(NodeList &Nodes, Symbol Strip, bool HasSunk) {
  bool IsJammed = false;
  for (Node &Part : std::exchange(Nodes, {})) {
    if (Part.Counter != Strip) {
      IsJammed |= unrollStrips(Part.Body, Strip, /*HasSunk=*/true);
    } else if (Part.isInnermost()) {
      IsJammed |= HasSunk;
      append(Nodes, unroll(Part));
      continue;
    } else {
      Part.IsMinor = true;
    }
    append(Nodes, std::move(Part));
  }
  return IsJammed;
}

NodeList jam(Nest &N, const Node &Loop, const LoopPath &Outer, int64_t Factor,
             int64_t Skew) {
  NodeList Result = stripMine(N, Loop, Outer, Factor, Strips::Whole);
  Node &Over = Result[0];
  Node Strip = std::move(Over.Body[0]);
  const Symbol Counter = Strip.Counter;
  if (Skew != 0)
    for (Node &Part : Strip.Body)
      if (Part.isLoop())
        skew(Part, Strip, Skew);

  // The steps on the way are not worth a remark.
  const size_t NumDone = N.Done.size();
  Over.Body = sink(N, std::move(Strip), Outer + Over, /*IsStrip=*/true);
  N.Done.resize(NumDone);
  if (!unrollStrips(Over.Body, Counter, /*HasSunk=*/false))
    return {};
  if (Skew != 0)
    N.Done.push_back({Loop.Origin, "the loop inside is skewed, to run behind "
                                   "that of the trip before"});
  N.Done.push_back({Loop.Origin, "trips of the loop are unrolled and jammed"});
  return Result;
}

} // namespace floey::nests
