#include "floey/IR/CallGraph.h"

#include "floey/IR/Components.h"
#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

template <typename Id> static void sortAndUnique(SmallVectorImpl<Id> &Ids) {
  sort(Ids);
  Ids.erase(llvm::unique(Ids), Ids.end());
}

CallGraph::CallGraph(const Module &M) : Nodes(M.Functions.size()) {
  for (FunctionId Id{0}; Id != Nodes.size(); ++Id) {
    const Function &F = M.Functions[Id];
    Node &N = Nodes[Id];
    auto Record = [&](const Decision &D) {
      if (D.isCall()) {
        N.Callees.push_back(D.callee());
        ++Nodes[D.callee()].NumCalls;
      } else if (ArrayId Named = M.namedBy(D); Named != NoId) {
        FunctionId Owner = M.Arrays[Named].Owner;
        if (Owner != NoId && Owner != Id)
          N.OuterArrays.push_back(Named);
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
  std::vector<SmallVector<FunctionId, 2>> Edges;
  Edges.reserve(Nodes.size());
  for (const Node &N : Nodes)
    Edges.push_back(N.Callees);
  for (auto &Group : findComponents(Edges)) {
    for (FunctionId Member : Group.Members) {
      Nodes[Member].Group = Groups.size();
      Nodes[Member].IsRecursive = Group.HasCycle;
    }
    Groups.push_back(std::move(Group.Members));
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
