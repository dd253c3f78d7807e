#include "Translate/OperatorEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "clang/Basic/TargetInfo.h"

using namespace clang;

namespace floey::cimport {

Value OperatorEmitter::unary(const UnaryOperator *E) {
  const Expr *Operand = E->getSubExpr();
  if (E->isIncrementDecrementOp())
    return step(E);
  switch (E->getOpcode()) {
  case UO_AddrOf:
    if (Operand->getType()->isFunctionType())
      return value(Operand);
    return {Accesses.addressOf(lvalue(Operand))};
  case UO_Plus:
    return value(Operand);
  case UO_Minus:
    return {{Numbers.apply(Primitive::Negate, typeOf(E), number(Operand))}};
  case UO_Not:
    return {{Numbers.apply(Primitive::BitNot, typeOf(E), number(Operand))}};
  case UO_LNot:
    return Fn.Conditions.logical(E);
  case UO_Real:
  case UO_Imag:
    B.refuse("complex numbers are not supported");
    return Ptrs.unknown(typeOf(E));
  default:
    return Fn.Exprs.refuseExpression(E);
  }
}

QualType OperatorEmitter::pointee(QualType Pointer) {
  // GNU C moves a `void *` by bytes.
  QualType Type = Pointer->getPointeeType();
  return Type->isVoidType() ? QualType(Unit.CharTy) : Type;
}

Scalar OperatorEmitter::advance(const Scalar &Pointer, QualType Type,
                                Atom Steps) {
  QualType Target = pointee(Type);
  return Accesses.advance(Pointer, typeOf(Target),
                          B.multiply(Steps, Fn.Sizes.elementCount(Target)));
}

Value OperatorEmitter::step(const UnaryOperator *E) {
  const CType &Type = typeOf(E);
  LValue Target = lvalue(E->getSubExpr());
  Scalar Old = Accesses.load(Target)[0], New;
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
  New = Accesses.store(Target, {New})[0];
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

Scalar OperatorEmitter::pointerArithmetic(BinaryOperatorKind Op,
                                          const Scalar &Left, QualType Type,
                                          const Scalar &Right) {
  if (!Right.isPointer())
    return advance(Left, Type,
                   Op == BO_Add ? Right.Number
                                : B.apply(Primitive::Negate, Right.Number));
  QualType Target = pointee(Type);
  const CType &Element = typeOf(Target);
  Atom Distance = Fn.Comparisons.distance(
      Accesses.viewAs(Left, Element), Accesses.viewAs(Right, Element), Element);
  return {Target->isArrayType()
              ? B.apply(Primitive::Divide,
                        {Distance, Fn.Sizes.elementCount(Target)})
              : Distance};
}

static bool isProduct(const Expr *E) {
  E = E->IgnoreParens();
  if (const auto *Unary = dyn_cast<UnaryOperator>(E))
    return Unary->getOpcode() == UO_Minus && isProduct(Unary->getSubExpr());
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  return Binary && Binary->getOpcode() == BO_Mul;
}

/// Each operation is rounded to its type, to nearest. Says where Clang's is
/// not.
void OperatorEmitter::checkRounding(const BinaryOperator *E) {
  BinaryOperatorKind Op = E->getOpcode();
  if (E->isCompoundAssignmentOp())
    Op = BinaryOperator::getOpForCompoundAssignment(Op);
  bool IsSum = BinaryOperator::isAdditiveOp(Op);
  if (typeOf(E->getRHS()).Is != CType::Real || P.Files.isLibrary(Unit) ||
      !(IsSum || BinaryOperator::isMultiplicativeOp(Op)))
    return;
  const TargetInfo &Target = Unit.getTargetInfo();
  FPOptions Options = E->getFPFeaturesInEffect(Unit.getLangOpts());
  if (Options.getRoundingMode() != llvm::RoundingMode::NearestTiesToEven &&
      Options.getRoundingMode() != llvm::RoundingMode::Dynamic)
    B.refuse("a rounding mode other than to nearest is not supported");
  if (Target.getFPEvalMethod() == LangOptions::FEM_Extended)
    B.warn(
        "the target computes with excess precision, and the translation does "
        "not; -msse2 makes the two agree");
  bool MayFuse = Options.allowFPContractAcrossStatement() ||
                 (Options.allowFPContractWithinStatement() &&
                  (isProduct(E->getLHS()) || isProduct(E->getRHS())));
  if (IsSum && MayFuse &&
      (!Target.getTriple().isX86() || Target.hasFeature("fma")))
    B.warn("Clang may fuse a multiplication with this for the target, and the "
           "translation does not; -ffp-contract=off makes the two agree");
}

Value OperatorEmitter::binary(const BinaryOperator *E) {
  checkRounding(E);
  if (const auto *Compound = dyn_cast<CompoundAssignOperator>(E))
    return compoundAssign(Compound);
  if (E->isAssignmentOp())
    return assign(E);
  if (E->isLogicalOp())
    return Fn.Conditions.logical(E);
  if (E->isComparisonOp())
    return {{Numbers.toNumber(Fn.Conditions.test(E))}};
  if (E->isCommaOp()) {
    discard(E->getLHS());
    return value(E->getRHS());
  }
  Scalar Left = value(E->getLHS())[0];
  Scalar Right = value(E->getRHS())[0];
  if (Left.isPointer())
    return {
        pointerArithmetic(E->getOpcode(), Left, E->getLHS()->getType(), Right)};
  if (Right.isPointer())
    return {advance(Right, E->getType(), Left.Number)};
  return {{Numbers.apply(primitiveFor(E->getOpcode()), typeOf(E),
                         {Left.Number, Right.Number})}};
}

/// Clang's HasSideEffects does not look into types.
static bool mayHaveSideEffects(const Expr *E, const ASTContext &Unit) {
  return E->HasSideEffects(Unit) || evaluatesType(E);
}

/// Clang takes a scalar assignment's right side first. Where that makes no
/// difference the left goes first, so that Floey can say it in one statement.
static bool takesLeftFirst(const BinaryOperator *E, const ASTContext &Unit) {
  return E->getType()->isRecordType() ||
         (!mayHaveSideEffects(E->getRHS(), Unit) &&
          !mayHaveSideEffects(E->getLHS(), Unit));
}

Value OperatorEmitter::assign(const BinaryOperator *E) {
  std::optional<LValue> Target;
  if (takesLeftFirst(E, Unit))
    Target = lvalue(E->getLHS());
  if (Target && Fn.Initializers.copyStruct(*Target, E->getRHS()))
    return Accesses.load(*Target);
  Value Assigned = value(E->getRHS());
  return Blocks.assign(Target ? *Target : lvalue(E->getLHS()), Assigned);
}

Value OperatorEmitter::compoundAssign(const CompoundAssignOperator *E) {
  BinaryOperatorKind Op =
      BinaryOperator::getOpForCompoundAssignment(E->getOpcode());
  const CType &Type = typeOf(E), &Wide = typeOf(E->getComputationResultType());
  Value Right;
  if (!takesLeftFirst(E, Unit))
    Right = value(E->getRHS());
  LValue Target = lvalue(E->getLHS());
  Scalar Left = convert(Accesses.load(Target), Type, Wide)[0];
  if (Right.empty())
    Right = value(E->getRHS());
  Value Result =
      Type.Is == CType::Pointer
          ? Value{pointerArithmetic(Op, Left, E->getType(), Right[0])}
          : convert({{Numbers.apply(primitiveFor(Op), Wide,
                                    {Left.Number, Right[0].Number})}},
                    Wide, Type);
  return Accesses.store(Target, Result);
}

} // namespace floey::cimport
