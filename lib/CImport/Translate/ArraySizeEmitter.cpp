#include "Translate/ArraySizeEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

bool evaluatesType(const Stmt *S) {
  QualType Written;
  if (isa<ExplicitCastExpr, CompoundLiteralExpr>(S))
    Written = cast<Expr>(S)->getType();
  else if (const auto *Size = dyn_cast<UnaryExprOrTypeTraitExpr>(S))
    Written = Size->getTypeOfArgument();
  return (!Written.isNull() && Written->isVariablyModifiedType()) ||
         llvm::any_of(S->children(), [](const Stmt *Child) {
           return Child && evaluatesType(Child);
         });
}

void ArraySizeEmitter::computeArraySizes(QualType Type) {
  while (Type->isVariablyModifiedType()) {
    const clang::Type *Outer = Type.getTypePtr();
    // These have their sizes from a declaration, or from an initializer.
    if (isa<TypedefType, DeducedType>(Outer))
      return;
    if (const auto *Of = dyn_cast<TypeOfExprType>(Outer))
      return discard(Of->getUnderlyingExpr());
    if (const auto *Varying = dyn_cast<VariableArrayType>(Outer)) {
      const Expr *Size = Varying->getSizeExpr();
      if (Size && !ArraySizes.contains(Size)) {
        VarId Var = B.variable("", IntType);
        B.write(Var, number(Size));
        ArraySizes[Size] = Var;
      }
    }

    if (const auto *Array = dyn_cast<clang::ArrayType>(Outer))
      Type = Array->getElementType();
    else if (const auto *Pointer = dyn_cast<PointerType>(Outer))
      Type = Pointer->getPointeeType();
    else if (const auto *Called = dyn_cast<FunctionType>(Outer))
      Type = Called->getReturnType();
    else if (const auto *Atomic = dyn_cast<AtomicType>(Outer))
      Type = Atomic->getValueType();
    else if (QualType Inner = Type.getSingleStepDesugaredType(Unit);
             Inner != Type)
      Type = Inner;
    else
      return B.refuse("this kind of variably modified type is not supported");
  }
}

Atom ArraySizeEmitter::elementCount(QualType Type) {
  const clang::ArrayType *Array = Unit.getAsArrayType(Type);
  // GNU C's empty structs all have one address.
  if (!Array)
    return B.integer(typeOf(Type).Bytes == 0 ? 0 : 1);
  Atom Inner = elementCount(Array->getElementType());
  if (const auto *Fixed = dyn_cast<ConstantArrayType>(Array))
    return B.multiply(B.integer(Fixed->getZExtSize()), Inner);
  if (const auto *Varying = dyn_cast<VariableArrayType>(Array))
    if (auto Size = ArraySizes.find(Varying->getSizeExpr());
        Size != ArraySizes.end())
      return B.multiply(B.read(Size->second), Inner);
  B.refuse("arrays of unknown size are not supported here");
  return B.unknown(IntType);
}

Value ArraySizeEmitter::sizeOf(const UnaryExprOrTypeTraitExpr *E) {
  QualType Measured = E->getTypeOfArgument();
  if (E->getKind() != UETT_SizeOf || !Unit.getAsVariableArrayType(Measured)) {
    std::optional<Atom> Folded = fold(E);
    return Folded ? Value{{*Folded}} : Fn.Exprs.refuseExpression(E);
  }
  if (E->isArgumentType())
    computeArraySizes(Measured);
  else
    discard(E->getArgumentExpr());
  CharUnits Each = Unit.getTypeSizeInChars(Unit.getBaseElementType(Measured));
  return {{B.multiply(elementCount(Measured), B.integer(Each.getQuantity()))}};
}

} // namespace floey::cimport
