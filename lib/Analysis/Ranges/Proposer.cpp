#include "Proposer.h"

using namespace floey;
using llvm::ArrayRef;

static constexpr unsigned MaxInvariants = 24, MaxParameters = 12,
                          MaxConditions = 8, MaxCounters = 2;

namespace {

class Proposer {
public:
  Proposer(RangeRegion &Region, BlockId Header, ArrayRef<Atom> Args);
  void run(ArrayRef<PathCondition> Passed);

private:
  struct Parameter {
    Symbol Name;
    Polynomial Next;
    /// Invalid if there is none that the whole loop can name.
    Polynomial Initial;
    /// Invalid if it varies.
    Polynomial Step;

    Polynomial itself() const { return Polynomial::ofSymbol(Name); }
    Polynomial progress() const { return itself() - Initial; }
  };

  Polynomial initialValue(unsigned Index) const;
  void propose(const LoopInvariant &Claimed);
  void proposeDirection(const Parameter &P);
  void proposeRatio(const Parameter &Counter, const Parameter &Other);
  void proposeSpan(const Parameter &A, const Parameter &B);
  void proposeLimit(const PathCondition &Passed);
  Polynomial inNextTrip(Symbol S) const;

  RangeRegion &Region;
  const RangeState &State;
  const SymbolTable &Symbols;
  BlockId Header;
  Symbol FirstVariant;
  LoopAssumptions &Assumed;
  llvm::SmallVector<Parameter, 4> Params;
};

} // namespace

Proposer::Proposer(RangeRegion &Region, BlockId Header, ArrayRef<Atom> Args)
    : Region(Region), State(Region.State), Symbols(State.Symbols),
      Header(Header), FirstVariant(Symbols.firstIn(Header)),
      Assumed(Region.assumptionsOf(Header)) {
  for (auto [I, Var, Arg] :
       llvm::enumerate(Symbols.F.Blocks[Header].Params, Args)) {
    if (!Symbols.isInteger(Arg) || Params.size() == MaxParameters)
      continue;
    Parameter P = {Symbols.of(Var), State.formOf(Arg), initialValue(I)};
    P.Step = P.Next - P.itself();
    if (P.Step.latest() >= FirstVariant)
      P.Step = Polynomial::invalid();
    Params.push_back(std::move(P));
  }
}

/// What the first entry passes, if it is in scope in the loop.
Polynomial Proposer::initialValue(unsigned Index) const {
  const FlowGraph &Flow = Symbols.Flow;
  BlockId Entry = *llvm::find_if(Flow.predecessors(Header), [&](BlockId From) {
    return !Flow.isBackEdge(From, Header);
  });
  return State.formOf(Symbols.F.Blocks[Entry].End.Test.Args[Index])
      .substitute([&](Symbol S) {
        return Flow.dominates(Symbols.binder(S), Header)
                   ? Polynomial::ofSymbol(S)
                   : Polynomial::invalid();
      });
}

void Proposer::propose(const LoopInvariant &Claimed) {
  if (Claimed.Claim.latest() >= FirstVariant &&
      Assumed.Invariants.size() < MaxInvariants &&
      !llvm::is_contained(Assumed.Invariants, Claimed))
    Assumed.Invariants.push_back(Claimed);
}

/// The parameter never falls below, or never rises above, its first value.
void Proposer::proposeDirection(const Parameter &P) {
  if (!P.Step.terms().empty()) {
    bool Rises = P.Step.terms()[0].Coefficient > 0;
    return propose(
        {.Claim = Rises ? P.progress() : -P.progress(), .IsLikely = true});
  }
  Polynomial Change = P.Next - P.itself();
  if (State.Known.prove(Change))
    propose({P.progress()});
  if (State.Known.prove(-Change))
    propose({-P.progress()});
}

