#include "Arguments.h"

#include "Buffer.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Allocator.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace floey::interpreter {
namespace {

/// Describes types to the runtime, with only what parsing needs.
class Descriptors {
public:
  explicit Descriptors(const Module &M) : M(M), Types(M.Types.size()) {}

  FloeyParameter describe(const Variable &Param) {
    FloeyType *Type = describe(Param.Type);
    Type->Name = terminated(M.typeName(Param.Type));
    return {terminated(Param.Name.empty() ? "_" : Param.Name), Type};
  }

private:
  FloeyType *describe(TypeId Id);
  const char *terminated(StringRef Text) { return Strings.save(Text).begin(); }

  const Module &M;
  BumpPtrAllocator Arena;
  StringSaver Strings{Arena};
  std::vector<FloeyType> Types;
};

FloeyKind kindOf(const Module &M, TypeId Type) {
  if (M.isSequence(Type))
    return Type == StringType ? FloeyKindString : FloeyKindArray;
  if (Type >= BoolType)
    return FloeyKindBoxed;
  if (Type == IntType)
    return FloeyKindInt;
  return Type == RealType ? FloeyKindReal : FloeyKindChar;
}

FloeyType *Descriptors::describe(TypeId Id) {
  FloeyType &Type = Types[Id];
  if (Type.Name)
    return &Type;
  const TypeInfo &Info = M.Types[Id];
  auto *Constructors =
      Arena.Allocate<FloeyConstructor>(Info.Constructors.size());
  Type.Name = terminated(Info.Name);
  Type.Kind = kindOf(M, Id);
  if (M.isArray(Id)) {
    Type.Element = describe(Info.Sequence.Element);
    Type.Rank = Info.Sequence.Rank;
    Type.ElementWidth = static_cast<uint32_t>(Info.Sequence.Size);
  }
  Type.Constructors = Constructors;
  Type.NumConstructors = Info.Constructors.size();
  for (auto [Tag, C] : enumerate(Info.Constructors)) {
    auto *Fields = Arena.Allocate<FloeyField>(C.Fields.size());
    for (auto [I, Field] : enumerate(C.Fields))
      Fields[I] = {describe(Field)};
    Constructors[Tag] = {terminated(C.Name), Fields,
                         static_cast<uint32_t>(C.Fields.size())};
  }
  return &Type;
}

} // namespace

std::optional<std::vector<int64_t>>
parseArguments(const Module &M, const RunOptions &Options, FloeySink Errors) {
  const Function &Main = M.Functions[M.Main];
  Descriptors Described(M);
  std::vector<FloeyParameter> Parameters;
  for (VarId V : Main.params())
    Parameters.push_back(Described.describe(Main.Variables[V]));
  std::vector<const char *> Words = {Options.Program.c_str()};
  for (const std::string &Argument : Options.Arguments)
    Words.push_back(Argument.c_str());

  Buffer Parsed;
  if (!floeyParseArguments(Parameters.data(), Parameters.size(), Words.data(),
                           Words.size(), &Parsed, Errors))
    return std::nullopt;
  const auto *First = reinterpret_cast<const int64_t *>(Parsed.Bytes);
  return ArrayRef(First, Parsed.Size / sizeof *First).vec();
}

std::vector<ArgumentPart> splitArguments(const Module &M,
                                         ArrayRef<int64_t> Preorder) {
  const Function &Main = M.Functions[M.Main];
  std::vector<TypeId> Expected;
  for (VarId V : reverse(Main.params()))
    Expected.push_back(Main.Variables[V].Type);
  std::vector<ArgumentPart> Parts;
  while (!Expected.empty()) {
    ArgumentPart Part = {Expected.back(), Preorder.take_front()};
    Expected.pop_back();
    const TypeInfo &Info = M.Types[Part.Type];
    if (Part.Type == StringType) {
      Part.Values = Preorder.take_front(1 + (Preorder.front() + 7) / 8);
    } else if (M.isArray(Part.Type)) {
      Part.Values = Preorder.take_front(Info.Sequence.Rank);
      Part.NumInner = 1;
      for (int64_t Dimension : Part.Values)
        Part.NumInner *= Dimension;
      Expected.insert(Expected.end(), Part.NumInner, Info.Sequence.Element);
    } else if (M.isData(Part.Type)) {
      const auto &Fields = Info.Constructors[Preorder.front()].Fields;
      Part.NumInner = Fields.size();
      append_range(Expected, reverse(Fields));
    }
    Preorder = Preorder.drop_front(Part.Values.size());
    Parts.push_back(Part);
  }
  return Parts;
}

} // namespace floey::interpreter
