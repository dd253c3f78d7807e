// Lets a diamond or an inner loop without effects be reused as a statement is:
// from the paths that have its value, or from an earlier trip.
//
//   loop l(i <- 0) {                          loop l(i <- 1, left <- ...) {
//     loop x(n <- a[i]) { ... }          =>     loop y(n <- a[i + 1]) { ... }
//     loop y(n <- a[i + 1]) { ... } ... }       ... }
//
// The regions that look alike are cut out as calls, for `join-repeat`,
// `partial-repeat` and `peel-first` to work on.

#include "Utils/Regions.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/Hashing.h"
#include "llvm/ADT/STLExtras.h"

#include <map>

using namespace floey;
using namespace llvm;

/// A number that equal regions share.
static size_t fingerprint(const Function &F, const Region &R) {
  hash_code Print = hash_value(R.IsLoop);
  for (BlockId B : R.Blocks)
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      if (R.IsLoop || B != R.Start || &D == &F.Blocks[B].End.Test)
        Print = hash_combine(Print, D.Op.Code, D.Op.Id, D.Args.size());
    });
  return Print;
}

/// The largest regions that have a twin. A diamond that runs once is not worth
/// the search.
static std::vector<Region> findTwins(const Function &F, const FlowGraph &Graph,
                                     const PassContext &Context) {
  auto IsRepeatable = [&](const Decision &D) {
    return Context.effects(F, D).isRepeatable();
  };
  RegionFinder Finder(F, Graph);
  std::vector<std::pair<Region, size_t>> All;
  std::map<size_t, unsigned> Counts;
  for (BlockId B : Graph.order())
    if (Graph.loopOf(B) != NoId)
      if (std::optional<Region> R = Finder.closedAt(B, IsRepeatable)) {
        const size_t Print = fingerprint(F, *R);
        ++Counts[Print];
        All.emplace_back(std::move(*R), Print);
      }

  std::vector<Region> Twins;
  std::vector<bool> Taken(F.Blocks.size());
  for (auto &[R, Print] : All)
    if (Counts[Print] > 1 && !Taken[R.Start]) {
      for (BlockId B : R.Blocks)
        Taken[B] = true;
      Twins.push_back(std::move(R));
    }
  return Twins;
}

bool floey::reuseRegions(Function &F, PassContext &Context) {
  const FlowGraph Graph(F);
  if (Graph.loops().empty())
    return false;
  const std::vector<Region> Twins = findTwins(F, Graph, Context);
  Outliner Cut(Context);
  const bool Changed = Cut.tryOn(F, Graph, Twins, [&](Function &Trial) {
    if (range_size(Cut.operations()) == Twins.size())
      return false;
    Cut.makeStatements(Trial);
    normalize(Trial, Context);
    bool Reused = false;
    for (auto *Reuse :
         {reduceJoinedRepeats, reducePartialRepeats, peelFirstTrips})
      if (Reuse(Trial, Context)) {
        normalize(Trial, Context);
        Reused = true;
      }
    return Reused;
  });
  Context.count("reuse-regions: functions changed", Changed ? 1 : 0);
  return Changed;
}
