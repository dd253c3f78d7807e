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
  for (auto [Id, B] : F.Blocks.entries()) {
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
    return !D.isCall() && D.Op.Code != Opcode::Store;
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
    llvm::erase_if(F.Blocks[BlockId(Label)].Params,
                   [&](VarId Param) { return !Used[Param]; });
}

} // namespace floey::cimport
