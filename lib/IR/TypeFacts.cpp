#include "floey/IR/TypeFacts.h"

#include "floey/IR/Components.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// The constructors share their room for fields of one type.
void TypeFacts::measure(const Module &M, TypeId Type) {
  ArrayRef<Constructor> Constructors = M.Types[Type].Constructors;
  SmallDenseMap<TypeId, uint64_t> Members;
  for (const Constructor &C : Constructors) {
    SmallDenseMap<TypeId, uint64_t> Own;
    for (TypeId Field : C.Fields)
      Members[Field] = std::max(Members.lookup(Field), ++Own[Field]);
  }
  bool HasTag = Constructors.size() > 1 || Members.empty();
  uint64_t Reals = Type == RealType ? 1 : 0, Nesting = 0;
  uint64_t Integers = HasTag && Type != RealType ? 1 : 0;
  if (M.isSequence(Type))
    Integers = SequenceWords;
  for (auto [Field, Count] : Members) {
    Integers += Count * Facts[Field].NumIntegers;
    Reals += Count * Facts[Field].NumReals;
    Nesting = std::max<uint64_t>(Nesting, Facts[Field].Nesting + 1);
  }
  auto Capped = [](uint64_t N) { return std::min<uint64_t>(N, UINT8_MAX); };
  Facts[Type].NumIntegers = Capped(Integers);
  Facts[Type].NumReals = Capped(Reals);
  Facts[Type].Nesting = Capped(Nesting);
}

TypeFacts::TypeFacts(const Module &M) : Facts(M.Types.size()) {
  std::vector<SmallVector<TypeId, 2>> Held(M.Types.size());
  for (auto [Fields, Type] : zip(Held, M.Types))
    for (const Constructor &C : Type.Constructors)
      append_range(Fields, C.Fields);
  for (const auto &Group : findComponents(Held)) {
    OfType Shared = {.IsRecursive = Group.HasCycle,
                     .HoldsReal = Group.Members[0] == RealType,
                     .HoldsArray = M.isArray(Group.Members[0]),
                     .HoldsSequence = M.isSequence(Group.Members[0])};
    for (TypeId Type : Group.Members)
      for (TypeId Field : Held[Type]) {
        Shared.IsRecursive |= Facts[Field].IsRecursive;
        Shared.HoldsReal |= Facts[Field].HoldsReal;
        Shared.HoldsArray |= Facts[Field].HoldsArray;
        Shared.HoldsSequence |= Facts[Field].HoldsSequence;
      }
    for (TypeId Type : Group.Members)
      Facts[Type] = Shared;
    if (!Shared.IsRecursive)
      measure(M, Group.Members[0]);
  }

  for (auto [Id, Type] : M.Types.entries())
    if (M.isArray(Id))
      Held[Id].push_back(Type.Sequence.Element);
  for (const auto &Group : findComponents(Held))
    AllowsCycles |= Group.HasCycle && any_of(Group.Members, [&](TypeId Type) {
                      return M.isArray(Type);
                    });
}
