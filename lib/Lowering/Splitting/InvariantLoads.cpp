// Tells the elements that a loop stores to from one that it loads on every
// trip:
//
//   load       store      they differ
//   a[k]       a[i]       always, by proof, if i starts at k + 1
//   a[r][0]    a[s][i]    if r != s, and else on every trip but i == 0
//   a[k]       b[i]       on every trip but one, if the two arrays overlap

#include "Plan.h"

#include "floey/Analysis/Aliases.h"

#include <numeric>

using namespace floey;
using namespace floey::splitting;
using llvm::ArrayRef;

/// Each load takes a register, and each disequality a test.
static constexpr unsigned MaxLoads = 12, MaxDisequalities = 4;

/// The GCD test, which tells the fields of records apart: `3*i + 1` is never 0.
static bool isIndivisible(const Polynomial &P) {
  int64_t Common = 0;
  for (const Polynomial::Term &T : P.terms())
    Common = std::gcd(Common, T.Coefficient);
  return Common != 0 && P.constant() % Common != 0;
}

namespace {

struct Candidate {
  InvariantLoad Load;
  /// Some store is likely to be to the same array. LLVM does as well with an
  /// array that merely may overlap, by a test that seldom fails.
  bool IsWanted = false;
  bool IsPossible = true;
};

class LoadFinder : public RangeObserver {
public:
  LoadFinder(const RangeState &State, const Counters &Steps)
      : State(State), Steps(Steps) {}
  void beforeDecision(const Decision &D) override;

  std::vector<Candidate> Found;

private:
  const RangeState &State;
  const Counters &Steps;
};

class StoreComparer : public RangeObserver {
public:
  StoreComparer(const RangeState &State, const Counters &Steps,
                ArrayRef<Polynomial> NonZero, std::vector<Candidate> &Loads)
      : State(State), Symbols(State.Symbols), Steps(Steps), NonZero(NonZero),
        Loads(Loads) {}
  void beforeDecision(const Decision &D) override;

private:
  bool isNonZero(const Polynomial &P) const {
    return isIndivisible(P) || State.Known.prove(P - 1) ||
           State.Known.prove(-P - 1) || llvm::is_contained(NonZero, P) ||
           llvm::is_contained(NonZero, -P);
  }
  bool tellElementsApart(const Decision &Store, InvariantLoad &Load) const;
  bool tellArraysApart(const Decision &Store, InvariantLoad &Load) const;

  const RangeState &State;
  const SymbolTable &Symbols;
  const Counters &Steps;
  ArrayRef<Polynomial> NonZero;
  std::vector<Candidate> &Loads;
};

} // namespace

static bool isBoundOutside(const SymbolTable &Symbols, const Counters &Steps,
                           Atom Array) {
  return Array.isConstant() ||
         Symbols.dimensionsOf(Array.variable()) < Steps.FirstVariant;
}

void LoadFinder::beforeDecision(const Decision &D) {
  const SymbolTable &Symbols = State.Symbols;
  if (!D.isLoad() || Symbols.of(D.Result) == 0 ||
      D.indices().size() > Claims::MaxIndices ||
      !isBoundOutside(Symbols, Steps, D.array()))
    return;
  InvariantLoad Load = {D.array()};
  for (Atom Index : D.indices())
    if (!Steps.isInvariant(Load.Indices.emplace_back(State.formOf(Index))))
      return;
  auto Same = llvm::find_if(Found, [&](const Candidate &C) {
    return C.Load.Array == Load.Array && C.Load.Indices == Load.Indices;
  });
  if (Same == Found.end())
    Same = Found.insert(Same, {std::move(Load)});
  Same->Load.Results.push_back(D.Result);
}

static bool require(InvariantLoad &Load, Disequality Needed) {
  if (!llvm::is_contained(Load.Unchanged, Needed))
    Load.Unchanged.push_back(std::move(Needed));
  return Load.Unchanged.size() <= MaxDisequalities;
}

/// Of one array, they differ if any index does.
bool StoreComparer::tellElementsApart(const Decision &Store,
                                      InvariantLoad &Load) const {
  Disequality Needed;
  for (auto [Stored, Loaded] : llvm::zip_equal(Store.indices(), Load.Indices)) {
    const Polynomial Gap = Loaded - State.formOf(Stored);
    if (isNonZero(Gap))
      return true;
    const std::optional<int64_t> Slope = Steps.slopeOf(Gap);
    if (Slope && *Slope != 0)
      Needed.Moving = *Slope < 0 ? Gap : -Gap;
    else if (Steps.isInvariant(Gap) && Needed.Fixed == 0)
      Needed.Fixed = Gap;
  }
  return Needed != Disequality() && require(Load, std::move(Needed));
}

bool StoreComparer::tellArraysApart(const Decision &Store,
                                    InvariantLoad &Load) const {
  const Atom Array = Store.array();
  if (!Array.isVariable() || !Load.Array.isVariable() ||
      Load.Indices.size() != 1 || !isBoundOutside(Symbols, Steps, Array) ||
      Symbols.M.typeOf(Symbols.F, Array) !=
          Symbols.M.typeOf(Symbols.F, Load.Array))
    return false;
  const Polynomial Gap = Load.Indices[0] - State.formOf(Store.indices()[0]);
  const int64_t Slope = Steps.slopeOf(Gap).value_or(0);
  return Slope != 0 &&
         require(Load, Slope < 0 ? Disequality{Gap, 0, Array, Load.Array}
                                 : Disequality{-Gap, 0, Load.Array, Array});
}

void StoreComparer::beforeDecision(const Decision &D) {
  if (!D.isStore())
    return;
  auto StorageOf = [&](Atom Array) {
    return AliasAnalysis::storageOf(Symbols.M, Symbols.F, Array);
  };
  const ArraySet Written = StorageOf(D.array());
  for (Candidate &C : Loads) {
    const ArraySet Read = StorageOf(C.Load.Array);
    if (!C.IsPossible || !Written.intersects(Read))
      continue;
    const bool IsSame = D.array() == C.Load.Array;
    C.IsWanted |= IsSame || (Read.members().size() == 1 && Read == Written);
    C.IsPossible =
        IsSame ? tellElementsApart(D, C.Load) : tellArraysApart(D, C.Load);
  }
}

std::vector<InvariantLoad>
splitting::findInvariantLoads(RangeRegion &Region, const Counters &Steps,
                              ArrayRef<Polynomial> NonZero) {
  LoadFinder Finder(Region.State, Steps);
  Region.walk(Finder);
  if (Finder.Found.empty())
    return {};
  StoreComparer Comparer(Region.State, Steps, NonZero, Finder.Found);
  Region.walk(Comparer);
  std::vector<InvariantLoad> Loads;
  for (Candidate &C : Finder.Found)
    if (C.IsWanted && C.IsPossible && Loads.size() < MaxLoads)
      Loads.push_back(std::move(C.Load));
  return Loads;
}
