// Peels the first trips of a loop where only they stand in the way of sparing
// work on all the others. Either a variable settles, and what depends on it
// becomes invariant:
//
//   loop l(k <- first, ...) {             ... f(first) ...
//     ... f(k) ...                  =>    loop l(...) { ... f(rest) ... }
//     exit l(rest, ...) }
//
// or each later trip can take a value over from one before it (predictive
// commoning), which `join-repeat` then sees to:
//
//   loop l(i <- 0) {                      ... f(a[0]) + f(a[1]) ...
//     ... f(a[i]) + f(a[i + 1]) ...  =>   loop l(i <- 1, left <- f(a[1])) {
//     exit l(i + 1) }                       ... left + f(a[i + 1]) ... }
//
// The value may be a state that lives in an array, for `thread` to turn into
// jumps. As nothing moves, no run does more, or fails sooner.

#include "Loops/LoopCopier.h"
#include "Loops/Settling.h"
#include "Reduce/Availability.h"
#include "floey/IR/Repair.h"
#include "floey/IR/SourceLoops.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// A loop of more blocks would not fit the budget.
static constexpr size_t LargestLoop = 400;

namespace {

struct Peeling {
  BlockId Header;
  unsigned Trips = 0;
  /// Why, for the remark.
  Decision Spared;
  bool Settles = false;
  /// Of a state that only some trips load: the block that does.
  BlockId UpTo = NoId;
  /// The parameters that no trip after the first changes, though it seems to.
  SmallVector<unsigned, 1> Kept;
};

class Planner {
public:
  Planner(const Function &F, PassContext &Context, const LoopFacts &Loops)
      : F(F), Context(Context), Loops(Loops), Graph(Loops.Graph),
        Known(F, Context, Graph) {}
  Peeling plan(BlockId Header);

private:
  bool isState(const Decision &Load, const Sources &Found,
               BlockId Header) const;
  void findCarried(BlockId B, Peeling &Plan, SmallVector<VarId> &SettledLoads);

  const Function &F;
  PassContext &Context;
  const LoopFacts &Loops;
  const FlowGraph &Graph;
  Availability Known;
};

} // namespace

/// Whether the loop branches on \p Load, and its stores decide that.
bool Planner::isState(const Decision &Load, const Sources &Found,
                      BlockId Header) const {
  const Atom Loaded = Atom::ofVariable(Load.Result);
  const ArrayRef<BlockId> Body = Graph.loopBlocks(Header);
  return Graph.isInnermost(Header) &&
         !Context.Types.mayHoldCells(F.Variables[Load.Result].Type) &&
         Context.sizeOf(F, Body) <= Context.Limits.StateMachineSize / 2 &&
         any_of(Found.Values, [&](Atom Value) { return Value != Loaded; }) &&
         all_of(Found.Values,
                [&](Atom Value) {
                  return Value == Loaded || Value.isConstant() ||
                         (!Known.Uses.definition(Value) &&
                          Known.Uses.blockOf(Value.variable()) != Header &&
                          !Loops.isOutside(Value, Header));
                }) &&
         any_of(Body, [&](BlockId B) {
           const BlockEnd &End = F.Blocks[B].End;
           return End.isCase() && End.Test.Args[0] == Loaded;
         });
}

void Planner::findCarried(BlockId B, Peeling &Plan,
                          SmallVector<VarId> &SettledLoads) {
  const BlockId Header = Plan.Header;
  for (const Decision &D : F.Blocks[B].Run) {
    if (!Known.isReplaceable(D) || Known.expressionOf(D).IsPolynomial ||
        !Known.mayHaveSources(D))
      continue;
    const std::optional<Sources> Found = Known.find(D, Header);
    if (!Found || Found->Trips == 0)
      continue;
    bool IsWanted = false;
    if (Found->IsShifted) {
      IsWanted = !Found->SkipsTrips &&
                 Known.isWorthCarrying(D, *Found, !Graph.isInnermost(Header));
    } else if (D.isLoad()) {
      IsWanted = isState(D, *Found, Header);
      if (all_equal(Found->Values) && !Found->SkipsTrips &&
          Loops.isOutside(Found->Values[0], Header))
        SettledLoads.push_back(D.Result);
    }
    if (IsWanted && Found->Trips > Plan.Trips) {
      Plan.Trips = Found->Trips;
      Plan.Spared = D;
      Plan.UpTo = Found->SkipsTrips ? B : NoId;
    }
  }
}

