#include "Translate/InitEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

void InitEmitter::zero(const LValue &To, QualType Type) {
  if (!Unit.getAsVariableArrayType(Type))
    return Blocks.fill(To, P.Types.shape(Type, Unit).Dimensions, B.integer(0));
  B.repeat(Fn.Sizes.elementCount(Type), [&](Atom Index) {
    Blocks.fill(To.with(Subscript{Index, B.integer(1)}), {}, B.integer(0));
  });
}

void InitEmitter::initializeArray(const LValue &To, QualType Type,
                                  const Expr *Init, bool IsZeroed) {
  // A flexible array member is as long as its initializer.
  const ConstantArrayType *Array = Unit.getAsConstantArrayType(
      Type->isIncompleteArrayType() ? Init->getType() : Type);
  if (const auto *Name = dyn_cast<PredefinedExpr>(Init))
    Init = Name->getFunctionName();
  const auto *List = dyn_cast<InitListExpr>(Init);
  const auto *Text = dyn_cast<StringLiteral>(Init);
  if (!List && !Text)
    return (void)Fn.Exprs.refuseExpression(Init);
  std::vector<int64_t> Units;
  if (Text)
    Units = codeUnits(*Text, *To.Type);
  uint64_t Length = Array ? Array->getZExtSize() : 0;
  uint64_t Given =
      std::min<uint64_t>(Length, List ? List->getNumInits() : Units.size());
  if (!IsZeroed && (!Array || Given < Length)) {
    zero(To, Type);
    IsZeroed = true;
  }
  for (uint64_t I = 0; I != Given; ++I) {
    LValue Element = To.with(Subscript{
        B.integer(I), Fn.Sizes.elementCount(Array->getElementType())});
    if (List)
      initialize(Element, Array->getElementType(), List->getInit(I), IsZeroed);
    else if (Units[I] != 0 || !IsZeroed)
      Accesses.store(Element, {{B.integer(Units[I])}});
  }
}

void InitEmitter::initializeStruct(const LValue &To, const InitListExpr *List,
                                   bool IsZeroed) {
  const RecordDecl *Record = List->getType()->getAsRecordDecl();
  // Programs count on zeros in padding, and in the rest of a union.
  if (!IsZeroed && (To.isInBytes() || To.Type->IsUnion)) {
    zero(To, List->getType());
    IsZeroed = true;
  }
  unsigned Next = 0;
  for (auto [Member, F] : llvm::zip(Record->fields(), To.Type->members())) {
    if (Member->isUnnamedBitField() ||
        (To.Type->IsUnion && Member != List->getInitializedFieldInUnion()))
      continue;
    const Expr *Init =
        Next < List->getNumInits() ? List->getInit(Next++) : nullptr;
    // A member that is not supported is refused where it is used.
    if (F.Type.Element->Is != CType::Unsupported)
      initialize(Accesses.member(To, F), Member->getType(), Init, IsZeroed);
    else if (Init && Init->HasSideEffects(Unit))
      discard(Init);
  }
}

bool InitEmitter::copyStruct(const LValue &To, const Expr *From) {
  const auto *Read = dyn_cast<ImplicitCastExpr>(From->IgnoreParens());
  if (To.Type->Is != CType::Struct || To.Type != &typeOf(From) || !Read ||
      Read->getCastKind() != CK_LValueToRValue || !To.isInBytes() ||
      B.IsStaticInitializer)
    return false;
  Blocks.copy(To, lvalue(Read->getSubExpr()));
  return true;
}

void InitEmitter::initialize(const LValue &To, QualType Type, const Expr *Init,
                             bool IsZeroed) {
  if (!Init || isa<ImplicitValueInitExpr>(Init->IgnoreImpCasts()))
    return IsZeroed ? void() : zero(To, Type);
  auto Here = at(Init->getExprLoc());
  const Expr *Bare = Init->IgnoreParenImpCasts();
  if (isa<EmbedExpr>(Bare))
    return B.refuse("#embed is not supported");
  // Clang lets a constant aggregate initialize a static one.
  if (const auto *Named = dyn_cast<DeclRefExpr>(Bare);
      Named && B.IsStaticInitializer && Type->isRecordType())
    if (const auto *Var = dyn_cast<VarDecl>(Named->getDecl());
        Var && Var->getAnyInitializer())
      return initialize(To, Type, Var->getAnyInitializer(), IsZeroed);
  if (const auto *Literal = dyn_cast<CompoundLiteralExpr>(Bare);
      Literal && (Type->isArrayType() || Type->isRecordType()))
    return initialize(To, Type, Literal->getInitializer(), IsZeroed);

  const auto *List = dyn_cast<InitListExpr>(Bare);
  if (List && (Type->isScalarType() || List->isStringLiteralInit() ||
               (Type->isRecordType() && List->isTransparent())))
    return initialize(
        To, Type, List->getNumInits() ? List->getInit(0) : nullptr, IsZeroed);
  if (Type->isArrayType())
    return initializeArray(To, Type, Bare, IsZeroed);
  if (List && To.Type->Is == CType::Struct)
    return initializeStruct(To, List, IsZeroed);

  if (copyStruct(To, Init))
    return;
  Value Initial = value(Init);
  if (!IsZeroed || !To.Type->isArithmetic() || !B.isZero(Initial[0].Number))
    Blocks.assign(To, convert(Initial, typeOf(Init), *To.Type));
}

} // namespace floey::cimport
