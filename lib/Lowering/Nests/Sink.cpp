// Makes an outer loop the innermost one, by distribution and interchange at
// each level:
//
//   for j { A(j).                     for j { A(j) }
//     for k { B(j, k) }         =>    for k { for j { B(j, k) } }
//     C(j) }                          for j { C(j) }

#include "Cost.h"
#include "Rewrites.h"

using namespace llvm;

namespace floey::nests {

NodeList sink(Nest &N, Node Loop, const LoopPath &Outer, bool IsStrip) {
  if (IsStrip)
    for (Node &Part : std::exchange(Loop.Body, {})) {
      if (Part.isLoop() && !Part.IsMinor && Part.boundsUse(Loop.Counter))
        append(Loop.Body, splitRectangle(N, std::move(Part), Outer + Loop));
      else
        append(Loop.Body, std::move(Part));
    }
  const double Total = workOf(Loop.Body);
  auto IsWanted = [&, Counter = Loop.Counter](const Node &Part) {
    return isMajor(Part, Total) && !(IsStrip && Part.boundsUse(Counter));
  };

  NodeList Result;
  for (Node &Part : distribute(N, std::move(Loop), Outer, IsWanted)) {
    if (Part.isPerfect() && IsWanted(Part.Body[0]) &&
        interchange(N, Part, Outer))
      Part.Body = sink(N, std::move(Part.Body[0]), Outer + Part, IsStrip);
    Result.push_back(std::move(Part));
  }
  return Result;
}

} // namespace floey::nests
