#include "Translate/ArraySizeEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

void ArraySizeEmitter::computeArraySizes(QualType Type) {
  // The sizes behind a name were computed where the name was declared.
  while (Type->isVariablyModifiedType() && !Type->getAs<TypedefType>() &&
         !Type->getAs<TypeOfExprType>()) {
    const clang::ArrayType *Array = Unit.getAsArrayType(Type);
    if (!Array && !Type->isPointerType())
      return;
    Type = Array ? Array->getElementType() : Type->getPointeeType();
    const auto *Varying = dyn_cast_or_null<VariableArrayType>(Array);
    if (!Varying || !Varying->getSizeExpr())
      continue;
    VarId Size = B.variable("", IntType);
    B.write(Size, number(Varying->getSizeExpr()));
    ArraySizes[Varying->getSizeExpr()] = Size;
  }
}

Atom ArraySizeEmitter::elementCount(QualType Type) {
  const clang::ArrayType *Array = Unit.getAsArrayType(Type);
  if (!Array)
    return B.integer(1);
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
