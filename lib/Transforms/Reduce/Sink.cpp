// Elimination factoring for decisions with one arm (thesis 5.2.5), without the
// copying and rolling back: a statement goes straight to the blocks that need
// it, through entries and past loops, if some path then does without it.
//
//   y <- f(x).                          case a of
//   case a of                           [ True. return f(x) + 1
//   [ True. return y + 1          =>    | False. return 0 ]
//   | False. return 0 ]
//
// It never enters a loop, and goes to several places only if no path meets two
// of them. A load stops short of a store to its array, and a reader of cells
// short of what could reuse them.

#include "Utils/FusedRuns.h"
#include "Utils/InPlaceUpdates.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "floey/Analysis/PostDominators.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// How many blocks one question about paths may visit before it gives up.
static constexpr unsigned SearchSize = 128;
/// How many forks deep the uses of one statement are told apart.
static constexpr unsigned MostForks = 32;

namespace {

using Places = SmallVector<BlockId, 2>;

/// What a stretch of code does that holds statements back.
struct Barrier {
  ArraySet Writes;
  bool ReusesCells = false;

  void merge(const Barrier &Other) {
    Writes.merge(Other.Writes);
    ReusesCells |= Other.ReusesCells;
  }
};

class Sinker {
public:
  Sinker(Function &F, PassContext &Context, const InPlaceUpdates &Updates,
         const FusedRuns &Fused)
      : F(F), Context(Context), Updates(Updates), Fused(Fused), Graph(F),
        After(F, Graph), UsedIn(F.Variables.size()), Arrivals(F.Blocks.size()),
        Barriers(F.Blocks.size()), Costs(F.Variables.size(), {NoId, 0}),
        NumUses(F.Variables.size()), FollowsSlowWork(F.Variables.size()) {}

  void run();
  bool Changed = false, Copied = false;

private:
  void findCosts();
  void sinkFrom(BlockId B);
  void place(const Decision &D, BlockId In);
  unsigned costWithOperands(const Decision &D) const;
  bool isCopiedPastExit(ArrayRef<BlockId> Uses) const;
  bool isWorthSinking(const Decision &D, ArrayRef<BlockId> Uses) const;
  Places destinations(const Decision &D, const Effects &Does, Places Uses);
  bool spread(ArrayRef<BlockId> Uses, BlockId Top, unsigned Forks, Places &Out);
  BlockId outsideLoops(BlockId B) const;
  bool areExclusive(ArrayRef<BlockId> Targets) const;
  bool canAllBeAvoided(BlockId From, ArrayRef<BlockId> Targets) const;
  bool isBlockedBetween(BlockId Above, BlockId Below, unsigned &Steps) const;
  BlockId furthestToward(BlockId Target) const;
  bool holdsBack(const Barrier &B) const {
    return Reads.intersects(B.Writes) || (ReadsCells && B.ReusesCells);
  }
  bool savesWork(BlockId Target) const {
    return Graph.loopOf(Target) != Graph.loopOf(Home) ||
           !After.alwaysReaches(Home, Target);
  }

  Function &F;
  PassContext &Context;
  const InPlaceUpdates &Updates;
  const FusedRuns &Fused;
  FlowGraph Graph;
  PostDominators After;
  /// By variable; complete by the time its binding is looked at.
  std::vector<Places> UsedIn;
  /// By block, last first.
  std::vector<std::vector<Decision>> Arrivals;
  /// By block, of what has been placed so far; and of all blocks together.
  std::vector<Barrier> Barriers;
  Barrier Anywhere;
  /// By variable, its block and costWithOperands().
  std::vector<std::pair<BlockId, unsigned>> Costs;
  std::vector<unsigned> NumUses;
  /// By variable: whether its one use is all that a loop or recursion runs for.
  std::vector<bool> FollowsSlowWork;

  /// The statement at hand.
  BlockId Home = StartBlock;
  ArraySet Reads;
  bool ReadsCells = false;
};

} // namespace

/// The nearest dominator of \p B that is in no loop that Home is not in.
BlockId Sinker::outsideLoops(BlockId B) const {
  while (Graph.loopOf(B) != NoId && !Graph.loopContains(Graph.loopOf(B), Home))
    B = Graph.dominator(Graph.loopOf(B));
  return B;
}

bool Sinker::areExclusive(ArrayRef<BlockId> Targets) const {
  unsigned Last = 0;
  for (BlockId B : Targets)
    Last = std::max(Last, Graph.position(B));
  SmallDenseSet<BlockId, 16> Seen;
  SmallVector<BlockId, 16> Pending(Targets);
  while (!Pending.empty()) {
    BlockId B = Pending.pop_back_val();
    const BlockEnd &End = F.Blocks[B].End;
    for (unsigned I = 0; I != End.numSuccessors(); ++I) {
      BlockId To = End.successor(I);
      if (Graph.isBackEdge(B, To) || Graph.position(To) > Last)
        continue;
      if (is_contained(Targets, To) || Seen.size() > SearchSize)
        return false;
      if (Seen.insert(To).second)
        Pending.push_back(To);
    }
  }
  return true;
}

