#include "floey/Analysis/Ranges/Facts.h"

#include "llvm/ADT/STLExtras.h"

#include <numeric>

using namespace floey;
using llvm::ArrayRef;

/// An end of a term beyond Huge counts as Unbounded where that is the worse for
/// a proof, and as Huge where it is the better. No sum of the latter makes up
/// for one of the former.
static constexpr Wide Huge = Wide{1} << 70, Unbounded = Wide{1} << 120;
/// How many of a symbol's latest facts are looked at.
static constexpr unsigned Window = 16, OthersWindow = 4;
static constexpr unsigned MaxDepth = 10;
/// How often one proof may bring in a later symbol.
static constexpr unsigned MaxDetours = 2;

Interval floey::restrict(Interval Range, Interval Limit) {
  if (Limit.isEmpty())
    return Range;
  Interval Both = Range.meet(Limit);
  return Both.isEmpty() ? Interval::of(std::clamp(Range.Lo, Limit.Lo, Limit.Hi))
                        : Both;
}

Facts::Facts(unsigned NumSymbols, unsigned StepsPerProof)
    : Symbols(NumSymbols + 1), StepsPerProof(StepsPerProof) {}

WideInterval Facts::bounds(const Polynomial::Term &T) const {
  Interval First = range(T.Product.latest());
  WideInterval Product = {First.Lo, First.Hi};
  for (Symbol Factor : T.Product.factors().drop_front()) {
    if (!Product.within({}))
      return {-Unbounded, Unbounded};
    Product = product(Product.clamped(), range(Factor));
  }
  if (T.Coefficient < 0)
    Product = {-Product.Hi, -Product.Lo};
  Wide Scale = std::abs(T.Coefficient);
  return {Product.Lo < -Huge ? -Unbounded : std::min(Product.Lo, Huge) * Scale,
          Product.Hi > Huge ? Unbounded : std::max(Product.Hi, -Huge) * Scale};
}

WideInterval Facts::bounds(const Polynomial &P) const {
  if (!P.isValid())
    return {-Unbounded, Unbounded};
  WideInterval Sum = {P.constant(), P.constant()};
  for (const Polynomial::Term &T : P.terms()) {
    WideInterval Part = bounds(T);
    Sum = {Sum.Lo + Part.Lo, Sum.Hi + Part.Hi};
  }
  return Sum;
}

void Facts::refine(Symbol S, Interval Limit) {
  Interval Refined = restrict(range(S), Limit);
  if (Refined == range(S))
    return;
  OldRanges.emplace_back(S, range(S));
  Symbols[S].Range = Refined;
}

/// From `c*x + rest >= 0`, `c*x` is at least minus the most that `rest` is.
void Facts::refineBy(const Polynomial &P) {
  Wide Most = bounds(P).Hi;
  if (Most > Unbounded / 2)
    return;
  for (const Polynomial::Term &T : P.terms()) {
    if (!T.Product.isLinear())
      continue;
    Wide Rest = Most - bounds(T).Hi, Scale = std::abs(T.Coefficient);
    Wide Floor = Scale == 1 ? Rest : Rest / Scale - (Rest % Scale < 0 ? 1 : 0);
    refine(T.Product.latest(),
           (T.Coefficient > 0 ? WideInterval{-Floor, INT64_MAX}
                              : WideInterval{INT64_MIN, Floor})
               .clamped());
  }
}

bool Facts::isKnown(const Polynomial &P, Kind How) const {
  return llvm::any_of(
      ArrayRef(Symbols[P.latest()].Leading).take_back(Window), [&](unsigned I) {
        const Claim &Old = Claims[I];
        return Old.NonNegative.terms() == P.terms() && Old.How <= How &&
               Old.NonNegative.constant() <= P.constant();
      });
}

template <typename Fn> void Facts::forEachList(const Polynomial &P, Fn Visit) {
  Visit(Symbols[P.latest()].Leading);
  for (const Polynomial::Term &T : P.terms().drop_front())
    if (T.Product.isLinear() && T.Product.latest() != P.latest())
      Visit(Symbols[T.Product.latest()].Others);
}

void Facts::assume(const Polynomial &P, Kind How) {
  if (P.terms().empty())
    return;
  refineBy(P);
  // The interval holds all that a proof can use of a simple fact.
  if ((P.isSimple() && How == Loose) || isKnown(P, How))
    return;
  forEachList(P, [&](auto &List) { List.push_back(Claims.size()); });
  Claims.push_back({P, How});
}

void Facts::restore(Mark To) {
  for (; OldRanges.size() > To.Ranges; OldRanges.pop_back())
    Symbols[OldRanges.back().first].Range = OldRanges.back().second;
  for (; Claims.size() > To.Claims; Claims.pop_back())
    forEachList(Claims.back().NonNegative, [](auto &List) { List.pop_back(); });
}

llvm::SmallVector<Symbol, 8> Facts::lastRefined(unsigned Count) const {
  return llvm::to_vector<8>(
      llvm::make_first_range(ArrayRef(OldRanges).take_back(Count)));
}

/// One search, depth first. With Preconditions it uses only tight facts, and
/// ends as soon as the claim is free of the symbols from FirstVariant on.
class Facts::Search {
public:
  Search(const Facts &Known, Symbol FirstVariant = 0,
         std::vector<Polynomial> *Preconditions = nullptr)
      : Known(Known), FirstVariant(FirstVariant), Preconditions(Preconditions),
        Steps(Known.StepsPerProof) {}

