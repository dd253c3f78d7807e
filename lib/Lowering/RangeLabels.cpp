// What the edges to a join or a loop bring, and what its block may assume.

#include "RangeAnalysis.h"

using namespace floey;
using llvm::ArrayRef;

/// How many of the last refinements a join tries to keep.
static constexpr unsigned KeptRefinements = 24;
/// How far a passed value is traced back through `+`, `-` and cuts.
static constexpr unsigned MaxTrace = 4;
static constexpr Wide NoLimit = Wide{1} << 64;

/// The value that \p A is a step away from.
Atom RangeAnalysis::baseOf(Atom A) const {
  for (unsigned I = 0; I < MaxTrace && A.isVariable(); ++I) {
    const Decision *D = Definitions[A.variable()];
    if (!D || !(D->Op.Code == Opcode::Copy || D->Op.is(Primitive::Add) ||
                D->Op.is(Primitive::Subtract) || D->Op.is(Primitive::Wrap32)))
      break;
    A = D->Args[0];
  }
  return A;
}

/// A join that chooses between the two sides of a test is a `min` or a `max`.
void RangeAnalysis::anchorToTest(BlockId Join, ArrayRef<Atom> Args) {
  const BlockEnd &Choice = F.Blocks[Flow.dominator(Join)].End;
  if (!Choice.isCase() || Choice.Test.Args[0].isConstant())
    return;
  const Decision *Test = Definitions[Choice.Test.Args[0].variable()];
  if (!Test || !isIntegerTest(*Test))
    return;
  for (auto [I, Arg] : llvm::enumerate(Args))
    if (Arg.isVariable() && isInteger(Arg) &&
        llvm::is_contained(Test->Args, Arg) &&
        Anchors[Join].size() < 2 * Args.size())
      Anchors[Join].push_back({static_cast<unsigned>(I), Arg});
}

/// A join whose parameter goes on to a loop's is compared with the latter, so
/// that `k` or `k + 1` is still known to be no less than `k`.
void RangeAnalysis::findAnchors() {
  llvm::DenseMap<VarId, VarId> Feeds;
  for (BlockId Id : llvm::reverse(Flow.order())) {
    const Block &Body = F.Blocks[Id];
    if (Body.End.isExit()) {
      BlockId Label = Body.End.Target;
      bool IsBackEdge = Flow.isBackEdge(Id, Label);
      if (!Flow.isLoopHeader(Label))
        anchorToTest(Label, Body.End.Test.Args);
      for (auto [Param, Arg] :
           llvm::zip_equal(F.Blocks[Label].Params, Body.End.Test.Args)) {
        Atom Base = baseOf(Arg);
        auto Onward = Feeds.find(Param);
        VarId Fed = IsBackEdge              ? Param
                    : Onward == Feeds.end() ? NoId
                                            : Onward->second;
        if (Base.isVariable() && isInteger(Base) && Fed != NoId)
          Feeds.try_emplace(Base.variable(), Fed);
      }
    }
    if (Id == StartBlock || ArmOf[Id] || Flow.isLoopHeader(Id))
      continue;
    for (auto [I, Param] : llvm::enumerate(Body.Params))
      if (auto Fed = Feeds.find(Param);
          Fed != Feeds.end() &&
          Flow.loopContains(Binders[symbolOf(Fed->second)], Id))
        Anchors[Id].push_back(
            {static_cast<unsigned>(I), Atom::ofVariable(Fed->second)});
  }
}

RangeAnalysis::LoopState &RangeAnalysis::stateOf(BlockId Header) {
  LoopState &State = Active->Loops[Header];
  State.Passed.resize(F.Blocks[Header].Params.size());
  State.Steps.resize(State.Passed.size());
  return State;
}

void RangeAnalysis::exitTo(BlockId Label, ArrayRef<Atom> Args,
                           bool IsBackEdge) {
  Phase Now = Active->Now;
  if (!IsBackEdge)
    arrive(Label, Args);
  else if (Now == Phase::Propose || Now == Phase::Verify)
    for (auto [Passed, Steps, Arg] :
         llvm::zip_equal(stateOf(Label).Passed, stateOf(Label).Steps, Args))
      if (hasRange(M.typeOf(F, Arg))) {
        Passed.Seen = Passed.Seen.join(rangeOf(Arg));
        Steps |= baseOf(Arg) != Arg;
      }
  if (IsBackEdge && Now == Phase::Propose)
    proposeInvariants(Label, Args);
  if (Flow.isLoopHeader(Label) && (Now == Phase::Verify || Now == Phase::Plan))
    checkInvariants(Label, Args);
}