bool Sinker::canAllBeAvoided(BlockId From, ArrayRef<BlockId> Targets) const {
  SmallDenseSet<BlockId, 16> Seen(Targets.begin(), Targets.end());
  SmallVector<BlockId, 16> Pending = {From};
  while (!Pending.empty() && Seen.size() < SearchSize) {
    BlockId B = Pending.pop_back_val();
    const BlockEnd &End = F.Blocks[B].End;
    if (End.numSuccessors() == 0 || !Graph.dominates(From, B) ||
        (End.isExit() && Graph.isBackEdge(B, End.Target) &&
         Graph.loopContains(End.Target, Home)))
      return true;
    for (unsigned I = 0; I != End.numSuccessors(); ++I)
      if (Seen.insert(End.successor(I)).second)
        Pending.push_back(End.successor(I));
  }
  return !Pending.empty();
}

/// Adds blocks, at or below \p Top, that between them dominate \p Uses. Those
/// are in the order of the dominator tree.
bool Sinker::spread(ArrayRef<BlockId> Uses, BlockId Top, unsigned Forks,
                    Places &Out) {
  BlockId Fork = Graph.commonDominator(Uses.front(), Uses.back());
  if (Fork != Uses.front() && Forks != 0) {
    Places Below;
    bool Fits = true;
    for (ArrayRef<BlockId> Rest = Uses; Fits && !Rest.empty();) {
      BlockId Next = Graph.dominatedToward(Fork, Rest.front());
      ArrayRef<BlockId> Group =
          Rest.take_while([&](BlockId B) { return Graph.dominates(Next, B); });
      Fits = spread(Group, Next, Forks - 1, Below) &&
             Below.size() <= Context.Limits.SinkCopies;
      Rest = Rest.drop_front(Group.size());
    }
    if (Fits && areExclusive(Below) && canAllBeAvoided(Fork, Below)) {
      append_range(Out, Below);
      return true;
    }
  }
  Out.push_back(outsideLoops(Fork));
  return Graph.dominates(Top, Out.back());
}

/// Looks at what runs after the end of \p Above and before \p Below.
bool Sinker::isBlockedBetween(BlockId Above, BlockId Below,
                              unsigned &Steps) const {
  SmallDenseSet<BlockId, 16> Seen = {Above};
  SmallVector<BlockId, 16> Pending(Graph.predecessors(Below));
  while (!Pending.empty())
    if (BlockId B = Pending.pop_back_val(); Seen.insert(B).second) {
      if (holdsBack(Barriers[B]) || ++Steps > SearchSize)
        return true;
      append_range(Pending, Graph.predecessors(B));
    }
  return false;
}

BlockId Sinker::furthestToward(BlockId Target) const {
  if (!holdsBack(Anywhere))
    return Target;
  BlockId At = Home;
  unsigned Steps = 0;
  while (At != Target && (At == Home || !holdsBack(Barriers[At]))) {
    BlockId Next = Graph.dominatedToward(At, Target);
    ++Steps;
    if (Steps > SearchSize || isBlockedBetween(At, Next, Steps))
      break;
    At = Next;
  }
  return outsideLoops(At);
}

/// The cost of \p D with what its own block computes for it, and what its loop
/// computes for it alone, up to a point.
unsigned Sinker::costWithOperands(const Decision &D) const {
  unsigned Cost = Context.profit().costOf(F, D);
  for (Atom Operand : D.Args)
    if (Operand.isVariable())
      if (const auto [In, Own] = Costs[Operand.variable()];
          In == Home || (In != NoId && Graph.loopOf(In) == Graph.loopOf(Home) &&
                         NumUses[Operand.variable()] == 1))
        Cost += Own;
  return std::min(Cost, cost::Misprediction);
}

void Sinker::findCosts() {
  for (BlockId B : Graph.order())
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (Atom Operand : D.Args)
        if (Operand.isVariable())
          ++NumUses[Operand.variable()];
    });
  for (BlockId B : Graph.order()) {
    Home = B;
    if (Graph.loopOf(B) != NoId)
      for (const Decision &D : F.Blocks[B].Run)
        if (!D.isCall() || !Context.effects(F, D).hasEffect())
          for (VarId Result : Fused.results(D)) {
            Costs[Result] = {B, costWithOperands(D)};
            FollowsSlowWork[Result] =
                NumUses[Result] == 1 &&
                (!Context.profit().takesBoundedTime(F, D) ||
                 any_of(D.Args, [&](Atom A) {
                   return A.isVariable() && FollowsSlowWork[A.variable()];
                 }));
          }
  }
}

/// Whether some of \p Uses follow Home's loop, and every trip reaches one.
bool Sinker::isCopiedPastExit(ArrayRef<BlockId> Uses) const {
  const BlockId Loop = Graph.loopOf(Home);
  auto IsInside = [&](BlockId B) { return Graph.loopContains(Loop, B); };
  return !all_of(Uses, IsInside) &&
         all_of(Graph.predecessors(Loop), [&](BlockId From) {
           return !IsInside(From) || any_of(Uses, [&](BlockId B) {
             return Graph.dominates(B, From);
           });
         });
}

