// Removes what the translation made and the program does not need.

#include "Finish/Finish.h"

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

/// Makes each exit skip the empty labels that it leads to.
static void skipEmptyLabels(Function &F) {
  BitVector Visited(F.Blocks.size());
  for (Block &B : F.Blocks) {
    if (!B.End.isExit())
      continue;
    SmallVector<BlockId> Skipped;
    BlockId Target = B.End.Target;
    auto IsEmpty = [&](BlockId Id) {
      return F.Blocks[Id].Run.empty() && F.Blocks[Id].End.isExit();
    };
    for (; IsEmpty(Target) && !Visited[Target];
         Target = F.Blocks[Target].End.Target) {
      Visited.set(Target);
      Skipped.push_back(Target);
    }
    B.End.Target = Target;
    for (BlockId Id : Skipped) {
      F.Blocks[Id].End.Target = Target;
      Visited.reset(Id);
    }
  }
}

void mergeBlocks(Function &F) {
  skipEmptyLabels(F);
  FlowGraph Graph(F);
  for (auto [Id, B] : enumerate(F.Blocks)) {
    if (!Graph.isReachable(Id))
      B = {};
    while (B.End.isExit() && Graph.predecessors(B.End.Target).size() == 1) {
      Block Next = std::exchange(F.Blocks[B.End.Target], {});
      append_range(B.Run, Next.Run);
      B.End = std::move(Next.End);
    }
  }
}

static bool isRemovable(const Decision &D) {
  if (D.Op.Code != Opcode::Primitive)
    return D.Op.Code != Opcode::Call && D.Op.Code != Opcode::Store;
  PrimitiveBehaviour Behaviour = primitiveInfo(D.Op.primitive()).Behaviour;
  return Behaviour != PrimitiveBehaviour::InputOutput &&
         Behaviour != PrimitiveBehaviour::Stops;
}

static BitVector findUsedVariables(const Function &F) {
  std::vector<SmallVector<Atom, 2>> Inputs(F.Variables.size());
  SmallVector<Atom, 2> Work;
  for (const Block &B : F.Blocks) {
    for (const Decision &D : B.Run)
      append_range(isRemovable(D) ? Inputs[D.Result] : Work, D.Args);
    if (!B.End.isExit())
      append_range(Work, B.End.Test.Args);
    else
      for (auto [Param, Arg] :
           zip(F.Blocks[B.End.Target].Params, B.End.Test.Args))
        Inputs[Param].push_back(Arg);
  }
  BitVector Used(F.Variables.size());
  while (!Work.empty()) {
    Atom A = Work.pop_back_val();
    if (A.isVariable() && !Used[A.variable()]) {
      Used.set(A.variable());
      append_range(Work, Inputs[A.variable()]);
    }
  }
  return Used;
}

void removeUnusedValues(Function &F) {
  BitVector Used = findUsedVariables(F);
  BitVector IsLabel(F.Blocks.size());
  for (Block &B : F.Blocks) {
    llvm::erase_if(B.Run, [&](const Decision &D) {
      return isRemovable(D) && !Used[D.Result];
    });
    if (!B.End.isExit())
      continue;
    IsLabel.set(B.End.Target);
    SmallVector<Atom, 2> Args;
    for (auto [Param, Arg] :
         zip(F.Blocks[B.End.Target].Params, B.End.Test.Args))
      if (Used[Param])
        Args.push_back(Arg);
    B.End.Test.Args = std::move(Args);
  }
  for (unsigned Label : IsLabel.set_bits())
    llvm::erase_if(F.Blocks[Label].Params,
                   [&](VarId Param) { return !Used[Param]; });
}

/// Calls \p Visit on the number in each of \p M's decisions that has one of
/// \p Codes.
static void forEachId(Module &M, ArrayRef<Opcode> Codes,
                      function_ref<void(uint32_t &)> Visit) {
  for (Function &F : M.Functions)
    for (Block &B : F.Blocks)
      for (Decision &D : B.Run)
        if (is_contained(Codes, D.Op.Code))
          Visit(D.Op.Id);
}

/// Gives the new number of each old element, or NoId.
template <typename T>
static std::vector<uint32_t> keep(std::deque<T> &All, ArrayRef<uint32_t> Kept) {
  std::vector<uint32_t> NewId(All.size(), NoId);
  std::deque<T> Old = std::exchange(All, {});
  for (uint32_t Id : Kept) {
    NewId[Id] = All.size();
    All.push_back(std::move(Old[Id]));
  }
  return NewId;
}

void keepOnly(Module &M, ArrayRef<FunctionId> Functions,
              std::vector<ArrayId> Arrays) {
  std::vector<FunctionId> NewFunction = keep(M.Functions, Functions);
  forEachId(M, Opcode::Call, [&](FunctionId &Id) { Id = NewFunction[Id]; });
  if (M.Main != NoId)
    M.Main = NewFunction[M.Main];

  const Opcode Accesses[] = {Opcode::Load, Opcode::Store};
  BitVector IsUsed(M.Arrays.size());
  forEachId(M, Accesses, [&](ArrayId Id) { IsUsed.set(Id); });
  llvm::erase_if(Arrays, [&](ArrayId Id) { return !IsUsed[Id]; });
  std::vector<ArrayId> NewArray = keep(M.Arrays, Arrays);
  forEachId(M, Accesses, [&](ArrayId &Id) { Id = NewArray[Id]; });
  for (auto [Id, A] : enumerate(M.Arrays))
    if (A.Owner != NoId) {
      A.Owner = NewFunction[A.Owner];
      M.Functions[A.Owner].LocalArrays.push_back(Id);
    }
}

} // namespace floey::cimport
