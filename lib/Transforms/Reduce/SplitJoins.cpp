// A value that a jump computes for an entry cannot sink to the arm that needs
// it, for the entry does not know which jump came. This pass gives such a jump
// its own copy of the entry up to that arm, after which `sink` can do the rest:
//
//   [ True. print(1). exit e(f(x))       [ True. print(1). case b of
//   | False. exit e(0) ]                   [True. exit use(f(x)) | False. B]
//   entry e(y: Int) {               =>   | False. case b of
//     case b of                            [True. exit use(0) | False. B] ]
//     [True. use y | False. B] }

#include "Utils/InPlaceUpdates.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "floey/Analysis/PostDominators.h"
#include "floey/Analysis/Uses.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

/// By variable, the nearest block that dominates all its uses.
static std::vector<BlockId> findCommonUsers(const Function &F,
                                            const FlowGraph &Graph) {
  std::vector<BlockId> Users(F.Variables.size(), NoId);
  for (BlockId B : Graph.order())
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (Atom Operand : D.Args)
        if (Operand.isVariable()) {
          BlockId &User = Users[Operand.variable()];
          User = User == NoId ? B : Graph.commonDominator(User, B);
        }
    });
  return Users;
}

namespace {

struct Split {
  BlockId From;
  /// From the entry to the test, both included.
  SmallVector<BlockId, 4> Blocks;
};

class JoinSplitter {
public:
  JoinSplitter(Function &F, PassContext &Context)
      : F(F), Context(Context), Graph(F), After(F, Graph), Uses(F, Graph),
        Users(findCommonUsers(F, Graph)), Claimed(F.Blocks.size()) {}
  std::vector<Split> run();

private:
  SmallVector<BlockId, 4> wayToTest(VarId Param, BlockId Join) const;
  bool couldSink(Atom Value, BlockId From, const Effects &Passed,
                 unsigned Depth) const;
  void planFor(BlockId Join, unsigned Index, std::vector<Split> &Splits);

  Function &F;
  PassContext &Context;
  FlowGraph Graph;
  PostDominators After;
  UseAnalysis Uses;
  std::vector<BlockId> Users;
  /// Splits that overlap wait for the next round.
  std::vector<bool> Claimed;
};

} // namespace

/// The blocks from \p Join to the test of which one arm has all uses of
/// \p Param; none if there is no such test nearby.
SmallVector<BlockId, 4> JoinSplitter::wayToTest(VarId Param,
                                                BlockId Join) const {
  BlockId User = Users[Param], Test = Join;
  unsigned Limit = Context.Limits.ThreadSize;
  if (User == NoId)
    return {};
  for (unsigned Steps = 0; Test != User && Steps != Limit; ++Steps) {
    BlockId Next = Graph.dominatedToward(Test, User);
    if (!After.alwaysReaches(Join, Next))
      break;
    Test = Next;
  }
  if (Test == User || Graph.loopOf(Test) != Graph.loopOf(Join) ||
      isLabel(F, Graph, Graph.dominatedToward(Test, User)))
    return {};
  SmallSetVector<BlockId, 4> Way;
  Way.insert(Test);
  for (size_t I = 0; I != Way.size(); ++I) {
    if (Way.size() > Limit)
      return {};
    if (Way[I] != Join)
      Way.insert(Graph.predecessors(Way[I]).begin(),
                 Graph.predecessors(Way[I]).end());
  }
  return Way.takeVector();
}

/// Whether \p From computes \p Value for its jump alone, at some cost.
bool JoinSplitter::couldSink(Atom Value, BlockId From, const Effects &Passed,
                             unsigned Depth) const {
  if (Depth == 0 || !Uses.isBoundInRun(Value, From) ||
      Uses.numUses(Value.variable()) != 1)
    return false;
  const Decision &D = *Uses.definition(Value);
  return Context.effects(F, D).maySinkBelow(Passed) &&
         !readsCells(Context, F, D) &&
         (Context.profit().isWorthCopying(F, D) ||
          any_of(D.Args, [&](Atom Operand) {
            return couldSink(Operand, From, Passed, Depth - 1);
          }));
}

void JoinSplitter::planFor(BlockId Join, unsigned Index,
                           std::vector<Split> &Splits) {
  SmallVector<BlockId, 4> Way = wayToTest(F.Blocks[Join].Params[Index], Join);
  unsigned Size = Context.sizeOf(F, Way);
  if (Way.empty() || Size > Context.Limits.ThreadSize ||
      any_of(Way, [&](BlockId B) { return Claimed[B]; }))
    return;
  Effects OnTheWay;
  for (BlockId B : Way)
    OnTheWay.merge(Context.effects(F, F.Blocks[B]));
  constexpr unsigned DeepestOperand = 4;
  for (BlockId From : Graph.predecessors(Join)) {
    Effects Passed = Context.effects(F, F.Blocks[From]);
    Passed.merge(OnTheWay);
    if (Claimed[From] ||
        !couldSink(F.Blocks[From].End.Test.Args[Index], From, Passed,
                   DeepestOperand) ||
        !Context.spend(Growth::Sink, Size + 2))
      continue;
    Splits.push_back({From, Way});
    Claimed[From] = true;
    for (BlockId B : Way)
      Claimed[B] = true;
  }
}

std::vector<Split> JoinSplitter::run() {
  std::vector<Split> Splits;
  for (BlockId Join : Graph.order())
    if (Graph.predecessors(Join).size() > 1 && !Graph.isLoopHeader(Join))
      for (unsigned I = 0; I != F.Blocks[Join].Params.size(); ++I)
        planFor(Join, I, Splits);
  return Splits;
}

bool floey::splitJoins(Function &F, PassContext &Context) {
  std::vector<Split> Splits = JoinSplitter(F, Context).run();
  for (const Split &S : Splits) {
    BlockMap Copies = copyBlocks(F, S.Blocks);
    retarget(F.Blocks[S.From].End, Copies);
  }
  Context.count("split-joins: entries copied", Splits.size());
  if (!Splits.empty())
    repair(F);
  return !Splits.empty();
}
