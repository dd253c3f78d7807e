// Finds the results that can live on loan from an array, so that a loop which
// only indexes counts nothing. A row or a slice of an array always can. An
// element can if nothing may store to its array while it, or anything got from
// it, is in use. A slice of a string can if nothing may be appended to it.

#include "FunctionFacts.h"
#include "Passes.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"

using namespace llvm;

namespace floey::data {
namespace {

/// With more stores than this to look at, or more values got from one element,
/// the element is counted.
constexpr size_t MostWrites = 256, LargestFamily = 64;

/// The results that share the storage of their first operand, and may borrow
/// it.
DenseSet<VarId> findViews(const Context &C, const Function &F,
                          const FunctionFacts &Facts) {
  DenseSet<VarId> Views, StringSlices;
  for (BlockId B : Facts.Flow.order())
    for (const Decision &D : F.Blocks[B].Run) {
      if (D.Result == NoId)
        continue;
      if (C.givesView(F, D))
        Views.insert(D.Result);
      else if (D.Op.is(Primitive::Slice))
        StringSlices.insert(D.Result);
    }
  // An append overwrites what follows a string that has the only reference.
  auto MayBeAppendedTo = [&](ArrayRef<Atom> Args) {
    for (Atom Arg : Args)
      if (Arg.isVariable())
        StringSlices.erase(Arg.variable());
  };
  for (BlockId B : Facts.Flow.order()) {
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      if (D.Op.is(Primitive::Concat))
        MayBeAppendedTo(D.Args[0]);
      else if (D.isCall() && !C.M.Functions[D.callee()].isExtern())
        MayBeAppendedTo(D.Args);
    });
    if (F.Blocks[B].End.isExit())
      MayBeAppendedTo(F.Blocks[B].End.Test.Args);
  }
  Views.insert(StringSlices.begin(), StringSlices.end());
  return Views;
}

class LoanFinder {
public:
  LoanFinder(const Context &C, const Function &F, const FunctionFacts &Facts,
             const DenseSet<VarId> &Views);
  bool isUndisturbed(VarId Element, const ArraySet &Storage) const;

private:
  struct Write {
    BlockId In;
    unsigned Index;
    ArraySet Storage;
  };
  bool isLiveAt(VarId Var, const Write &At) const;

  const FunctionFacts &Facts;
  std::vector<Write> Writes;
  /// For each variable, those that may live on loan from it.
  DenseMap<VarId, SmallVector<VarId, 2>> Derived;
  /// For a result, its place in its run.
  DenseMap<VarId, unsigned> BoundAt;
};

LoanFinder::LoanFinder(const Context &C, const Function &F,
                       const FunctionFacts &Facts, const DenseSet<VarId> &Views)
    : Facts(Facts) {
  auto Derive = [&](Atom From, VarId To) {
    if (C.isCounted(F, From) && C.layoutOf(F, To).IsCounted)
      Derived[From.variable()].push_back(To);
  };
  for (BlockId B : Facts.Flow.order()) {
    const BlockEnd &End = F.Blocks[B].End;
    unsigned Index = 0;
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      const bool StoresNumber =
          D.isStore() && !C.layout(C.M.shapeOf(F, D.array()).Element).IsCounted;
      if (ArraySet Written = C.Effect.of(F, D).Writes;
          !Written.empty() && !StoresNumber)
        Writes.push_back({B, Index, std::move(Written)});
      if (D.isLoad() || (D.Result != NoId && Views.contains(D.Result))) {
        Derive(D.Args[0], D.Result);
        BoundAt[D.Result] = Index;
      }
      ++Index;
    });
    if (End.isExit())
      for (auto [Arg, Param] : zip(End.Test.Args, F.Blocks[End.Target].Params))
        Derive(Arg, Param);
    else if (End.isCase())
      for (const Arm &A : End.Arms)
        for (VarId Field : F.Blocks[A.Target].Params)
          Derive(End.Test.Args[0], Field);
  }
}

bool LoanFinder::isLiveAt(VarId Var, const Write &At) const {
  if (auto Bound = BoundAt.find(Var); Facts.definingBlock(Var) == At.In &&
                                      Bound != BoundAt.end() &&
                                      Bound->second > At.Index)
    return false;
  return Facts.isUsedFrom(At.In, At.Index, Var);
}

bool LoanFinder::isUndisturbed(VarId Element, const ArraySet &Storage) const {
  SmallSetVector<VarId, 8> Family;
  Family.insert(Element);
  for (size_t I = 0; I != Family.size() && I != LargestFamily; ++I)
    for (VarId Var : Derived.lookup(Family[I]))
      Family.insert(Var);
  if (Family.size() > LargestFamily || Writes.size() > MostWrites)
    return false;
  return none_of(Writes, [&](const Write &At) {
    return At.Storage.intersects(Storage) &&
           any_of(Family, [&](VarId Var) { return isLiveAt(Var, At); });
  });
}

} // namespace

void findBorrowedResults(const Context &C, FunctionId Id,
                         const FunctionFacts &Facts,
                         std::vector<Ownership> &Owners) {
  const Function &F = C.M.Functions[Id];
  const DenseSet<VarId> Views = findViews(C, F, Facts);
  std::optional<LoanFinder> Finder;
  auto CanBorrow = [&](const Decision &Load) {
    const ArraySet Storage = C.Effect.aliases().storageOf(F, Load.array());
    const Array *Declared = C.M.declaration(Load.array());
    // The function's summary leaves out its private arrays.
    if (Declared && Declared->Owner != Id &&
        !C.Effect.ofFunction(Id).Writes.intersects(Storage))
      return true;
    if (!Finder)
      Finder.emplace(C, F, Facts, Views);
    return Finder->isUndisturbed(Load.Result, Storage);
  };
  for (BlockId B : Facts.Flow.order())
    for (const Decision &D : F.Blocks[B].Run)
      if (D.Result != NoId && C.layoutOf(F, D.Result).IsCounted &&
          (Views.contains(D.Result) || (D.isLoad() && CanBorrow(D))))
        Owners[D.Result].Lender =
            D.Args[0].isVariable() ? D.Args[0].variable() : Ownership::Outside;
}

} // namespace floey::data
