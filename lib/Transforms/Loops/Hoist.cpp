// Pulls the semi-essential statements of a loop in front of it (thesis 5.3.2):
//
//   loop l(i <- 0) {                     m <- n * n.
//     case i < n * n of ... }      =>    loop l(i <- 0) { case i < m of ... }
//
// A statement moves only if every path through the first iteration runs it, in
// one place or another, and if it may pass all that comes before it there. So
// nothing is speculated. `peel` deals with the other invariants.

#include "Loops/LoopFacts.h"
#include "Utils/FusedRuns.h"
#include "Utils/InPlaceUpdates.h"
#include "Utils/Interner.h"
#include "floey/IR/Edit.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// How many blocks are searched for a path that avoids a statement's copies.
static constexpr size_t SearchSize = 256;

namespace {

class Hoister {
public:
  Hoister(Function &F, PassContext &Context, const InPlaceUpdates &Updates,
          const FusedRuns &Fused)
      : F(F), Context(Context), Updates(Updates), Fused(Fused),
        Loops(Context, F, &Fused), Graph(Loops.Graph), Replaced(F) {}
  unsigned run();

private:
  /// The places, not yet covering every path, where one statement stands.
  struct Copies {
    SmallVector<std::pair<BlockId, unsigned>, 2> Places;
  };

  bool coverEveryPath(BlockId Header, const Copies &Found) const;
  void move(BlockId Header, const Copies &Found);
  void hoistFrom(BlockId Header);

  Function &F;
  PassContext &Context;
  const InPlaceUpdates &Updates;
  const FusedRuns &Fused;
  LoopFacts Loops;
  const FlowGraph &Graph;
  Substitution Replaced;
  DenseSet<std::pair<BlockId, unsigned>> Moved;
  unsigned NumHoisted = 0;
};

} // namespace

bool Hoister::coverEveryPath(BlockId Header, const Copies &Found) const {
  if (Loops.After.alwaysReaches(Header, Found.Places.back().first))
    return true;
  if (Found.Places.size() == 1 || Found.Places.size() > SearchSize)
    return false;
  SmallDenseSet<BlockId, 16> Seen;
  for (auto [B, Index] : Found.Places)
    Seen.insert(B);
  SmallVector<BlockId, 16> Pending = {Header};
  bool Escapes = false;
  while (!Pending.empty() && !Escapes)
    forEachTarget(F.Blocks[Pending.pop_back_val()].End, [&](BlockId To) {
      Escapes |= To == Header || !Graph.loopContains(Header, To) ||
                 Seen.size() > SearchSize;
      if (Seen.insert(To).second)
        Pending.push_back(To);
    });
  return !Escapes;
}

void Hoister::move(BlockId Header, const Copies &Found) {
  BlockId Preheader = preheaderOf(Graph, Header);
  auto [FirstBlock, FirstIndex] = Found.Places.front();
  const Decision &First = F.Blocks[FirstBlock].Run[FirstIndex];
  for (VarId Result : Fused.results(First))
    Loops.setHome(Result, Preheader);
  for (auto [B, Index] : drop_begin(Found.Places))
    for (auto [Old, New] :
         zip(Fused.results(F.Blocks[B].Run[Index]), Fused.results(First)))
      Replaced.set(Old, Atom::ofVariable(New));
  Moved.insert(Found.Places.begin(), Found.Places.end());
  Context.remark(Remark::Kind::Passed, "hoist", F, First,
                 "hoisted out of the loop", F.Blocks[Header].Loc);
  F.Blocks[Preheader].Run.push_back(First);
  ++NumHoisted;
}

void Hoister::hoistFrom(BlockId Header) {
  Interner Keys;
  std::vector<Copies> Candidates;
  // All that stands earlier in the order, which takes in all that runs earlier.
  Effects Before;
  for (BlockId Id : Loops.members(Header)) {
    if (Graph.loopOf(Id) != Header) {
      Before.merge(Loops.effects(Id));
      continue;
    }
    for (auto [Index, D] : enumerate(F.Blocks[Id].Run)) {
      Replaced.apply(D);
      Effects Does = Context.effects(F, D);
      if (Loops.repeatsIn(Does, Header) && Does.mayRiseAbove(Before) &&
          !Updates.isStep(D) &&
          all_of(D.Args, [&](Atom A) { return Loops.isOutside(A, Header); })) {
        Words Key = keyOf(F, D);
        Key.push_back(Fused.results(D).size());
        unsigned Number = Keys.idOf(Key);
        Candidates.resize(Keys.size());
        Candidates[Number].Places.push_back({Id, Index});
        if (coverEveryPath(Header, Candidates[Number])) {
          move(Header, std::exchange(Candidates[Number], {}));
          continue;
        }
      }
      Before.merge(Does);
    }
    Before.merge(Context.effects(F, F.Blocks[Id].End.Test));
  }
}

unsigned Hoister::run() {
  for (BlockId Header : reverse(Graph.loops()))
    hoistFrom(Header);
  if (NumHoisted == 0)
    return 0;
  for (BlockId Id : Graph.order()) {
    unsigned Index = 0;
    erase_if(F.Blocks[Id].Run,
             [&](const Decision &) { return Moved.contains({Id, Index++}); });
  }
  Replaced.apply(F, Graph);
  return NumHoisted;
}

bool floey::hoist(Function &F, PassContext &Context) {
  FlowGraph Graph(F);
  if (Graph.loops().empty())
    return false;
  InPlaceUpdates Updates(Context, F, &Graph);
  bool Added = addPreheaders(F, Graph);
  unsigned Hoisted = 0;
  {
    FusedRuns Fused(F);
    Hoisted = Hoister(F, Context, Updates, Fused).run();
  }
  if (Added && Hoisted == 0)
    collectEntries(F, Context);
  Context.count("hoist: decisions hoisted", Hoisted);
  return Hoisted != 0;
}
