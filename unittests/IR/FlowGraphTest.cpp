// FlowGraph against the definitions, on random graphs.

#include "floey/IR/FlowGraph.h"

#include "gtest/gtest.h"

#include <random>

using namespace floey;

namespace {

Function randomGraph(unsigned Seed) {
  std::mt19937 Random(Seed);
  Function F;
  F.Blocks.resize(3 + Random() % 10);
  for (Block &B : F.Blocks)
    for (unsigned Edges = Random() % 3; Edges != 0; --Edges) {
      B.End.Kind = EndKind::Branch;
      auto To = static_cast<BlockId>(1 + Random() % (F.Blocks.size() - 1));
      B.End.Arms.push_back({0, To});
    }
  return F;
}

/// Whether at least one edge leads from \p From to \p To through \p Allowed.
template <typename Fn>
bool reaches(const Function &F, BlockId From, BlockId To, Fn Allowed) {
  std::vector<bool> Seen(F.Blocks.size());
  std::vector<BlockId> Pending = {From};
  while (!Pending.empty()) {
    BlockId B = Pending.back();
    Pending.pop_back();
    for (const Arm &A : F.Blocks[B].End.Arms)
      if (!Seen[A.Target] && Allowed(A.Target)) {
        Seen[A.Target] = true;
        Pending.push_back(A.Target);
      }
  }
  return Seen[To];
}

bool dominatesByDefinition(const Function &F, BlockId Above, BlockId Below) {
  return Above == Below || Above == StartBlock ||
         (Below != StartBlock && !reaches(F, StartBlock, Below, [&](BlockId B) {
            return B != Above;
          }));
}

TEST(FlowGraph, AgreesWithTheDefinitions) {
  unsigned WithLoops = 0, Irreducible = 0;
  for (unsigned Seed = 0; Seed != 5000; ++Seed) {
    SCOPED_TRACE(Seed);
    Function F = randomGraph(Seed);
    FlowGraph Graph(F);
    if (!Graph.isReducible()) {
      ++Irreducible;
      continue;
    }
    WithLoops += Graph.loops().empty() ? 0 : 1;
    for (BlockId A : Graph.order())
      for (BlockId B : Graph.order()) {
        ASSERT_EQ(Graph.dominates(A, B), dominatesByDefinition(F, A, B));
        bool GoesRound =
            Graph.dominates(A, B) && reaches(F, B, A, [&](BlockId Next) {
              return Graph.dominates(A, Next);
            });
        ASSERT_EQ(Graph.loopContains(A, B), GoesRound);
      }
    for (BlockId B : Graph.order())
      for (BlockId From : Graph.predecessors(B))
        ASSERT_EQ(Graph.isBackEdge(From, B), Graph.dominates(B, From));
  }
  EXPECT_GT(WithLoops, 500U);
  EXPECT_GT(Irreducible, 10U);
}

} // namespace