Peeling Planner::plan(BlockId Header) {
  Peeling Plan = {Header};
  SmallVector<VarId> SettledLoads;
  for (BlockId B : Loops.members(Header))
    if (Graph.loopOf(B) == Header)
      findCarried(B, Plan, SettledLoads);
  Settling Found = findSettling(F, Context, Loops, Known.Uses, Header,
                                SettledLoads, Availability::MostTrips);
  if (Found.Trips == 0)
    return Plan;
  return {Header,
          std::max(Plan.Trips, Found.Trips),
          Found.Costliest,
          /*Settles=*/true,
          NoId,
          std::move(Found.Kept)};
}

static bool carryOut(const Peeling &Plan, Function &F, PassContext &Context,
                     const LoopFacts &Loops) {
  const FlowGraph &Graph = Loops.Graph;
  const SourceLoc Loc = F.Blocks[Plan.Header].Loc;
  if (Plan.UpTo != NoId)
    return peelLoop(F, Context, Loops, {Plan.Header, Plan.UpTo, Plan.Spared});
  const unsigned Size = Context.sizeOf(F, Graph.loopBlocks(Plan.Header));
  if (!Context.spendOnLoop(F.Blocks[Plan.Header], Plan.Trips * Size,
                           /*GainsLittle=*/false)) {
    Context.remark(Remark::Kind::Missed, "peel-first", F, Plan.Spared,
                   "stays: peeling would copy more than the budget allows",
                   Loc);
    return false;
  }
  peelTrips(F, Graph, Plan.Header, Plan.Trips);
  for (BlockId From : Graph.predecessors(Plan.Header))
    if (Graph.isBackEdge(From, Plan.Header))
      for (unsigned I : Plan.Kept)
        F.Blocks[From].End.Test.Args[I] =
            Atom::ofVariable(F.Blocks[Plan.Header].Params[I]);

  const std::string Peeled =
      Plan.Trips == 1 ? "the first trip is peeled"
                      : std::to_string(Plan.Trips) + " trips are peeled";
  Context.remark(Remark::Kind::Passed, "peel-first", F, Plan.Spared,
                 (Plan.Settles ? "is invariant once "
                               : "is known from earlier trips once ") +
                     Peeled,
                 Loc);
  Context.count(Plan.Settles ? "peel-first: loops that settle"
                : Plan.Spared.isLoad()
                    ? "peel-first: loops that carry a load"
                    : "peel-first: loops that carry a value");
  return true;
}

static std::vector<Peeling> planAll(const Function &F, PassContext &Context,
                                    const LoopFacts &Loops) {
  Planner Plans(F, Context, Loops);
  std::vector<Peeling> All;
  // Inner loops come first. One around a loop that is peeled has to wait.
  for (BlockId Header : reverse(Loops.Graph.loops()))
    if (Loops.Graph.loopBlocks(Header).size() <= LargestLoop &&
        (All.empty() || !Loops.Graph.loopContains(Header, All.back().Header)))
      if (Peeling Plan = Plans.plan(Header); Plan.Trips != 0)
        All.push_back(std::move(Plan));
  return All;
}

bool floey::peelFirstTrips(Function &F, PassContext &Context) {
  if (Context.Limits.LoopGrowth == 0 || FlowGraph(F).loops().empty())
    return false;
  const LoopFacts Loops(Context, F);
  numberLoops(Context.M, F, Loops.Graph);
  bool Changed = false;
  for (const Peeling &Plan : planAll(F, Context, Loops))
    Changed |= carryOut(Plan, F, Context, Loops);
  if (!Changed)
    return false;
  repair(F);
  // At once, while the copies still spell their expressions as the loop does.
  reduceJoinedRepeats(F, Context);
  return true;
}
