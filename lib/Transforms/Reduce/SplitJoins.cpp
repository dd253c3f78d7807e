// A value that a jump computes for an entry cannot sink to the arm that needs
// it, for the entry does not know which jump came. This pass gives such a jump
// its own copy of the entry's first test, after which `sink` can do the rest:
//
//   [ True. print(1). exit e(f(x))       [ True. print(1). case b of
//   | False. exit e(0) ]                   [True. exit use(f(x)) | False. B]
//   entry e(y: Int) {               =>   | False. case b of
//     case b of                            [True. exit use(0) | False. B] ]
//     [True. use y | False. B] }

#include "Passes.h"
#include "Utils/Cost.h"
#include "Utils/Edit.h"
#include "Utils/Repair.h"

#include "floey/Analysis/PostDominators.h"
#include "floey/Analysis/Uses.h"

#include "llvm/ADT/STLExtras.h"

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

class JoinSplitter {
public:
  JoinSplitter(Function &F, PassContext &Context)
      : F(F), Context(Context), Graph(F), After(F, Graph), Uses(F, Graph),
        Users(findCommonUsers(F, Graph)) {}

  /// The jumps that are to get a copy of the block that they lead to.
  SmallVector<BlockId, 4> run();

private:
  bool isNeededByOneArm(VarId Param, BlockId Join) const;
  bool couldSink(Atom Value, BlockId From, BlockId Join) const;

  Function &F;
  PassContext &Context;
  FlowGraph Graph;
  PostDominators After;
  UseAnalysis Uses;
  std::vector<BlockId> Users;
};

} // namespace

bool JoinSplitter::isNeededByOneArm(VarId Param, BlockId Join) const {
  BlockId User = Users[Param];
  if (User == NoId || User == Join)
    return false;
  BlockId Arm = Graph.dominatedToward(Join, User);
  return !isLabel(F, Graph, Arm) && !After.alwaysReaches(Join, Arm);
}

bool JoinSplitter::couldSink(Atom Value, BlockId From, BlockId Join) const {
  if (!Uses.isBoundInRun(Value, From) || Uses.numUses(Value.variable()) != 1)
    return false;
  const Decision &D = *Uses.definition(Value);
  Effects Does = Context.effects(F, D);
  return !Does.hasEffect() && isWorthCopying(Context, F, D) &&
         (Does.Reads.empty() ||
          (Does.maySinkBelow(Context.effects(F, F.Blocks[From])) &&
           Does.maySinkBelow(Context.effects(F, F.Blocks[Join]))));
}

SmallVector<BlockId, 4> JoinSplitter::run() {
  SmallVector<BlockId, 4> Jumps;
  for (BlockId Join : Graph.order()) {
    const Block &B = F.Blocks[Join];
    unsigned Size = Context.sizeOf(B) + B.End.Arms.size();
    if (Graph.predecessors(Join).size() < 2 || Graph.isLoopHeader(Join) ||
        B.End.Arms.size() < 2 || Size > Context.Limits.ThreadSize)
      continue;
    for (BlockId From : Graph.predecessors(Join)) {
      bool Gains = false;
      for (auto [Param, Value] : zip(B.Params, F.Blocks[From].End.Test.Args))
        Gains |= isNeededByOneArm(Param, Join) && couldSink(Value, From, Join);
      if (Gains && Context.spend(Growth::Sink, Size))
        Jumps.push_back(From);
    }
  }
  return Jumps;
}

bool floey::splitJoins(Function &F, PassContext &Context) {
  SmallVector<BlockId, 4> Jumps = JoinSplitter(F, Context).run();
  for (BlockId From : Jumps) {
    BlockId Own = addBlock(F, F.Blocks[F.Blocks[From].End.Target]);
    F.Blocks[From].End.Target = Own;
  }
  Context.count("split-joins: tests copied", Jumps.size());
  if (!Jumps.empty())
    repair(F);
  return !Jumps.empty();
}
