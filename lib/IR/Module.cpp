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
  std::map<DataOperation, uint32_t> Operations;
};

Module::Module() : Interned(std::make_unique<Tables>()) {
  Types = {{"Int"},
           {"Real"},
           {"Char"},
           {"String"},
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
  Copy->Main = Main;
  Copy->NextSourceLoop = NextSourceLoop;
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
  return MayBeEmpty ? INT64_MAX : int64_t{1} << 48;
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
    if (A.Value != 0)
      return {};
    if (Test.Op.is(Primitive::ReadInt))
      return {IntType};
    return {Test.Op.is(Primitive::ReadReal) ? RealType : CharType};
  }
  TypeId Tested = typeOf(F, Test.Args[0]);
  if (!isDataType(Tested))
    return {};
  return Types[Tested].Constructors[A.Value].Fields;
}