  bool prove(const Polynomial &P, unsigned Depth = 0, unsigned Detours = 0) {
    WideInterval Bounds = Known.bounds(P);
    if (Bounds.Lo >= 0)
      return true;
    if (!P.isValid() || Bounds.Hi < 0 || Depth == MaxDepth)
      return false;
    Symbol Latest = P.latest();
    if (Latest < FirstVariant) {
      Preconditions->push_back(P);
      return true;
    }
    const SymbolFacts &Of = Known.Symbols[Latest];
    return byLeading(P, Of, Tight, Depth, Detours) ||
           (!Preconditions && byLeading(P, Of, Loose, Depth, Detours)) ||
           byRange(P, Of.Range, Depth, Detours) ||
           (Detours < MaxDetours && byOthers(P, Of, Depth, Detours));
  }

  bool isSpent() const { return Steps == 0; }

private:
  bool byLeading(const Polynomial &P, const SymbolFacts &Of, Kind How,
                 unsigned Depth, unsigned Detours) {
    llvm::SmallVector<unsigned, Window> Order(
        llvm::reverse(ArrayRef(Of.Leading).take_back(Window)));
    // For `a[k]`, a loop's `k < m` makes a likelier guard than a test `k <= i`.
    if (Preconditions)
      llvm::stable_sort(Order, [&](unsigned A, unsigned B) {
        return addedVariant(P, Known.Claims[A].NonNegative) <
               addedVariant(P, Known.Claims[B].NonNegative);
      });
    for (unsigned I : Order) {
      const auto &[Fact, FactKind] = Known.Claims[I];
      if (FactKind == How && (Preconditions || !Fact.isSimple()) &&
          byFact(P, Fact, Fact.terms()[0], Depth, Detours))
        return true;
    }
    return false;
  }

  /// The latest symbol from FirstVariant on that \p Fact has and \p P lacks, or
  /// 0.
  Symbol addedVariant(const Polynomial &P, const Polynomial &Fact) const {
    for (const Polynomial::Term &T : Fact.terms())
      if (const Symbol S = T.Product.latest();
          S >= FirstVariant &&
          llvm::none_of(P.terms(), [&](const Polynomial::Term &Own) {
            return llvm::is_contained(Own.Product.factors(), S);
          }))
        return S;
    return 0;
  }

  bool byRange(const Polynomial &P, Interval Range, unsigned Depth,
               unsigned Detours) {
    // Of an interval, only what it says of the sign is likely to be tight.
    Interval Usable = Preconditions ? Interval{-1, 1}
                                    : Interval{INT64_MIN + 1, INT64_MAX - 1};
    Polynomial X = Polynomial::ofSymbol(P.latest());
    auto By = [&](const Polynomial &Fact) {
      return byFact(P, Fact, Fact.terms()[0], Depth, Detours);
    };
    return (Usable.contains(Range.Lo) && By(X - Range.Lo)) ||
           (Usable.contains(Range.Hi) && By(Range.Hi - X));
  }

  bool byOthers(const Polynomial &P, const SymbolFacts &Of, unsigned Depth,
                unsigned Detours) {
    for (unsigned I :
         llvm::reverse(ArrayRef(Of.Others).take_back(OthersWindow))) {
      const auto &[Fact, How] = Known.Claims[I];
      if ((!Preconditions || How == Tight) &&
          byFact(P, Fact, {{{P.latest()}}, Fact.coefficientOf(P.latest())},
                 Depth, Detours + 1))
        return true;
    }
    return false;
  }

  /// Cancels the first term of \p P against \p Pivot, a term of \p Fact.
  bool byFact(const Polynomial &P, const Polynomial &Fact,
              Polynomial::Term Pivot, unsigned Depth, unsigned Detours) {
    Polynomial::Term First = P.terms()[0];
    std::optional<Monomial> Rest = First.Product.over(Pivot.Product);
    if (!Rest || Steps == 0)
      return false;
    // The multiple of the fact that is taken away must not be negative.
    Polynomial Multiplier = Polynomial::of(*Rest);
    if ((First.Coefficient < 0) != (Pivot.Coefficient < 0))
      Multiplier = -Multiplier;
    WideInterval Sign = Known.bounds(Multiplier);
    bool NeedsSign = Sign.Lo < 0;
    if (NeedsSign && (Sign.Hi <= 0 || Rest->latest() >= FirstVariant ||
                      Multiplier.terms()[0].Coefficient < 0))
      return false;

    --Steps;
    int64_t Common = std::gcd(First.Coefficient, Pivot.Coefficient);
    int64_t Scale = std::abs(Pivot.Coefficient) / Common;
    Polynomial Left =
        P.combine(Scale, Rest->degree() == 0 ? Fact : Fact * Multiplier,
                  -std::abs(First.Coefficient) / Common);
    // A multiple of Scale that is above -Scale is not negative.
    if (!prove(Scale == 1 ? Left : Left + (Scale - 1), Depth + 1, Detours))
      return false;
    if (NeedsSign)
      Preconditions->push_back(Multiplier);
    return true;
  }

  const Facts &Known;
  Symbol FirstVariant;
  std::vector<Polynomial> *Preconditions;
  unsigned Steps;
};

/// Detours can use up a search's steps before it comes to a direct proof.
bool Facts::prove(const Polynomial &P) const {
  Search Roaming(*this);
  return Roaming.prove(P) ||
         (Roaming.isSpent() && Search(*this).prove(P, 0, MaxDetours));
}

bool Facts::findPreconditions(const Polynomial &P, Symbol FirstVariant,
                              std::vector<Polynomial> &Preconditions) const {
  return prove(P) || Search(*this, FirstVariant, &Preconditions).prove(P);
}
