// A tree that grows at its leaves and finds ancestors in logarithmic time, by
// Myers's skew-binary jump pointers. Both dominator trees are of this kind.

#ifndef FLOEY_IR_ANCESTORTREE_H
#define FLOEY_IR_ANCESTORTREE_H

#include "floey/IR/Ids.h"

#include <vector>

namespace floey {

class AncestorTree {
public:
  /// The nodes are the ids below \p Size.
  AncestorTree(size_t Size, BlockId Root) : Nodes(Size, {Root, Root, 0}) {}

  void attach(BlockId Leaf, BlockId Parent) {
    const Node &Up = Nodes[Parent], &Far = Nodes[Up.Skip];
    bool Doubles = Up.Depth - Far.Depth == Far.Depth - depth(Far.Skip);
    Nodes[Leaf] = {Parent, Doubles ? Far.Skip : Parent, Up.Depth + 1};
  }

  /// The root is its own parent.
  BlockId parent(BlockId N) const { return Nodes[N].Parent; }
  unsigned depth(BlockId N) const { return Nodes[N].Depth; }

  /// \p N itself if it is no deeper.
  BlockId ancestorAtDepth(BlockId N, unsigned Depth) const {
    while (depth(N) > Depth)
      N = depth(Nodes[N].Skip) >= Depth ? Nodes[N].Skip : parent(N);
    return N;
  }
  bool isAncestor(BlockId Above, BlockId Below) const {
    return ancestorAtDepth(Below, depth(Above)) == Above;
  }
  BlockId commonAncestor(BlockId A, BlockId B) const {
    A = ancestorAtDepth(A, depth(B));
    B = ancestorAtDepth(B, depth(A));
    while (A != B) {
      bool CanSkip = Nodes[A].Skip != Nodes[B].Skip;
      A = CanSkip ? Nodes[A].Skip : parent(A);
      B = CanSkip ? Nodes[B].Skip : parent(B);
    }
    return A;
  }

private:
  struct Node {
    BlockId Parent, Skip;
    unsigned Depth;
  };
  std::vector<Node> Nodes;
};

} // namespace floey

#endif
