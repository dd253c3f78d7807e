#include "floey/IR/CallGraph.h"

#include "floey/IR/Components.h"
#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLExtras.h"

#include <map>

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

/// Each array goes up the calls from its users, as far as its owner.
void CallGraph::spreadOuterArrays(const Module &M) {
  std::vector<SmallVector<FunctionId, 2>> Callers(Nodes.size());
  // In order, so that each function's list comes out sorted.
  std::map<ArrayId, SmallVector<FunctionId, 2>> Users;
  for (FunctionId Id : M.Functions.ids()) {
    for (FunctionId Callee : callees(Id))
      Callers[Callee].push_back(Id);
    for (ArrayId A : std::exchange(Nodes[Id].OuterArrays, {}))
      Users[A].push_back(Id);
  }
  for (auto &[A, Waiting] : Users)
    while (!Waiting.empty()) {
      FunctionId Id = Waiting.pop_back_val();
      auto &Arrays = Nodes[Id].OuterArrays;
      if (M.Arrays[A].Owner == Id || (!Arrays.empty() && Arrays.back() == A))
        continue;
      Arrays.push_back(A);
      append_range(Waiting, Callers[Id]);
    }
}
