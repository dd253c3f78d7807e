#include "floey/Analysis/Ranges/Symbols.h"

#include "floey/Analysis/Ranges/Summaries.h"

using namespace floey;

/// How far a value is traced back through `+`, `-` and cuts.
static constexpr unsigned MaxTrace = 4;

SymbolTable::SymbolTable(const Module &M, FunctionId Id, const CallGraph &Calls)
    : M(M), Self(Id), F(M.Functions[Id]), Flow(F), SymbolOf(F.Variables.size()),
      Dimensions(F.Variables.size()), FirstSymbol(F.Blocks.size()),
      Quantities(1), Binders(1), Definitions(F.Variables.size()),
      Arms(F.Blocks.size()), NodesBefore(1) {
  auto Add = [&](Quantity Of, BlockId Binder) {
    Quantities.push_back(Of);
    Binders.push_back(Binder);
    return Quantities.size() - 1;
  };
  auto AddVariable = [&](VarId Var, BlockId Binder) {
    if (hasRange(F.Variables[Var].Type))
      SymbolOf[Var] = Add({Var}, Binder);
    const unsigned Rank = M.Types[F.Variables[Var].Type].Sequence.Rank;
    Dimensions[Var] = Rank == 0 ? 0 : Quantities.size();
    for (unsigned I = 0; I < Rank; ++I)
      Add({Var, NoId, I}, Binder);
  };
  auto AddDecision = [&](const Decision &D, BlockId Binder) {
    if (D.Result == NoId)
      return;
    Definitions[D.Result] = &D;
    AddVariable(D.Result, Binder);
  };

  for (ArrayId Outer : Calls.outerArrays(Self)) {
    OuterDimensions[Outer] = Quantities.size();
    for (unsigned I = 0; I < M.Arrays[Outer].Dimensions.size(); ++I)
      Add({NoId, Outer, I}, StartBlock);
  }
  for (BlockId B : Flow.order()) {
    const Block &Body = F.Blocks[B];
    FirstSymbol[B] = Quantities.size();
    for (VarId Var : Body.Params)
      AddVariable(Var, B);
    if (B == StartBlock)
      for (const Decision &D : F.Prologue)
        AddDecision(D, B);
    for (const Decision &D : Body.Run)
      AddDecision(D, B);
    for (const Arm &A : Body.End.Arms)
      Arms[A.Target] = &A;
    NodesBefore.push_back(NodesBefore.back() + Body.Run.size() + 1);
  }
  findCounters();
}

void SymbolTable::findCounters() {
  for (BlockId B : Flow.order()) {
    const BlockEnd &End = F.Blocks[B].End;
    const BlockId Loop = Flow.loopOf(B);
    if (Loop == NoId || !End.isCase() ||
        llvm::all_of(End.Arms, [&](const Arm &A) {
          return Flow.loopContains(Loop, A.Target);
        }))
      continue;
    const Decision *Test = definition(End.Test.Args[0]);
    for (Atom Compared : (Test && isIntegerTest(*Test) ? *Test : End.Test).Args)
      if (Atom Base = baseOf(Compared); Base.isVariable() && isInteger(Base) &&
                                        !definition(Base) &&
                                        binder(of(Base.variable())) == Loop)
        Counters.insert(Base.variable());
  }
  for (BlockId B : Flow.order())
    if (const BlockEnd &End = F.Blocks[B].End;
        End.isExit() && Flow.isBackEdge(B, End.Target))
      for (auto [Param, Arg] :
           llvm::zip_equal(F.Blocks[End.Target].Params, End.Test.Args))
        if (Counters.contains(Param) && baseOf(Arg) == Atom::ofVariable(Param))
          Steps.insert(Arg.variable());
}

bool SymbolTable::isInteger(Atom A) const {
  return floey::isInteger(M.typeOf(F, A));
}

bool SymbolTable::isIntegerTest(const Decision &D) const {
  return D.Op.Code == Opcode::Primitive &&
         primitiveInfo(D.Op.primitive()).result() == 'b' &&
         isInteger(D.Args[0]);
}

Atom SymbolTable::baseOf(Atom A) const {
  for (unsigned I = 0; I < MaxTrace; ++I) {
    const Decision *D = definition(A);
    if (!D || !(D->Op.Code == Opcode::Copy || D->Op.is(Primitive::Add) ||
                D->Op.is(Primitive::Subtract) || M.cutRange(*D)))
      break;
    A = D->Args[0];
  }
  return A;
}
