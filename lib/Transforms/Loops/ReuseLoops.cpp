// Runs a loop without effects once, where an equal one runs again on the same
// values and unchanged arrays:
//
//   loop a(...) { ... exit x(s) }            loop a(...) { ... exit x(s) }
//   entry x(s: Int) { print(s).         =>   entry x(s: Int) { print(s).
//     loop b(...) { ... return s } }           return s }
//
// Loops that look alike are cut out as regions, for repeat reduction to find.

#include "Utils/Regions.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/Hashing.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// By header, a number that equal loops share.
static std::vector<size_t> fingerprintLoops(const Function &F,
                                            const FlowGraph &Graph) {
  std::vector<size_t> Prints(F.Blocks.size());
  for (BlockId B : reverse(Graph.order())) {
    BlockId Loop = Graph.loopOf(B);
    if (Loop == NoId)
      continue;
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      Prints[Loop] +=
          hash_combine(D.Op.Code, D.Args.size(),
                       D.Op.Code == Opcode::Primitive ? 0 : D.Op.Id);
    });
    if (Loop == B && Graph.parentLoop(B) != NoId)
      Prints[Graph.parentLoop(B)] += Prints[B];
  }
  return Prints;
}

static std::vector<Region> findLookalikes(const Function &F,
                                          const FlowGraph &Graph,
                                          const PassContext &Context) {
  std::vector<size_t> Prints = fingerprintLoops(F, Graph);
  DenseMap<size_t, unsigned> Counts;
  // The top values are DenseMap's own.
  for (BlockId Header : Graph.loops())
    ++Counts[Prints[Header] / 2];

  auto IsRepeatable = [&](const Decision &D) {
    return Context.effects(F, D).isRepeatable();
  };
  RegionFinder Finder(F, Graph);
  std::vector<Region> Regions;
  for (BlockId Header : Graph.loops())
    if (Counts[Prints[Header] / 2] > 1 &&
        (Regions.empty() || !Graph.loopContains(Regions.back().Start, Header)))
      if (std::optional<Region> R = Finder.loopAt(Header, IsRepeatable))
        Regions.push_back(std::move(*R));
  return Regions;
}

static size_t countRegionCalls(const Function &F, const PassContext &Context) {
  return count_if(F.Blocks,
                  [&](const Block &B) { return Context.isRegion(B.End.Test); });
}

bool floey::reuseLoops(Function &F, PassContext &Context) {
  FlowGraph Graph(F);
  if (Graph.loops().size() < 2)
    return false;
  std::vector<Region> Regions = findLookalikes(F, Graph, Context);
  if (Regions.size() < 2)
    return false;

  Outliner Cut(Context);
  return Cut.tryOn(F, Graph, Regions, [&](Function &Trial) {
    if (range_size(Cut.operations()) == Regions.size())
      return false;
    reduceRepeats(Trial, Context);
    normalize(Trial, Context);
    threadTests(Trial, Context);
    normalize(Trial, Context);
    size_t Left = countRegionCalls(Trial, Context);
    if (Left >= Regions.size())
      return false;
    Context.count("reuse-loops: loops removed", Regions.size() - Left);
    return true;
  });
}
