// Loop reduction (thesis 5.2.6): a test is pushed into the loops under its
// arms. One loop does what they have in common, and the test is made only when
// a trip gets to where they differ, whichever trip that is:
//
//   case costly(n) of                  loop l(i <- 0) {
//   [ True. loop a(i <- 0) {             A. case rare(i) of
//       A. case rare(i) of               [ False. exit l(i + 1)
//       [True. B | False. ...] }   =>    | True. case costly(n) of
//   | False. loop b(i <- 0) {              [ True. B. loop a(...) { ... }
//       A. case rare(i) of                 | False. C. loop b(...) { ... } ] ]
//       [True. C | False. ...] } ]     }
//
// The thesis leaves the test in the merged loop, for peeling to remove. Here
// each arm at once ends its trip in a copy and goes on in its own loop, so the
// test never runs twice, whatever budget is left. `sink` then moves what the
// test needs down to it.
//
// Lockstep.cpp finds the common part. A statement is pushed into a loop by
// Peel.cpp, and `reduce` reorders the tests of a first trip.

#include "Loops/Lockstep.h"
#include "Utils/Regions.h"
#include "floey/IR/Repair.h"
#include "floey/IR/SourceLoops.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

#include <map>

using namespace floey;
using namespace llvm;

/// The searches in one function end after so many steps a node, and some more.
static constexpr size_t StepsPerNode = 64, SpareSteps = 50000;
/// How deep the operands of a test are counted towards its cost.
static constexpr unsigned DeepestOperand = 8;

namespace {

class LoopReducer {
public:
  LoopReducer(Function &F, PassContext &Context, const FlowGraph &Graph)
      : F(F), Context(Context), Graph(Graph), Updates(Context, F, &Graph),
        Fuel(SpareSteps + StepsPerNode * Context.sizeOf(F)) {}
  bool run();

private:
  struct Rewrite {
    BlockId Test, Merged, Loop;
  };

  unsigned costOfTest(const UseAnalysis &Uses, const Decision &D,
                      const Effects &Passed, unsigned Depth) const;
  bool isOnlyResultOfLoop(const UseAnalysis &Uses, VarId Var,
                          const Effects &Passed) const;
  BlockId resume(BlockId To, BlockId Loop);
  void handOver(const ArmState &A, Block &Into);
  void endMergedCode(const MergedArms &Merged);
  void tryTest(const UseAnalysis &Uses);

  Function &F;
  PassContext &Context;
  const FlowGraph &Graph;
  InPlaceUpdates Updates;
  size_t Fuel;
  DenseSet<BlockId> Rewritten;
  SmallVector<Rewrite, 2> Rewrites;

  /// The test at hand, and by loop the copy in which its arms end a trip.
  BlockId Test = NoId;
  std::map<BlockId, BlockMap> Tails;
};

} // namespace

/// Whether an earlier loop that could sink past \p Passed runs just for one use
/// of \p Var.
bool LoopReducer::isOnlyResultOfLoop(const UseAnalysis &Uses, VarId Var,
                                     const Effects &Passed) const {
  BlockId Loop = Graph.loopOf(Uses.blockOf(Var));
  if (Loop == NoId || Graph.loopContains(Loop, Test) ||
      Graph.parentLoop(Loop) != Graph.loopOf(Test))
    return false;
  unsigned AllUses = 0, InnerUses = 0;
  for (BlockId B : Graph.loopBlocks(Loop)) {
    if (!Context.effects(F, F.Blocks[B]).maySinkBelow(Passed))
      return false;
    for (VarId Param : F.Blocks[B].Params)
      AllUses += Uses.numUses(Param);
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      AllUses += D.Result == NoId ? 0 : Uses.numUses(D.Result);
      InnerUses += count_if(D.Args, [&](Atom A) {
        return A.isVariable() &&
               Graph.loopContains(Loop, Uses.blockOf(A.variable()));
      });
    });
  }
  return AllUses == InnerUses + 1;
}

