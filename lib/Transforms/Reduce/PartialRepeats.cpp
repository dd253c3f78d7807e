// Partial redundancy elimination: a statement that some ways into an entry have
// computed moves up into the other ways, along with its operands.
//
//   [ True. print(x / d + 1). exit e        [ True. t <- x / d + 1. print(t).
//   | False. exit e ]                  =>     exit e(t)
//   entry e { return x / d + 1 }            | False. exit e(x / d + 1) ]
//                                           entry e(t: Int) { return t }
//
// That takes a statement which every path from the entry reaches, and which may
// pass all that lies between. For any other, the ways that have the value get
// their own copy of the code up to it, where `join-repeat` then removes it.

#include "Reduce/Availability.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Graft.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "floey/Analysis/PostDominators.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

/// How many dominators of a statement are tried as the entry, how many ways in
/// that may have, and how many nodes may lie between the two.
static constexpr unsigned MostDominators = 16, MostWaysIn = 32,
                          LongestWay = 400;

namespace {

struct Move {
  BlockId Join;
  /// The statements, operands first, each with its block.
  SmallVector<std::pair<BlockId, Decision>, 4> Tree;
  /// For each way in and each statement, its sources, if that way has it.
  std::vector<SmallVector<std::optional<Sources>, 0>> Ways;
};

struct Split {
  /// The ways in that have the value.
  SmallVector<BlockId, 2> From;
  /// From the statement's block back to the entry.
  SmallVector<BlockId, 4> Blocks;
  size_t Index;
};

class Planner {
public:
  Planner(const Function &F, PassContext &Context, const FlowGraph &Graph)
      : F(F), Context(Context), Graph(Graph), After(F, Graph),
        Known(F, Context, Graph), ClaimedValues(F.Variables.size()),
        ClaimedBlocks(F.Blocks.size()) {}
  void run();

  std::vector<Move> Moves;
  std::vector<Split> Splits;

private:
  bool findWay(Split &S, BlockId Join, Effects &Passed, unsigned &Size) const;
  bool planMove(ArrayRef<const Decision *> Tree, BlockId Join, size_t Lacking);
  bool planSplit(ArrayRef<const Decision *> Tree, Split S, unsigned Size);
  bool tryJoin(BlockId B, size_t Index, BlockId Join, bool AcceptsPart);
  bool tryJoins(BlockId B, size_t Index, bool AcceptsPart);

  const Function &F;
  PassContext &Context;
  const FlowGraph &Graph;
  const PostDominators After;
  Availability Known;
  /// Plans that overlap wait for the next round.
  std::vector<bool> ClaimedValues, ClaimedBlocks;
};

} // namespace

/// Adds the blocks from \p Join to the statement, and sums up what they do.
bool Planner::findWay(Split &S, BlockId Join, Effects &Passed,
                      unsigned &Size) const {
  SmallSetVector<BlockId, 8> Way(S.Blocks.begin(), S.Blocks.end());
  for (size_t I = 0; I != Way.size(); ++I) {
    const Block &B = F.Blocks[Way[I]];
    const ArrayRef<Decision> Run =
        ArrayRef(B.Run).take_front(I == 0 ? S.Index : B.Run.size());
    Size += Run.size() + 1;
    if (Size > LongestWay)
      return false;
    for (const Decision &D : Run) {
      Passed.merge(Known.Updates.effects(D));
      Size += Context.sizeOf(D) - 1;
    }
    if (I != 0)
      Passed.merge(Context.effects(F, B.End.Test));
    Passed.MayHang |= Graph.isLoopHeader(Way[I]);
    if (Way[I] != Join)
      Way.insert(Graph.predecessors(Way[I]).begin(),
                 Graph.predecessors(Way[I]).end());
  }
  S.Blocks.assign(Way.begin(), Way.end());
  return true;
}

bool Planner::planMove(ArrayRef<const Decision *> Tree, BlockId Join,
                       size_t Lacking) {
  unsigned Size = 0;
  for (const Decision *D : Tree)
    Size += Context.sizeOf(*D);
  if (!Context.spend(Growth::Reduce, (Lacking - 1) * Size))
    return false;
  Move &New = Moves.emplace_back(Move{Join});
  for (const Decision *D : Tree) {
    ClaimedValues[D->Result] = true;
    New.Tree.emplace_back(Known.Uses.blockOf(D->Result), *D);
  }
  for (BlockId From : Graph.predecessors(Join)) {
    auto &Way = New.Ways.emplace_back();
    for (const Decision *D : Tree)
      Way.push_back(Known.findBeforeJump(*D, From, Join));
  }
  Context.remark(Remark::Kind::Passed, "partial-repeat", F, *Tree.back(),
                 "moved up to the paths that lack its value");
  return true;
}

bool Planner::planSplit(ArrayRef<const Decision *> Tree, Split S,
                        unsigned Size) {
  const auto Touched = concat<BlockId>(S.From, S.Blocks);
  if (Size > Context.Limits.ThreadSize || !Moves.empty() ||
      any_of(Touched, [&](BlockId B) { return ClaimedBlocks[B]; }) ||
      none_of(Tree,
              [&](const Decision *D) {
                return Context.timeOf(F, *D) >= cost::Slow;
              }) ||
      !Context.spend(Growth::Reduce, Size + 2))
    return false;
  for (BlockId B : Touched)
    ClaimedBlocks[B] = true;
  for (const Decision *D : Tree)
    ClaimedValues[D->Result] = true;
  Splits.push_back(std::move(S));
  Context.remark(Remark::Kind::Passed, "partial-repeat", F, *Tree.back(),
                 "is skipped by the paths that have its value");
  return true;
}

