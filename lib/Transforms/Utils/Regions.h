// A diamond or a loop that has one way in is a decision too. For the length of
// a pass it is cut out into a control operation, so that the algorithms for
// single decisions sink it, hoist it or find it repeated. Regions of the same
// shape become the same operation. Afterwards all are put back.

#ifndef FLOEY_TRANSFORMS_UTILS_REGIONS_H
#define FLOEY_TRANSFORMS_UTILS_REGIONS_H

#include "Utils/Interner.h"
#include "floey/Transforms/PassContext.h"

#include "floey/Analysis/PostDominators.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/Sequence.h"

namespace floey {

struct Region {
  /// A loop's header; or the block whose test, without its run, opens a
  /// diamond.
  BlockId Start = NoId;
  bool IsLoop = false;
  /// Start comes first.
  llvm::SmallVector<BlockId, 8> Blocks;
  /// The blocks outside that it leads to.
  llvm::SmallVector<BlockId, 2> WaysOut;
};

class RegionFinder {
public:
  /// Says whether a decision, or a block's end, may be part of the region.
  using Filter = llvm::function_ref<bool(const Decision &)>;

  RegionFinder(const Function &F, const FlowGraph &Graph)
      : F(F), Graph(Graph), After(F, Graph), Fuel(16 * F.Blocks.size() + 4096) {
  }

  /// The loop alone, which may have several ways out.
  std::optional<Region> loopAt(BlockId Header, Filter Allows);
  /// From \p Start, as a loop or as a test, to where all its paths meet.
  std::optional<Region> closedAt(BlockId Start, bool IsLoop, Filter Allows);
  /// Whichever of the two starts there.
  std::optional<Region> closedAt(BlockId Start, Filter Allows);

private:
  std::optional<Region> collect(Region R, Filter Allows,
                                llvm::function_ref<bool(BlockId)> IsWayOut);

  const Function &F;
  const FlowGraph &Graph;
  PostDominators After;
  /// Searches that fail deep in a nest would otherwise take quadratic time.
  size_t Fuel;
};

class Outliner {
public:
  explicit Outliner(PassContext &Context)
      : Context(Context), First(Context.M.Functions.size()) {}
  Outliner(const Outliner &) = delete;
  Outliner &operator=(const Outliner &) = delete;
  ~Outliner() { Context.dropRegions(First); }

  /// Cuts \p Regions out of a copy of \p F, and hands that to \p Rewrite. If it
  /// says that it changed something, the copy replaces \p F, regions and all.
  bool tryOn(Function &F, const FlowGraph &Graph,
             llvm::ArrayRef<Region> Regions,
             llvm::function_ref<bool(Function &)> Rewrite);

  /// Replaces \p Regions, which must not overlap, by control statements.
  void cutOut(Function &F, const FlowGraph &Graph,
              llvm::ArrayRef<Region> Regions);
  /// The operations made so far.
  auto operations() const {
    return llvm::drop_begin(idsBelow<FunctionId>(First + Shapes.size()), First);
  }
  /// Lets the regions with one way out and one result stand in runs, like calls
  /// of functions.
  void makeStatements(Function &F);
  /// Replaces each statement that calls one of them by its body.
  void putBack(Function &F);

private:
  bool isOwn(const Decision &D) const {
    return D.isCall() && D.callee() >= First;
  }

  PassContext &Context;
  FunctionId First;
  Interner Shapes;
};

} // namespace floey

#endif
