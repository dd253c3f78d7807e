// Thinks up invariants for a loop, from one of its back edges. They need not be
// true: the walks that follow keep only those that every edge proves.

#include "RangeAnalysis.h"

using namespace floey;
using llvm::ArrayRef;

static constexpr unsigned MaxInvariants = 24, MaxParameters = 12,
                          MaxConditions = 8, MaxPacemakers = 2;

class RangeAnalysis::Proposer {
public:
  Proposer(RangeAnalysis &Ranges, BlockId Header, ArrayRef<Atom> Args);
  void run();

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
  void propose(const Invariant &Claimed);
  void proposeDirection(const Parameter &P);
  void proposePace(const Parameter &Pacemaker, const Parameter &Other);
  void proposeLimit(const Condition &Passed);
  Polynomial inNextTurn(Symbol S) const;

  RangeAnalysis &Ranges;
  BlockId Header;
  Symbol FirstVariant;
  LoopState &State;
  llvm::SmallVector<Parameter, 4> Params;
};

BlockId RangeAnalysis::onlyEntry(BlockId Header) const {
  auto IsEntry = [&](BlockId From) { return !Flow.isBackEdge(From, Header); };
  return llvm::count_if(Flow.predecessors(Header), IsEntry) == 1
             ? Flow.dominator(Header)
             : NoId;
}

void RangeAnalysis::proposeInvariants(BlockId Header, ArrayRef<Atom> Args) {
  // A run over one loop sees the loop's entry only if there is just one.
  if (Header != Active->Top || onlyEntry(Header) != NoId)
    Proposer(*this, Header, Args).run();
}

RangeAnalysis::Proposer::Proposer(RangeAnalysis &Ranges, BlockId Header,
                                  ArrayRef<Atom> Args)
    : Ranges(Ranges), Header(Header), FirstVariant(Ranges.FirstSymbol[Header]),
      State(Ranges.stateOf(Header)) {
  for (auto [I, Var, Arg] :
       llvm::enumerate(Ranges.F.Blocks[Header].Params, Args)) {
    if (!Ranges.isInteger(Arg) || Params.size() == MaxParameters)
      continue;
    Parameter P = {Ranges.symbolOf(Var), Ranges.formOf(Arg), initialValue(I)};
    P.Step = P.Next - P.itself();
    if (P.Step.latest() >= FirstVariant)
      P.Step = Polynomial::invalid();
    Params.push_back(std::move(P));
  }
}

/// What the first entry passes, if it is in scope in the loop.
Polynomial RangeAnalysis::Proposer::initialValue(unsigned Index) const {
  const FlowGraph &Flow = Ranges.Flow;
  BlockId Entry = *llvm::find_if(Flow.predecessors(Header), [&](BlockId From) {
    return !Flow.isBackEdge(From, Header);
  });
  return Ranges.formOf(Ranges.F.Blocks[Entry].End.Test.Args[Index])
      .substitute([&](Symbol S) {
        return Flow.dominates(Ranges.Binders[S], Header)
                   ? Polynomial::ofSymbol(S)
                   : Polynomial::invalid();
      });
}

void RangeAnalysis::Proposer::propose(const Invariant &Claimed) {
  if (Claimed.Claim.latest() >= FirstVariant &&
      State.Invariants.size() < MaxInvariants &&
      !llvm::is_contained(State.Invariants, Claimed))
    State.Invariants.push_back(Claimed);
}

/// The parameter never falls below, or never rises above, its first value.
void RangeAnalysis::Proposer::proposeDirection(const Parameter &P) {
  if (!P.Step.terms().empty()) {
    bool Rises = P.Step.terms()[0].Coefficient > 0;
    return propose(
        {.Claim = Rises ? P.progress() : -P.progress(), .IsLikely = true});
  }
  Polynomial Change = P.Next - P.itself();
  if (Ranges.Known->prove(Change))
    propose({P.progress()});
  if (Ranges.Known->prove(-Change))
    propose({-P.progress()});
}

/// \p Other keeps pace with a parameter of constant step, or lags behind it.
void RangeAnalysis::Proposer::proposePace(const Parameter &Pacemaker,
                                          const Parameter &Other) {
  if (Other.Step.isValid()) {
    Polynomial Lead =
        Other.progress() * Pacemaker.Step - Pacemaker.progress() * Other.Step;
    if (!Lead.terms().empty())
      propose({.Claim = Lead.terms()[0].Coefficient > 0 ? Lead : -Lead,
               .IsEquality = true});
  }
  if (Pacemaker.Step != 1 && Pacemaker.Step != -1)
    return;
  Polynomial Turns = Pacemaker.progress() * Pacemaker.Step;
  Polynomial Change = Other.Next - Other.itself();
  if (Ranges.Known->prove(1 - Change))
    propose({Turns - Other.progress(), Facts::Loose});
  if (Ranges.Known->prove(Change + 1) && !Ranges.Known->prove(Change))
    propose({Turns + Other.progress(), Facts::Loose});
}

/// \p S in terms of the parameters as the next turn binds them.
Polynomial RangeAnalysis::Proposer::inNextTurn(Symbol S) const {
  Polynomial Itself = Polynomial::ofSymbol(S);
  if (S < FirstVariant)
    return Itself;
  for (const Parameter &P : Params)
    if (Polynomial Rest = P.Next - Itself;
        Rest.isValid() && Rest.latest() < FirstVariant)
      return P.itself() - Rest;
  return Polynomial::invalid();
}

/// What this turn tested holds at the start of the next. Of `i != n`, it is
/// the side of `n` from which `i` comes.
void RangeAnalysis::Proposer::proposeLimit(const Condition &Passed) {
  Polynomial Claim =
      Passed.Claim.substitute([&](Symbol S) { return inNextTurn(S); });
  if (!Passed.IsDisequality)
    return propose({Claim, Ranges.kindOfLimit(Claim)});
  Wide Drift = 0;
  for (const Parameter &P : Params)
    if (P.Step.isConstant())
      Drift += P.Step.constant() * Claim.coefficientOf(P.Name);
  if (Drift != 0)
    propose({.Claim = (Drift < 0 ? Claim : -Claim) - 1, .IsLikely = true});
}

void RangeAnalysis::Proposer::run() {
  // An innermost loop that is versioned by itself has nothing to lose.
  bool MayOvershoot =
      Header == Ranges.Active->Top && Ranges.Flow.isInnermost(Header);
  for (const Parameter &P : Params) {
    bool IsUnit = P.Step == 1 || P.Step == -1 || P.Step == 0;
    if (P.Step.isValid() && !IsUnit && !MayOvershoot)
      Ranges.Active->Strided.insert(P.Name);
    proposeDirection(P);
  }
  ArrayRef<Condition> Passed =
      ArrayRef(Ranges.Conditions).drop_front(State.FirstCondition);
  // The tests that end a loop stand at its top or its bottom.
  for (const Condition &Tested : Passed.take_front(MaxConditions))
    proposeLimit(Tested);
  if (Passed.size() > MaxConditions)
    proposeLimit(Passed.back());
  unsigned Pacemakers = 0;
  for (const Parameter &Pacemaker : Params)
    if (Pacemaker.Step.isConstant() && Pacemaker.Step != 0 &&
        Pacemakers++ < MaxPacemakers)
      for (const Parameter &Other : Params)
        if (&Other != &Pacemaker)
          proposePace(Pacemaker, Other);
}
