#include "Legality.h"

#include "floey/Analysis/Aliases.h"

using namespace llvm;

namespace floey::nests {

static void collect(ArrayRef<Node> Nodes, const LoopPath &Outer,
                    std::vector<Reference> &Found) {
  for (const Node &Part : Nodes) {
    const auto Start = std::ssize(Found);
    for (const Instruction &I : Part.Code) {
      if (!I.isAccess())
        continue;
      auto Same = std::find_if(
          Found.begin() + Start, Found.end(),
          [&](const Reference &R) { return R.I->isSameElement(I); });
      if (Same == Found.end())
        Found.push_back({{Outer, I.Subscripts}, &I, I.isStore()});
      else
        Same->Stores |= I.isStore();
    }
    if (Part.isLoop())
      collect(Part.Body, Outer + Part, Found);
  }
}

std::vector<Reference> referencesIn(ArrayRef<Node> Nodes,
                                    const LoopPath &Outer) {
  std::vector<Reference> Found;
  collect(Nodes, Outer, Found);
  return Found;
}

static bool mayOverlap(const Nest &N, const View &A, const View &B) {
  return !A.isScratch() && !B.isScratch() &&
         (A.Array == B.Array ||
          AliasAnalysis::storageOf(N.M, N.F, A.storage())
              .intersects(AliasAnalysis::storageOf(N.M, N.F, B.storage())));
}

bool depends(Nest &N, const Reference &First, const Reference &Second,
             size_t Depth, ArrayRef<Direction> Then) {
  if (!First.Stores && !Second.Stores)
    return false;
  const View &A = N.Views[First.I->View], &B = N.Views[Second.I->View];
  if (&A != &B) {
    if (!mayOverlap(N, A, B))
      return false;
    if (A.Array == B.Array && !(A.hasEnds() && B.hasEnds()))
      return true;
    N.Assumed.insert(std::minmax(First.I->View, Second.I->View));
    return false;
  }

  SmallVector<Direction> Directions(Depth, Direction::Same);
  append_range(Directions, Then);
  // No value in a scratch array passes between the trips that fill it afresh.
  if (!Then.empty() && all_of(seq(Depth, Directions.size()), [&](size_t I) {
        return is_contained(A.PrivateTo, First.Loops[I]->Counter);
      }))
    return false;
  if (mayMeet(First, Second, Directions))
    return true;
  if (!A.Conditions.empty())
    N.Assumed.insert({First.I->View, First.I->View});
  return false;
}

const Instruction *findDependence(Nest &N, ArrayRef<Reference> Firsts,
                                  ArrayRef<Reference> Seconds, size_t Depth,
                                  ArrayRef<Direction> Then) {
  for (const Reference &First : Firsts)
    for (const Reference &Second : Seconds)
      if (depends(N, First, Second, Depth, Then))
        return First.I;
  return nullptr;
}

void noteDependence(Nest &N, const Node &Loop, const Instruction *Access) {
  StringRef Name;
  if (!Access)
    Name = N.F.Variables[Loop.Carried[0]].Name;
  else if (const View &Of = N.Views[Access->View]; !Of.isScratch())
    Name = N.M.nameOfArray(N.F, Of.Array);
  N.Missed.emplace_back(
      Loop.Origin, "a later trip depends on an earlier one through " +
                       (Name.empty() ? "a value" : "'" + Name.str() + "'"));
}

} // namespace floey::nests
