#include "DebugTypes.h"

#include "floey/Runtime/Sequences.h"

#include "llvm/ADT/StringExtras.h"

using namespace floey;
using llvm::DICompositeType;
using llvm::DIType;
namespace dwarf = llvm::dwarf;

static constexpr uint64_t WordBytes = 8, WordBits = 64;

DIType *DebugTypes::get(TypeId Type) {
  DIType *Result = declare(Type);
  while (!Unfinished.empty()) {
    auto [Next, Struct] = Unfinished.back();
    Unfinished.pop_back();
    Builder.replaceArrays(
        Struct, Builder.getOrCreateArray(M.isSequence(Next)
                                             ? membersOfSequence(Struct, Next)
                                             : membersOfData(Struct, Next)));
  }
  return Result;
}

DIType *DebugTypes::declare(TypeId Type) {
  if (DIType *Known = Types.lookup(Type))
    return Known;
  return Types[Type] = make(Type);
}

/// As in `floey:Nil|Cons()`: the constructors, with a mark if they have fields.
static std::string structName(const TypeInfo &Info) {
  std::string Name = "floey:";
  llvm::ListSeparator Bar("|");
  for (const Constructor &C : Info.Constructors)
    Name += (llvm::Twine(Bar) + C.Name + (C.Fields.empty() ? "" : "()")).str();
  return Name;
}

static uint32_t structSize(const TypeLayout &Layout) {
  uint32_t Size = Layout.isBoxed() ? 0 : Layout.Size;
  for (const ConstructorLayout &C : Layout.Constructors)
    Size = std::max(Size, C.CellSize);
  return Size;
}

DIType *DebugTypes::make(TypeId Type) {
  if (Type == IntType)
    return Builder.createBasicType("Int", WordBits, dwarf::DW_ATE_signed);
  if (Type == RealType)
    return Builder.createBasicType("Real", WordBits, dwarf::DW_ATE_float);
  // gdb knows the encoding by this name alone.
  if (Type == CharType)
    return Builder.createTypedef(
        Builder.createBasicType("char32_t", 32, dwarf::DW_ATE_UTF), "Char",
        nullptr, 0, nullptr);
  const TypeLayout &Layout = Layouts[Type];
  if (Layout.Kind == Representation::Enum)
    return enumeration(Type, Layout.Size);
  if (!M.isSequence(Type) && !M.isData(Type))
    return nullptr;

  std::string Name = "floey:string";
  if (M.isArray(Type))
    Name = "floey:array" + std::to_string(M.Types[Type].Sequence.Rank);
  else if (M.isData(Type))
    Name = structName(M.Types[Type]);
  DICompositeType *Struct = newStruct(Name, structSize(Layout));
  Unfinished.emplace_back(Type, Struct);
  NeedsScript = true;
  DIType *Value = Struct;
  if (Layout.isBoxed())
    Value = Builder.createPointerType(Struct, WordBits);
  return Builder.createTypedef(Value, M.typeName(Type), nullptr, 0, nullptr);
}

DIType *DebugTypes::enumeration(TypeId Type, uint32_t Bytes) {
  Members Names;
  for (const Constructor &C : M.Types[Type].Constructors)
    Names.push_back(Builder.createEnumerator(C.Name, Names.size(), true));
  return Builder.createEnumerationType(
      nullptr, M.typeName(Type), nullptr, 0, uint64_t{8} * Bytes, 0,
      Builder.getOrCreateArray(Names), nullptr);
}

DICompositeType *DebugTypes::newStruct(const llvm::Twine &Name,
                                       uint32_t Bytes) {
  // Distinct, or those that are still empty would be taken for one.
  return llvm::MDNode::replaceWithDistinct(
      llvm::TempDICompositeType(Builder.createReplaceableCompositeType(
          dwarf::DW_TAG_structure_type, Name.str(), nullptr, nullptr, 0, 0,
          uint64_t{8} * Bytes, 0, llvm::DINode::FlagZero)));
}

llvm::Metadata *DebugTypes::member(llvm::DIScope *In, llvm::StringRef Name,
                                   DIType *Type, uint32_t Offset,
                                   uint32_t Bytes) {
  return Builder.createMemberType(In, Name, nullptr, 0, uint64_t{8} * Bytes, 0,
                                  uint64_t{8} * Offset, llvm::DINode::FlagZero,
                                  Type);
}

/// A field without a name is `_0`, `_1` and so on.
void DebugTypes::addFields(Members &To, llvm::DIScope *In, TypeId Type,
                           unsigned Tag) {
  const Constructor &C = M.Types[Type].Constructors[Tag];
  for (auto [I, Field] : llvm::enumerate(C.Fields)) {
    std::string Name = I < C.FieldNames.size() ? C.FieldNames[I].str() : "";
    if (Name.empty() || Name == "_")
      Name = "_" + std::to_string(I);
    To.push_back(member(In, Name, declare(Field),
                        Layouts[Type].Constructors[Tag].Offsets[I],
                        Layouts[Field].Size));
  }
}

