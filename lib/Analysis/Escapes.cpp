#include "floey/Analysis/Escapes.h"

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/DenseMap.h"

using namespace floey;
using namespace llvm;

/// After so many rounds over a recursive group, all its parameters escape.
static constexpr unsigned MaxRounds = 4;

EscapeAnalysis::EscapeAnalysis(const Module &M, const CallGraph &Calls) {
  for (const Function &F : M.Functions)
    Facts.push_back(
        {BitVector(F.Variables.size()), BitVector(F.Variables.size())});
  for (ArrayRef<FunctionId> Group : Calls.groups())
    for (unsigned Round = 0;; ++Round) {
      bool Grew = false;
      for (FunctionId Id : Group) {
        if (Round == MaxRounds)
          for (VarId Param : M.Functions[Id].params())
            Facts[Id].Escapes.set(Param);
        Grew |= update(M, Id) || Round == MaxRounds;
      }
      if (!Grew || !Calls.isRecursive(Group[0]))
        break;
    }
}

/// Whether \p D only looks at the array that is its operand \p I, or gives a
/// view of it.
static bool onlyBorrows(const Decision &D, size_t I) {
  if (D.Op.is(Primitive::NewArray) || D.Op.is(Primitive::ArrayOf))
    return false;
  if (D.isStore() || D.Op.is(Primitive::Fill))
    return I == 0;
  return D.Op.Code != Opcode::Construct && D.Op.Code != Opcode::Data;
}

bool EscapeAnalysis::update(const Module &M, FunctionId Id) {
  const Function &F = M.Functions[Id];
  if (none_of(F.Variables,
              [&](const Variable &V) { return M.isArray(V.Type); }))
    return false;
  auto &[Escapes, IsCarried] = Facts[Id];
  auto CountEscapingParams = [&] {
    return count_if(F.params(), [&](VarId V) { return Facts[Id].Escapes[V]; });
  };
  const auto Before = CountEscapingParams();

  // For each variable, those that it may be, or be a part of.
  DenseMap<VarId, SmallVector<VarId, 1>> Sources;
  const FlowGraph Flow(F);
  for (BlockId B : Flow.order()) {
    const BlockEnd &End = F.Blocks[B].End;
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (auto [I, Arg] : enumerate(D.Args)) {
        if (!Arg.isVariable() || !M.isArray(M.typeOf(F, Arg)))
          continue;
        const VarId Var = Arg.variable();
        bool Leaves = false;
        if (&D == &End.Test && End.isExit()) {
          Sources[F.Blocks[End.Target].Params[I]].push_back(Var);
          if (Flow.isBackEdge(B, End.Target))
            Facts[Id].IsCarried.set(Var);
        } else if (D.isCall()) {
          Leaves = escapes(D.callee(), M.Functions[D.callee()].params()[I]);
        } else if (&D == &End.Test) {
          Leaves = End.isLeave();
        } else if (D.Op.Code == Opcode::Copy || D.Op.Code == Opcode::Row ||
                   D.Op.is(Primitive::Slice)) {
          Sources[D.Result].push_back(Var);
        } else {
          Leaves = !onlyBorrows(D, I) && !M.is(D.Op, DataOpcode::Retain) &&
                   !M.is(D.Op, DataOpcode::Release);
        }
        if (Leaves)
          Facts[Id].Escapes.set(Var);
      }
    });
  }
  for (BitVector *Marked : {&Escapes, &IsCarried}) {
    SmallVector<unsigned> Work(Marked->set_bits());
    while (!Work.empty())
      for (VarId Source : Sources.lookup(VarId(Work.pop_back_val())))
        if (!Marked->test(Source)) {
          Marked->set(Source);
          Work.push_back(Source);
        }
  }
  return CountEscapingParams() != Before;
}
