#include "floey/IR/Components.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/GraphTraits.h"
#include "llvm/ADT/SCCIterator.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {
/// The graph in the form that scc_iterator walks.
struct Vertex {
  SmallVector<const Vertex *, 2> Next;
};
} // namespace

// NOLINTBEGIN(readability-identifier-naming): GraphTraits sets the names.
template <> struct llvm::GraphTraits<const Vertex *> {
  using NodeRef = const Vertex *;
  using ChildIteratorType = const NodeRef *;
  static NodeRef getEntryNode(NodeRef Root) { return Root; }
  static ChildIteratorType child_begin(NodeRef N) { return N->Next.begin(); }
  static ChildIteratorType child_end(NodeRef N) { return N->Next.end(); }
};
// NOLINTEND(readability-identifier-naming)

template <typename Node>
std::vector<Component<Node>>
floey::findComponents(const std::vector<SmallVector<Node, 2>> &Successors) {
  std::vector<Vertex> Vertices(Successors.size());
  Vertex Root;
  for (auto [From, Targets] : zip(Vertices, Successors)) {
    Root.Next.push_back(&From);
    for (uint32_t Target : Targets)
      From.Next.push_back(&Vertices[Target]);
  }
  std::vector<Component<Node>> Found;
  for (auto It = scc_begin<const Vertex *>(&Root); It->front() != &Root; ++It) {
    Component<Node> &Next = Found.emplace_back();
    Next.HasCycle = It.hasCycle();
    for (const Vertex *Member : *It)
      Next.Members.emplace_back(Member - Vertices.data());
  }
  return Found;
}

template std::vector<Component<uint32_t>>
floey::findComponents(const std::vector<SmallVector<uint32_t, 2>> &);
template std::vector<Component<FunctionId>>
floey::findComponents(const std::vector<SmallVector<FunctionId, 2>> &);
template std::vector<Component<TypeId>>
floey::findComponents(const std::vector<SmallVector<TypeId, 2>> &);

std::vector<SmallVector<BlockId, 0>>
floey::cyclesAmong(const Function &F, ArrayRef<BlockId> Blocks) {
  DenseMap<BlockId, uint32_t> IndexOf;
  for (auto [Index, Id] : enumerate(Blocks))
    IndexOf[Id] = Index;
  std::vector<SmallVector<uint32_t, 2>> Edges(Blocks.size());
  for (auto [Id, Targets] : zip(Blocks, Edges)) {
    const BlockEnd &End = F.Blocks[Id].End;
    for (unsigned I = 0; I != End.numSuccessors(); ++I)
      if (auto It = IndexOf.find(End.successor(I)); It != IndexOf.end())
        Targets.push_back(It->second);
  }
  std::vector<SmallVector<BlockId, 0>> Cycles;
  for (const auto &Found : findComponents(Edges))
    if (Found.HasCycle)
      Cycles.emplace_back(
          map_range(Found.Members, [&](uint32_t I) { return Blocks[I]; }));
  return Cycles;
}
