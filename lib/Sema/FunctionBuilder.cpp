// Builds the IR of one copy of a checked function. It folds nothing, so the IR
// executes just the decisions that the source spells.

#include "Specializer.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

using namespace floey;
using namespace floey::sema;
using syntax::Control;
using syntax::ControlKind;
using syntax::Tok;

namespace {

using Atoms = llvm::SmallVector<Atom, 2>;

class FunctionBuilder {
public:
  FunctionBuilder(Specializer &S, uint32_t Source, FunctionId Id, Bindings &B)
      : S(S), P(S.P), M(S.M), Info(P.Functions[Source]), Id(Id),
        F(M.Functions[Id]), Types(B), Labels(Info.NumLabels) {}

  size_t run();

private:
  struct LabelState {
    const syntax::Label *Def = nullptr;
    /// NoId until something exits to it, so unreachable entries are left out.
    BlockId Block = NoId;
  };

  void buildSignature();
  void buildArrays();
  void schedule(BlockId Block, const syntax::Body &Code);
  void buildControl(const Control &Node);
  void buildStatement(const syntax::Statement &Step);
  void buildReturn(const Expr &Value, SourceLoc Loc);
  void buildExit(const Control &Node);
  void buildArms(const Control &Node);

  Atom value(const Expr &E);
  Atom unconverted(const Expr &E);
  Atoms values(const Expr &E);
  Decision access(Opcode Code, const Expr &E);
  Decision call(const Expr &E);
  Atom construct(const Expr &E);
  Atom operators(const Expr &E);
  Atom shortCircuit(const Expr &E, Atom Left);
  /// Branches on the left side of `&&` or `||`. Gives the arm that skips the
  /// right side, and goes on in the other.
  BlockId branchOnLeft(const Expr &E, Atom Left);

  VarId bind(uint32_t Variable);
  Atom emit(Decision D, TypeId Type);
  void finish(BlockEnd End);
  BlockId addBlock(SourceLoc Loc);

  Specializer &S;
  Program &P;
  Module &M;
  const FunctionInfo &Info;
  FunctionId Id;
  Function &F;
  Bindings &Types;
  std::vector<LabelState> Labels;
  /// Blocks whose text is still to be read; the last is next.
  std::vector<std::pair<BlockId, const Control *>> Pending;
  /// NoId once the path has ended, as it does after `fail`.
  BlockId Current = NoId;
  /// The run of the current block, which gets it without spare room.
  std::vector<Decision> Run;
  size_t Size = 0;
};

} // namespace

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

