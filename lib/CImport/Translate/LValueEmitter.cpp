#include "Translate/LValueEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace floey::cimport {

LValue LValueEmitter::emitLValue(const Expr *E) {
  E = E->IgnoreParens();
  auto Here = at(E->getExprLoc());
  if (typeOf(E).Is != CType::Unsupported)
    return supportedLValue(E);
  Fn.Exprs.refuseType(E);
  return unknownLValue(typeOf(E));
}

LValue LValueEmitter::supportedLValue(const Expr *E) {
  const CType &Type = typeOf(E);
  if (const auto *Named = dyn_cast<DeclRefExpr>(E))
    if (const auto *Var = dyn_cast<VarDecl>(Named->getDecl())) {
      // Another file may define the variable with another type.
      LValue Result = Fn.Decls.variable(Var);
      Result.Type = &Type;
      return Result;
    }
  if (const auto *Indexed = dyn_cast<ArraySubscriptExpr>(E))
    return subscript(Indexed);
  if (const auto *Member = dyn_cast<MemberExpr>(E))
    return member(Member);
  if (const auto *Unary = dyn_cast<UnaryOperator>(E);
      Unary && Unary->getOpcode() == UO_Deref)
    return LValue::at(value(Unary->getSubExpr())[0], Type);
  if (const auto *Text = dyn_cast<StringLiteral>(E))
    return LValue::at(Ptrs.fromAddress(P.Mem.Statics.literal(
                          Text->getBytes().str() + std::string(Type.Bytes, 0))),
                      Type);
  if (const auto *Name = dyn_cast<PredefinedExpr>(E))
    return lvalue(Name->getFunctionName());
  if (const auto *Literal = dyn_cast<CompoundLiteralExpr>(E))
    return compoundLiteral(Literal);
  if (const auto *Full = dyn_cast<FullExpr>(E))
    return lvalue(Full->getSubExpr());
  if (const auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(E))
    return lvalue(Temporary->getSubExpr());
  if (E->isGLValue() || Type.Is != CType::Struct) {
    Fn.Exprs.refuseExpression(E);
    return unknownLValue(Type);
  }
  // A struct that is only a value, as in `f().x`.
  Value Struct = Fn.Exprs.snapshot(E);
  if (Type.StaysInMemory)
    return LValue::at(Struct[0], Type);
  LValue Temporary = Fn.Decls.automatic(E, "", E->getType());
  Accesses.store(Temporary, Struct);
  return Temporary;
}

LValue LValueEmitter::subscript(const ArraySubscriptExpr *E) {
  const Expr *Base = E->getBase()->IgnoreParens();
  const CType &Type = typeOf(E);
  std::optional<Atom> Index;
  if (E->getIdx() == E->getLHS())
    Index = number(E->getIdx());
  const auto *Decay = dyn_cast<ImplicitCastExpr>(Base);
  LValue Array;
  if (Decay && Decay->getCastKind() == CK_ArrayToPointerDecay)
    Array = lvalue(Decay->getSubExpr());
  else
    Array = LValue::at(
        convert(value(Base), typeOf(Base), typeOf(Unit.VoidPtrTy))[0], Type);
  if (!Index)
    Index = number(E->getIdx());
  Array.Base = Accesses.asArray(Array.Base, *Index);
  return Array.with(Subscript{*Index, Fn.Sizes.elementCount(E->getType())});
}

LValue LValueEmitter::member(const MemberExpr *E) {
  const Expr *Base = E->getBase();
  const CType &Struct = typeOf(E->isArrow() ? Base->getType()->getPointeeType()
                                            : Base->getType());
  LValue Whole =
      E->isArrow() ? LValue::at(value(Base)[0], Struct) : lvalue(Base);
  if (Struct.Is == CType::Struct)
    return Accesses.member(
        Whole,
        Struct.members()[cast<FieldDecl>(E->getMemberDecl())->getFieldIndex()]);
  // lvalue() has refused what stands before a dot.
  if (E->isArrow())
    B.refuse(Struct.Name + " are not supported");
  return unknownLValue(typeOf(E));
}

LValue LValueEmitter::compoundLiteral(const CompoundLiteralExpr *E) {
  if (E->isFileScope() || B.IsStaticInitializer)
    return Fn.Decls.staticLValue(
        {E, "literal", E->getType(), E->getInitializer(), &Unit});
  Fn.Sizes.computeArraySizes(E->getType());
  LValue Result = Fn.Decls.automatic(E, "", E->getType());
  Fn.Initializers.initialize(Result, E->getType(), E->getInitializer());
  return Result;
}

Value LValueEmitter::read(const Expr *E) {
  const auto *Named = dyn_cast<DeclRefExpr>(E->IgnoreParens());
  const auto *Var = Named ? dyn_cast<VarDecl>(Named->getDecl()) : nullptr;
  if (Var && Var->hasGlobalStorage()) {
    if (Var->getType().isConstQualified() && !Var->isWeak())
      if (std::optional<Atom> Folded = fold(E))
        return {{*Folded}};
    if (Var->getName() == "environ" && !P.Symbols.definition(Var))
      return {Ptrs.fromAddress(B.callLibc("envp", {}))};
    if (std::optional<Stream> Which = Fn.Output.streamOf(E))
      return {Ptrs.fromAddress(B.integer(static_cast<int64_t>(*Which)))};
  }
  return Accesses.load(lvalue(E));
}

} // namespace floey::cimport
