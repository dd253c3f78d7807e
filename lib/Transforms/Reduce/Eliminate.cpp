// The heart of the reduction algorithm (thesis 5.2.2 to 5.2.5). The root test
// is pushed down by pulling up a decision that all of its arms are sure to
// make, a semi-essential, until its arms are equal and it can go:
//
//   case x of                         case y of
//   [ True. case y of                 [ True. A
//     [True. A | False. B]      =>    | False. case x of
//   | False. case y of                  [True. B | False. C] ]
//     [True. A | False. C] ]
//
// Terms are immutable, so where nothing goes there is nothing to roll back.

#include "Reduce/Terms.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

using ArmList = SmallVector<TermArm, 2>;

static TermId restrictWith(TermTable &Table, TermId Tree, ValueId Test,
                           const TermArm &Taken,
                           SmallDenseMap<TermId, TermId, 16> &Done) {
  const Term &T = Table.term(Tree);
  if (T.Arms.empty())
    return Tree;
  if (auto It = Done.find(Tree); It != Done.end())
    return It->second;
  TermId Result = NoId;
  if (T.Head == Test) {
    const TermArm *Match = find_if(T.Arms, [&](const TermArm &A) {
      return A.IsDefault || (!Taken.IsDefault && A.Value == Taken.Value);
    });
    Result = restrictWith(Table, Match->Next, Test, Taken, Done);
  } else {
    ArmList Arms = T.Arms;
    for (TermArm &A : Arms)
      A.Next = restrictWith(Table, A.Next, Test, Taken, Done);
    Result = Table.node(T.Head, Arms);
  }
  return Done[Tree] = Result;
}

TermId floey::restrictTerm(TermTable &Table, TermId Tree, ValueId Test,
                           const TermArm &Taken) {
  SmallDenseMap<TermId, TermId, 16> Done;
  return restrictWith(Table, Tree, Test, Taken, Done);
}

namespace {

class Eliminator {
public:
  Eliminator(TermTable &Table, ValueId Root, unsigned &Fuel)
      : Table(Table), Root(Root), Fuel(Fuel) {}

  /// \p Later has the binders that are still below the root.
  std::optional<TermId> eliminate(ArrayRef<TermArm> Arms, BinderSet Later);
  BinderSet bindersIn(TermId Tree);

private:
  bool burn() {
    Fuel -= std::min(Fuel, 1U);
    return Fuel != 0;
  }
  bool isOnEveryPath(TermId Tree, ValueId Test);
  bool mayPassRoot(const Value &V) const;
  ValueId findSemiEssential(ArrayRef<TermArm> Arms, BinderSet Later);
  ArmList armsOf(ValueId Test, ArrayRef<TermArm> Trees);
  template <typename Fn> void forEachTerm(ArrayRef<TermArm> Trees, Fn Visit);

  TermTable &Table;
  ValueId Root;
  unsigned &Fuel;
};

} // namespace

template <typename Fn>
void Eliminator::forEachTerm(ArrayRef<TermArm> Trees, Fn Visit) {
  SmallDenseSet<TermId, 32> Seen;
  SmallVector<TermArm, 16> Pending(Trees);
  while (!Pending.empty())
    if (TermId Id = Pending.pop_back_val().Next; Seen.insert(Id).second) {
      burn();
      Visit(Table.term(Id));
      append_range(Pending, Table.term(Id).Arms);
    }
}

BinderSet Eliminator::bindersIn(TermId Tree) {
  BinderSet All = 0;
  forEachTerm(TermArm{0, false, Tree},
              [&](const Term &T) { All |= Table.value(T.Head).OwnBit; });
  return All;
}

bool Eliminator::isOnEveryPath(TermId Tree, ValueId Test) {
  const Term &T = Table.term(Tree);
  if (T.Head == Test)
    return true;
  return !T.Arms.empty() && burn() && all_of(T.Arms, [&](const TermArm &A) {
    return isOnEveryPath(A.Next, Test);
  });
}

