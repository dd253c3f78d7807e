#include "Translate/InitEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

void InitEmitter::zero(const LValue &To, QualType Type) {
  if (!Unit.getAsVariableArrayType(Type))
    return Accesses.fill(To, P.Types.shape(Type, Unit).Dimensions,
                         B.integer(0));
  B.repeat(Fn.Sizes.elementCount(Type), [&](Atom Index) {
    Accesses.fill(To.with(Subscript{Index, B.integer(1)}), {}, B.integer(0));
  });
}

void InitEmitter::initializeArray(const LValue &To, QualType Type,
                                  const Expr *Init, bool IsZeroed) {
  const ConstantArrayType *Array = Unit.getAsConstantArrayType(Type);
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
  unsigned Next = 0;
  for (auto [Member, F] : llvm::zip(Record->fields(), To.Type->Fields)) {
    if (Member->isUnnamedBitField())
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

void InitEmitter::initialize(const LValue &To, QualType Type, const Expr *Init,
                             bool IsZeroed) {
  if (!Init || isa<ImplicitValueInitExpr>(Init))
    return IsZeroed ? void() : zero(To, Type);
  auto Here = at(Init->getExprLoc());
  const Expr *Bare = Init->IgnoreParenImpCasts();
  if (isa<EmbedExpr>(Bare))
    return B.refuse("#embed is not supported");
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

  Value Initial = value(Init);
  if (!IsZeroed || !To.Type->isArithmetic() || !B.isZero(Initial[0].Number))
    Accesses.store(To, convert(Initial, typeOf(Init), *To.Type));
}

} // namespace floey::cimport
