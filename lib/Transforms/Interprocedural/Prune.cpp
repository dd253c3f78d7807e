// Removes the functions that `main` and the exported functions cannot reach,
// mutually recursive ones too, and the arrays that nothing uses. A file with
// neither is a library, all of whose top-level functions stay.

#include "Interprocedural/Roots.h"
#include "Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// By old id, the new one, or NoId.
using Renumbering = std::vector<uint32_t>;

template <typename T>
static Renumbering keepOnly(std::deque<T> &Items,
                            const std::vector<bool> &Kept) {
  Renumbering NewIds(Items.size(), NoId);
  std::deque<T> Left;
  for (auto [Id, Item] : enumerate(Items))
    if (Kept[Id]) {
      NewIds[Id] = Left.size();
      Left.push_back(std::move(Item));
    }
  Items = std::move(Left);
  return NewIds;
}

static bool usesArray(const Decision &D) {
  return D.Op.Code == Opcode::Load || D.Op.Code == Opcode::Store;
}

/// Such an array stays even if unused, since making it can fail.
static bool hasComputedSize(const Array &A) {
  return any_of(A.Dimensions, std::mem_fn(&Atom::isVariable));
}

static void renumber(Module &M, const Renumbering &Functions,
                     const Renumbering &Arrays) {
  auto Update = [&](FunctionId &Id) { Id = Id == NoId ? NoId : Functions[Id]; };
  Update(M.Main);
  for (Array &A : M.Arrays)
    Update(A.Owner);
  for (Function &F : M.Functions) {
    Update(F.Parent);
    for (ArrayId &Id : F.LocalArrays)
      Id = Arrays[Id];
    erase(F.LocalArrays, NoId);
    for (Block &B : F.Blocks)
      forEachNode(B, [&](Decision &D) {
        if (D.Op.Code == Opcode::Call)
          Update(D.Op.Id);
        else if (usesArray(D))
          D.Op.Id = Arrays[D.Op.Id];
      });
  }
}

bool floey::removeDeadDefinitions(PassContext &Context) {
  Module &M = Context.M;
  std::vector<bool> Live = findRoots(M), Used(M.Arrays.size());
  SmallVector<FunctionId, 16> Pending;
  for (FunctionId Id = 0; Id != Live.size(); ++Id)
    if (Live[Id])
      Pending.push_back(Id);
  while (!Pending.empty()) {
    Function &F = M.Functions[Pending.pop_back_val()];
    for (ArrayId Id : F.LocalArrays)
      Used[Id] = Used[Id] || hasComputedSize(M.Arrays[Id]);
    FlowGraph Graph(F);
    for (BlockId Id = 0; Id != F.Blocks.size(); ++Id) {
      if (!Graph.isReachable(Id))
        F.Blocks[Id] = Block();
      forEachNode(F.Blocks[Id], [&](const Decision &D) {
        if (usesArray(D))
          Used[D.Op.Id] = true;
        if (D.Op.Code == Opcode::Call && !Live[D.Op.Id]) {
          Live[D.Op.Id] = true;
          Pending.push_back(D.Op.Id);
        }
      });
    }
  }
  unsigned DeadFunctions = count(Live, false), DeadArrays = count(Used, false);
  if (DeadFunctions + DeadArrays == 0)
    return false;

  for (Function &F : M.Functions)
    while (F.Parent != NoId && !Live[F.Parent])
      F.Parent = M.Functions[F.Parent].Parent;
  Renumbering Functions = keepOnly(M.Functions, Live);
  renumber(M, Functions, keepOnly(M.Arrays, Used));
  Context.count("prune: functions removed", DeadFunctions);
  Context.count("prune: arrays removed", DeadArrays);
  return true;
}