/// \p Other keeps pace with a parameter of constant step, or lags behind it.
void Proposer::proposeRatio(const Parameter &Counter, const Parameter &Other) {
  if (Other.Step.isValid()) {
    Polynomial Lead =
        Other.progress() * Counter.Step - Counter.progress() * Other.Step;
    if (!Lead.terms().empty())
      propose({.Claim = Lead.terms()[0].Coefficient > 0 ? Lead : -Lead,
               .IsEquality = true});
  }
  if (Counter.Step != 1 && Counter.Step != -1)
    return;
  Polynomial Trips = Counter.progress() * Counter.Step;
  Polynomial Change = Other.Next - Other.itself();
  if (State.Known.prove(1 - Change))
    propose({Trips - Other.progress(), Facts::Loose});
  if (State.Known.prove(Change + 1) && !State.Known.prove(Change))
    propose({Trips + Other.progress(), Facts::Loose});
}

/// A search holds a start \p A and either an end, which it does not pass, or a
/// length, with which it never reaches further than at first.
void Proposer::proposeSpan(const Parameter &A, const Parameter &B) {
  if (State.Known.prove(B.Next - A.Next - 1))
    propose({.Claim = B.itself() - A.itself(), .IsLikely = true});
  if (A.Next != A.itself() && B.Next != B.itself() &&
      State.Known.prove(A.itself() + B.itself() - A.Next - B.Next))
    propose({-(A.progress() + B.progress())});
}

/// \p S in terms of the parameters as the next trip binds them.
Polynomial Proposer::inNextTrip(Symbol S) const {
  Polynomial Itself = Polynomial::ofSymbol(S);
  if (S < FirstVariant)
    return Itself;
  for (const Parameter &P : Params)
    if (Polynomial Rest = P.Next - Itself;
        Rest.isValid() && Rest.latest() < FirstVariant)
      return P.itself() - Rest;
  return Polynomial::invalid();
}

/// What this trip tested holds at the start of the next. Of `i != n`, it is
/// the side of `n` from which `i` comes.
void Proposer::proposeLimit(const PathCondition &Passed) {
  Polynomial Claim =
      Passed.Claim.substitute([&](Symbol S) { return inNextTrip(S); });
  if (!Passed.IsDisequality)
    return propose({Claim, Region.kindOfLimit(Claim)});
  Wide Drift = 0;
  for (const Parameter &P : Params)
    if (P.Step.isConstant())
      Drift += P.Step.constant() * Claim.coefficientOf(P.Name);
  if (Drift != 0)
    propose({.Claim = (Drift < 0 ? Claim : -Claim) - 1, .IsLikely = true});
}

void Proposer::run(ArrayRef<PathCondition> Passed) {
  // An innermost loop that is versioned by itself has nothing to lose.
  bool MayOvershoot = Header == Region.Top && Symbols.Flow.isInnermost(Header);
  for (const Parameter &P : Params) {
    bool IsUnit = P.Step == 1 || P.Step == -1 || P.Step == 0;
    if (P.Step.isValid() && !IsUnit && !MayOvershoot)
      Region.Strided.insert(P.Name);
    proposeDirection(P);
  }
  // The tests that end a loop stand at its top or its bottom.
  for (const PathCondition &Tested : Passed.take_front(MaxConditions))
    proposeLimit(Tested);
  if (Passed.size() > MaxConditions)
    proposeLimit(Passed.back());
  unsigned Counters = 0;
  for (const Parameter &Counter : Params)
    if (Counter.Step.isConstant() && Counter.Step != 0 &&
        Counters++ < MaxCounters)
      for (const Parameter &Other : Params)
        if (&Other != &Counter)
          proposeRatio(Counter, Other);
  for (const Parameter &Length : Params)
    if ((!Length.Step.isValid() || Length.Step == 0) &&
        Symbols.isCounter(
            Atom::ofVariable(Symbols.quantity(Length.Name).Variable)))
      for (const Parameter &Start : Params)
        if (&Start != &Length && !Start.Step.isValid())
          proposeSpan(Start, Length);
}

void floey::proposeInvariants(RangeRegion &Region, BlockId Header,
                              ArrayRef<Atom> Args,
                              ArrayRef<PathCondition> Passed) {
  Proposer(Region, Header, Args).run(Passed);
}
