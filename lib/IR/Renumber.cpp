#include "floey/IR/Renumber.h"

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

/// Gives the new id of each old element, or NoId.
template <typename Table, typename Id>
static std::vector<Id> keep(Table &All, ArrayRef<Id> Kept) {
  std::vector<Id> NewIds(All.size(), NoId);
  Table Old = std::exchange(All, {});
  for (Id Each : Kept)
    NewIds[Each] = All.add(std::move(Old[Each]));
  return NewIds;
}

void floey::keepOnly(Module &M, ArrayRef<FunctionId> Functions,
                     ArrayRef<ArrayId> Arrays) {
  const DenseSet<FunctionId> Kept(Functions.begin(), Functions.end());
  for (Function &F : M.Functions)
    while (F.Parent != NoId && !Kept.contains(F.Parent))
      F.Parent = M.Functions[F.Parent].Parent;

  const std::vector<FunctionId> NewFunction = keep(M.Functions, Functions);
  const std::vector<ArrayId> NewArray = keep(M.Arrays, Arrays);
  auto Update = [&](FunctionId &Id) {
    if (Id != NoId)
      Id = NewFunction[Id];
  };
  Update(M.Main);
  M.AliasSets.clear();
  for (Array &A : M.Arrays)
    Update(A.Owner);
  for (Function &F : M.Functions) {
    Update(F.Parent);
    for (Variable &Var : F.Variables)
      Var.Aliases = NoId;
    for (ArrayId &Id : F.LocalArrays)
      Id = NewArray[Id];
    llvm::erase(F.LocalArrays, NoId);
    const FlowGraph Graph(F);
    for (auto [Id, B] : F.Blocks.entries()) {
      if (!Graph.isReachable(Id))
        B = {};
      forEachNode(B, [&](Decision &D) {
        if (D.isCall())
          D.Op = Operation::call(NewFunction[D.callee()]);
        else if (!D.Args.empty() && M.typeOf(F, D.Args[0]) == ArrayNameType)
          D.Args[0] = M.getArray(NewArray[M.arrayId(D.Args[0])]);
      });
    }
  }
}

std::vector<FunctionId> floey::entryPoints(const Module &M) {
  std::vector<FunctionId> Roots;
  for (auto [Id, F] : M.Functions.entries())
    if (Id == M.Main || F.Link == Linkage::Export)
      Roots.push_back(Id);
  return Roots;
}

Reached floey::findReached(const Module &M, ArrayRef<FunctionId> Roots) {
  SetVector<FunctionId, std::vector<FunctionId>> Functions(Roots.begin(),
                                                           Roots.end());
  SetVector<ArrayId, std::vector<ArrayId>> Arrays;
  for (size_t Next = 0; Next != Functions.size(); ++Next) {
    const Function &F = M.Functions[Functions[Next]];
    // Such an array counts even if unused, since making it can fail.
    for (ArrayId Id : F.LocalArrays)
      if (any_of(M.Arrays[Id].Dimensions, std::mem_fn(&Atom::isVariable)))
        Arrays.insert(Id);
    const FlowGraph Graph(F);
    for (BlockId B : Graph.order())
      forEachNode(F.Blocks[B], [&](const Decision &D) {
        if (D.isCall())
          Functions.insert(D.callee());
        else if (ArrayId Named = M.namedBy(D); Named != NoId)
          Arrays.insert(Named);
      });
  }
  Reached Found{Functions.takeVector(), Arrays.takeVector()};
  sort(Found.Functions);
  sort(Found.Arrays);
  return Found;
}
