#include "TypeTable.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Decl.h"

using namespace clang;

namespace floey::cimport {

const CType &TypeTable::intern(CType Type) {
  std::string Key;
  llvm::raw_string_ostream Out(Key);
  Out << Type.Name << ' ' << Type.Bytes << ' ' << Type.IsSigned;
  for (const Field &F : Type.Fields) {
    Out << ';' << F.Name << ' ' << F.Type.Element << ' ' << F.ByteOffset;
    for (uint64_t Dimension : F.Type.Dimensions)
      Out << ' ' << Dimension;
  }
  if (Type.Is == CType::Pointer || Type.HoldsArrays)
    Type.Leaves = {{"", /*IsPointer=*/true}};
  else if (Type.Is != CType::Void && Type.Is != CType::Struct)
    Type.Leaves = {{"", /*IsPointer=*/false, Type.floeyType()}};
  return ByStructure.try_emplace(Key, std::move(Type)).first->second;
}

const CType &TypeTable::unsupported(const std::string &What) {
  return intern({CType::Unsupported, What});
}

const CType &TypeTable::convertStruct(const RecordDecl &Record,
                                      uint64_t Bytes) {
  const ASTContext &Unit = Record.getASTContext();
  const NamedDecl *Alias = Record.getTypedefNameForAnonDecl();
  StringRef Tag = Alias ? Alias->getName() : Record.getName();
  CType Struct{CType::Struct, ("struct " + Tag).str(), Bytes};
  for (const FieldDecl *Member : Record.fields()) {
    Field F{Member->getName().str(), shape(Member->getType(), Unit),
            static_cast<unsigned>(Struct.Leaves.size()), Struct.NumRegions,
            Unit.getFieldOffset(Member) / Unit.getCharWidth()};
    if (Member->isBitField())
      F.Type = {&unsupported("bit-fields")};
    else if (Member->getType()->isIncompleteArrayType() || F.Type.count() == 0)
      F.Type = {&unsupported("flexible array members")};
    const CType &Inner = *F.Type.Element;
    Struct.HoldsArrays |= Inner.HoldsArrays || !F.Type.Dimensions.empty();
    Struct.NumRegions += Inner.NumRegions;
    for (Leaf L : Inner.Leaves) {
      if (!F.Name.empty())
        L.Suffix.insert(0, "_" + F.Name);
      Struct.Leaves.push_back(std::move(L));
    }
    Struct.Fields.push_back(std::move(F));
  }
  return intern(std::move(Struct));
}

static std::string integerName(uint64_t Bytes, bool IsSigned) {
  const char *Name = Bytes == 1   ? "char"
                     : Bytes == 2 ? "short"
                     : Bytes == 4 ? "int"
                                  : "long";
  return std::string(IsSigned ? "" : "unsigned ") + Name;
}

const CType &TypeTable::convert(QualType Type, const ASTContext &Unit) {
  if (Type->isVoidType())
    return intern({CType::Void, "void"});
  if (Type->isFunctionType() || Type->isFunctionPointerType())
    return unsupported("function pointers");
  if (Type->isUnionType())
    return unsupported("unions");
  if (Type->isAnyComplexType())
    return unsupported("complex numbers");
  if (Type->isVectorType())
    return unsupported("vector types");
  if (Type->isAtomicType())
    return unsupported("atomic types");
  auto Other = [&]() -> const CType & {
    return unsupported("values of type '" + Type.getAsString() + "'");
  };
  if (Type->isIncompleteType() || Type->isBitIntType() ||
      Type->isPlaceholderType())
    return Other();

  uint64_t Bytes = Unit.getTypeSizeInChars(Type).getQuantity();
  if (Type->isPointerType() || Type->isNullPtrType())
    return intern({CType::Pointer, "pointer", Bytes});
  if (const auto *Enum = Type->getAs<EnumType>())
    return element(cast<EnumDecl>(Enum->getAsTagDecl())->getIntegerType(),
                   Unit);
  if (Type->isBooleanType())
    return intern({CType::Bool, "_Bool"});
  if (Type->isIntegerType() && Bytes <= 8) {
    bool IsSigned = Type->isSignedIntegerOrEnumerationType();
    return intern(
        {CType::Integer, integerName(Bytes, IsSigned), Bytes, IsSigned});
  }
  if (Type == Unit.FloatTy || Type == Unit.DoubleTy)
    return intern({CType::Real, Type.getAsString(), Bytes});
  if (const RecordDecl *Record = Type->getAsRecordDecl())
    return convertStruct(*Record->getDefinition(), Bytes);
  return Other();
}

const CType &TypeTable::element(QualType Type, const ASTContext &Unit) {
  const clang::Type *Bare =
      Unit.getBaseElementType(Type).getCanonicalType().getTypePtr();
  if (const CType *Known = Converted.lookup(Bare))
    return *Known;
  const CType &Result = convert(QualType(Bare, 0), Unit);
  Converted[Bare] = &Result;
  return Result;
}

const CType &TypeTable::result(const FunctionDecl &F) {
  return element(F.getReturnType(), F.getASTContext());
}

Shape TypeTable::shape(QualType Type, const ASTContext &Unit) {
  Shape Result{&element(Type, Unit)};
  while (const clang::ArrayType *Array = Unit.getAsArrayType(Type)) {
    const auto *Fixed = dyn_cast<ConstantArrayType>(Array);
    if (!Fixed)
      return {Result.Element, {1}};
    Result.Dimensions.push_back(Fixed->getZExtSize());
    Type = Array->getElementType();
  }
  return Result;
}

} // namespace floey::cimport
