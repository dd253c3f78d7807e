#include "Model/Canonicalize.h"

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

static bool hasEffect(const Decision &D) {
  if (D.Op.Code != Opcode::Primitive)
    return D.isCall() || D.isStore();
  return D.Op.endsProgram() || primitiveInfo(D.Op.primitive()).Behaviour ==
                                   PrimitiveBehaviour::InputOutput;
}

void canonicalize(Module &M, Function &F) {
  simplifyJumps(F);
  removeIrreducibility(M, F);
  repair(F);
  FlowGraph Graph(F);
  while (removeTrivialBindings(F, Graph) != 0) {
  }
  propagateCopies(F, Graph);
  eliminateDeadCode(F, hasEffect);
  mergeBlocks(F, FlowGraph(F));
  compact(F);
}

} // namespace floey::cimport
