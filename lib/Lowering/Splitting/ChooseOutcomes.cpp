// Which outcome a piece has for a test.
//
// A test marks a *border* if all but a few trips have one outcome: `i > 0`,
// `i == k`, or `x + dx < w` in a *window*, an inner loop over the neighbours of
// x. Every piece has that outcome. Any other test marks a *seam*, and each side
// of it gets a piece.

#include "PieceFinder.h"

using namespace floey;
using namespace floey::splitting;
using llvm::ArrayRef;

/// Whether only counters make \p Test vary.
bool PieceFinder::isCandidate(const Fork &Test) const {
  const Polynomial Gap = Test.Right - Test.Left;
  return hasCounter(Gap) && !mentions(Gap, [&](Symbol S) {
           return S >= Steps.FirstVariant &&
                  (S < Steps.FirstInBody ? Steps.stepOf(S) == 0
                                         : !isLoopParameter(S));
         });
}

/// A guess for a test that is taken to keep an index in range: what lies
/// between 0 and a size is the usual case.
bool PieceFinder::isAboveInMiddle(const Fork &Test) {
  if (hasCounter(Test.Left) && hasCounter(Test.Right))
    return mentions(Test.Left, [&](Symbol S) { return Steps.stepOf(S) != 0; });
  const bool BoundIsRight = hasCounter(Test.Left);
  const Polynomial &Bound = BoundIsRight ? Test.Right : Test.Left;
  const bool IsUpper =
      Bound.constant() > FewTrips || mentions(Bound, [&](Symbol S) {
        return Chosen.Ends.empty() || llvm::is_contained(Chosen.Ends, S);
      });
  (IsUpper ? Chosen.MetUpper : Chosen.MetLower) = true;
  return IsUpper != BoundIsRight;
}

/// Whether the piece lies above the point where \p Test changes.
std::optional<bool> PieceFinder::chooseSide(const Decision &D, const Fork &Test,
                                            const Conditions &Below,
                                            const Conditions &Above) {
  if ((Below && Below->empty()) || (Above && Above->empty()))
    return Above && Above->empty();
  if (isNearlyAlways(Below) != isNearlyAlways(Above))
    return isNearlyAlways(Above);
  if (isNearlyAlways(Below))
    return std::nullopt;
  const Polynomial Gap = Test.Right - Test.Left;
  const std::optional<int64_t> Slope = Steps.slopeOf(Gap);
  if (isDivision(D.Op.primitive())) {
    // The counter must not go round the divisor again and again.
    const Polynomial Counted = Test.Left.substitute([&](Symbol S) {
      return S < Steps.FirstVariant ? 0 : Polynomial::ofSymbol(S);
    });
    if (!Slope || !Steps.isInvariant(Test.Right) ||
        !State.Known.prove(Test.Right + FewTrips - Counted) ||
        !State.Known.prove(Test.Right + FewTrips + Counted) ||
        State.rangeOf(D.Args[1]).Hi <= 2 * FewTrips)
      return std::nullopt;
  }
  // Unlike `i - k >= 0`, a test `k < i` is as likely a seam of the inner loop.
  if (Gap.latest() >= Steps.FirstInBody && hasCounter(Test.Left) &&
      hasCounter(Test.Right) && !Steps.isShort(Symbols.binder(Gap.latest())))
    return std::nullopt;
  if (Gap.latest() >= Steps.FirstInBody || !Chosen.Ends.empty())
    return Slope == 0 ? std::nullopt : std::optional(isAboveInMiddle(Test));
  if (Slope == 0 || HoldsLongLoop || !Below || !Above)
    return std::nullopt;
  if (NumSeams == Chosen.Above.size() && NumSeams < Chosen.Most)
    Chosen.Above.push_back(false);
  if (NumSeams == Chosen.Above.size())
    return std::nullopt;
  return Chosen.Above[NumSeams++];
}

void PieceFinder::require(ArrayRef<Polynomial> All) {
  for (const Polynomial &P : All) {
    auto Alike = llvm::find_if(Found.Conditions, [&](const Polynomial &Old) {
      return Old.terms() == P.terms();
    });
    if (Alike == Found.Conditions.end())
      Found.Conditions.push_back(P);
    else if (P.constant() < Alike->constant())
      *Alike = P;
    State.Known.assume(P, Facts::Tight);
  }
}

/// Leaves out of the piece the one trip on which \p Gap is 0.
bool PieceFinder::decideUnequal(const Polynomial &Gap) {
  const std::optional<int64_t> Slope = Steps.slopeOf(Gap);
  if (!Slope)
    return false;
  for (const Polynomial &Side : {Gap, -Gap}) {
    if (State.Known.prove(Side - 1))
      return true;
    if (State.Known.prove(Side + FewTrips) &&
        !State.Known.prove(FewTrips - Side) &&
        (State.Known.prove(Side) || Side.isSimple())) {
      require(Side - 1);
      return true;
    }
  }
  const Disequality Needed = {*Slope < 0 ? Gap : -Gap};
  if (*Slope != 0 && !llvm::is_contained(Found.Disequalities, Needed))
    Found.Disequalities.push_back(Needed);
  return *Slope != 0;
}

const Outcome *PieceFinder::decide(const Decision &D, const Fork &Test) {
  const Polynomial Gap = Test.Right - Test.Left;
  const bool IsInWindow = Gap.latest() >= Steps.FirstInBody;
  const bool Counts =
      IsInWindow || (!HoldsLongLoop && Steps.slopeOf(Gap).value_or(0) != 0);
  const size_t Before = Found.Conditions.size() + Found.Disequalities.size();
  const Outcome *Taken = nullptr;
  bool IsNew = false;
  if (Test.IsEquality) {
    Taken = decideUnequal(Gap) ? &Test.Below : nullptr;
    IsNew = Found.Conditions.size() + Found.Disequalities.size() != Before;
  } else {
    const Conditions Below =
                         conditionsFor(State.Known, Steps, Test.Below.Needs),
                     Above =
                         conditionsFor(State.Known, Steps, Test.Above.Needs);
    if (const std::optional<bool> IsAbove = chooseSide(D, Test, Below, Above))
      if (const Conditions &Needed = *IsAbove ? Above : Below;
          Needed && (Needed->empty() || llvm::any_of(*Needed, [&](auto &P) {
                       return hasCounter(P);
                     }))) {
        require(*Needed);
        Taken = *IsAbove ? &Test.Above : &Test.Below;
        IsNew = !Needed->empty();
      }
  }
  if (Taken && Counts && (IsNew || Found.NumTests > 0))
    ++Found.NumTests;
  // Then it is for the inner loop to be split.
  if (!Taken && IsInWindow && !isDivision(D.Op.primitive()) &&
      !Steps.isShort(Symbols.binder(Gap.latest())))
    IsPossible = false;
  return Taken;
}
