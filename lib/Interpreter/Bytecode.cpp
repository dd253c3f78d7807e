#include "Bytecode.h"

#include "Foreign.h"

#include "floey/IR/CallGraph.h"
#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::interpreter {
namespace {

class Translator {
public:
  Translator(Bytecode &Code, const Function &F)
      : Code(Code), M(Code.M), F(F), Graph(F), Slots(F.Variables.size()),
        ScopeAtEnd(F.Blocks.size()), Starts(F.Blocks.size()) {}

  Routine run();

private:
  struct Scope {
    uint32_t Top = 0, Roots = NoId;
  };

  void bind(VarId V);
  Instruction &emit(Action Does, uint32_t Id, ArrayRef<Atom> Args,
                    SourceLoc Loc = {});
  Action actionOf(const Decision &D) const;
  void emitCheck(Atom A, Storage Claimed, SourceLoc Loc);
  void emitElementCheck(const Decision &Access, Atom Element);
  void emitAliasCheck(VarId V);
  void emitChecks(const Decision &D);
  void emitCallback(const Decision &Call);
  void emitDecision(const Decision &D);
  void emitBlock(BlockId Id);
  void emitEnd(const BlockEnd &End);
  void emitBranch(const BlockEnd &End);

  Bytecode &Code;
  const Module &M;
  const Function &F;
  const FlowGraph Graph;
  std::vector<uint32_t> Slots;
  std::vector<Scope> ScopeAtEnd;
  std::vector<Address> Starts;
  Scope Current;
  uint32_t FrameSize = 0;
  bool HasArraysInFrame = false;
};

Routine Translator::run() {
  const size_t FirstInstruction = Code.Instructions.size();
  const size_t FirstArm = Code.Arms.size();
  for (BlockId B : Graph.order())
    for (const Decision &D : F.Blocks[B].Run)
      HasArraysInFrame |= D.Claimed.InFrame;
  for (BlockId B : Graph.order())
    emitBlock(B);
  // Until now, jumps and arms have named blocks.
  for (Instruction &I : drop_begin(Code.Instructions, FirstInstruction))
    if (I.Does == Action::Jump) {
      I.Top = ScopeAtEnd[Graph.dominator(BlockId(I.Id))].Top;
      I.Id = Starts[I.Id];
    }
  for (Target &Arm : drop_begin(Code.Arms, FirstArm))
    Arm.To = Starts[Arm.To];
  // A call keeps its place in the slot above the caller's variables.
  return {Starts[StartBlock], FrameSize + 1};
}

void Translator::bind(VarId V) {
  Slots[V] = Current.Top++;
  FrameSize = std::max(FrameSize, Current.Top);
  if (Code.HasCells[F.Variables[V].Type]) {
    Code.Roots.push_back({Slots[V], Current.Roots});
    Current.Roots = Code.Roots.size() - 1;
  }
}

Instruction &Translator::emit(Action Does, uint32_t Id, ArrayRef<Atom> Args,
                              SourceLoc Loc) {
  Instruction &I = Code.Instructions.emplace_back();
  I.Does = Does;
  I.Id = Id;
  I.Top = Current.Top;
  I.Roots = Current.Roots;
  I.Loc = Loc;
  I.FirstOperand = Code.Operands.size();
  I.NumOperands = Args.size();
  if (!Args.empty())
    I.Type = M.typeOf(F, Args[0]);
  for (Atom A : Args) {
    Code.Operands.push_back(
        A.isVariable() ? Atom::ofVariable(VarId(Slots[A.variable()])) : A);
    Code.OperandTypes.push_back(M.typeOf(F, A));
  }
  Code.MostOperands = std::max(Code.MostOperands, I.NumOperands);
  return I;
}

Action Translator::actionOf(const Decision &D) const {
  switch (D.Op.Code) {
  case Opcode::Copy:
    return Action::Copy;
  case Opcode::Construct:
    return Action::Construct;
  case Opcode::Load:
    return Action::Load;
  case Opcode::Store:
    return Action::Store;
  case Opcode::Call:
    return M.Functions[Code.Callees[D.callee()]].isExtern() ? Action::Foreign
                                                            : Action::Call;
  case Opcode::Case:
    return Code.HasCells[M.typeOf(F, D.Args[0])] ? Action::SelectTag
                                                 : Action::Select;
  case Opcode::Primitive:
    break;
  case Opcode::Row:
    return Action::Row;
  case Opcode::Reference:
    return Action::Reference;
  case Opcode::Dimension:
    return Action::Dimension;
  case Opcode::And:
  case Opcode::Or:
    return Action::Logic;
  case Opcode::Intrinsic:
    return Action::Intrinsic;
  case Opcode::Data:
    return Action::Data;
  }
  const PrimitiveInfo &Info = primitiveInfo(D.Op.primitive());
  if (Info.Form == PrimitiveForm::Control)
    return Action::Read;
  if (Info.Behaviour == PrimitiveBehaviour::OnSequences)
    return Action::Sequence;
  if (Info.Behaviour == PrimitiveBehaviour::OnMemory)
    return Action::Memory;
  if (Info.Behaviour == PrimitiveBehaviour::InputOutput ||
      Info.Behaviour == PrimitiveBehaviour::Stops ||
      Info.Id == Primitive::Libm || Code.HasCells[M.typeOf(F, D.Args[0])])
    return Action::Builtin;
  return Action::Compute;
}

void Translator::emitCheck(Atom A, Storage Claimed, SourceLoc Loc) {
  if (Claimed == Storage())
    return;
  emit(Action::CheckStorage, Code.Storages.size(), A, Loc);
  Code.Storages.push_back(Claimed);
}

/// Sized elements claim nothing: a store wraps.
void Translator::emitElementCheck(const Decision &Access, Atom Element) {
  if (M.shapeOf(F, Access.array()).Size == Width::Full)
    emitCheck(Element, M.elementStorage(F, Access.array()), Access.Loc);
}

void Translator::emitAliasCheck(VarId V) {
  const Variable &Var = F.Variables[V];
  if (M.IsLowered && M.isArray(Var.Type) && Var.Aliases != NoId)
    emit(Action::CheckAliases, Var.Aliases, Atom::ofVariable(V), Var.Loc);
}

/// What lowered code takes on trust before it runs \p D.
void Translator::emitChecks(const Decision &D) {
  if (D.Claimed != Claims()) {
    emit(Action::CheckClaims, Code.Claiming.size(), D.Args, D.Loc);
    Code.Claiming.push_back(&D);
  }
  if (M.HasCounts && D.Op.Code != Opcode::Data && D.Op.Code != Opcode::Copy &&
      D.Op.Code != Opcode::Construct &&
      any_of(D.Args, [&](Atom A) { return Code.HasCells[M.typeOf(F, A)]; }))
    emit(Action::CheckAlive, 0, D.Args, D.Loc);
}

/// Calls the export that stands in for an extern function. It may release its
/// parameters, which the caller has only lent.
void Translator::emitCallback(const Decision &Call) {
  SmallVector<std::pair<VarId, uint32_t>> Saved;
  for (Atom A : Call.Args)
    if (A.isVariable() && M.isSequence(M.typeOf(F, A))) {
      Saved.emplace_back(A.variable(), Slots[A.variable()]);
      emit(Action::Lend, 0, A, Call.Loc);
      bind(A.variable());
    }
  emit(Action::Call, Call.Op.Id, Call.Args, Call.Loc);
  for (auto [V, Slot] : reverse(Saved))
    Slots[V] = Slot;
}

void Translator::emitDecision(const Decision &D) {
  emitChecks(D);
  if (M.HasCounts && D.isCall() && Code.Callees[D.callee()] != D.callee())
    emitCallback(D);
  else
    emit(actionOf(D), D.Op.Id, D.Args, D.Loc);
  Instruction &I = Code.Instructions.back();
  I.InFrame = D.Claimed.InFrame;
  if (I.Does == Action::Construct ||
      (I.Does == Action::Sequence && makesArray(D.Op.primitive())))
    I.Type = F.Variables[D.Result].Type;
  if (I.Does == Action::Logic)
    I.Id = static_cast<uint32_t>(D.Op.Code);
  if (D.isCall())
    I.Id = Code.Callees[D.callee()];
  // Afterwards, since the claim may rest on the check of an index.
  if (D.isStore())
    emitElementCheck(D, D.Args.back());
  if (D.Result == NoId)
    return;
  bind(D.Result);
  if (D.isLoad())
    emitElementCheck(D, Atom::ofVariable(D.Result));
}

void Translator::emitBlock(BlockId Id) {
  const Block &B = F.Blocks[Id];
  Starts[Id] = Code.Instructions.size();
  if (Id != StartBlock) {
    const BlockId Above = Graph.dominator(Id);
    Current = ScopeAtEnd[Above];
    const BlockEnd &From = F.Blocks[Graph.predecessors(Id)[0]].End;
    if (From.isCase() && !B.Params.empty())
      emit(Action::Unpack, B.Params.size(), From.Test.Args);
  }
  for (VarId V : B.Params)
    bind(V);
  for (VarId V : B.Params) {
    emitCheck(Atom::ofVariable(V), F.Variables[V].Stored, F.Variables[V].Loc);
    emitAliasCheck(V);
  }
  if (Id == StartBlock) {
    for (const Decision &D : F.Prologue)
      emitDecision(D);
    for (ArrayId A : F.LocalArrays)
      emit(Action::MakeArray, A, M.Arrays[A].Dimensions, M.Arrays[A].Loc);
  }

  const Decision *TailCall =
      F.LocalArrays.empty() && !HasArraysInFrame ? F.tailCall(B) : nullptr;
  const BlockId Loop = Graph.loopOf(Id);
  for (const Decision &D : B.Run) {
    if ((D.isLoad() || D.isStore()) && Loop != NoId &&
        F.Blocks[Loop].HasIndependentTrips)
      emit(Action::CheckTrip, D.isStore(), D.element(), D.Loc);
    emitDecision(D);
    if (&D == TailCall && Code.Instructions.back().Does == Action::Call)
      Code.Instructions.back().Does = Action::TailCall;
    else if (D.Result != NoId)
      emitAliasCheck(D.Result);
  }
  ScopeAtEnd[Id] = Current;
  if (B.End.isExit() && F.Blocks[B.End.Target].HasIndependentTrips)
    emit(Action::StartTrip, Graph.isBackEdge(Id, B.End.Target), {});
  emitEnd(B.End);
}

void Translator::emitEnd(const BlockEnd &End) {
  switch (End.Kind) {
  case EndKind::Branch:
    emitBranch(End);
    break;
  case EndKind::Exit:
    emit(Action::Jump, End.Target, End.Test.Args);
    break;
  case EndKind::Leave:
    for (auto [I, Arg] : enumerate(End.Test.Args))
      emitCheck(Arg, F.Branches[End.Branch].storage(I), End.Test.Loc);
    for (ArrayId A : F.LocalArrays)
      emit(Action::DropArray, A, {});
    if (HasArraysInFrame)
      emit(Action::LeaveFrame, 0, {});
    emit(Action::Leave, End.Branch, End.Test.Args);
    break;
  case EndKind::Stop:
    emit(Action::Unreachable, 0, {});
    break;
  }
}

void Translator::emitBranch(const BlockEnd &End) {
  const Decision &Test = End.Test;
  emitChecks(Test);
  if (const Arm &First = End.Arms.front();
      M.IsLowered && End.isCase() && End.Arms.size() == 1 && !First.IsDefault)
    emit(Action::CheckTag, First.Value, Test.Args, Test.Loc);
  Instruction &I = emit(actionOf(Test), Test.Op.Id, Test.Args, Test.Loc);
  I.FirstArm = Code.Arms.size();
  I.NumArms = End.Arms.size();
  for (const Arm &A : End.Arms)
    Code.Arms.push_back({A.Value, A.Target});
  std::sort(Code.Arms.begin() + I.FirstArm, Code.Arms.end() - 1,
            [](const Target &A, const Target &B) { return A.Value < B.Value; });
}

} // namespace

Error translate(Bytecode &Code) {
  const Module &M = Code.M;
  for (const TypeInfo &Type : M.Types)
    Code.HasCells.push_back(Type.Sequence.Rank != 0 ||
                            any_of(Type.Constructors, [](const Constructor &C) {
                              return !C.Fields.empty();
                            }));
  Code.HasCells[AddressType] = true;
  Code.Instructions.push_back({Action::Finish});

  const CallGraph Calls(M);
  for (auto [Id, F] : M.Functions.entries()) {
    Routine &R = Code.Routines.emplace_back();
    if (!F.isExtern())
      R = Translator(Code, F).run();
    else if (Calls.numCalls(Id) != 0 && Code.Callees[Id] == Id)
      if (Error Failure = findForeign(M, F).moveInto(R.Symbol))
        return Failure;
  }
  return Error::success();
}

} // namespace floey::interpreter
