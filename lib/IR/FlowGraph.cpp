#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLExtras.h"

#include <numeric>
#include <utility>

using namespace floey;
using namespace llvm;

FlowGraph::FlowGraph(const Function &F)
    : Nodes(F.Blocks.size()), Dominators(F.Blocks.size(), StartBlock) {
  orderBlocks(F);
  findDominators();
  findLoops();
  if (Reducible && !Loops.empty())
    makeLoopsContiguous();
  numberDominatorTree();
}

void FlowGraph::orderBlocks(const Function &F) {
  // Later arms are visited first, so that the order follows the text.
  SmallVector<std::pair<BlockId, unsigned>, 32> Stack;
  auto Discover = [&](BlockId B) {
    Nodes[B].Position = 0;
    Stack.push_back({B, F.Blocks[B].End.numSuccessors()});
  };
  Order.reserve(Nodes.size());
  Discover(StartBlock);
  while (!Stack.empty()) {
    auto &[B, Remaining] = Stack.back();
    if (Remaining == 0) {
      Order.push_back(B);
      Stack.pop_back();
      continue;
    }
    BlockId Next = F.Blocks[B].End.successor(--Remaining);
    ++Nodes[Next].NumPredecessors;
    if (!isReachable(Next))
      Discover(Next);
  }
  std::reverse(Order.begin(), Order.end());

  unsigned NumEdges = 0;
  for (auto [Position, B] : enumerate(Order)) {
    Nodes[B].Position = Position;
    Nodes[B].FirstPredecessor = NumEdges;
    NumEdges += std::exchange(Nodes[B].NumPredecessors, 0);
  }
  Predecessors.resize(NumEdges);
  for (BlockId B : Order) {
    const BlockEnd &End = F.Blocks[B].End;
    for (unsigned I = 0, E = End.numSuccessors(); I != E; ++I) {
      Node &To = Nodes[End.successor(I)];
      Predecessors[To.FirstPredecessor + To.NumPredecessors++] = B;
    }
  }
}

// In a reducible graph back edges do not change dominance, so one pass is
// exact.
void FlowGraph::findDominators() {
  for (BlockId B : drop_begin(Order)) {
    BlockId Parent = NoId;
    for (BlockId From : predecessors(B))
      if (!isBackEdge(From, B))
        Parent = Parent == NoId ? From : commonDominator(Parent, From);
    Dominators.attach(B, Parent);
  }
}

void FlowGraph::numberDominatorTree() {
  // Leave first holds the size of each subtree.
  for (BlockId B : reverse(Order)) {
    ++Nodes[B].Leave;
    if (B != StartBlock) {
      Nodes[dominator(B)].Leave += Nodes[B].Leave;
      ++Nodes[dominator(B)].NumDominated;
    }
  }
  Dominated.resize(Order.size());
  unsigned Listed = 0;
  for (BlockId B : Order) {
    Nodes[B].FirstDominated = Listed;
    Listed += std::exchange(Nodes[B].NumDominated, 0);
    if (B != StartBlock) {
      Node &Above = Nodes[dominator(B)];
      Dominated[Above.FirstDominated + Above.NumDominated++] = B;
    }
  }
  for (BlockId B : Order) {
    unsigned Next = Nodes[B].Enter + 1;
    for (BlockId Child : dominated(B)) {
      Nodes[Child].Enter = Next;
      Next += Nodes[Child].Leave;
    }
    Nodes[B].Leave = Next;
  }
}

// Inner loops are found first, and then stand for all their blocks.
void FlowGraph::findLoops() {
  std::vector<BlockId> Outermost(Nodes.size());
  std::iota(Outermost.begin(), Outermost.end(), StartBlock);
  auto Find = [&](BlockId B) {
    while (Outermost[B] != B)
      B = Outermost[B] = Outermost[Outermost[B]];
    return B;
  };

  SmallVector<BlockId, 32> Pending;
  for (BlockId Header : reverse(Order)) {
    for (BlockId From : predecessors(Header)) {
      if (!isBackEdge(From, Header))
        continue;
      if (!Dominators.isAncestor(Header, From)) {
        Reducible = false;
        return;
      }
      Pending.push_back(From);
    }
    if (Pending.empty())
      continue;
    Loops.push_back(Header);
    Nodes[Header].Loop = Header;
    while (!Pending.empty()) {
      BlockId B = Find(Pending.pop_back_val());
      if (B == Header)
        continue;
      (isLoopHeader(B) ? Nodes[B].ParentLoop : Nodes[B].Loop) = Header;
      Outermost[B] = Header;
      append_range(Pending, predecessors(B));
    }
  }
}

void FlowGraph::makeLoopsContiguous() {
  auto Enclosing = [&](BlockId B) {
    return isLoopHeader(B) ? parentLoop(B) : loopOf(B);
  };
  for (BlockId B : reverse(Order)) {
    if (isLoopHeader(B))
      ++Nodes[B].LoopSize;
    if (BlockId Loop = Enclosing(B); Loop != NoId)
      Nodes[Loop].LoopSize += std::max(Nodes[B].LoopSize, 1U);
  }

  std::vector<unsigned> NextFree(Nodes.size());
  std::vector<BlockId> NewOrder(Order.size());
  unsigned NextOutside = 0;
  for (BlockId B : Order) {
    BlockId Loop = Enclosing(B);
    unsigned &Next = Loop == NoId ? NextOutside : NextFree[Loop];
    Node &N = Nodes[B];
    N.Position = Next;
    N.LoopDepth = (Loop == NoId ? 0 : loopDepth(Loop)) + (N.Loop == B ? 1 : 0);
    NewOrder[Next] = B;
    NextFree[B] = Next + 1;
    Next += std::max(N.LoopSize, 1U);
  }
  Order = std::move(NewOrder);
  sort(Loops, [&](BlockId A, BlockId B) { return position(A) < position(B); });
}

bool FlowGraph::isInnermost(BlockId Header) const {
  return all_of(loopBlocks(Header),
                [&](BlockId B) { return loopOf(B) == Header; });
}
