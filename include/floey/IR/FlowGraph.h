// How the blocks of a function hang together: order, dominance and loops.

#ifndef FLOEY_IR_FLOWGRAPH_H
#define FLOEY_IR_FLOWGRAPH_H

#include "floey/IR/AncestorTree.h"
#include "floey/IR/Function.h"

namespace floey {

/// A snapshot, built in about linear time. It covers the reachable blocks and
/// goes stale when an exit or arm changes. A loop is named by its header.
class FlowGraph {
public:
  explicit FlowGraph(const Function &F);

  /// Whether every cycle is entered through one header. If not, only
  /// reachability and predecessors mean anything.
  bool isReducible() const { return Reducible; }

  /// Only back edges lead backwards in it, and each loop is one stretch.
  llvm::ArrayRef<BlockId> order() const { return Order; }
  unsigned position(BlockId B) const { return Nodes[B].Position; }
  bool isReachable(BlockId B) const {
    return B < Nodes.size() && Nodes[B].Position != NoId;
  }
  llvm::ArrayRef<BlockId> predecessors(BlockId B) const {
    return {Predecessors.data() + Nodes[B].FirstPredecessor,
            Nodes[B].NumPredecessors};
  }
  bool isBackEdge(BlockId From, BlockId To) const {
    return position(To) <= position(From);
  }

  /// The immediate dominator; NoId for the start block.
  BlockId dominator(BlockId B) const {
    return B == StartBlock ? NoId : Dominators.parent(B);
  }
  /// The blocks that \p B immediately dominates, as they stand in order().
  llvm::ArrayRef<BlockId> dominated(BlockId B) const {
    return {Dominated.data() + Nodes[B].FirstDominated, Nodes[B].NumDominated};
  }
  /// True too when the two are one.
  bool dominates(BlockId Above, BlockId Below) const {
    return Nodes[Above].Enter <= Nodes[Below].Enter &&
           Nodes[Below].Leave <= Nodes[Above].Leave;
  }
  BlockId commonDominator(BlockId A, BlockId B) const {
    return Dominators.commonAncestor(A, B);
  }
  /// The block just below \p Above on the way down the tree to \p Below.
  BlockId dominatedToward(BlockId Above, BlockId Below) const {
    return Dominators.ancestorAtDepth(Below, dominatorDepth(Above) + 1);
  }
  unsigned dominatorDepth(BlockId B) const { return Dominators.depth(B); }
  /// The rank of \p B in a preorder walk of the dominator tree.
  unsigned treeIndex(BlockId B) const { return Nodes[B].Enter; }

  /// Every loop header, outer before inner.
  llvm::ArrayRef<BlockId> loops() const { return Loops; }
  bool isLoopHeader(BlockId B) const { return Nodes[B].Loop == B; }
  /// The innermost loop that \p B can go round, or NoId.
  BlockId loopOf(BlockId B) const { return Nodes[B].Loop; }
  BlockId parentLoop(BlockId Header) const { return Nodes[Header].ParentLoop; }
  unsigned loopDepth(BlockId B) const { return Nodes[B].LoopDepth; }
  /// The header first; inner loops are included.
  llvm::ArrayRef<BlockId> loopBlocks(BlockId Header) const {
    return order().slice(position(Header), Nodes[Header].LoopSize);
  }
  bool isInnermost(BlockId Header) const;
  bool loopContains(BlockId Header, BlockId B) const {
    return position(B) - position(Header) < Nodes[Header].LoopSize;
  }

private:
  struct Node {
    unsigned Position = NoId;
    unsigned FirstPredecessor = 0, NumPredecessors = 0;
    unsigned FirstDominated = 0, NumDominated = 0;
    unsigned Enter = 0, Leave = 0;
    BlockId Loop = NoId, ParentLoop = NoId;
    unsigned LoopDepth = 0, LoopSize = 0;
  };

  void orderBlocks(const Function &F);
  void findDominators();
  void numberDominatorTree();
  void findLoops();
  void makeLoopsContiguous();

  std::vector<Node> Nodes;
  AncestorTree Dominators;
  std::vector<BlockId> Order;
  /// The lists of all blocks, end to end.
  std::vector<BlockId> Predecessors, Dominated;
  std::vector<BlockId> Loops;
  bool Reducible = true;
};

} // namespace floey

#endif
