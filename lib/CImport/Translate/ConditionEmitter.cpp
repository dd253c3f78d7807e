#include "Translate/ConditionEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;
using llvm::function_ref;

namespace floey::cimport {

static Primitive comparison(BinaryOperatorKind Op) {
  switch (Op) {
  case BO_LT:
    return Primitive::Less;
  case BO_GT:
    return Primitive::Greater;
  case BO_LE:
    return Primitive::LessEqual;
  case BO_GE:
    return Primitive::GreaterEqual;
  case BO_EQ:
    return Primitive::Equal;
  default:
    return Primitive::NotEqual;
  }
}

Atom ConditionEmitter::test(const Expr *E) {
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  if (!Binary || !Binary->isComparisonOp()) {
    const CType &Type = typeOf(E);
    Scalar Tested = value(E)[0];
    return Type.Is == CType::Pointer
               ? Fn.Comparisons.compare(Primitive::NotEqual, Tested,
                                        P.Mem.nullPointer())
               : Numbers.isTrue(Tested.Number, Type);
  }
  auto Here = at(Binary->getOperatorLoc());
  Primitive Op = comparison(Binary->getOpcode());
  const CType &Type = typeOf(Binary->getLHS());
  Scalar Left = value(Binary->getLHS())[0];
  Scalar Right =
      convert(value(Binary->getRHS()), typeOf(Binary->getRHS()), Type)[0];
  return Type.Is == CType::Pointer
             ? Fn.Comparisons.compare(Op, Left, Right)
             : Numbers.apply(Op, Type, {Left.Number, Right.Number});
}

void ConditionEmitter::condition(const Expr *E, BlockId IfTrue,
                                 BlockId IfFalse) {
  E = E->IgnoreParens();
  if (const auto *Unary = dyn_cast<UnaryOperator>(E);
      Unary && Unary->getOpcode() == UO_LNot)
    return condition(Unary->getSubExpr(), IfFalse, IfTrue);
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  if (!Binary || !Binary->isLogicalOp())
    return B.branch(test(E), IfTrue, IfFalse);
  bool IsAnd = Binary->getOpcode() == BO_LAnd;
  BlockId Right = B.label(IsAnd ? "and" : "or");
  condition(Binary->getLHS(), IsAnd ? Right : IfTrue, IsAnd ? IfFalse : Right);
  B.enter(Right);
  condition(Binary->getRHS(), IfTrue, IfFalse);
}

void ConditionEmitter::ifElse(const Expr *Condition, function_ref<void()> Then,
                              function_ref<void()> Else) {
  BlockId IfTrue = B.label("if_true"), IfFalse = B.label("if_false"),
          Join = B.label("join");
  condition(Condition, IfTrue, IfFalse);
  B.enter(IfTrue);
  Then();
  B.jump(Join);
  B.enter(IfFalse);
  Else();
  B.enter(Join);
}

Value ConditionEmitter::logical(const Expr *E) {
  VarId Result = B.variable("", IntType);
  ifElse(
      E, [&] { B.write(Result, B.integer(1)); },
      [&] { B.write(Result, B.integer(0)); });
  return {{B.read(Result)}};
}

Value ConditionEmitter::conditional(const AbstractConditionalOperator *E) {
  if (const auto *Short = dyn_cast<BinaryConditionalOperator>(E)) {
    Value Common = value(Short->getCommon());
    Fn.Exprs.SharedValues[Short->getOpaqueValue()] = std::move(Common);
  }
  const CType &Type = typeOf(E);
  if (bool IsTrue = false;
      B.IsStaticInitializer &&
      E->getCond()->EvaluateAsBooleanCondition(IsTrue, Unit))
    return value(IsTrue ? E->getTrueExpr() : E->getFalseExpr());
  LValue Result = Accesses.variables(E, "", Type, Self.Variables[E]);
  auto Choose = [&](const Expr *Chosen) {
    Accesses.store(Result, convert(value(Chosen), typeOf(Chosen), Type));
  };
  ifElse(
      E->getCond(), [&] { Choose(E->getTrueExpr()); },
      [&] { Choose(E->getFalseExpr()); });
  return Accesses.load(Result);
}

} // namespace floey::cimport
