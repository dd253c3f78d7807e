// A function's signature and arrays, and the making of blocks and variables.

#include "FunctionBuilder.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

using namespace floey;
using namespace floey::sema;

/// Empties \p Items into a vector without spare room. Where exceptions are off,
/// libstdc++'s shrink_to_fit does nothing.
template <typename Vector> static Vector takeTight(Vector &Items) {
  // The spare room of a large vector is never touched, but a copy would be.
  constexpr size_t Large = 4096;
  if (Items.size() > Large)
    return std::exchange(Items, {});
  Vector Tight(std::make_move_iterator(Items.begin()),
               std::make_move_iterator(Items.end()));
  Items.clear();
  return Tight;
}

static Linkage linkageOf(syntax::FunctionKind Kind) {
  switch (Kind) {
  case syntax::FunctionKind::Export:
    return Linkage::Export;
  case syntax::FunctionKind::Extern:
    return Linkage::Extern;
  case syntax::FunctionKind::ExternPure:
    return Linkage::ExternPure;
  default:
    return Linkage::Internal;
  }
}

BlockId FunctionBuilder::addBlock(SourceLoc Loc) {
  const BlockId Block = F.addBlock();
  F.Blocks[Block].Loc = Loc;
  return Block;
}

void FunctionBuilder::assign(uint32_t Variable, VarId Value) {
  const uint32_t Original = P.Variables[Variable].Original;
  if (Original != Variable)
    Overwritten.emplace_back(Original, S.VariableOf[Original]);
  S.VariableOf[Original] = Value;
}

VarId FunctionBuilder::bindParameter(uint32_t Variable) {
  const VariableInfo &Var = P.Variables[Variable];
  const VarId Param =
      F.addVariable({S.nameOf(Var.Name), S.typeOf(Var.Type, Types), Var.Loc});
  F.Blocks[Current].Params.push_back(Param);
  return S.VariableOf[Variable] = Param;
}

VarId FunctionBuilder::addParameter(BlockId Block, TypeId Type, SourceLoc Loc) {
  return F.Blocks[Block].Params.emplace_back(F.addVariable({"", Type, Loc}));
}

void FunctionBuilder::bindValue(const Binder &Name, Atom Value) {
  if (Value.isConstant() || !F.Variables[Value.variable()].Name.empty())
    Value = emit({{Opcode::Copy}, {Value}, NoId, Name.Loc}, M.typeOf(F, Value));
  Variable &Var = F.Variables[Value.variable()];
  Var.Name = S.nameOf(Name.Name);
  Var.Loc = Name.Loc;
  assign(Name.Id, Value.variable());
}

/// \p Type is NoId for a store.
Atom FunctionBuilder::emit(Decision D, TypeId Type) {
  if (Current == NoId)
    return {};
  if (Type != NoId)
    D.Result = F.addVariable({"", Type, D.Loc});
  const Atom Result = Type == NoId ? Atom() : Atom::ofVariable(D.Result);
  Run.push_back(std::move(D));
  if (Run.back().Op.endsProgram())
    finish({});
  return Result;
}

void FunctionBuilder::finish(BlockEnd End) {
  if (Current == NoId)
    return;
  Size += Run.size() + 1;
  Block &B = F.Blocks[std::exchange(Current, NoId)];
  B.Run = takeTight(Run);
  B.End = std::move(End);
}

BlockId FunctionBuilder::branchOn(Atom Condition, SourceLoc Loc) {
  if (Current == NoId)
    return NoId;
  const BlockId IfTrue = addBlock(Loc), IfFalse = addBlock(Loc);
  finish(BlockEnd::branch({{Opcode::Case}, {Condition}, NoId, Loc},
                          {{1, IfTrue}, {0, IfFalse}}));
  Current = IfTrue;
  return IfFalse;
}

void FunctionBuilder::jump(Label &Target, Atoms Args, SourceLoc Loc) {
  if (Current == NoId)
    return;
  if (Target.Block == NoId) {
    Target.Block = addBlock(Target.Loc);
    F.Blocks[Target.Block].Name = Target.Name;
    F.Blocks[Target.Block].BodyLoc = Target.BodyLoc;
    if (Target.Reached)
      Target.Reached->push_back(Target.Def);
  }
  for (const uint32_t Variable : Target.Carried)
    Args.push_back(Atom::ofVariable(S.VariableOf[Variable]));
  Size += Target.Carried.size();
  finish(BlockEnd::exit(Target.Block, Args, Loc));
}

void FunctionBuilder::bindCarried(const Label &Target) {
  for (const uint32_t Variable : Target.Carried) {
    Overwritten.emplace_back(Variable, S.VariableOf[Variable]);
    bindParameter(Variable);
  }
}

bool FunctionBuilder::enter(const Label &Target) {
  Current = Target.Block;
  if (Current != NoId)
    bindCarried(Target);
  return Current != NoId;
}

/// A parameter of function type becomes the values that its function captures.
void FunctionBuilder::receive(uint32_t Variable) {
  const VariableInfo &Var = P.Variables[Variable];
  Atoms &Values = Received[Variable];
  if (!P.Types.isFunction(Var.Type)) {
    Values.push_back(Atom::ofVariable(bindParameter(Variable)));
    return;
  }
  for (const TypeId Type : S.closureOfParameter(Variable, Types).Captured)
    Values.push_back(Atom::ofVariable(addParameter(StartBlock, Type, Var.Loc)));
}

