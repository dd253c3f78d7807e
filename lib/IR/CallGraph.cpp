#include "floey/IR/CallGraph.h"

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/GraphTraits.h"
#include "llvm/ADT/SCCIterator.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {
/// The graph in the form that scc_iterator walks.
struct Caller {
  SmallVector<const Caller *, 2> Callees;
};
} // namespace

// NOLINTBEGIN(readability-identifier-naming): GraphTraits sets the names.
template <> struct llvm::GraphTraits<const Caller *> {
  using NodeRef = const Caller *;
  using ChildIteratorType = const NodeRef *;
  static NodeRef getEntryNode(NodeRef Root) { return Root; }
  static ChildIteratorType child_begin(NodeRef N) { return N->Callees.begin(); }
  static ChildIteratorType child_end(NodeRef N) { return N->Callees.end(); }
};
// NOLINTEND(readability-identifier-naming)

static void sortAndUnique(SmallVectorImpl<uint32_t> &Ids) {
  sort(Ids);
  Ids.erase(llvm::unique(Ids), Ids.end());
}

CallGraph::CallGraph(const Module &M) : Nodes(M.Functions.size()) {
  for (FunctionId Id = 0; Id != Nodes.size(); ++Id) {
    const Function &F = M.Functions[Id];
    Node &N = Nodes[Id];
    auto Record = [&](const Decision &D) {
      if (D.Op.Code == Opcode::Call) {
        N.Callees.push_back(D.Op.Id);
        ++Nodes[D.Op.Id].NumCalls;
      } else if (D.Op.Code == Opcode::Load || D.Op.Code == Opcode::Store) {
        FunctionId Owner = M.Arrays[D.Op.Id].Owner;
        if (Owner != NoId && Owner != Id)
          N.OuterArrays.push_back(D.Op.Id);
      }
    };
    FlowGraph Graph(F);
    for (BlockId B : Graph.order())
      forEachNode(F.Blocks[B], Record);
    sortAndUnique(N.Callees);
    sortAndUnique(N.OuterArrays);
  }
  findGroups();
  spreadOuterArrays(M);
}

void CallGraph::findGroups() {
  std::vector<Caller> Callers(Nodes.size());
  Caller Root;
  for (auto [From, N] : zip(Callers, Nodes)) {
    Root.Callees.push_back(&From);
    for (FunctionId Callee : N.Callees)
      From.Callees.push_back(&Callers[Callee]);
  }
  for (auto It = scc_begin<const Caller *>(&Root); It->front() != &Root; ++It) {
    auto &Group = Groups.emplace_back();
    bool HasCycle = It.hasCycle();
    for (const Caller *Member : *It) {
      Group.push_back(Member - Callers.data());
      Nodes[Group.back()].Group = Groups.size() - 1;
      Nodes[Group.back()].IsRecursive = HasCycle;
    }
  }
}

void CallGraph::spreadOuterArrays(const Module &M) {
  auto Inherit = [&](FunctionId Id) {
    SmallVector<ArrayId, 0> All = Nodes[Id].OuterArrays;
    for (FunctionId Callee : callees(Id))
      copy_if(outerArrays(Callee), std::back_inserter(All),
              [&](ArrayId A) { return M.Arrays[A].Owner != Id; });
    sortAndUnique(All);
    bool Grew = All.size() != outerArrays(Id).size();
    Nodes[Id].OuterArrays = std::move(All);
    return Grew;
  };
  for (const auto &Group : Groups)
    for (bool Grew = true; Grew;) {
      Grew = false;
      for (FunctionId Id : Group)
        Grew |= Inherit(Id);
    }
}
