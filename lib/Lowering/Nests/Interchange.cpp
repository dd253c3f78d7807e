// Loop interchange, triangles included:
//
//   for i in 0..n {                   for j in 0..n {
//     for j in 0..i { S } }     =>      for i in j + 1..n { S } }
//
// It is allowed unless a dependence runs forwards in the outer loop and
// backwards in the inner one.

#include "Legality.h"
#include "Rewrites.h"

using namespace llvm;

namespace floey::nests {

/// Turns the bounds of \p Inner that use the counter of \p Loop into bounds of
/// that counter, and leaves \p Inner the range that all trips of \p Loop cover.
static bool exchangeBounds(IterationRange &Loop, IterationRange &Inner) {
  const IterationRange Old = Loop;
  auto Exchange = [&](SmallVectorImpl<Polynomial> &Bounds, bool AreUpper) {
    SmallVector<Polynomial, 1> Widest;
    for (const Polynomial &Bound : Bounds) {
      const int64_t Slope = Bound.coefficientOf(Loop.Counter);
      if (Slope == 0) {
        Widest.push_back(Bound);
        continue;
      }
      if (std::abs(Slope) != 1 || Loop.Step != 1 || Inner.Step != 1)
        return false;
      // Room is at least 0 in every trip.
      const Polynomial Other = Polynomial::ofSymbol(Inner.Counter);
      const Polynomial Room = AreUpper ? Bound - 1 - Other : Other - Bound;
      const Polynomial Rest = replaced(Room, Loop.Counter, 0);
      const bool Rises = Room.coefficientOf(Loop.Counter) > 0;
      if (Rises)
        Loop.Lower.push_back(-Rest);
      else
        Loop.Upper.push_back(Rest + 1);
      for (const Polynomial &End : Rises ? Old.Upper : Old.Lower)
        Widest.push_back(replaced(Bound, Loop.Counter, Rises ? End - 1 : End));
    }
    Bounds = Widest;
    return true;
  };
  return Exchange(Inner.Lower, false) && Exchange(Inner.Upper, true);
}

bool interchange(Nest &N, Node &Loop, const LoopPath &Outer) {
  const Node &Inner = Loop.Body[0];
  if (!Loop.Carried.empty() || !Inner.Carried.empty()) {
    noteDependence(N, Loop.Carried.empty() ? Inner : Loop, nullptr);
    return false;
  }
  Node NewInner = Loop.around({}), NewOuter = Inner.around({});
  if (!exchangeBounds(NewInner, NewOuter))
    return false;
  const std::vector<Reference> All = referencesIn(Loop.Body, Outer + Loop);
  if (const Instruction *Access = findDependence(
          N, All, All, Outer.size(), {Direction::Earlier, Direction::Later})) {
    noteDependence(N, Loop, Access);
    return false;
  }
  if (Inner.boundsUse(Loop.Counter)) {
    pruneBounds(NewOuter, Outer);
    pruneBounds(NewInner, Outer + NewOuter);
  }
  N.Done.push_back(
      {Loop.Origin, "the loop is interchanged with one inside it"});
  NewInner.Body = std::move(Loop.Body[0].Body);
  NewOuter.Body.push_back(std::move(NewInner));
  Loop = std::move(NewOuter);
  return true;
}

} // namespace floey::nests
