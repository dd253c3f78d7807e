// Sinks a whole diamond or loop without effects to where its results are
// needed, or drops it if they are not (thesis table 6.3, and beyond):
//
//   loop sum(...) { ... exit done(s) }        case wanted of
//   entry done(s: Int) {                 =>   [ True. loop sum(...) { ... }
//     case wanted of                          | False. return 0 ]
//     [True. return s | False. return 0] }
//
// The largest regions are cut out and `sink` moves them; then the same is done
// within each.

#include "Utils/Regions.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// Each level copies what is below it once more.
static constexpr unsigned MostLevels = 4;

static std::vector<Region> findLargestRegions(const Function &F,
                                              const FlowGraph &Graph,
                                              const PassContext &Context,
                                              bool IsRegion) {
  auto HasNoEffect = [&](const Decision &D) {
    return !Context.effects(F, D).hasEffect();
  };
  RegionFinder Finder(F, Graph);
  std::vector<Region> Regions;
  std::vector<bool> Taken(F.Blocks.size());
  // The whole of a region is no region within it.
  for (BlockId B : drop_begin(Graph.order(), IsRegion ? 2 : 0)) {
    if (Taken[B])
      continue;
    std::optional<Region> R;
    if (Graph.isLoopHeader(B))
      R = Finder.closedAt(B, /*IsLoop=*/true, HasNoEffect);
    if (!R && F.Blocks[B].End.Arms.size() > 1)
      R = Finder.closedAt(B, /*IsLoop=*/false, HasNoEffect);
    if (!R)
      continue;
    for (BlockId Inside : R->Blocks)
      Taken[Inside] = true;
    Regions.push_back(std::move(*R));
  }
  return Regions;
}

static bool sinkRegionsOf(Function &F, PassContext &Context, unsigned Level) {
  constexpr size_t SmallestWithRegion = 4;
  if (Level == MostLevels || F.Blocks.size() < SmallestWithRegion + Level)
    return false;
  FlowGraph Graph(F);
  std::vector<Region> Regions =
      findLargestRegions(F, Graph, Context, /*IsRegion=*/Level != 0);
  if (Regions.empty())
    return false;

  Function Trial = F;
  Outliner Cut(Context);
  Cut.cutOut(Trial, Graph, Regions);
  collectEntries(Trial, Context);
  bool Changed = sink(Trial, Context);
  for (FunctionId Id : Cut.operations())
    Changed |= sinkRegionsOf(Context.M.Functions[Id], Context, Level + 1);
  if (Changed) {
    Cut.putBack(Trial);
    F = std::move(Trial);
  }
  return Changed;
}

bool floey::sinkRegions(Function &F, PassContext &Context) {
  return sinkRegionsOf(F, Context, 0);
}