static bool isShortCircuit(const Expr &E) {
  return E.Kind == ExprKind::Binary &&
         (E.Operator == Tok::And || E.Operator == Tok::Or);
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

VarId FunctionBuilder::bind(uint32_t Variable) {
  const VariableInfo &Var = P.Variables[Variable];
  return S.VariableOf[Variable] = F.addVariable(
             {S.nameOf(Var.Name), S.typeOf(Var.Type, Types), Var.Loc});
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

Atom FunctionBuilder::value(const Expr &E) {
  ++Size;
  const Atom Value = unconverted(E);
  if (!E.IsConverted)
    return Value;
  const bool IsInt = S.typeOf(E.Type, Types) == IntType;
  return emit({Operation::of(IsInt ? Primitive::ToReal : Primitive::ToInt),
               {Value},
               NoId,
               E.Range.Begin},
              IsInt ? RealType : IntType);
}

Atoms FunctionBuilder::values(const Expr &E) {
  Atoms All;
  for (const Expr &Arg : E.Args)
    All.push_back(value(Arg));
  return All;
}

Decision FunctionBuilder::access(Opcode Code, const Expr &E) {
  Decision Access{{Code}, {M.getArray(S.arrayOf(E.Id, Types))}, NoId, E.Loc};
  llvm::append_range(Access.Args, values(E));
  return Access;
}

Atom FunctionBuilder::unconverted(const Expr &E) {
  switch (E.Kind) {
  case ExprKind::Variable:
    return Atom::ofVariable(S.VariableOf[E.Id]);
  case ExprKind::Call:
    return emit(call(E), S.typeOf(E.Type, Types));
  case ExprKind::Construct:
    return construct(E);
  case ExprKind::Load:
    return emit(access(Opcode::Load, E), S.typeOf(E.Type, Types));
  case ExprKind::Store:
    return emit(access(Opcode::Store, E), NoId);
  case ExprKind::Unary:
  case ExprKind::Binary:
    return operators(E);
  default:
    return S.constantOf(E, Types);
  }
}

Decision FunctionBuilder::call(const Expr &E) {
  Decision D{.Args = values(E), .Loc = E.Loc};
  if (const PrimitiveInfo *Builtin = P.Functions[E.Id].Builtin) {
    D.Op = Operation::of(Builtin->Id);
    return D;
  }
  D.Op = {Opcode::Call, S.calleeOf(E, Types)};
  for (const uint32_t Captured : P.Captures.of(E.Id))
    D.Args.push_back(Atom::ofVariable(S.VariableOf[Captured]));
  Size += D.Args.size();
  return D;
}

Atom FunctionBuilder::construct(const Expr &E) {
  Atoms Fields = values(E);
  const TypeId Type = S.typeOf(E.Type, Types);
  if (llvm::all_of(Fields, [](Atom Field) { return Field.isConstant(); }))
    return M.getData(Type, P.tagOf(E.Id), Fields);
  return emit(
      {{Opcode::Construct, P.tagOf(E.Id)}, std::move(Fields), NoId, E.Loc},
      Type);
}

Atom FunctionBuilder::operators(const Expr &E) {
  llvm::SmallVector<const Expr *, 4> Chain = {&E};
  while (Chain.back()->Args[0].Kind == ExprKind::Binary)
    Chain.push_back(&Chain.back()->Args[0]);
  Atom Left = value(Chain.back()->Args[0]);
  for (const Expr *Link : llvm::reverse(Chain)) {
    if (isShortCircuit(*Link)) {
      Left = shortCircuit(*Link, Left);
      continue;
    }
    Decision D{{Opcode::Primitive, Link->Id}, {Left}, NoId, Link->Loc};
    if (Link->Kind == ExprKind::Binary)
      D.Args.push_back(value(Link->Args[1]));
    Left = emit(std::move(D), S.typeOf(Link->Type, Types));
  }
  return Left;
}

BlockId FunctionBuilder::branchOnLeft(const Expr &E, Atom Left) {
  const BlockId IfTrue = addBlock(E.Loc), IfFalse = addBlock(E.Loc);
  finish(BlockEnd::branch({{Opcode::Case}, {Left}, NoId, E.Loc},
                          {{1, IfTrue}, {0, IfFalse}}));
  Current = E.Operator == Tok::And ? IfTrue : IfFalse;
  return E.Operator == Tok::And ? IfFalse : IfTrue;
}

Atom FunctionBuilder::shortCircuit(const Expr &E, Atom Left) {
  if (Current == NoId)
    return {};
  const BlockId Skip = branchOnLeft(E, Left);
  const Atom Right = value(E.Args[1]);
  const BlockId Join = addBlock(E.Loc);
  finish(BlockEnd::exit(Join, Right, E.Loc));
  F.Blocks[Skip].End =
      BlockEnd::exit(Join, M.getBool(E.Operator == Tok::Or), E.Loc);
  const VarId Result = F.addVariable({"", BoolType, E.Loc});
  F.Blocks[Join].Params = {Result};
  Current = Join;
  return Atom::ofVariable(Result);
}

void FunctionBuilder::buildStatement(const syntax::Statement &Step) {
  Atom Value = value(Step.Value);
  if (Step.Target.Name == syntax::Wildcard || Current == NoId)
    return;
  if (Value.isConstant() || Step.Value.Kind == ExprKind::Variable)
    Value = emit({{Opcode::Copy}, {Value}, NoId, Step.Target.Loc},
                 M.typeOf(F, Value));
  Variable &Var = F.Variables[Value.variable()];
  Var.Name = S.nameOf(Step.Target.Name);
  Var.Loc = Step.Target.Loc;
  S.VariableOf[Step.Target.Id] = Value.variable();
}

/// The right side of `&&` and `||` returns by itself, to keep a tail call one.
void FunctionBuilder::buildReturn(const Expr &Value, SourceLoc Loc) {
  if (!isShortCircuit(Value)) {
    finish(BlockEnd::leave(0, value(Value), Loc));
    return;
  }
  const Atom Left = value(Value.Args[0]);
  if (Current == NoId)
    return;
  const BlockId Skip = branchOnLeft(Value, Left);
  F.Blocks[Skip].End =
      BlockEnd::leave(0, M.getBool(Value.Operator == Tok::Or), Loc);
  buildReturn(Value.Args[1], Loc);
}

void FunctionBuilder::schedule(BlockId Block, const syntax::Body &Code) {
  for (const syntax::Label &Entry : Code.Entries)
    Labels[Entry.Name.Id].Def = &Entry;
  Pending.emplace_back(Block, &Code.Start);
}

/// Entering a loop is an exit to its header.
void FunctionBuilder::buildExit(const Control &Node) {
  const Atoms Args = values(Node.Head);
  if (Current == NoId)
    return;
  LabelState &Target = Labels[Node.Head.Id];
  if (Target.Block == NoId) {
    const syntax::Label &Def = Node.Loop ? *Node.Loop : *Target.Def;
    Target.Block = addBlock(Node.Loop ? Node.Loc : Def.Name.Loc);
    Block &B = F.Blocks[Target.Block];
    B.Name = S.nameOf(Def.Name.Name);
    for (const syntax::Parameter &Param : Def.Params)
      B.Params.push_back(bind(Param.Variable.Id));
    schedule(Target.Block, Def.Code);
  }
  finish(BlockEnd::exit(Target.Block, Args, Node.Loc));
}

void FunctionBuilder::buildArms(const Control &Node) {
  Decision Test =
      Node.Kind == ControlKind::Invoke
          ? call(Node.Head)
          : Decision{{Opcode::Case}, {value(Node.Head)}, NoId, Node.Loc};
  if (Current == NoId)
    return;
  llvm::SmallVector<Arm, 2> Arms;
  for (const syntax::Arm &A : Node.Arms) {
    if (A.IsUnreachable)
      continue;
    const BlockId Block = addBlock(A.Range.Begin);
    for (const Binder &Field : A.Fields)
      F.Blocks[Block].Params.push_back(bind(Field.Id));
    Arms.push_back({A.Value, Block, A.Kind == syntax::PatternKind::Default});
  }
  for (const size_t I : llvm::reverse(llvm::seq(Arms.size())))
    Pending.emplace_back(Arms[I].Target, &Node.Arms[I].Next);
  finish(BlockEnd::branch(std::move(Test), Arms));
}

void FunctionBuilder::buildControl(const Control &Node) {
  for (const syntax::Statement &Step : Node.Run) {
    buildStatement(Step);
    if (Current == NoId)
      return;
  }
  if (Node.Kind == ControlKind::Return)
    buildReturn(Node.Head, Node.Loc);
  else if (Node.Kind == ControlKind::Leave)
    finish(BlockEnd::leave(Node.Head.Id, values(Node.Head), Node.Loc));
  else if (Node.Arms.empty())
    buildExit(Node);
  else
    buildArms(Node);
}

void FunctionBuilder::buildSignature() {
  F.Name = S.definitionName(Info.Name.Name);
  F.Loc = Info.Name.Loc;
  F.Link = linkageOf(Info.Def->Kind);
  F.IsControl = Info.IsControl;
  for (const uint32_t I : llvm::seq(Info.NumVariants)) {
    const VariantInfo &Branch = P.Variants[Info.FirstVariant + I];
    BranchSpec &Spec = F.Branches.emplace_back();
    Spec.Name = S.nameOf(Branch.Name.Name);
    for (const TypeRef Field : Branch.Fields)
      Spec.Types.push_back(S.typeOf(Field, Types));
    Size += 1 + Spec.Types.size();
  }
  Block &Start = F.Blocks[addBlock(F.Loc)];
  for (const syntax::Parameter &Param : Info.Def->Params)
    Start.Params.push_back(bind(Param.Variable.Id));
  for (const uint32_t Captured : P.Captures.of(Info.Name.Id))
    Start.Params.push_back(bind(Captured));
}

void FunctionBuilder::buildArrays() {
  Current = StartBlock;
  for (const syntax::ArrayDef &Def : Info.Def->Locals.Arrays) {
    F.LocalArrays.push_back(S.addArray(P.Arrays[Def.Name.Id], Id, Types));
    for (const Expr &Dimension : Def.Dimensions)
      M.Arrays.back().Dimensions.push_back(value(Dimension));
    Size += Def.Leading.size();
  }
  F.Prologue = takeTight(Run);
}

size_t FunctionBuilder::run() {
  buildSignature();
  if (Info.Def->isExtern())
    return 0;
  buildArrays();
  schedule(StartBlock, Info.Def->Code);
  while (!Pending.empty()) {
    const auto [Block, Node] = Pending.back();
    Pending.pop_back();
    Current = Block;
    buildControl(*Node);
  }
  F.Variables = takeTight(F.Variables);
  F.Blocks = takeTight(F.Blocks);
  return std::max(Size, F.Variables.size());
}

size_t sema::buildFunction(Specializer &S, uint32_t Source, FunctionId Id,
                           Bindings &B) {
  return FunctionBuilder(S, Source, Id, B).run();
}