/// With \p AcceptsPart, it is enough that some path to a way in has the value.
bool Planner::tryJoin(BlockId B, size_t Index, BlockId Join, bool AcceptsPart) {
  const Decision &Root = F.Blocks[B].Run[Index];
  const ArrayRef<BlockId> WaysIn = Graph.predecessors(Join);
  Split S = {{}, {B}, Index};
  for (BlockId From : WaysIn)
    if (Known.findBeforeJump(Root, From, Join))
      S.From.push_back(From);
  if (S.From.size() == WaysIn.size())
    return false;
  if (S.From.empty() && (!AcceptsPart || none_of(WaysIn, [&](BlockId From) {
        return Known.isPartlyKnown(Root, From, Join);
      })))
    return false;

  const Availability::Statements Tree = Known.treeOf(Root, Join);
  Effects Passed;
  unsigned Size = 0;
  if (Tree.empty() || !findWay(S, Join, Passed, Size) ||
      !Context.profit().isWorthSparing(Known.sparing(Tree, B)))
    return false;
  // A store that the statement does not read cannot be seen once it has failed.
  // Where it can, what may fail counts as reading it.
  const ArraySet Stored = std::exchange(Passed.Writes, {});
  bool MayRise = After.alwaysReaches(Join, B);
  for (const Decision *D : Tree) {
    const Effects Does = Context.effects(F, *D);
    if (ClaimedValues[D->Result] || Does.Reads.intersects(Stored) ||
        Context.Types.mayHoldCells(F.Variables[D->Result].Type))
      return false;
    MayRise &= Does.mayRiseAbove(Passed) && (!Does.MayStop || Stored.empty());
  }
  if (MayRise)
    return Splits.empty() &&
           planMove(Tree, Join, WaysIn.size() - S.From.size());
  return !S.From.empty() && planSplit(Tree, std::move(S), Size);
}

bool Planner::tryJoins(BlockId B, size_t Index, bool AcceptsPart) {
  BlockId Join = B;
  for (unsigned Steps = 0;
       Steps != MostDominators && Join != StartBlock && Join != Graph.loopOf(B);
       ++Steps, Join = Graph.dominator(Join)) {
    const size_t WaysIn = Graph.predecessors(Join).size();
    if (WaysIn > 1 && WaysIn <= MostWaysIn && !Graph.isLoopHeader(Join) &&
        Graph.loopOf(Join) == Graph.loopOf(B) &&
        tryJoin(B, Index, Join, AcceptsPart))
      return true;
  }
  return false;
}

void Planner::run() {
  for (BlockId B : reverse(Graph.order()))
    for (size_t Index = F.Blocks[B].Run.size(); Index-- != 0;) {
      const Decision &D = F.Blocks[B].Run[Index];
      if (!Known.isReplaceable(D) || ClaimedValues[D.Result] ||
          !Known.mayHaveSources(D) ||
          (D.isCall() && F.tailCall(F.Blocks[B]) == &D))
        continue;
      // A slow one may move up just to get near an entry that is no dominator.
      if (!tryJoins(B, Index, /*AcceptsPart=*/false) &&
          Context.timeOf(F, D) >= cost::Slow)
        tryJoins(B, Index, /*AcceptsPart=*/true);
    }
}

static void apply(Function &F, const FlowGraph &Graph, const Move &Planned) {
  const ArrayRef<BlockId> WaysIn = Graph.predecessors(Planned.Join);
  for (auto [I, Statement] : enumerate(Planned.Tree)) {
    const auto &[Home, D] = Statement;
    AtomList Values;
    for (auto [From, Way] : zip_equal(WaysIn, Planned.Ways)) {
      if (const std::optional<Sources> &Found = Way[I]) {
        Values.push_back(Found->bring(F, Graph, D.Result));
        continue;
      }
      Decision Copy = D;
      const AtomList Args = argsBeforeJump(F, D.Args, From, Planned.Join);
      Copy.Args.assign(Args.begin(), Args.end());
      Copy.Result = cloneVariable(F, D.Result);
      Values.push_back(Atom::ofVariable(Copy.Result));
      F.Blocks[From].Run.push_back(std::move(Copy));
    }
    // As a parameter, it is passed on to the statements that follow.
    erase_if(F.Blocks[Home].Run, [Result = D.Result](const Decision &Old) {
      return Old.Result == Result;
    });
    F.Blocks[Planned.Join].Params.push_back(D.Result);
    for (auto [From, Value] : zip_equal(WaysIn, Values))
      F.Blocks[From].End.Test.Args.push_back(Value);
  }
}

static void apply(Function &F, const Split &Planned) {
  const BlockId Last = Planned.Blocks.front();
  const BlockId Rest = splitAfter(F, Last, Planned.Index);
  F.Blocks[Rest].Params.clear();
  F.Blocks[Last].End = BlockEnd::exit(Rest, {});
  const BlockMap Copies = copyBlocks(F, Planned.Blocks);
  for (BlockId From : Planned.From)
    retarget(F.Blocks[From].End, Copies);
}

bool floey::reducePartialRepeats(Function &F, PassContext &Context) {
  const FlowGraph Graph(F);
  if (none_of(Graph.order(), [&](BlockId B) {
        return Graph.predecessors(B).size() > 1 && !Graph.isLoopHeader(B);
      }))
    return false;
  Planner Plans(F, Context, Graph);
  Plans.run();
  for (const Move &Planned : Plans.Moves)
    apply(F, Graph, Planned);
  for (const Split &Planned : Plans.Splits)
    apply(F, Planned);
  Context.count("partial-repeat: statements moved up", Plans.Moves.size());
  Context.count("partial-repeat: entries copied", Plans.Splits.size());
  if (Plans.Splits.empty())
    return !Plans.Moves.empty();
  repair(F);
  reduceJoinedRepeats(F, Context);
  return true;
}