WideInterval RangeAnalysis::offsetOf(Atom A, Atom From) const {
  Polynomial Offset = formOf(A) - formOf(From);
  if (Offset.isConstant())
    return {Offset.constant(), Offset.constant()};
  if (Known->prove(Offset))
    return {0, NoLimit};
  return {-NoLimit, Known->prove(-Offset) ? 0 : NoLimit};
}

void RangeAnalysis::arrive(BlockId Label, ArrayRef<Atom> Args) {
  auto [Entry, IsFirst] = Active->Arrived.try_emplace(Label);
  Arrivals &All = Entry->second;
  All.Ranges.resize(Args.size(), Interval::none());
  for (auto [Range, Arg] : llvm::zip_equal(All.Ranges, Args))
    if (hasRange(M.typeOf(F, Arg)))
      Range = Range.join(rangeOf(Arg));

  ArrayRef<Anchor> Compared = anchorsOf(Label);
  All.Offsets.resize(Compared.size(), {NoLimit, -NoLimit});
  for (auto [Offsets, A] : llvm::zip_equal(All.Offsets, Compared)) {
    WideInterval Here = offsetOf(Args[A.Param], A.To);
    Offsets = {std::min(Offsets.Lo, Here.Lo), std::max(Offsets.Hi, Here.Hi)};
  }

  if (IsFirst && Flow.dominator(Label) != Current)
    for (Symbol S : Known->lastRefined(KeptRefinements))
      if (Flow.dominates(Binders[S], Flow.dominator(Label)))
        All.Refined.emplace_back(S, Interval::none());
  for (auto &[S, Range] : All.Refined)
    Range = Range.join(Known->range(S));
}

ArrayRef<RangeAnalysis::Anchor> RangeAnalysis::anchorsOf(BlockId Label) const {
  auto Found = Anchors.find(Label);
  return Found == Anchors.end() ? ArrayRef<Anchor>() : Found->second;
}

void RangeAnalysis::enterLabel(BlockId Id) {
  const Arrivals &All = Active->Arrived.at(Id);
  ArrayRef<VarId> Params = F.Blocks[Id].Params;
  for (auto [S, Range] : All.Refined)
    Known->refine(S, Range);
  LoopState *Loop = Flow.isLoopHeader(Id) ? &stateOf(Id) : nullptr;
  for (auto [I, Var] : llvm::enumerate(Params))
    bind(Var,
         All.Ranges[I].join(Loop ? Loop->Passed[I].Assumed : Interval::none()));

  for (auto [Offsets, A] : llvm::zip_equal(All.Offsets, anchorsOf(Id))) {
    Polynomial Offset =
        formOf(Atom::ofVariable(Params[A.Param])) - formOf(A.To);
    if (Offsets.Lo > -NoLimit)
      Known->assume(Offset - Offsets.Lo, Facts::Tight);
    if (Offsets.Hi < NoLimit)
      Known->assume(Offsets.Hi - Offset, Facts::Tight);
  }
  if (Loop) {
    Loop->FirstCondition = Conditions.size();
    for (const Invariant &Held : Loop->Invariants) {
      Known->assume(Held.Claim, Held.How);
      if (Held.IsEquality)
        Known->assume(-Held.Claim, Held.How);
    }
  }
  if (Active->Now == Phase::Conclude)
    for (VarId Var : Params)
      if (symbolOf(Var))
        Active->Found.Ranges[Var] = Known->range(symbolOf(Var));
}

void RangeAnalysis::checkInvariants(BlockId Header, ArrayRef<Atom> Args) {
  Run &R = *Active;
  auto AsPassed = [&](Symbol S) {
    if (Binders[S] == Header)
      for (auto [Param, Arg] : llvm::zip_equal(F.Blocks[Header].Params, Args))
        if (symbolOf(Param) == S)
          return formOf(Arg);
    return Polynomial::ofSymbol(S);
  };
  auto Holds = [&](const Invariant &Claimed) {
    Polynomial Claim = Claimed.Claim.substitute(AsPassed);
    std::vector<Polynomial> Unused;
    if (R.IsHopeful && Claimed.IsLikely)
      return Known->findNeeds(Claim, FirstSymbol[R.Top],
                              R.Now == Phase::Plan ? R.Aids : Unused);
    return Known->prove(Claim) && (!Claimed.IsEquality || Known->prove(-Claim));
  };
  if (std::erase_if(stateOf(Header).Invariants, std::not_fn(Holds)) > 0)
    R.Changed = true;
}
