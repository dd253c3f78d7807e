#include "TypeTable.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Decl.h"

using namespace clang;

namespace floey::cimport {

/// A struct with more numbers and pointers stays in memory, and so does a union
/// of more words.
static constexpr size_t MaxLeaves = 32, MaxWords = 4;

const CType &TypeTable::intern(CType Type) {
  std::string Key;
  llvm::raw_string_ostream Out(Key);
  Out << Type.Name << ' ' << Type.Bytes << ' ' << Type.IsSigned;
  for (const Field &F : Type.members()) {
    Out << ';' << F.Name << ' ' << F.Type.Element << ' ' << F.BitOffset << ' '
        << F.BitWidth;
    for (uint64_t Dimension : F.Type.Dimensions)
      Out << ' ' << Dimension;
  }
  if (Type.Is == CType::Pointer || Type.StaysInMemory)
    Type.Leaves = {{"", /*IsPointer=*/true}};
  else if (Type.Is != CType::Void && Type.Is != CType::Struct)
    Type.Leaves = {{"", /*IsPointer=*/false, Type.floeyType()}};
  return ByStructure.try_emplace(Key, std::move(Type)).first->second;
}

static std::string integerName(uint64_t Bytes, bool IsSigned) {
  const char *Name = Bytes == 1   ? "char"
                     : Bytes == 2 ? "short"
                     : Bytes == 4 ? "int"
                                  : "long";
  return std::string(IsSigned ? "" : "unsigned ") + Name;
}

const CType &TypeTable::integer(uint64_t Bytes, bool IsSigned) {
  return intern(
      {CType::Integer, integerName(Bytes, IsSigned), Bytes, IsSigned});
}

static void addField(CType &Struct, Field F) {
  const CType &Inner = *F.Type.Element;
  F.FirstLeaf = Struct.Leaves.size();
  F.RegionOffset = Struct.NumRegions;
  Struct.NumRegions += Inner.NumRegions;
  for (Leaf L : Inner.Leaves) {
    if (!F.Name.empty())
      L.Suffix.insert(0, "_" + F.Name);
    Struct.Leaves.push_back(std::move(L));
  }
  Struct.NeedsBytes |= Inner.NeedsBytes || F.Type.count() == 0;
  Struct.StaysInMemory |= Inner.StaysInMemory || !F.Type.Dimensions.empty() ||
                          Struct.Leaves.size() > MaxLeaves;
  Struct.Fields.push_back(std::move(F));
}

Field TypeTable::convertMember(const FieldDecl &Member) {
  const ASTContext &Unit = Member.getASTContext();
  Field F{Member.getName().str(), shape(Member.getType(), Unit)};
  F.BitOffset = Unit.getFieldOffset(&Member);
  if (Member.isUnnamedBitField())
    F.Type = {&element(Unit.VoidTy, Unit)};
  else if (Member.isBitField())
    F.BitWidth =
        Member.getBitWidth()->EvaluateKnownConstInt(Unit).getZExtValue();
  else if (Member.getType()->isIncompleteArrayType())
    F.Type.Dimensions = {0};
  return F;
}

const CType &TypeTable::convertRecord(const RecordDecl &Record, QualType Type) {
  const ASTContext &Unit = Record.getASTContext();
  const NamedDecl *Alias = Record.getTypedefNameForAnonDecl();
  const StringRef Tag = Alias ? Alias->getName() : Record.getName();
  const auto [Size, Alignment, _] = Unit.getTypeInfoInChars(Type);
  CType Result{CType::Struct, (Record.getKindName() + " " + Tag).str(),
               static_cast<uint64_t>(Size.getQuantity())};

  // Whatever the target's `va_list` holds, here it points to the next argument.
  if (const QualType List = Unit.getBuiltinVaListType();
      Unit.hasSameType(Type, Unit.getBaseElementType(List))) {
    addField(Result, {"next", shape(Unit.VoidPtrTy, Unit)});
    Result.NeedsBytes = List->isArrayType();
    return intern(std::move(Result));
  }
  Result.IsUnion = Record.isUnion();
  for (const FieldDecl *Member : Record.fields())
    if (Result.IsUnion)
      Result.Members.push_back(convertMember(*Member));
    else
      addField(Result, convertMember(*Member));
  if (!Result.IsUnion)
    return intern(std::move(Result));

  const uint64_t WordBytes = llvm::MinAlign(
      Result.Bytes, std::min<uint64_t>(Alignment.getQuantity(), 8));
  const uint64_t NumWords = Result.Bytes / WordBytes;
  if (NumWords == 0 || NumWords > MaxWords)
    Result.StaysInMemory = Result.NeedsBytes = true;
  else
    for (uint64_t I = 0; I != NumWords; ++I)
      addField(Result, {.Name = NumWords == 1 ? "" : "word" + std::to_string(I),
                        .Type = {&integer(WordBytes, /*IsSigned=*/false)},
                        .BitOffset = I * WordBytes * 8});
  return intern(std::move(Result));
}

const CType &TypeTable::convert(QualType Type, const ASTContext &Unit) {
  if (Type->isVoidType())
    return intern({CType::Void, "void"});
  if (Type->isFunctionType())
    return element(Unit.VoidPtrTy, Unit);
  const std::string Values = "values of type '" + Type.getAsString() + "'";
  if (Type->isIncompleteType() || Type->isPlaceholderType())
    return intern({CType::Unsupported, Values});

  // It has a size all the same, as part of what is copied or stepped over.
  const uint64_t Bytes = Unit.getTypeSizeInChars(Type).getQuantity();
  auto Unsupported = [&](const std::string &What) -> const CType & {
    return intern({CType::Unsupported, What, Bytes});
  };
  if (Type->isAnyComplexType())
    return Unsupported("complex numbers");
  if (Type->isVectorType())
    return Unsupported("vector types");
  if (Type->isAtomicType())
    return Unsupported("atomic types");
  if (Type->isPointerType() || Type->isNullPtrType())
    return intern({CType::Pointer, "pointer", Bytes});
  if (const auto *Enum = Type->getAs<EnumType>())
    return element(cast<EnumDecl>(Enum->getAsTagDecl())->getIntegerType(),
                   Unit);
  if (Type->isBooleanType())
    return intern({CType::Bool, "_Bool"});
  if (Type->isIntegerType() && !Type->isBitIntType() && Bytes <= 8)
    return integer(Bytes, Type->isSignedIntegerOrEnumerationType());
  if (Type == Unit.FloatTy || Type == Unit.DoubleTy)
    return intern({CType::Real, Type.getAsString(), Bytes});
  if (const RecordDecl *Record = Type->getAsRecordDecl())
    return convertRecord(*Record->getDefinition(), Type);
  return Unsupported(Values);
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
