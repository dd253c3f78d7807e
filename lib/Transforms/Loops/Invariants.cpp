// Invariant code removal (thesis 5.3): hoisting, unswitching and peeling in
// rounds, until no invariant is left or the budget is spent.
//
// First each invariant diamond or inner loop is cut out as one decision. It is
// then hoisted whole, where unswitching its tests one by one would copy the
// loop for each.

#include "Loops/LoopFacts.h"
#include "Loops/Peel.h"
#include "Passes.h"
#include "Utils/Regions.h"
#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {

class InvariantRegions {
public:
  InvariantRegions(const Function &F, const PassContext &Context,
                   const LoopFacts &Loops)
      : F(F), Context(Context), Loops(Loops), Graph(Loops.Graph),
        Finder(F, Graph), InvariantIn(F.Variables.size(), NoId),
        Taken(F.Blocks.size()) {}

  std::vector<Region> find();

private:
  bool isInvariant(Atom A, BlockId Header) const {
    return Loops.isOutside(A, Header) || InvariantIn[A.variable()] == Header;
  }
  std::optional<Region> regionAt(BlockId B, bool IsLoop, BlockId Header);
  void take(Region R, BlockId Header);
  void searchLoop(BlockId Header);

  const Function &F;
  const PassContext &Context;
  const LoopFacts &Loops;
  const FlowGraph &Graph;
  RegionFinder Finder;
  std::vector<BlockId> InvariantIn;
  std::vector<bool> Taken;
  std::vector<Region> Regions;
};

} // namespace

std::optional<Region> InvariantRegions::regionAt(BlockId B, bool IsLoop,
                                                 BlockId Header) {
  auto IsOwn = [&](Atom A) {
    BlockId Home = Loops.homeOf(A.variable());
    return Graph.dominates(B, Home) && (IsLoop || Home != B);
  };
  auto Allows = [&](const Decision &D) {
    return Loops.repeatsIn(Context.effects(F, D), Header) &&
           all_of(D.Args,
                  [&](Atom A) { return isInvariant(A, Header) || IsOwn(A); });
  };
  if (IsLoop && !all_of(F.Blocks[preheaderOf(Graph, B)].End.Test.Args,
                        [&](Atom A) { return isInvariant(A, Header); }))
    return std::nullopt;
  std::optional<Region> R = Finder.closedAt(B, IsLoop, Allows);
  if (R && Graph.loopContains(Header, R->WaysOut[0]))
    return R;
  return IsLoop ? Finder.loopAt(B, Allows) : std::nullopt;
}

void InvariantRegions::take(Region R, BlockId Header) {
  auto Mark = [&](VarId Var) { InvariantIn[Var] = Header; };
  for (BlockId B : drop_begin(R.Blocks, R.IsLoop ? 0 : 1)) {
    Taken[B] = true;
    for_each(F.Blocks[B].Params, Mark);
    for (const Decision &D : F.Blocks[B].Run)
      Mark(D.Result);
  }
  for (BlockId Out : R.WaysOut)
    if (Graph.dominates(R.Start, Out) && !Graph.isLoopHeader(Out))
      for_each(F.Blocks[Out].Params, Mark);
  Regions.push_back(std::move(R));
}

void InvariantRegions::searchLoop(BlockId Header) {
  for (BlockId B : Loops.members(Header)) {
    if (Taken[B])
      continue;
    bool IsInnerLoop = Graph.loopOf(B) != Header;
    if (!IsInnerLoop)
      for (const Decision &D : F.Blocks[B].Run)
        if (Loops.repeatsIn(Context.effects(F, D), Header) &&
            all_of(D.Args, [&](Atom A) { return isInvariant(A, Header); }))
          InvariantIn[D.Result] = Header;
    if (IsInnerLoop || F.Blocks[B].End.Arms.size() > 1)
      if (std::optional<Region> R = regionAt(B, IsInnerLoop, Header))
        take(std::move(*R), Header);
  }
}

std::vector<Region> InvariantRegions::find() {
  for (BlockId Header : Graph.loops())
    if (!Taken[Header])
      searchLoop(Header);
  return std::move(Regions);
}

static bool runRounds(Function &F, PassContext &Context) {
  bool Changed = hoist(F, Context);
  PeelMethods All = {.Unswitch = true, .Peel = true};
  for (unsigned Round = 0;; ++Round) {
    All.OnlyReports = Round >= Budgets::turnsFor(Context.sizeOf(F));
    if (!copyLoops(F, Context, All))
      return Changed;
    Changed = true;
    reduceRepeats(F, Context);
    normalize(F, Context);
    hoist(F, Context);
  }
}

static bool removeInvariantsAt(Function &F, PassContext &Context,
                               unsigned Level) {
  // Each level copies what is below it once more.
  constexpr unsigned MostLevels = 8;
  FlowGraph Graph(F);
  if (Graph.loops().empty())
    return false;
  Function Trial = F;
  addPreheaders(Trial, Graph);
  LoopFacts Loops(Context, Trial);
  std::vector<Region> Regions;
  if (Level < MostLevels)
    Regions = InvariantRegions(Trial, Context, Loops).find();

  Outliner Cut(Context);
  bool Changed = false;
  if (!Regions.empty()) {
    Cut.cutOut(Trial, Loops.Graph, Regions);
    normalize(Trial, Context);
    for (FunctionId Id : Cut.operations())
      Changed |=
          removeInvariantsAt(Context.M.Functions[Id], Context, Level + 1);
  }
  Changed |= runRounds(Trial, Context);
  if (Changed) {
    Cut.putBack(Trial);
    F = std::move(Trial);
  }
  return Changed;
}

bool floey::removeInvariants(Function &F, PassContext &Context) {
  return removeInvariantsAt(F, Context, 0);
}
