#include "floey/IR/Components.h"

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

std::vector<Component>
floey::findComponents(ArrayRef<SmallVector<uint32_t, 2>> Successors) {
  std::vector<Vertex> Vertices(Successors.size());
  Vertex Root;
  for (auto [From, Targets] : zip(Vertices, Successors)) {
    Root.Next.push_back(&From);
    for (uint32_t Target : Targets)
      From.Next.push_back(&Vertices[Target]);
  }
  std::vector<Component> Found;
  for (auto It = scc_begin<const Vertex *>(&Root); It->front() != &Root; ++It) {
    Component &Next = Found.emplace_back();
    Next.HasCycle = It.hasCycle();
    for (const Vertex *Member : *It)
      Next.Members.push_back(Member - Vertices.data());
  }
  return Found;
}