/// The cost of \p D with all that could follow it past \p Passed.
unsigned LoopReducer::costOfTest(const UseAnalysis &Uses, const Decision &D,
                                 const Effects &Passed, unsigned Depth) const {
  if (!Context.effects(F, D).maySinkBelow(Passed))
    return 0;
  unsigned Cost = Context.profit().costOf(F, D);
  for (Atom Operand : D.Args)
    if (const Decision *Source = Uses.definition(Operand);
        Source && Depth != 0 && Uses.numUses(Operand.variable()) == 1 &&
        Graph.loopOf(Uses.blockOf(Operand.variable())) == Graph.loopOf(Test))
      Cost += costOfTest(Uses, *Source, Passed, Depth - 1);
    else if (Operand.isVariable() &&
             isOnlyResultOfLoop(Uses, Operand.variable(), Passed))
      Cost += cost::Unbounded;
  return Cost;
}

/// Where a jump to \p To leads from a trip of \p Loop that the merged code
/// began. A loop has one way in, so such a trip ends in a copy.
BlockId LoopReducer::resume(BlockId To, BlockId Loop) {
  while (Loop != NoId && (Loop == To || !Graph.loopContains(Loop, To)))
    Loop = Graph.parentLoop(Loop);
  if (Loop == NoId || Graph.loopContains(Loop, Test))
    return To;
  auto [It, IsNew] = Tails.try_emplace(Loop);
  if (IsNew) {
    ArrayRef<BlockId> Body = Graph.loopBlocks(Loop).drop_front();
    It->second = copyBlocks(F, Body);
    for (BlockId B : Body) {
      BlockEnd End = F.Blocks[B].End;
      forEachTarget(End, [&](BlockId &Next) { Next = resume(Next, Loop); });
      F.Blocks[It->second.at(B)].End = std::move(End);
    }
  }
  return It->second.at(To);
}

/// Has \p Into go on in the arm's own code.
void LoopReducer::handOver(const ArmState &A, Block &Into) {
  for (auto [Var, Value] : A.Values)
    Into.Run.push_back(makeCopy(Var, Value));
  append_range(Into.Run, A.Pending);
  Into.End = F.Blocks[A.At].End;
  forEachTarget(Into.End,
                [&](BlockId &To) { To = resume(To, Graph.loopOf(A.At)); });
}

void LoopReducer::endMergedCode(const MergedArms &Merged) {
  Tails.clear();
  for (const OpenEnd &Open : Merged.Divergences) {
    BlockEnd End = F.Blocks[Test].End;
    for (auto [Taken, A] : zip(End.Arms, Open.Arms)) {
      Block Own = {F.Blocks[Taken.Target].Params};
      handOver(A, Own);
      Taken.Target = F.addBlock(std::move(Own));
    }
    F.Blocks[Open.Block].End = std::move(End);
  }
  for (const OpenEnd &Open : Merged.Joins) {
    // The label needs nothing that is pending.
    Block B = F.Blocks[Open.Block];
    handOver({Open.Arms[0].At, {}, Open.Arms[0].Values}, B);
    F.Blocks[Open.Block] = std::move(B);
  }
}

void LoopReducer::tryTest(const UseAnalysis &Uses) {
  size_t NumVariables = F.Variables.size();
  std::optional<MergedArms> Merged =
      mergeArms(F, Context, {Graph, Uses, Updates}, Test, Fuel);
  if (!Merged)
    return;
  unsigned Cost =
      costOfTest(Uses, F.Blocks[Test].End.Test, Merged->Does, DeepestOperand);
  // A test above one that is being rewritten waits for the next round.
  if (none_of(Merged->Covered,
              [&](BlockId B) { return Rewritten.contains(B); }) &&
      Context.profit().isWorthMerging(F, Graph.loopBlocks(Merged->Loop),
                                      Cost)) {
    endMergedCode(*Merged);
    unsigned Size = 0;
    for (const Block &B : drop_begin(F.Blocks, Merged->Start))
      Size += Context.sizeOf(B) - count_if(B.Run, [](const Decision &D) {
                return D.Op.Code == Opcode::Copy;
              });
    if (Context.spendOnLoop(F.Blocks[Merged->Loop], Size, Cost < cost::Slow)) {
      Rewritten.insert(Test);
      Rewrites.push_back({Test, Merged->Start, Merged->Loop});
      return;
    }
    Context.remark(Remark::Kind::Missed, "reduce-loops", F,
                   F.Blocks[Test].End.Test,
                   "decides little in the loops under it, but merging them "
                   "would copy more than the budget allows",
                   F.Blocks[Merged->Loop].Loc);
  }
  F.Blocks.resize(Merged->Start);
  F.Variables.resize(NumVariables);
}

