#include "floey/Analysis/Aliases.h"

#include "floey/Analysis/PointsTo.h"

using namespace floey;
using namespace llvm;

/// A function that reaches more is taken to reach anything.
static constexpr size_t MostShared = 256;

static void annotate(Module &M, const PointsTo &Flow) {
  std::map<SmallVector<ArrayId, 2>, AliasSetId> Ids;
  M.AliasSets.clear();
  for (auto [Id, F] : M.Functions.entries())
    for (auto [Var, Bound] : F.Variables.entries()) {
      if (!M.isArray(Bound.Type))
        continue;
      const ArraySet Sites = Flow.of(Id, Var);
      Bound.Aliases = NoId;
      if (Sites.isAll())
        continue;
      auto [Entry, IsNew] =
          Ids.try_emplace(SmallVector<ArrayId, 2>(Sites.members()));
      if (IsNew)
        Entry->second = M.AliasSets.add({Entry->first});
      Bound.Aliases = Entry->second;
    }
}

AliasAnalysis::AliasAnalysis(Module &M, const CallGraph &Calls)
    : M(M), Types(M), Shared(M.Functions.size()) {
  if (none_of(M.Types.ids(), [&](TypeId Type) { return M.isArray(Type); })) {
    Global.emplace();
    for (FunctionId Id : M.Functions.ids())
      Shared[Id].emplace(Calls.outerArrays(Id).begin(),
                         Calls.outerArrays(Id).end());
  } else if (!M.IsLowered) {
    const PointsTo Flow(M, PointsTo::Question::Overlap);
    annotate(M, Flow);
    findShared(Flow, Calls);
  }
}

void AliasAnalysis::findShared(const PointsTo &Flow, const CallGraph &Calls) {
  const ArraySet Outside = Flow.ofOutside();
  SmallVector<ArrayId> Roots(Outside.members());
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner == NoId)
      Roots.push_back(Id);
  if (!Outside.isAll())
    Global = Flow.closure(Roots);

  for (auto [Id, F] : M.Functions.entries()) {
    ArraySet Passed = Flow.ofResults(Id);
    for (VarId Param : F.params())
      Passed.merge(Flow.of(Id, Param));
    for (ArrayId Outer : Calls.outerArrays(Id))
      Passed.insert(Outer);
    if (!Passed.isAll())
      Shared[Id] = Flow.closure(Passed.members(), MostShared);
  }
}

bool AliasAnalysis::isPrivate(FunctionId F, ArrayId Site) const {
  const bool IsTopLevel =
      Site == CheckedStorage ||
      (Site < M.Arrays.size() && M.Arrays[Site].Owner == NoId);
  return !IsTopLevel && Global && !Global->contains(Site) && Shared[F] &&
         !Shared[F]->contains(Site);
}

ArraySet AliasAnalysis::lasting() const {
  ArraySet Storage;
  if (!Global) {
    Storage.insertAll();
    return Storage;
  }
  Storage.insert(CheckedStorage);
  for (ArrayId Site : *Global)
    Storage.insert(Site);
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner == NoId)
      Storage.insert(Id);
  return Storage;
}

ArraySet AliasAnalysis::storageOf(const Module &M, const Function &F,
                                  Atom Array) {
  ArraySet Storage;
  if (M.declaration(Array)) {
    Storage.insert(M.arrayId(Array));
  } else if (Array.isVariable() && M.isArray(M.typeOf(F, Array))) {
    const AliasSetId Known = F.Variables[Array.variable()].Aliases;
    // An array that refers to nothing is empty. It still has to count as some
    // storage, or a failing store to it would be no effect.
    if (Known == NoId || M.AliasSets[Known].Sites.empty())
      Storage.insertAll();
    else
      for (ArrayId Site : M.AliasSets[Known].Sites)
        Storage.insert(Site);
  }
  return Storage;
}

ArraySet AliasAnalysis::reachedFrom(const Function &F, Atom Value) const {
  const TypeId Type = M.typeOf(F, Value);
  if (!Types.holdsArray(M.isArray(Type) ? M.Types[Type].Sequence.Element
                                        : Type))
    return storageOf(F, Value);
  ArraySet All;
  All.insertAll();
  return All;
}
