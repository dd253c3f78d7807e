#include "floey/IR/Module.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/StringSaver.h"

#include <map>

using namespace floey;
using namespace llvm;

namespace {
struct StringPool {
  BumpPtrAllocator Arena;
  UniqueStringSaver Saver{Arena};
};
} // namespace

struct Module::Tables {
  std::shared_ptr<StringPool> Strings = std::make_shared<StringPool>();
  DenseMap<std::pair<TypeId, int64_t>, ConstantId> Scalars;
  /// Keyed by the bytes of the type, the tag and the fields.
  StringMap<ConstantId> Compounds;
  StringMap<ConstantId> Texts;
  std::map<Shape, TypeId> ArrayTypes;
  std::map<DataOperation, uint32_t> Operations;
};

Module::Module() : Interned(std::make_unique<Tables>()) {
  Types = {{"Int"},
           {"Real"},
           {"Char"},
           {"String", {}, {}, {IntType, 1, Width::U8}},
           {"Array"},
           {"Address"},
           {"Bool", {}, {{"False"}, {"True"}}},
           {"Unit", {}, {{"Unit"}}}};
}

Module::~Module() = default;

std::unique_ptr<Module> Module::clone() const {
  auto Copy = std::make_unique<Module>();
  Copy->Types = Types;
  Copy->Arrays = Arrays;
  Copy->Functions = Functions;
  Copy->AliasSets = AliasSets;
  Copy->Main = Main;
  Copy->NextSourceLoop = NextSourceLoop;
  Copy->ConstantNames = ConstantNames;
  Copy->IsRecoverable = IsRecoverable;
  Copy->IsLowered = IsLowered;
  Copy->HasCounts = HasCounts;
  Copy->Constants = Constants;
  Copy->DataOperations = DataOperations;
  Copy->Interned = std::make_unique<Tables>(*Interned);
  return Copy;
}

StringRef Module::intern(StringRef Text) {
  return Interned->Strings->Saver.save(Text);
}

Atom Module::getData(TypeId Type, int64_t Tag, ArrayRef<Atom> Fields) {
  ConstantId Id = Constants.nextId();
  if (Fields.empty()) {
    Id = Interned->Scalars.try_emplace({Type, Tag}, Id).first->second;
  } else {
    SmallVector<uint32_t, 8> Words = {Type, static_cast<uint32_t>(Tag)};
    for (Atom Field : Fields)
      Words.push_back(Field.key());
    StringRef Key(reinterpret_cast<const char *>(Words.data()),
                  Words.size_in_bytes());
    Id = Interned->Compounds.try_emplace(Key, Id).first->second;
  }
  if (Id == Constants.size())
    Constants.push_back({Type, Tag, SmallVector<Atom, 2>(Fields), {}});
  return Atom::ofConstant(Id);
}

Atom Module::getString(StringRef Bytes) {
  auto [It, IsNew] = Interned->Texts.try_emplace(Bytes, Constants.nextId());
  if (IsNew)
    Constants.push_back({StringType, 0, {}, intern(Bytes)});
  return Atom::ofConstant(It->second);
}

bool Module::isLibrary() const {
  return Main == NoId && none_of(Functions, [](const Function &F) {
           return F.Link == Linkage::Export;
         });
}

TypeId Module::getArrayType(Shape Of) {
  assert(Of.Rank != 0);
  auto [Entry, IsNew] = Interned->ArrayTypes.try_emplace(Of, Types.nextId());
  if (IsNew)
    Types.push_back({.Name = "Array", .Sequence = Of});
  return Entry->second;
}

Shape Module::shapeOf(const Function &F, Atom A) const {
  if (const Array *Declared = declaration(A))
    return {Declared->Element,
            static_cast<unsigned>(Declared->Dimensions.size()), Declared->Size};
  return Types[typeOf(F, A)].Sequence;
}

Storage Module::elementStorage(const Function &F, Atom A) const {
  const Width Size = shapeOf(F, A).Size;
  if (const Array *Declared = declaration(A); Declared && Size == Width::Full)
    return Declared->Stored;
  return {Size, rangeOf(Size)};
}

StringRef Module::nameOfArray(const Function &F, Atom A) const {
  if (const Array *Declared = declaration(A))
    return Declared->Name;
  return A.isVariable() ? F.Variables[A.variable()].Name : "";
}

Operation Module::getOperation(const DataOperation &Op) {
  auto [Entry, IsNew] =
      Interned->Operations.try_emplace(Op, DataOperations.size());
  if (IsNew)
    DataOperations.push_back(Op);
  return {Opcode::Data, Entry->second};
}

int64_t Module::maxDimension(const Array &A, Atom Dimension) const {
  bool MayBeEmpty = any_of(A.Dimensions, [&](Atom Other) {
    return Other != Dimension &&
           (Other.isVariable() || constant(Other).Bits == 0);
  });
  return MayBeEmpty ? INT64_MAX : MaxLength;
}

std::optional<uint64_t> Module::constantCount(const Array &A) const {
  uint64_t Count = 1;
  for (Atom Dimension : A.Dimensions) {
    if (Dimension.isVariable() ||
        !Interval{0, maxDimension(A, Dimension)}.contains(
            constant(Dimension).Bits))
      return std::nullopt;
    Count = SaturatingMultiply<uint64_t>(Count, constant(Dimension).Bits);
  }
  return Count;
}

std::optional<Interval> Module::cutRange(const Decision &D) const {
  if (D.Op.is(Primitive::Wrap8))
    return Interval::ofType<int8_t>();
  if (D.Op.is(Primitive::Wrap16))
    return Interval::ofType<int16_t>();
  if (D.Op.is(Primitive::Wrap32))
    return Interval::ofType<int32_t>();
  if (D.Op.is(Primitive::BitAnd) && D.Args[1].isConstant())
    if (int64_t Mask = constant(D.Args[1]).Bits; Mask > 0 && isMask_64(Mask))
      return Interval{0, Mask};
  return std::nullopt;
}

std::string Module::typeName(TypeId Type) const {
  if (isArray(Type)) {
    const auto [Element, Rank, Size] = Types[Type].Sequence;
    std::string Name =
        Size == Width::Full ? typeName(Element) : sizedTypeName(Size).str();
    if (isArray(Element) || !Types[Element].Arguments.empty())
      Name = "(" + Name + ")";
    for (unsigned I = 0; I != Rank; ++I)
      Name += "[]";
    return Name;
  }
  std::string Name = Types[Type].Name.str();
  for (TypeId Argument : Types[Type].Arguments) {
    // Nested pairs can double a name's length at each level.
    constexpr size_t LongestName = 1000;
    if (Name.size() > LongestName)
      return Name + " ...";
    bool IsApplied = !Types[Argument].Arguments.empty();
    Name +=
        IsApplied ? " (" + typeName(Argument) + ")" : " " + typeName(Argument);
  }
  return Name;
}

SmallVector<TypeId, 2> Module::armTypes(const Function &F, const Decision &Test,
                                        const Arm &A) const {
  if (A.IsDefault)
    return {};
  if (Test.isCall())
    return SmallVector<TypeId, 2>(
        ArrayRef(Functions[Test.callee()].Branches[A.Value].Types));
  if (Test.Op.Code == Opcode::Primitive) {
    const TypeId Value = branchesOf(Test.Op.primitive())[A.Value].Value;
    return SmallVector<TypeId, 2>(Value == NoId ? 0 : 1, Value);
  }
  TypeId Tested = typeOf(F, Test.Args[0]);
  if (!isData(Tested))
    return {};
  return Types[Tested].Constructors[A.Value].Fields;
}
