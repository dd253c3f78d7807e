#include "floey/IR/TypeFacts.h"

#include "floey/IR/Components.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

TypeFacts::TypeFacts(const Module &M) : Facts(M.Types.size()) {
  std::vector<SmallVector<TypeId, 2>> Held(M.Types.size());
  for (auto [Fields, Type] : zip(Held, M.Types))
    for (const Constructor &C : Type.Constructors)
      append_range(Fields, C.Fields);
  for (const auto &Group : findComponents(Held)) {
    OfType Shared = {.IsRecursive = Group.HasCycle,
                     .HoldsReal = Group.Members[0] == RealType};
    for (TypeId Type : Group.Members)
      for (TypeId Field : Held[Type]) {
        Shared.IsRecursive |= Facts[Field].IsRecursive;
        Shared.HoldsReal |= Facts[Field].HoldsReal;
      }
    for (TypeId Type : Group.Members)
      Facts[Type] = Shared;
  }
}
