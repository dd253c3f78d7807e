// Expressions. Once the path has ended, their values are invalid atoms.

#include "FunctionBuilder.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;
using syntax::Tok;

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

/// Appends the values that \p Function needs from the functions around it.
void FunctionBuilder::appendCaptured(uint32_t Function, Atoms &Args) {
  const uint32_t &Parameter = P.Functions[Function].Parameter;
  for (const uint32_t Variable :
       Parameter == NoId ? P.Captures.of(Function) : llvm::ArrayRef(Parameter))
    llvm::append_range(Args, Received.find(Variable)->second);
}

FunctionBuilder::Atoms FunctionBuilder::values(const Expr &E) {
  Atoms All;
  for (const Expr &Arg : E.Args) {
    if (Arg.Kind == ExprKind::Function)
      appendCaptured(Arg.Id, All);
    else
      All.push_back(value(Arg));
  }
  return All;
}

Atom FunctionBuilder::unconverted(const Expr &E) {
  switch (E.Kind) {
  case ExprKind::Variable:
    return wrap(Atom::ofVariable(S.VariableOf[E.Id]), Unwrapped.lookup(E.Id),
                E.Loc);
  case ExprKind::Call:
    return callFunction(E);
  case ExprKind::Array:
    return reference(sequence(E), E.Loc);
  case ExprKind::Elements:
    return emit({Operation::of(Primitive::ArrayOf), values(E), NoId, E.Loc},
                S.typeOf(E.Type, Types));
  case ExprKind::If:
    return conditional(E);
  case ExprKind::Construct:
    return construct(E);
  case ExprKind::Load:
  case ExprKind::Store:
    return access(E);
  case ExprKind::Unary:
  case ExprKind::Binary:
    return operators(E);
  default:
    return S.constantOf(E, Types);
  }
}

Decision FunctionBuilder::call(const Expr &E, const Callee &Target) {
  Decision D{.Args = values(E), .Loc = E.Loc};
  if (const PrimitiveInfo *Builtin = P.Functions[Target.Function].Builtin) {
    D.Op = Operation::of(Builtin->Id);
    return D;
  }
  D.Op = Operation::call(S.copyFor(Target, E, Types));
  appendCaptured(E.Id, D.Args);
  Size += D.Args.size();
  return D;
}

Atom FunctionBuilder::callFunction(const Expr &E) {
  const Callee Target = S.calleeOf(E, Types);
  const FunctionInfo &Called = P.Functions[Target.Function];
  if (Called.isField())
    return readField(Called, value(E.Args[0]), E.Loc);
  if (Called.Builtin && Called.Builtin->Id == Primitive::Length)
    return length(sequence(E.Args[0]), E.Loc);
  return emit(call(E, Target), S.typeOf(E.Type, Types));
}

/// The arms of an `if` inside an arm meet at the same place.
void FunctionBuilder::jumpWithValue(const Expr &E, Label &Join) {
  const BlockId Else = branchOn(value(E.Args[0]), E.Loc);
  for (const Expr &Part : E.Args.items().drop_front()) {
    if (Current == NoId)
      return;
    if (Part.Kind == ExprKind::If)
      jumpWithValue(Part, Join);
    else
      jump(Join, {value(Part)}, Part.Loc);
    if (&Part != &E.Args.back())
      Current = Else;
  }
}

Atom FunctionBuilder::conditional(const Expr &E) {
  Label Join{.Loc = E.Loc};
  jumpWithValue(E, Join);
  if (!enter(Join))
    return {};
  return Atom::ofVariable(
      addParameter(Current, S.typeOf(E.Type, Types), E.Loc));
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
    const TypeId Type = S.typeOf(Link->Type, Types);
    if (Type == StringType)
      D.Op = Operation::of(Primitive::Concat);
    Left = emit(std::move(D), Type);
  }
  return Left;
}

BlockId FunctionBuilder::branchOnLeft(const Expr &E, Atom Left) {
  const BlockId IfFalse = branchOn(Left, E.Loc);
  return E.Operator == Tok::And ? IfFalse : std::exchange(Current, IfFalse);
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
  Current = Join;
  return Atom::ofVariable(addParameter(Join, BoolType, E.Loc));
}