bool Eliminator::mayPassRoot(const Value &V) const {
  const Value &Test = Table.value(Root);
  return Test.Does.maySinkBelow(V.Does) && !(Test.TakesCells && V.TakesCells);
}

ValueId Eliminator::findSemiEssential(ArrayRef<TermArm> Arms, BinderSet Later) {
  auto Smallest = [&](ArrayRef<TermArm> Among) {
    return min_element(Among,
                       [&](const TermArm &A, const TermArm &B) {
                         return Table.term(A.Next).Size <
                                Table.term(B.Next).Size;
                       })
        ->Next;
  };
  // What is on every path is on a short one.
  for (const Term *T = &Table.term(Smallest(Arms)); !T->Arms.empty();
       T = &Table.term(Smallest(T->Arms))) {
    const Value &V = Table.value(T->Head);
    if ((V.FreeBinders & Later) != 0 || T->Head == Root)
      continue;
    auto HasIt = [&](const TermArm &A) {
      return V.IsOrdered ? Table.term(A.Next).Head == T->Head
                         : isOnEveryPath(A.Next, T->Head);
    };
    if ((!V.IsOrdered || mayPassRoot(V)) && all_of(Arms, HasIt))
      return T->Head;
  }
  return NoId;
}

/// The arms that tell apart all that any occurrence of \p Test does.
ArmList Eliminator::armsOf(ValueId Test, ArrayRef<TermArm> Trees) {
  SmallVector<int64_t, 4> Named;
  bool HasDefault = false;
  forEachTerm(Trees, [&](const Term &T) {
    if (T.Head == Test)
      for (const TermArm &A : T.Arms) {
        HasDefault |= A.IsDefault;
        if (!A.IsDefault)
          Named.push_back(A.Value);
      }
  });
  sort(Named);
  Named.erase(llvm::unique(Named), Named.end());
  ArmList Arms(map_range(Named, [](int64_t V) { return TermArm{V}; }));
  if (HasDefault &&
      (Named.empty() || Named.size() != Table.value(Test).NumOutcomes))
    Arms.push_back({0, /*IsDefault=*/true});
  return Arms;
}

std::optional<TermId> Eliminator::eliminate(ArrayRef<TermArm> Arms,
                                            BinderSet Later) {
  TermId First = Arms[0].Next;
  if (all_of(Arms, [&](const TermArm &A) { return A.Next == First; }) &&
      (Table.term(First).FreeBinders & Table.value(Root).OwnBit) == 0)
    return First;
  ValueId Pulled = burn() ? findSemiEssential(Arms, Later) : NoId;
  if (Pulled == NoId)
    return std::nullopt;

  bool Gains = false;
  ArmList Outer = armsOf(Pulled, Arms);
  for (TermArm &Taken : Outer) {
    if (Fuel == 0)
      return std::nullopt;
    ArmList Inner(Arms);
    for (TermArm &A : Inner) {
      Fuel -= std::min(Fuel, Table.term(A.Next).Size);
      A.Next = restrictTerm(Table, A.Next, Pulled, Taken);
    }
    std::optional<TermId> Reduced =
        eliminate(Inner, Later & ~Table.value(Pulled).OwnBit);
    Gains |= Reduced.has_value();
    Taken.Next = Reduced ? *Reduced : Table.node(Root, Inner);
  }
  return Gains ? std::optional(Table.node(Pulled, Outer)) : std::nullopt;
}

std::optional<TermId> floey::eliminateRoot(TermTable &Table, TermId Root,
                                           unsigned &Fuel) {
  const Term &T = Table.term(Root);
  if (Table.value(T.Head).Does.hasEffect())
    return std::nullopt;
  Eliminator Search(Table, T.Head, Fuel);
  bool StartsWithLeaf = any_of(T.Arms, [&](const TermArm &A) {
    return Table.term(A.Next).Arms.empty();
  });
  return Search.eliminate(T.Arms, StartsWithLeaf ? 0 : Search.bindersIn(Root));
}
