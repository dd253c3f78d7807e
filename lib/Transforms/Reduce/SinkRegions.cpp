// Sinks a whole diamond or loop without effects to where its results are
// needed, or drops it if they are not (thesis table 6.3, and beyond):
//
//   loop sum(...) { ... exit done(s) }        case wanted of
//   entry done(s: Int) {                 =>   [ True. loop sum(...) { ... }
//     case wanted of                          | False. return 0 ]
//     [True. return s | False. return 0] }
//
// The largest regions are cut out and `sink` moves them; then the same is done
// within each. A region that is cut out hides which of its arms needs a value,
// so a second try leaves open those that use what a costly one before them
// gave.

#include "Utils/Regions.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// Each level copies what is below it once more.
static constexpr unsigned MostLevels = 4;

namespace {

class LargestRegions {
public:
  LargestRegions(const Function &F, const FlowGraph &Graph,
                 const PassContext &Context, bool IsRegion, bool OpensUsers);

  std::vector<Region> Regions;
  /// Whether an arm of a diamond, or a jump to an entry, takes a costly result.
  bool HasUser = false;

private:
  bool usesResult(const Decision &D) const {
    return any_of(D.Args, [&](Atom A) {
      return A.isVariable() && IsResult[A.variable()];
    });
  }
  bool isUser(const Region &R) const;
  void noteResults(const Region &R);

  const Function &F;
  const FlowGraph &Graph;
  const PassContext &Context;
  /// By variable: whether it comes from a costly region.
  std::vector<bool> IsResult;
};

} // namespace

LargestRegions::LargestRegions(const Function &F, const FlowGraph &Graph,
                               const PassContext &Context, bool IsRegion,
                               bool OpensUsers)
    : F(F), Graph(Graph), Context(Context), IsResult(F.Variables.size()) {
  auto HasNoEffect = [&](const Decision &D) {
    return !Context.effects(F, D).hasEffect();
  };
  RegionFinder Finder(F, Graph);
  std::vector<bool> Taken(F.Blocks.size());
  // The whole of a region is no region within it.
  for (BlockId B : drop_begin(Graph.order(), IsRegion ? 2 : 0)) {
    if (Taken[B])
      continue;
    for (const Decision &D : F.Blocks[B].Run)
      if (D.Result != NoId && usesResult(D))
        IsResult[D.Result] = true;
    if (const BlockEnd &End = F.Blocks[B].End;
        End.isExit() && !Graph.isLoopHeader(End.Target))
      for (auto [Param, Value] :
           zip(F.Blocks[End.Target].Params, End.Test.Args))
        if (Value.isVariable() && IsResult[Value.variable()])
          HasUser = IsResult[Param] = true;
    std::optional<Region> R = Finder.closedAt(B, HasNoEffect);
    if (!R)
      continue;
    if (isUser(*R)) {
      HasUser = true;
      if (OpensUsers)
        continue;
    }
    for (BlockId Inside : R->Blocks)
      Taken[Inside] = true;
    noteResults(*R);
    Regions.push_back(std::move(*R));
  }
}

/// Whether \p R is a diamond with a result in an arm.
bool LargestRegions::isUser(const Region &R) const {
  bool Uses = false;
  for (BlockId B : drop_begin(R.Blocks))
    forEachNode(F.Blocks[B], [&](const Decision &D) { Uses |= usesResult(D); });
  return Uses && !R.IsLoop;
}

void LargestRegions::noteResults(const Region &R) {
  SmallVector<VarId, 2> Bound = F.Blocks[R.WaysOut[0]].Params;
  bool IsCostly = false;
  for (BlockId B : drop_begin(R.Blocks, R.IsLoop ? 0 : 1)) {
    IsCostly |= Graph.isLoopHeader(B);
    append_range(Bound, F.Blocks[B].Params);
    for (const Decision &D : F.Blocks[B].Run) {
      IsCostly |= Context.profit().isWorthCopying(F, D);
      if (D.Result != NoId)
        Bound.push_back(D.Result);
    }
  }
  for (VarId Var : Bound)
    IsResult[Var] = IsCostly;
}

static bool sinkRegionsOf(Function &F, PassContext &Context, unsigned Level) {
  constexpr size_t SmallestWithRegion = 4;
  if (Level == MostLevels || F.Blocks.size() < SmallestWithRegion + Level)
    return false;
  const FlowGraph Graph(F);
  const bool IsRegion = Level != 0;
  const LargestRegions Whole(F, Graph, Context, IsRegion, /*OpensUsers=*/false);
  if (Outliner Cut(Context);
      Cut.tryOn(F, Graph, Whole.Regions, [&](Function &Trial) {
        bool Changed = sink(Trial, Context);
        for (FunctionId Id : Cut.operations())
          Changed |= sinkRegionsOf(Context.M.Functions[Id], Context, Level + 1);
        return Changed;
      }))
    return true;
  if (!Whole.HasUser)
    return false;
  const LargestRegions Open(F, Graph, Context, IsRegion, /*OpensUsers=*/true);
  Outliner Cut(Context);
  return Cut.tryOn(F, Graph, Open.Regions, [&](Function &Trial) {
    Cut.makeStatements(Trial);
    const bool Split = splitJoins(Trial, Context);
    if (Split)
      normalize(Trial, Context);
    return sink(Trial, Context) || Split;
  });
}

bool floey::sinkRegions(Function &F, PassContext &Context) {
  return sinkRegionsOf(F, Context, 0);
}
