// Finds recursion that would need endless copies, without making any.
//
// A type variable depends on every type that a call or a field gives it, and a
// named type on its arguments. Copies are endless just when a cycle of these
// dependencies passes through a named type: each turn wraps the variable again.

#include "Program.h"
#include "floey/Basic/DiagnosticKinds.h"

#include "llvm/ADT/GraphTraits.h"
#include "llvm/ADT/SCCIterator.h"

using namespace floey;
using namespace floey::sema;

namespace {

struct Vertex {
  llvm::SmallVector<Vertex *, 2> Dependencies;
  uint32_t Component = NoId;
};

class DependencyGraph {
public:
  explicit DependencyGraph(Program &P);

  uint32_t componentOf(TypeRef Type) { return vertex(Type)->Component; }

private:
  Vertex *vertex(TypeRef Type);

  Program &P;
  std::deque<Vertex> Vertices;
  llvm::DenseMap<TypeRef, Vertex *> VertexOf;
  std::vector<TypeRef> Unexplored;
};

} // namespace

// NOLINTBEGIN(readability-identifier-naming): LLVM fixes these names.
template <> struct llvm::GraphTraits<Vertex *> {
  using NodeRef = Vertex *;
  using ChildIteratorType = Vertex **;
  static NodeRef getEntryNode(NodeRef Root) { return Root; }
  static Vertex **child_begin(NodeRef V) { return V->Dependencies.begin(); }
  static Vertex **child_end(NodeRef V) { return V->Dependencies.end(); }
};
// NOLINTEND(readability-identifier-naming)

Vertex *DependencyGraph::vertex(TypeRef Type) {
  Type = P.Types.find(Type);
  Vertex *&Slot = VertexOf[Type];
  if (!Slot) {
    Slot = &Vertices.emplace_back();
    Unexplored.push_back(Type);
  }
  return Slot;
}

DependencyGraph::DependencyGraph(Program &P) : P(P) {
  Vertex Root;
  for (const Instantiation &Use : P.Instantiations) {
    Root.Dependencies.push_back(vertex(Use.Variable));
    Root.Dependencies.back()->Dependencies.push_back(vertex(Use.Argument));
  }
  while (!Unexplored.empty()) {
    const TypeNode &Node = P.Types[Unexplored.back()];
    Vertex *V = vertex(Unexplored.back());
    Unexplored.pop_back();
    if (Node.Kind != TypeKind::Named)
      continue;
    for (unsigned I = 0; I < Node.NumArgs; ++I)
      V->Dependencies.push_back(vertex(P.Types.argument(Node, I)));
    for (const TypeRef Hidden : P.HiddenParams.of(Node.Id))
      V->Dependencies.push_back(vertex(Hidden));
  }

  uint32_t Component = 0;
  for (auto It = llvm::scc_begin(&Root); !It.isAtEnd(); ++It, ++Component)
    for (Vertex *V : *It)
      V->Component = Component;
}

void sema::checkForEndlessCopies(Program &P, DiagnosticEngine &Diags) {
  DependencyGraph Graph(P);
  llvm::DenseSet<uint32_t> Components, Places;
  for (const Instantiation &Use : P.Instantiations) {
    const uint32_t Component = Graph.componentOf(Use.Variable);
    if (P.Types[Use.Argument].Kind == TypeKind::Named &&
        Graph.componentOf(Use.Argument) == Component &&
        Components.insert(Component).second &&
        Places.insert(Use.Loc.Offset).second)
      Diags.report(Use.Loc, Diag::EndlessCopies) << P.text(Use.Name);
  }
}
