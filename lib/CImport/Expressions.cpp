// The values of expressions.

#include "Translator.h"

using namespace clang;

namespace floey::cimport {

Value Translator::value(const Expr *E) {
  E = E->IgnoreParens();
  auto Here = at(E->getExprLoc());
  const CType &Type = typeOf(E);
  if (Places.IsStaticInitializer)
    if (std::optional<Atom> Folded = fold(E))
      return {{*Folded}};
  if (Type.Is != CType::Unsupported)
    return E->isGLValue() ? read(E) : supportedValue(E);
  refuseType(E);
  return Places.unknown(Type);
}

void Translator::discard(const Expr *E) {
  // `(void)x` only quietens a compiler, whatever x is.
  if (!isa<DeclRefExpr>(E->IgnoreParenCasts()))
    evaluate(E);
}

void Translator::evaluate(const Expr *E) {
  if (E->isGLValue())
    place(E);
  else
    value(E);
}

/// Blames the innermost part of \p E that has a type which is not supported,
/// or, if that is a variable, its declaration.
void Translator::refuseType(const Expr *E) {
  size_t Before = B.Refusals.size();
  if (const auto *Call = dyn_cast<CallExpr>(E)) {
    for (const Expr *Argument : Call->arguments())
      value(Argument);
  } else {
    for (const Stmt *Child : E->children())
      if (const auto *Part = dyn_cast_or_null<Expr>(Child))
        evaluate(Part);
  }
  if (B.Refusals.size() != Before && B.hasRefusedHere())
    return;
  const auto *Named = dyn_cast<DeclRefExpr>(E);
  auto Here = at(Named && isa<VarDecl>(Named->getDecl())
                     ? Named->getDecl()->getLocation()
                     : E->getExprLoc());
  B.refuse(typeOf(E).Name + " are not supported");
}

Value Translator::refuseExpression(const Expr *E) {
  switch (E->getStmtClass()) {
  case Stmt::VAArgExprClass:
    B.refuse("va_arg is not supported");
    break;
  case Stmt::AddrLabelExprClass:
    B.refuse("the address of a label is not supported");
    break;
  case Stmt::AtomicExprClass:
    B.refuse("atomic operations are not supported");
    break;
  default:
    B.refuse(Twine("this kind of expression (") + E->getStmtClassName() +
             ") is not supported");
  }
  return Places.unknown(typeOf(E));
}

std::optional<Atom> Translator::fold(const Expr *E) {
  Expr::EvalResult Result;
  if (!typeOf(E).isArithmetic() || !E->EvaluateAsRValue(Result, Unit) ||
      Result.HasSideEffects)
    return std::nullopt;
  if (Result.Val.isInt())
    return B.integer(Result.Val.getInt().extOrTrunc(64).getZExtValue());
  if (Result.Val.isFloat())
    return P.M->getReal(Result.Val.getFloat().convertToDouble());
  return std::nullopt;
}

Value Translator::supportedValue(const Expr *E) {
  if (const auto *Cast = dyn_cast<CastExpr>(E))
    return castValue(Cast);
  if (const auto *Binary = dyn_cast<BinaryOperator>(E))
    return binary(Binary);
  if (const auto *Choice = dyn_cast<AbstractConditionalOperator>(E))
    return conditional(Choice);
  switch (E->getStmtClass()) {
  case Stmt::UnaryOperatorClass:
    return unary(cast<UnaryOperator>(E));
  case Stmt::CallExprClass:
    return call(cast<CallExpr>(E));
  case Stmt::MemberExprClass:
    return read(E);
  case Stmt::StmtExprClass:
    return statementValue(cast<StmtExpr>(E));
  case Stmt::UnaryExprOrTypeTraitExprClass:
    return sizeOf(cast<UnaryExprOrTypeTraitExpr>(E));
  case Stmt::ConstantExprClass:
  case Stmt::ExprWithCleanupsClass:
    return value(cast<FullExpr>(E)->getSubExpr());
  case Stmt::OpaqueValueExprClass:
    if (auto Shared = SharedValues.find(cast<OpaqueValueExpr>(E));
        Shared != SharedValues.end())
      return Shared->second;
    break;
  case Stmt::CXXNullPtrLiteralExprClass:
    return {P.Mem.nullPointer()};
  case Stmt::CharacterLiteralClass:
  case Stmt::CXXBoolLiteralExprClass:
  case Stmt::DeclRefExprClass:
  case Stmt::FloatingLiteralClass:
  case Stmt::IntegerLiteralClass:
  case Stmt::OffsetOfExprClass:
  case Stmt::SourceLocExprClass:
  case Stmt::TypeTraitExprClass:
    if (std::optional<Atom> Folded = fold(E))
      return {{*Folded}};
    break;
  default:
    break;
  }
  return refuseExpression(E);
}

Value Translator::convert(const Value &V, const CType &From, const CType &To) {
  if (&From == &To)
    return V;
  if (To.Is == CType::Void)
    return {};
  if (From.isArithmetic() && To.isArithmetic())
    return {{Numbers.convert(V[0].Number, From, To)}};
  if (From.Is == CType::Pointer && To.Is == CType::Bool)
    return {{Numbers.toNumber(
        Places.compare(Primitive::NotEqual, V[0], P.Mem.nullPointer()))}};
  if (From.isIntegral() && To.Is == CType::Pointer && B.isZero(V[0].Number))
    return {P.Mem.nullPointer()};

  if ((From.Is == CType::Pointer && To.isIntegral()) ||
      (From.isIntegral() && To.Is == CType::Pointer))
    B.refuse("casts between pointers and integers are not supported");
  else if (From.Is != CType::Unsupported && To.Is != CType::Unsupported)
    B.refuse("converting '" + From.Name + "' to '" + To.Name +
             "' is not supported");
  return Places.unknown(To);
}

Value Translator::castValue(const CastExpr *E) {
  const Expr *Operand = E->getSubExpr();
  if (isa<ExplicitCastExpr>(E))
    computeArraySizes(E->getType());
  switch (E->getCastKind()) {
  case CK_LValueToRValue:
    return read(Operand);
  case CK_ArrayToPointerDecay:
    return {Places.addressOf(place(Operand))};
  case CK_ToVoid:
    discard(Operand);
    return {};
  case CK_NullToPointer:
    if (!Operand->getType()->isNullPtrType())
      return {P.Mem.nullPointer()};
    return value(Operand);
  case CK_LValueToRValueBitCast:
    B.refuse("reinterpreting the bits of a value is not supported");
    return Places.unknown(typeOf(E));
  default:
    return convert(value(Operand), typeOf(Operand), typeOf(E));
  }
}

Value Translator::unary(const UnaryOperator *E) {
  const Expr *Operand = E->getSubExpr();
  if (E->isIncrementDecrementOp())
    return step(E);
  switch (E->getOpcode()) {
  case UO_AddrOf:
    return {Places.addressOf(place(Operand))};
  case UO_Plus:
    return value(Operand);
  case UO_Minus:
    return {{Numbers.apply(Primitive::Negate, typeOf(E), number(Operand))}};
  case UO_Not:
    return {{Numbers.apply(Primitive::BitNot, typeOf(E), number(Operand))}};
  case UO_LNot:
    return logical(E);
  case UO_Real:
  case UO_Imag:
    B.refuse("complex numbers are not supported");
    return Places.unknown(typeOf(E));
  default:
    return refuseExpression(E);
  }
}

QualType Translator::pointee(QualType Pointer) {
  // GNU C moves a `void *` by bytes.
  QualType Type = Pointer->getPointeeType();
  return Type->isVoidType() ? QualType(Unit.CharTy) : Type;
}

Scalar Translator::advance(const Scalar &Pointer, QualType Type, Atom Steps) {
  QualType Target = pointee(Type);
  return Places.advance(Pointer, typeOf(Target),
                        B.multiply(Steps, elementCount(Target)));
}

Value Translator::step(const UnaryOperator *E) {
  const CType &Type = typeOf(E);
  Place Target = place(E->getSubExpr());
  Scalar Old = Places.load(Target)[0], New;
  if (Type.Is == CType::Pointer) {
    New = advance(Old, E->getType(), B.integer(E->isIncrementOp() ? 1 : -1));
  } else {
    const CType &Wide = Type.Is == CType::Bool ? typeOf(Unit.IntTy) : Type;
    Atom One = Type.Is == CType::Real ? P.M->getReal(1) : B.integer(1);
    New.Number = Numbers.convert(
        Numbers.apply(E->isIncrementOp() ? Primitive::Add : Primitive::Subtract,
                      Wide, {Old.Number, One}),
        Wide, Type);
  }
  Places.store(Target, {New});
  return {E->isPrefix() ? New : Old};
}

static Primitive primitiveFor(BinaryOperatorKind Op) {
  switch (Op) {
  case BO_Mul:
    return Primitive::Multiply;
  case BO_Div:
    return Primitive::Divide;
  case BO_Rem:
    return Primitive::Modulo;
  case BO_Add:
    return Primitive::Add;
  case BO_Sub:
    return Primitive::Subtract;
  case BO_Shl:
    return Primitive::ShiftLeft;
  case BO_Shr:
    return Primitive::ShiftRight;
  case BO_And:
    return Primitive::BitAnd;
  case BO_Xor:
    return Primitive::BitXor;
  default:
    assert(Op == BO_Or && "not an arithmetic operator");
    return Primitive::BitOr;
  }
}

Scalar Translator::pointerArithmetic(BinaryOperatorKind Op, const Scalar &Left,
                                     QualType Type, const Scalar &Right) {
  if (!Right.Tag.isValid())
    return advance(Left, Type,
                   Op == BO_Add ? Right.Number
                                : B.apply(Primitive::Negate, Right.Number));
  QualType Target = pointee(Type);
  Atom Distance = Places.distance(Left, Right, typeOf(Target));
  return {Target->isArrayType()
              ? B.apply(Primitive::Divide, {Distance, elementCount(Target)})
              : Distance};
}

Value Translator::binary(const BinaryOperator *E) {
  if (const auto *Compound = dyn_cast<CompoundAssignOperator>(E))
    return compoundAssign(Compound);
  if (E->isAssignmentOp())
    return assign(E);
  if (E->isLogicalOp())
    return logical(E);
  if (E->isComparisonOp())
    return {{Numbers.toNumber(test(E))}};
  if (E->isCommaOp()) {
    discard(E->getLHS());
    return value(E->getRHS());
  }
  Scalar Left = value(E->getLHS())[0];
  Scalar Right = value(E->getRHS())[0];
  if (Left.Tag.isValid())
    return {
        pointerArithmetic(E->getOpcode(), Left, E->getLHS()->getType(), Right)};
  if (Right.Tag.isValid())
    return {advance(Right, E->getType(), Left.Number)};
  return {{Numbers.apply(primitiveFor(E->getOpcode()), typeOf(E),
                         {Left.Number, Right.Number})}};
}

/// Clang takes a scalar assignment's right side first. Where that makes no
/// difference the left goes first, so that Floey can say it in one statement.
static bool takesLeftFirst(const BinaryOperator *E, const ASTContext &Unit) {
  return E->getType()->isRecordType() || (!E->getRHS()->HasSideEffects(Unit) &&
                                          !E->getLHS()->HasSideEffects(Unit));
}

Value Translator::assign(const BinaryOperator *E) {
  std::optional<Place> Target;
  if (takesLeftFirst(E, Unit))
    Target = place(E->getLHS());
  Value Assigned = value(E->getRHS());
  Places.store(Target ? *Target : place(E->getLHS()), Assigned);
  return Assigned;
}

Value Translator::compoundAssign(const CompoundAssignOperator *E) {
  BinaryOperatorKind Op =
      BinaryOperator::getOpForCompoundAssignment(E->getOpcode());
  const CType &Type = typeOf(E), &Wide = typeOf(E->getComputationResultType());
  Value Right;
  if (!takesLeftFirst(E, Unit))
    Right = value(E->getRHS());
  Place Target = place(E->getLHS());
  Scalar Left = convert(Places.load(Target), Type, Wide)[0];
  if (Right.empty())
    Right = value(E->getRHS());
  Value Result =
      Type.Is == CType::Pointer
          ? Value{pointerArithmetic(Op, Left, E->getType(), Right[0])}
          : convert({{Numbers.apply(primitiveFor(Op), Wide,
                                    {Left.Number, Right[0].Number})}},
                    Wide, Type);
  Places.store(Target, Result);
  return Result;
}

Value Translator::sizeOf(const UnaryExprOrTypeTraitExpr *E) {
  QualType Measured = E->getTypeOfArgument();
  if (E->getKind() != UETT_SizeOf || !Unit.getAsVariableArrayType(Measured)) {
    std::optional<Atom> Folded = fold(E);
    return Folded ? Value{{*Folded}} : refuseExpression(E);
  }
  if (E->isArgumentType())
    computeArraySizes(Measured);
  else
    discard(E->getArgumentExpr());
  CharUnits Each = Unit.getTypeSizeInChars(Unit.getBaseElementType(Measured));
  return {{B.multiply(elementCount(Measured), B.integer(Each.getQuantity()))}};
}

Value Translator::statementValue(const StmtExpr *E) {
  const CompoundStmt *Body = E->getSubStmt();
  if (E->getType()->isVoidType()) {
    statement(Body);
    return {};
  }
  const auto *Last = dyn_cast<Expr>(Body->body_back());
  if (!Last)
    return refuseExpression(E);
  for (const Stmt *S : llvm::drop_end(Body->body()))
    statement(S);
  return value(Last);
}

} // namespace floey::cimport
