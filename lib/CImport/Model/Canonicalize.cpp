#include "Model/Canonicalize.h"

#include "floey/IR/Builder.h"
#include "floey/IR/CheckedMemory.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"
#include "floey/IR/Tidy.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

/// How many decisions may be copied to give cycles one way in. More would be
/// harder to read than a dispatch header.
static constexpr unsigned SplittingBudget = 40;

static void simplifyJumps(Function &F) {
  auto OnlyExits = [&](BlockId Label) {
    const Block &B = F.Blocks[Label];
    return B.Run.empty() && B.End.isExit() && B.End.Target != Label;
  };
  // From the bottom up, so that an empty cycle has shrunk to one block before
  // an exit into it is followed.
  FlowGraph Graph(F);
  for (BlockId Id : reverse(Graph.order()))
    for (BlockEnd &End = F.Blocks[Id].End;
         End.isExit() && End.Target != Id && OnlyExits(End.Target);)
      bypassLabel(F, Id);
  mergeBlocks(F, FlowGraph(F));
}

static void removeIrreducibility(Module &M, Function &F) {
  if (FlowGraph(F).isReducible())
    return;
  auto SizeOf = [](const Block &B) -> unsigned {
    return 1 + count_if(B.Run, [](const Decision &D) {
             return D.Op.Code != Opcode::Copy;
           });
  };
  if (Function Split = F; makeReducible(Split, SplittingBudget, SizeOf))
    F = std::move(Split);
  else
    addDispatchHeaders(M, F);
  simplifyJumps(F);
}

/// Keeps only the copies that give a value another of the C program's names.
static void propagateCopies(Function &F, const FlowGraph &Graph) {
  Substitution Replaced(F), CopiedFrom(F);
  for (BlockId Id : Graph.order()) {
    Block &B = F.Blocks[Id];
    for (Decision &D : B.Run) {
      Replaced.apply(D);
      if (D.Op.Code != Opcode::Copy)
        continue;
      Atom Source = D.Args[0];
      passOnName(F, D.Result, Source);
      StringRef Name = F.Variables[D.Result].Name;
      bool Renames =
          !Name.empty() &&
          (!Source.isVariable() || F.Variables[Source.variable()].Name != Name);
      (Renames ? CopiedFrom : Replaced).set(D.Result, Source);
    }
    Replaced.apply(B.End.Test);
    // `i <- 0. loop l(i <- i)` reads better as `loop l(i <- 0)`.
    if (B.End.isExit())
      CopiedFrom.apply(B.End.Test);
  }
}

static bool hasEffect(const Module &M, const Decision &D) {
  if (D.Op.Code != Opcode::Primitive)
    return D.isCall() || D.isStore();
  return memoryEffectOf(M, D) >= MemoryEffect::Writes || D.Op.endsProgram() ||
         primitiveInfo(D.Op.primitive()).Behaviour ==
             PrimitiveBehaviour::InputOutput;
}

static void removeDeadCode(const Module &M, Function &F) {
  eliminateDeadCode(F, [&](const Decision &D) { return hasEffect(M, D); });
}

/// Removes the parameters that no function uses, such as the handle of an array
/// that it does not free. Says whether there were any.
static bool removeUnusedParameters(Module &M, ArrayRef<FunctionId> Functions) {
  DenseMap<FunctionId, SmallVector<unsigned, 2>> Unused;
  for (FunctionId Id : Functions) {
    Function &F = M.Functions[Id];
    std::vector<bool> IsUsed(F.Variables.size());
    for (const Block &B : F.Blocks)
      forEachNode(B, [&](const Decision &D) {
        for (auto [Index, Operand] : enumerate(D.Args))
          if (Operand.isVariable() &&
              !(D.isCall() && D.callee() == Id &&
                Operand.variable() == F.params()[Index]))
            IsUsed[Operand.variable()] = true;
      });
    if (F.Link == Linkage::Internal && Id != M.Main)
      for (unsigned Index : reverse(seq<unsigned>(F.params().size())))
        if (!IsUsed[F.params()[Index]])
          Unused[Id].push_back(Index);
  }

  auto RemoveFrom = [&](auto &List, FunctionId Callee) {
    const auto Found = Unused.find(Callee);
    if (Found == Unused.end())
      return false;
    for (unsigned Index : Found->second)
      List.erase(List.begin() + Index);
    return true;
  };
  for (FunctionId Id : Functions) {
    Function &F = M.Functions[Id];
    bool Changed = RemoveFrom(F.Blocks[StartBlock].Params, Id);
    for (Block &B : F.Blocks)
      for (Decision &D : B.Run)
        Changed |= D.isCall() && RemoveFrom(D.Args, D.callee());
    if (Changed)
      removeDeadCode(M, F);
  }
  return !Unused.empty();
}

/// A null pointer has empty arrays, for which the source has no constant.
static void makeEmptyArrays(Module &M, Function &F) {
  for (Block &B : F.Blocks) {
    std::vector<Decision> Run;
    forEachNode(B, [&](Decision &D) {
      RunBuilder Before(M, F, Run, D.Loc);
      auto Make = [&](auto &Self, TypeId Type) -> Atom {
        if (!M.isArray(Type))
          return M.getScalar(Type, 0);
        const Atom Fill = Self(Self, M.Types[Type].Sequence.Element);
        return Before.emit(Operation::of(Primitive::NewArray),
                           {M.getInt(0), Fill}, Type);
      };
      for (Atom &Operand : D.Args)
        if (Operand.isConstant() && M.isArray(M.constant(Operand).Type))
          Operand = Make(Make, M.constant(Operand).Type);
      if (&D != &B.End.Test)
        Run.push_back(std::move(D));
    });
    B.Run = std::move(Run);
  }
}

void canonicalize(Module &M, ArrayRef<FunctionId> Functions) {
  for (FunctionId Id : Functions) {
    Function &F = M.Functions[Id];
    simplifyJumps(F);
    removeIrreducibility(M, F);
    repair(F);
    FlowGraph Graph(F);
    while (removeTrivialBindings(F, Graph) != 0) {
    }
    propagateCopies(F, Graph);
    removeDeadCode(M, F);
    mergeBlocks(F, FlowGraph(F));
    compact(F);
  }
  while (removeUnusedParameters(M, Functions)) {
  }
  for (FunctionId Id : Functions)
    makeEmptyArrays(M, M.Functions[Id]);
}

} // namespace floey::cimport
