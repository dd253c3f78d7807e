// Removes a statement of an entry when every way in has computed it, each in a
// place of its own. The value comes along as a new parameter:
//
//   [ True.  a[i] <- x. exit e(i)          [ True.  a[i] <- x. exit e(x)
//   | False. print(a[j]).             =>   | False. t <- a[j]. print(t).
//     exit e(j) ]                            exit e(t) ]
//   entry e(k: Int) { return a[k] }        entry e(v: Int) { return v }
//
// The ways into a loop include its back edges, so a value may also come from an
// earlier trip. PeelFirstTrips.cpp sees that the first trips have it too.

#include "Reduce/Availability.h"
#include "floey/IR/Edit.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {
struct Repeat {
  BlockId In;
  unsigned Index;
  Sources From;
};
} // namespace

/// A value that takes turns round a loop must be worth its variables. A load
/// straight from the last trip always is.
static bool isWorthIt(Availability &Known, const Decision &D,
                      const Sources &Found) {
  return !Found.IsShifted ||
         (D.isLoad() && Found.Trips == 1 && Known.expressionOf(D).Depth == 1) ||
         Known.isWorthCarrying(D, Found);
}

/// Users come first, so that what only they needed is not looked for.
static std::vector<Repeat> findRepeats(const Function &F, PassContext &Context,
                                       const FlowGraph &Graph) {
  std::vector<bool> FollowsLabel(F.Blocks.size());
  for (BlockId B : drop_begin(Graph.order()))
    FollowsLabel[B] = isLabel(F, Graph, B) || FollowsLabel[Graph.dominator(B)];
  if (!is_contained(FollowsLabel, true))
    return {};

  Availability Known(F, Context, Graph);
  std::vector<Repeat> Repeats;
  std::vector<unsigned> LostUses(F.Variables.size());
  for (BlockId B : reverse(Graph.order()))
    for (size_t Index = FollowsLabel[B] ? F.Blocks[B].Run.size() : 0;
         Index-- != 0;) {
      const Decision &D = F.Blocks[B].Run[Index];
      if (!Known.isReplaceable(D))
        continue;
      if (LostUses[D.Result] == 0 ||
          LostUses[D.Result] != Known.Uses.numUses(D.Result) ||
          Context.effects(F, D).hasEffect()) {
        std::optional<Sources> Found =
            Known.mayHaveSources(D) ? Known.find(D) : std::nullopt;
        if (!Found || !isWorthIt(Known, D, *Found))
          continue;
        Repeats.push_back({B, static_cast<unsigned>(Index), std::move(*Found)});
      }
      for (Atom Operand : D.Args)
        if (Operand.isVariable())
          ++LostUses[Operand.variable()];
    }
  return Repeats;
}

bool floey::reduceJoinedRepeats(Function &F, PassContext &Context) {
  const FlowGraph Graph(F);
  const std::vector<Repeat> Repeats = findRepeats(F, Context, Graph);
  for (const Repeat &R : reverse(Repeats)) {
    Decision &D = F.Blocks[R.In].Run[R.Index];
    Context.remark(Remark::Kind::Passed, "join-repeat", F, D,
                   R.From.IsShifted ? "removed: an earlier trip has its value"
                                    : "removed: every way here has its value");
    Context.count("join-repeat: values carried round loops",
                  R.From.IsShifted ? 1 : 0);
    D = makeCopy(D.Result, R.From.bring(F, Graph, D.Result), D.Loc);
  }
  Context.count("join-repeat: statements removed", Repeats.size());
  return !Repeats.empty();
}