bool LoopReducer::run() {
  // It points into runs, which adding a block may move.
  const Function Before = F;
  UseAnalysis Uses(Before, Graph);
  size_t NumBlocks = F.Blocks.size();
  for (BlockId B : reverse(Graph.order()))
    if (const BlockEnd &End = F.Blocks[B].End;
        End.Arms.size() > 1 && !Context.effects(F, End.Test).hasEffect()) {
      Test = B;
      tryTest(Uses);
    }
  if (Rewrites.empty())
    return false;

  // Arms that go round their loops out of step can merge into a cycle with
  // several ways in.
  Function Trial = F;
  for (const Rewrite &R : Rewrites)
    Trial.Blocks[R.Test].End = BlockEnd::exit(R.Merged, {});
  if (!FlowGraph(Trial).isReducible()) {
    F.Blocks.resize(NumBlocks);
    return false;
  }
  Context.count("reduce-loops: tests pushed into loops", Rewrites.size());
  for (const Rewrite &R : Rewrites)
    Context.remark(
        Remark::Kind::Passed, "reduce-loops", F, F.Blocks[R.Test].End.Test,
        "is put off until the loops under it differ", F.Blocks[R.Loop].Loc);
  F = std::move(Trial);
  repair(F);
  return true;
}

/// The first loop header that is found a few blocks after \p From, or NoId.
static BlockId nextLoop(const Function &F, const FlowGraph &Graph,
                        BlockId From) {
  constexpr size_t SearchSize = 8;
  SmallSetVector<BlockId, SearchSize> Reached;
  Reached.insert(From);
  for (size_t I = 0; I != std::min(Reached.size(), SearchSize); ++I) {
    BlockId B = Reached[I];
    if (Graph.isLoopHeader(B))
      return B;
    forEachTarget(F.Blocks[B].End, [&](BlockId To) {
      if (!Graph.isBackEdge(B, To))
        Reached.insert(To);
    });
  }
  return NoId;
}

/// The loops without effects that choose among other loops: each is a test too.
static std::vector<Region> findLoopsThatTest(const Function &F,
                                             const FlowGraph &Graph,
                                             const PassContext &Context) {
  auto HasNoEffect = [&](const Decision &D) {
    return !Context.effects(F, D).hasEffect();
  };
  RegionFinder Finder(F, Graph);
  std::vector<Region> Regions;
  for (BlockId Header : Graph.loops()) {
    if (!Regions.empty() && Graph.loopContains(Regions.back().Start, Header))
      continue;
    std::optional<Region> R = Finder.loopAt(Header, HasNoEffect);
    if (!R)
      continue;
    SmallVector<BlockId, 4> Next;
    for (BlockId Out : R->WaysOut)
      Next.push_back(nextLoop(F, Graph, Out));
    if (!is_contained(Next, NoId) && !all_equal(Next))
      Regions.push_back(std::move(*R));
  }
  return Regions;
}

bool floey::reduceLoops(Function &F, PassContext &Context) {
  FlowGraph Graph(F);
  if (Graph.loops().size() < 2 || Context.Limits.LoopGrowth == 0)
    return false;
  numberLoops(Context.M, F, Graph);
  if (LoopReducer(F, Context, Graph).run())
    return true;
  if (Graph.loops().size() < 3)
    return false;
  return Outliner(Context).tryOn(
      F, Graph, findLoopsThatTest(F, Graph, Context), [&](Function &Trial) {
        FlowGraph Outlined(Trial);
        numberLoops(Context.M, Trial, Outlined);
        return LoopReducer(Trial, Context, Outlined).run();
      });
}
