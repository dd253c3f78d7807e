// Which blocks a run is sure to reach from a given one.

#ifndef FLOEY_ANALYSIS_POSTDOMINATORS_H
#define FLOEY_ANALYSIS_POSTDOMINATORS_H

#include "floey/IR/FlowGraph.h"

namespace floey {

/// A back edge counts as leading to where its loop's ways out meet. So within
/// a loop the answers hold for one iteration, and a loop that has a way out is
/// taken to end.
class PostDominators {
public:
  PostDominators(const Function &F, const FlowGraph &Graph);

  /// The nearest block that every path from \p B reaches, or NoId.
  BlockId next(BlockId B) const {
    return Tree.parent(B) == End ? NoId : Tree.parent(B);
  }
  /// True too when the two are one.
  bool alwaysReaches(BlockId From, BlockId To) const {
    return Tree.isAncestor(To, From);
  }

private:
  /// Stands for leaving the function.
  BlockId End;
  AncestorTree Tree;
};

} // namespace floey

#endif