bool Sinker::isWorthSinking(const Decision &D, ArrayRef<BlockId> Uses) const {
  if (Graph.loopOf(Home) == NoId)
    return true;
  const bool IsCopied = Uses.size() <= SearchSize && isCopiedPastExit(Uses);
  // Even a load goes, if a call or a loop can then follow it.
  const bool HoldsSlowWork =
      D.isLoad() && any_of(D.Args, [&](Atom A) {
        return A.isVariable() && FollowsSlowWork[A.variable()];
      });
  auto IsWorthIt = [&](BlockId B) {
    if (HoldsSlowWork || Graph.loopOf(B) != Graph.loopOf(Home))
      return true;
    bool IsTrivial = F.Blocks[B].End.isExit() && F.Blocks[B].Run.size() <= 2 &&
                     Arrivals[B].empty();
    return Context.profit().isWorthSinking(
        D, {costWithOperands(D), IsTrivial, IsCopied});
  };
  return all_of(Uses, IsWorthIt);
}

Places Sinker::destinations(const Decision &D, const Effects &Does,
                            Places Uses) {
  if (is_contained(Uses, Home))
    return {};
  sort(Uses, [&](BlockId A, BlockId B) {
    return Graph.treeIndex(A) < Graph.treeIndex(B);
  });
  Uses.erase(llvm::unique(Uses), Uses.end());
  Reads = Does.Reads;
  ReadsCells = readsCells(Context, F, D);
  BlockId Common =
      outsideLoops(Graph.commonDominator(Uses.front(), Uses.back()));
  auto Refuse = [&] {
    if (savesWork(Common))
      Context.remark(Remark::Kind::Missed, "sink", F, D,
                     Reads.empty()
                         ? "stays ahead of what could update its data in place"
                         : "stays ahead of a store to what it reads");
    return Places();
  };
  if (holdsBack(Barriers[Home]))
    return Refuse();
  if (!isWorthSinking(D, Uses))
    return {};

  Places Targets;
  spread(Uses, Home, MostForks, Targets);
  if (Targets.size() > 1 &&
      all_of(Targets, [&](BlockId B) { return furthestToward(B) == B; }) &&
      Context.spend(Growth::Sink, (Targets.size() - 1) * Context.sizeOf(D)))
    return Targets;
  BlockId Target = furthestToward(Common);
  return savesWork(Target) ? Places{Target} : Refuse();
}

void Sinker::place(const Decision &D, BlockId In) {
  for (Atom Operand : D.Args)
    if (Operand.isVariable())
      if (Places &Uses = UsedIn[Operand.variable()];
          Uses.empty() || Uses.back() != In)
        Uses.push_back(In);
  Barrier Own = {Updates.effects(D).Writes, mayReuseCells(Context, F, D)};
  Barriers[In].merge(Own);
  Anywhere.merge(Own);
}

void Sinker::sinkFrom(BlockId B) {
  Home = B;
  place(F.Blocks[B].End.Test, B);
  std::vector<Decision> Staying;
  Staying.reserve(F.Blocks[B].Run.size());
  for (Decision &D : reverse(F.Blocks[B].Run)) {
    Places Targets;
    if (Effects Does = Context.effects(F, D); !Does.hasEffect()) {
      Places Uses;
      for (VarId Result : Fused.results(D))
        append_range(Uses, UsedIn[Result]);
      if (Uses.empty()) {
        Context.count("sink: unused decisions removed");
        Context.remark(Remark::Kind::Passed, "sink", F, D,
                       "removed: nothing needs it");
        Changed = true;
        continue;
      }
      Targets = destinations(D, Does, std::move(Uses));
    }
    if (Targets.empty()) {
      place(D, B);
      Staying.push_back(std::move(D));
      continue;
    }
    Context.count("sink: decisions sunk");
    Context.remark(Remark::Kind::Passed, "sink", F, D,
                   "sunk to the paths that need it");
    for (BlockId Target : Targets) {
      place(D, Target);
      Arrivals[Target].push_back(D);
    }
    Changed = true;
    Copied |= Targets.size() > 1;
  }
  std::reverse(Staying.begin(), Staying.end());
  F.Blocks[B].Run = std::move(Staying);
}

void Sinker::run() {
  findCosts();
  for (BlockId B : reverse(Graph.order()))
    sinkFrom(B);
  for (BlockId B : Graph.order())
    F.Blocks[B].Run.insert(F.Blocks[B].Run.begin(), Arrivals[B].rbegin(),
                           Arrivals[B].rend());
}

bool floey::sink(Function &F, PassContext &Context) {
  if (F.Blocks.size() == 1)
    return false;
  bool Changed = false, Copied = false;
  {
    InPlaceUpdates Updates(Context, F);
    FusedRuns Fused(F);
    Sinker Pass(F, Context, Updates, Fused);
    Pass.run();
    Changed = Pass.Changed;
    Copied = Pass.Copied;
  }
  if (Copied)
    repair(F);
  return Changed;
}
