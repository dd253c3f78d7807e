#include "Translate/ExprEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

Value ExprEmitter::emitValue(const Expr *E) {
  E = E->IgnoreParens();
  auto Here = at(E->getExprLoc());
  const CType &Type = typeOf(E);
  if (B.IsStaticInitializer)
    if (std::optional<Atom> Folded = fold(E))
      return {{*Folded}};
  if (E->getType()->isFunctionType())
    return {Fn.FunctionPointers.function(E)};
  if (Type.Is != CType::Unsupported)
    return E->isGLValue() ? Fn.LValues.read(E) : supportedValue(E);
  refuseType(E);
  return Ptrs.unknown(Type);
}

Value ExprEmitter::snapshot(const Expr *E) {
  Value Result = value(E);
  // The result of a call is in a temporary already.
  if (!typeOf(E).StaysInMemory || isa<CallExpr>(E->IgnoreParens()))
    return Result;
  return copyToTemporary(E, Result);
}

Value ExprEmitter::copyToTemporary(const Expr *E, const Value &Struct) {
  LValue Temporary = Fn.Decls.automatic(E, "", E->getType());
  Blocks.assign(Temporary, Struct);
  return {Temporary.Base};
}

void ExprEmitter::emitIgnored(const Expr *E) {
  llvm::SaveAndRestore Outer(Ignored, E->IgnoreParens());
  // `(void)x` only quietens a compiler, whatever x is.
  if (!isa<DeclRefExpr>(E->IgnoreParenCasts()) || evaluatesType(E))
    evaluate(E);
}

void ExprEmitter::evaluate(const Expr *E) {
  if (E->isGLValue())
    lvalue(E);
  else
    value(E);
}

/// Blames the innermost part of \p E that has a type which is not supported,
/// or, if that is a variable, its declaration.
void ExprEmitter::refuseType(const Expr *E) {
  unsigned Before = B.numErrors();
  if (const auto *Call = dyn_cast<CallExpr>(E)) {
    for (const Expr *Argument : Call->arguments())
      value(Argument);
  } else {
    for (const Stmt *Child : E->children())
      if (const auto *Part = dyn_cast_or_null<Expr>(Child))
        evaluate(Part);
  }
  if (B.numErrors() != Before && B.hasRefusedHere())
    return;
  const auto *Named = dyn_cast<DeclRefExpr>(E);
  auto Here = at(Named && isa<VarDecl>(Named->getDecl())
                     ? Named->getDecl()->getLocation()
                     : E->getExprLoc());
  B.refuse(typeOf(E).Name + " are not supported");
}

Value ExprEmitter::refuseExpression(const Expr *E) {
  switch (E->getStmtClass()) {
  case Stmt::AtomicExprClass:
    B.refuse("atomic operations are not supported");
    break;
  default:
    B.refuse(Twine("this kind of expression (") + E->getStmtClassName() +
             ") is not supported");
  }
  return Ptrs.unknown(typeOf(E));
}

Value ExprEmitter::supportedValue(const Expr *E) {
  if (const auto *Cast = dyn_cast<CastExpr>(E))
    return castValue(Cast);
  if (const auto *Binary = dyn_cast<BinaryOperator>(E))
    return Fn.Operators.binary(Binary);
  if (const auto *Choice = dyn_cast<AbstractConditionalOperator>(E))
    return Fn.Conditions.conditional(Choice);
  switch (E->getStmtClass()) {
  case Stmt::UnaryOperatorClass:
    return Fn.Operators.unary(cast<UnaryOperator>(E));
  case Stmt::CallExprClass:
    return Fn.Calls.call(cast<CallExpr>(E));
  case Stmt::VAArgExprClass:
    return Fn.Variadics.next(cast<VAArgExpr>(E));
  case Stmt::AddrLabelExprClass:
    return {Fn.FunctionPointers.label(*cast<AddrLabelExpr>(E)->getLabel())};
  case Stmt::MemberExprClass:
    return Fn.LValues.read(E);
  case Stmt::StmtExprClass:
    return Fn.Statements.statementValue(cast<StmtExpr>(E));
  case Stmt::UnaryExprOrTypeTraitExprClass:
    return Fn.Sizes.sizeOf(cast<UnaryExprOrTypeTraitExpr>(E));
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

bool ExprEmitter::clearsTopBits(const BinaryOperator *And) {
  const std::optional<Atom> Mask = fold(And->getRHS());
  return Mask && llvm::isUInt<52>(*B.constant(*Mask)) &&
         !llvm::isUInt<47>(*B.constant(*Mask));
}

Value ExprEmitter::castValue(const CastExpr *E) {
  const Expr *Operand = E->getSubExpr();
  if (isa<ExplicitCastExpr>(E))
    Fn.Sizes.computeArraySizes(E->getType());
  switch (E->getCastKind()) {
  case CK_LValueToRValue:
    return Fn.LValues.read(Operand);
  case CK_ArrayToPointerDecay:
    return {Accesses.addressOf(lvalue(Operand))};
  case CK_ToVoid:
    discard(Operand);
    return {};
  case CK_NullToPointer:
    if (!Operand->getType()->isNullPtrType())
      return {P.Mem.nullPointer()};
    return value(Operand);
  case CK_LValueToRValueBitCast:
    return Accesses.load(
        LValue::at(Accesses.addressOf(lvalue(Operand)), typeOf(E)));
  case CK_IntegralToPointer:
    if (const auto *Masked =
            dyn_cast<BinaryOperator>(Operand->IgnoreParenCasts());
        Masked && Masked->getOpcode() == BO_And && clearsTopBits(Masked) &&
        E->getType()->getPointeeType()->isRecordType())
      return {Ptrs.fromAddress(Ptrs.restoreTopBits(number(Operand)))};
    break;
  case CK_BitCast:
    // What a call allocates shows in the cast of its result.
    if (const auto *Call = dyn_cast<CallExpr>(Operand->IgnoreParens());
        Call && Call->getType()->isPointerType() &&
        E->getType()->isPointerType()) {
      auto Here = at(Call->getExprLoc());
      return Fn.Calls.call(Call, &typeOf(E->getType()->getPointeeType()));
    }
    break;
  default:
    break;
  }
  return convert(value(Operand), typeOf(Operand), typeOf(E));
}

} // namespace floey::cimport
