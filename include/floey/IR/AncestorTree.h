// A tree that grows at its leaves and finds ancestors in logarithmic time, by
// Myers's skew-binary jump pointers. Both dominator trees are of this kind.

#ifndef FLOEY_IR_ANCESTORTREE_H
#define FLOEY_IR_ANCESTORTREE_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace floey {

class AncestorTree {
public:
  /// The nodes are the numbers below \p Size.
  AncestorTree(size_t Size, uint32_t Root) : Nodes(Size, {Root, Root, 0}) {}

  void attach(uint32_t Leaf, uint32_t Parent) {
    const Node &Up = Nodes[Parent], &Far = Nodes[Up.Skip];
    bool Doubles = Up.Depth - Far.Depth == Far.Depth - depth(Far.Skip);
    Nodes[Leaf] = {Parent, Doubles ? Far.Skip : Parent, Up.Depth + 1};
  }

  /// The root is its own parent.
  uint32_t parent(uint32_t N) const { return Nodes[N].Parent; }
  unsigned depth(uint32_t N) const { return Nodes[N].Depth; }

  /// \p N itself if it is no deeper.
  uint32_t ancestorAtDepth(uint32_t N, unsigned Depth) const {
    while (depth(N) > Depth)
      N = depth(Nodes[N].Skip) >= Depth ? Nodes[N].Skip : parent(N);
    return N;
  }
  bool isAncestor(uint32_t Above, uint32_t Below) const {
    return ancestorAtDepth(Below, depth(Above)) == Above;
  }
  uint32_t commonAncestor(uint32_t A, uint32_t B) const {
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
    uint32_t Parent, Skip;
    unsigned Depth;
  };
  std::vector<Node> Nodes;
};

} // namespace floey

#endif
