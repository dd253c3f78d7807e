// Invariant code removal (thesis 5.3): hoisting, unswitching and peeling in
// rounds, until no invariant is left or the budget is spent.
//
// First each invariant diamond or inner loop is cut out as one decision. It is
// then hoisted whole, where unswitching its tests one by one would copy the
// loop for each.

#include "Loops/Invariant.h"
#include "Utils/Regions.h"
#include "floey/IR/Edit.h"
#include "floey/IR/SourceLoops.h"
#include "floey/Transforms/Passes.h"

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

static bool removeOneOf(InvariantList &Found, Function &F, PassContext &Context,
                        const LoopFacts &Loops, AllowedRemovals Allowed) {
  erase_if(Found, [&](const Invariant &I) {
    return !(I.How == Removal::Unswitch ? Allowed.Unswitch : Allowed.Peel);
  });
  // Rotating copies least, and may spare a peeling.
  auto Rank = [&](const Invariant &I) {
    return std::pair(I.How == Removal::Rotate,
                     Context.profit().costOf(F, I.What));
  };
  stable_sort(Found, [&](const Invariant &A, const Invariant &B) {
    return Rank(A) > Rank(B);
  });
  constexpr size_t MostTries = 8;
  for (const Invariant &I : ArrayRef(Found).take_front(MostTries)) {
    auto *Remove = I.How == Removal::Unswitch ? unswitchLoop
                   : I.How == Removal::Rotate ? rotateLoop
                                              : peelLoop;
    if (!Allowed.OnlyReports && Remove(F, Context, Loops, I))
      return true;
  }
  for (const Invariant &I : Found)
    if (I.How != Removal::Delay)
      Context.remark(Remark::Kind::Missed, I.IsTest ? "unswitch" : "peel", F,
                     I.What,
                     "is invariant, but stays: moving it would copy more of "
                     "the loop than the budget allows",
                     F.Blocks[I.Header].Loc);
  return false;
}

bool floey::removeOneInvariantEach(Function &F, PassContext &Context,
                                   AllowedRemovals Allowed) {
  FlowGraph Before(F);
  if (Before.loops().empty())
    return false;
  bool Added = addPreheaders(F, Before);
  LoopFacts Loops(Context, F);
  const FlowGraph &Graph = Loops.Graph;
  numberLoops(Context.M, F, Graph);
  DenseMap<BlockId, InvariantList> Found = findInvariants(F, Context, Loops);

  // The deepest loops run most, and so are served first. A loop waits for the
  // next call if one inside it changed.
  SmallVector<BlockId, 8> Headers(Graph.loops());
  stable_sort(Headers, [&](BlockId A, BlockId B) {
    return Graph.loopDepth(A) > Graph.loopDepth(B);
  });
  std::vector<bool> Waits(F.Blocks.size());
  bool Changed = false;
  for (BlockId Header : Headers)
    if (Waits[Header] ||
        removeOneOf(Found[Header], F, Context, Loops, Allowed)) {
      Changed = true;
      if (Graph.parentLoop(Header) != NoId)
        Waits[Graph.parentLoop(Header)] = true;
    }
  if (Changed)
    repair(F);
  else if (Added)
    collectEntries(F, Context);
  return Changed;
}

static bool runRounds(Function &F, PassContext &Context) {
  bool Changed = hoist(F, Context);
  AllowedRemovals All = {.Unswitch = true, .Peel = true};
  for (unsigned Round = 0;; ++Round) {
    All.OnlyReports = Round >= Budgets::turnsFor(Context.sizeOf(F));
    if (!removeOneInvariantEach(F, Context, All))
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