void FunctionBuilder::buildSignature() {
  F.Name = S.definitionName(Info.Def->CName);
  F.Loc = Info.Name.Loc;
  F.Link = linkageOf(Info.Def->Kind);
  F.IsControl = Info.IsControl;
  F.CWidths = Info.CWidths;
  F.CDimensions = Info.CDimensions;
  for (const uint32_t I : llvm::seq(Info.NumVariants)) {
    const VariantInfo &Branch = P.Variants[Info.FirstVariant + I];
    BranchSpec &Spec = F.Branches.emplace_back();
    Spec.Name = S.nameOf(Branch.Name.Name);
    for (const TypeRef Field : Branch.Fields)
      Spec.Types.push_back(S.typeOf(Field, Types));
    Size += 1 + Spec.Types.size();
  }
  Current = addBlock(F.Loc);
  for (const syntax::Parameter &Param : Info.Def->Params)
    receive(Param.Variable.Id);
  for (const uint32_t Captured : P.Captures.of(Info.Name.Id))
    receive(Captured);
}

Atom FunctionBuilder::wrap(Atom Value, Width Size, SourceLoc Loc) {
  auto Apply = [&](Primitive Op, TypeId Type = IntType) {
    return emit({Operation::of(Op), {Value}, NoId, Loc}, Type);
  };
  switch (Size) {
  case Width::Full:
    return Value;
  case Width::I8:
    return Apply(Primitive::Wrap8);
  case Width::I16:
    return Apply(Primitive::Wrap16);
  case Width::I32:
    return Apply(Primitive::Wrap32);
  case Width::Single:
    return Apply(Primitive::RoundSingle, RealType);
  default:
    return arithmetic(Primitive::BitAnd, Value, M.getInt(wrapTo(Size, -1)),
                      Loc);
  }
}

/// Floey may call an export too, and with any number.
void FunctionBuilder::wrapParameters() {
  for (const syntax::Parameter &Param : Info.Def->Params) {
    const Binder &Name = Param.Variable;
    if (!Unwrapped.contains(Name.Id))
      continue;
    Atom &Value = Received[Name.Id].front();
    Value = wrap(Value, Unwrapped.lookup(Name.Id), Name.Loc);
    bindValue(Name, Value);
  }
  Unwrapped.clear();
}

void FunctionBuilder::buildArrays() {
  for (const syntax::ArrayDef &Def : Info.Def->Locals.Arrays) {
    F.LocalArrays.push_back(S.addArray(P.Arrays[Def.Name.Id], Id, Types));
    for (const Expr &Dimension : Def.Dimensions)
      M.Arrays.back().Dimensions.push_back(value(Dimension));
    Size += Def.Leading.size();
  }
  F.Prologue = takeTight(Run);
}

/// Makes a tail call of each `Unit` call after which the function just returns.
void FunctionBuilder::returnUnitCalls() {
  auto LastOperation = [](const Block &B) -> const Decision * {
    for (const Decision &D : llvm::reverse(B.Run))
      if (D.Op.Code != Opcode::Copy)
        return &D;
    return nullptr;
  };
  // Whether nothing is left to do at the start of each block.
  std::vector<std::optional<bool>> IsDone(F.Blocks.size());
  auto JustReturns = [&](const BlockEnd *End) {
    llvm::SmallVector<BlockId> Passed;
    while (End->isExit() && !IsDone[End->Target]) {
      // That is the answer for a block that does something, and for a cycle.
      IsDone[End->Target] = false;
      if (LastOperation(F.Blocks[End->Target]))
        break;
      Passed.push_back(End->Target);
      End = &F.Blocks[End->Target].End;
    }
    const bool Answer =
        End->isLeave() || (End->isExit() && IsDone[End->Target] == true);
    for (const BlockId Block : Passed)
      IsDone[Block] = Answer;
    return Answer;
  };
  for (Block &B : F.Blocks)
    if (const Decision *D = LastOperation(B);
        D && D->isCall() && F.Variables[D->Result].Type == UnitType &&
        JustReturns(&B.End))
      B.End = BlockEnd::leave(0, Atom::ofVariable(D->Result), B.End.Test.Loc);
}

size_t FunctionBuilder::run() {
  buildSignature();
  if (Info.Def->isExtern())
    return 0;
  for (const auto [Param, Each] : llvm::zip(Info.Def->Params, F.CWidths))
    if (Each != Width::Full)
      Unwrapped[Param.Variable.Id] = Each;
  buildArrays();
  wrapParameters();
  buildBody(Info.Def->Code);
  if (!F.IsControl && F.resultType() == UnitType)
    returnUnitCalls();
  F.Variables = takeTight(F.Variables);
  F.Blocks = takeTight(F.Blocks);
  return std::max(Size, F.Variables.size());
}

size_t sema::buildFunction(Specializer &S, uint32_t Source, FunctionId Id,
                           Bindings &B) {
  return FunctionBuilder(S, Source, Id, B).run();
}