/// Any tag, and then a struct for each constructor with fields. If there is
/// only one of those, its fields stand there directly.
DebugTypes::Members DebugTypes::membersOfData(llvm::DIScope *In, TypeId Type) {
  const TypeLayout &Layout = Layouts[Type];
  const auto &Constructors = M.Types[Type].Constructors;
  Members All;
  if (Layout.TagSize != 0)
    All.push_back(member(In, "$tag", enumeration(Type, Layout.TagSize),
                         Layout.TagOffset, Layout.TagSize));
  auto HasFields = [](const Constructor &C) { return !C.Fields.empty(); };
  const bool HasSeveral = llvm::count_if(Constructors, HasFields) > 1;
  for (auto [Tag, C] : llvm::enumerate(Constructors)) {
    if (!HasSeveral) {
      addFields(All, In, Type, Tag);
    } else if (HasFields(C)) {
      const uint32_t Size =
          Layout.isBoxed() ? Layout.Constructors[Tag].CellSize : Layout.Size;
      DICompositeType *Variant = newStruct("", Size);
      Members Fields;
      addFields(Fields, Variant, Type, Tag);
      Builder.replaceArrays(Variant, Builder.getOrCreateArray(Fields));
      All.push_back(member(In, C.Name, Variant, 0, Size));
    }
  }
  return All;
}

DebugTypes::Members DebugTypes::membersOfSequence(llvm::DIScope *In,
                                                  TypeId Type) {
  auto PointerTo = [&](DIType *Target) {
    return Builder.createPointerType(Target, WordBits);
  };
  return {member(In, "elements", PointerTo(elementOfSequence(Type)),
                 offsetof(FloeySequence, Elements), WordBytes),
          member(In, "length", declare(IntType),
                 offsetof(FloeySequence, Length), WordBytes),
          member(In, "header", PointerTo(declare(IntType)),
                 offsetof(FloeySequence, Header), WordBytes)};
}

DIType *DebugTypes::element(TypeId Type, Width Size) {
  if (Size == Width::Full)
    return declare(Type);
  const unsigned Bits = bitsOf(Size);
  if (Size == Width::Single)
    return Builder.createBasicType("Real32", Bits, dwarf::DW_ATE_float);
  const bool IsSigned =
      Size == Width::I8 || Size == Width::I16 || Size == Width::I32;
  DIType *Number = Builder.createBasicType(sizedTypeName(Size), Bits,
                                           IsSigned ? dwarf::DW_ATE_signed
                                                    : dwarf::DW_ATE_unsigned);
  if (Bits > 8)
    return Number;
  // gdb prints bytes as text, and an enumeration as flags if it can be. One
  // with a value of two bits cannot, and so prints as numbers.
  return Builder.createEnumerationType(
      nullptr, sizedTypeName(Size), nullptr, 0, Bits, 0,
      Builder.getOrCreateArray(Builder.createEnumerator("3", 3, !IsSigned)),
      Number);
}

DIType *DebugTypes::element(const Array &A) {
  get(A.Element);
  return element(A.Element, A.Size == Width::Full ? A.Stored.Size : A.Size);
}

DIType *DebugTypes::elementOfSequence(TypeId Type) {
  if (Type == StringType)
    return Builder.createBasicType("char", 8, dwarf::DW_ATE_unsigned_char);
  const Shape &Of = M.Types[Type].Sequence;
  return element(Of.Element, Of.Size);
}

DIType *DebugTypes::fixedArray(const Array &A) {
  const std::optional<uint64_t> Count = M.constantCount(A);
  if (!Count)
    return nullptr;
  Members Ranges;
  for (Atom Dimension : A.Dimensions)
    Ranges.push_back(
        Builder.getOrCreateSubrange(0, M.constant(Dimension).Bits));
  return Builder.createArrayType(8 * *Count * Layouts.elementSize(A), 0,
                                 element(A), Builder.getOrCreateArray(Ranges));
}

DIType *DebugTypes::arrayAddress(const Array &A) {
  return Builder.createPointerType(element(A), WordBits);
}

/// From the variable's address, adds each offset in turn and loads a word.
llvm::DIExpression *DebugTypes::wordAt(llvm::ArrayRef<uint64_t> Offsets) {
  llvm::SmallVector<uint64_t> Steps = {dwarf::DW_OP_push_object_address};
  for (uint64_t Offset : Offsets)
    Steps.append({dwarf::DW_OP_plus_uconst, Offset, dwarf::DW_OP_deref});
  return Builder.createExpression(Steps);
}

DIType *
DebugTypes::dynamicArray(DIType *Element,
                         llvm::ArrayRef<llvm::DIExpression *> Dimensions) {
  Members Ranges;
  for (llvm::DIExpression *Count : Dimensions)
    Ranges.push_back(
        Builder.getOrCreateSubrange(Count, nullptr, nullptr, nullptr));
  return Builder.createArrayType(0, 0, Element,
                                 Builder.getOrCreateArray(Ranges), wordAt({0}));
}

DIType *DebugTypes::describedArray(const Array &A) {
  llvm::SmallVector<llvm::DIExpression *> Dimensions;
  for (size_t I = 1; I <= A.Dimensions.size(); ++I)
    Dimensions.push_back(wordAt({I * WordBytes}));
  return dynamicArray(element(A), Dimensions);
}

DIType *DebugTypes::sequenceAsArray(TypeId Type) {
  const Shape &Of = M.Types[Type].Sequence;
  get(Of.Element);
  llvm::SmallVector<llvm::DIExpression *> Dimensions = {
      wordAt({offsetof(FloeySequence, Length)})};
  for (unsigned I = 1; I < Of.Rank; ++I)
    Dimensions.push_back(
        wordAt({offsetof(FloeySequence, Header),
                sizeof(FloeyHeader) + (Of.Rank - 1 - I) * WordBytes}));
  return dynamicArray(elementOfSequence(Type), Dimensions);
}
