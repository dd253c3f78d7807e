// The walk, and what tests say of their arms.

#include "RangeAnalysis.h"

using namespace floey;
using llvm::ArrayRef;

/// After this many walks, the loops that are left assume nothing.
static constexpr unsigned MaxWalks = 16;
static constexpr int64_t LoopLadder[] = {INT32_MAX, int64_t{1} << 50};
/// A parameter that only takes over other values, such as the index of the best
/// element so far, grows exactly this often, so that their ranges settle first.
static constexpr unsigned FollowerGrowths = 3;
/// Proofs in a function of more than LargeFunction nodes are kept short.
static constexpr unsigned StepsPerProof = 64, StepsPerShortProof = 6,
                          LargeFunction = 10000;
/// What versioning may copy, besides as much again as the function holds.
static constexpr unsigned SpareCopyBudget = 500, MaxCopyBudget = 20000;

RangeAnalysis::RangeAnalysis(const Module &M, FunctionId Id,
                             const CallGraph &Calls, Summaries &Program)
    : M(M), Self(Id), F(M.Functions[Id]), Calls(Calls), Program(Program),
      Flow(F), SymbolOf(F.Variables.size()), Quantities(1), Binders(1),
      FirstSymbol(F.Blocks.size()), Definitions(F.Variables.size()),
      ArmOf(F.Blocks.size()), SizeBefore(1) {
  numberSymbols();
  findAnchors();
  unsigned Size = SizeBefore.back();
  Known.emplace(Quantities.size(),
                Size > LargeFunction ? StepsPerShortProof : StepsPerProof);
  Values.resize(Quantities.size());
  CopyBudget = std::min(Size + SpareCopyBudget, MaxCopyBudget);
}

void RangeAnalysis::numberSymbols() {
  auto Add = [&](Quantity Of, BlockId Binder) {
    Quantities.push_back(Of);
    Binders.push_back(Binder);
    return Quantities.size() - 1;
  };
  auto AddVariable = [&](VarId Var, BlockId Binder) {
    if (hasRange(F.Variables[Var].Type))
      SymbolOf[Var] = Add({Var}, Binder);
  };
  auto AddDecision = [&](const Decision &D, BlockId Binder) {
    if (D.Op.Code == Opcode::Primitive &&
        primitiveInfo(D.Op.primitive()).Behaviour ==
            PrimitiveBehaviour::InputOutput)
      TalkingLoops.insert(Flow.loopOf(Binder) == NoId ? StartBlock
                                                      : Flow.loopOf(Binder));
    if (D.Result == NoId)
      return;
    Definitions[D.Result] = &D;
    AddVariable(D.Result, Binder);
  };

  for (ArrayId Id : Calls.outerArrays(Self)) {
    OuterDimensions[Id] = Quantities.size();
    for (unsigned I = 0; I < M.Arrays[Id].Dimensions.size(); ++I)
      Add({NoId, Id, I}, StartBlock);
  }
  for (BlockId Id : Flow.order()) {
    const Block &Body = F.Blocks[Id];
    FirstSymbol[Id] = Quantities.size();
    for (VarId Var : Body.Params)
      AddVariable(Var, Id);
    if (Id == StartBlock)
      for (const Decision &D : F.Prologue)
        AddDecision(D, Id);
    forEachNode(Body, [&](const Decision &D) { AddDecision(D, Id); });
    for (const Arm &A : Body.End.Arms)
      ArmOf[A.Target] = &A;
    SizeBefore.push_back(SizeBefore.back() + Body.Run.size() + 1);
  }
}

void RangeAnalysis::visit() {
  Whole = Run();
  solve();
  walk(Phase::Report);
}

Findings RangeAnalysis::conclude() {
  if (Program.isStale(Self)) {
    Whole = Run();
    solve();
  }
  walk(Phase::Conclude);
  if (countChecks(StartBlock, Whole.Found) > 0)
    walk(Phase::Version);
  return std::move(Whole.Found);
}

/// Leaves in the active run only assumptions that are true.
void RangeAnalysis::solve() {
  if (Flow.loops().empty())
    return;
  Run &R = *Active;
  auto ForEachPassed = [&](auto Visit) {
    for (auto &[Header, State] : R.Loops)
      llvm::for_each(State.Passed, Visit);
  };
  R.Changed = true;
  for (unsigned Walks = 0; R.Changed && Walks < MaxWalks; ++Walks) {
    R.Changed = Walks == 0;
    ForEachPassed([](Estimate &Passed) { Passed.Seen = Interval::none(); });
    walk(Walks == 0 ? Phase::Propose : Phase::Verify);
    for (auto &[Header, State] : R.Loops)
      for (auto [Passed, Steps] : llvm::zip_equal(State.Passed, State.Steps))
        R.Changed |= Passed.grow(Steps ? 1 : FollowerGrowths, LoopLadder);
  }
  // What the back edges gave under true assumptions is true, and no wider.
  ForEachPassed([&](Estimate &Passed) {
    Passed.Assumed = R.Changed ? Interval() : Passed.Seen;
  });
  if (R.Changed)
    for (auto &[Header, State] : R.Loops)
      State.Invariants.clear();
}

void RangeAnalysis::walk(Phase Now) {
  struct Frame {
    ArrayRef<BlockId> Children;
    Facts::Mark Before;
    size_t NumConditions;
  };
  Run &R = *Active;
  R.Now = Now;
  R.Arrived.clear();
  if (R.Outer)
    enterFromOuterRun();
  std::vector<Frame> Stack = {{R.Top, Known->mark(), Conditions.size()}};
  while (!Stack.empty()) {
    Frame &Last = Stack.back();
    if (Last.Children.empty()) {
      Known->restore(Last.Before);
      Conditions.resize(Last.NumConditions);
      Stack.pop_back();
      continue;
    }
    BlockId Id = Last.Children.front();
    Last.Children = Last.Children.drop_front();
    if (R.Outer && !Flow.loopContains(R.Top, Id))
      continue;
    Stack.push_back({Flow.dominated(Id), Known->mark(), Conditions.size()});
    visitBlock(Id);
  }
}

void RangeAnalysis::visitBlock(BlockId Id) {
  Run &R = *Active;
  if (R.Now == Phase::Version && Flow.isLoopHeader(Id) && Id != R.Top)
    tryVersion(Id);
  Current = Id;
  if (Id == StartBlock)
    enterFunction();
  else if (ArmOf[Id])
    enterArm(Id, F.Blocks[Flow.dominator(Id)].End);
  else
    enterLabel(Id);

  const Block &Body = F.Blocks[Id];
  for (const Decision &D : Body.Run)
    if (uint32_t Hints = evaluate(D); Hints && R.Now == Phase::Conclude)
      R.Found.Hints[&D] = Hints;

  const BlockEnd &End = Body.End;
  if (End.isExit() && (!R.Outer || Flow.loopContains(R.Top, End.Target)))
    exitTo(End.Target, End.Test.Args, Flow.isBackEdge(Id, End.Target));
  else if (End.isBranch() && End.Test.isCall())
    call(End.Test);
  else if (End.isLeave())
    for (auto [I, Arg] : llvm::enumerate(End.Test.Args))
      report(Program.result(Self, End.Branch, I), Arg);
}

void RangeAnalysis::enterFunction() {
  for (auto [Id, First] : OuterDimensions)
    for (auto [I, Dimension] : llvm::enumerate(M.Arrays[Id].Dimensions))
      Known->define(First + I,
                    restrict(Program.read(Program.dimension(Id, I), Self),
                             {0, maxDimension(M, M.Arrays[Id], Dimension)}));
  for (auto [I, Var] : llvm::enumerate(F.params()))
    bind(Var, Program.read(Program.param(Self, I), Self));
  for (const Decision &D : F.Prologue)
    evaluate(D);
  for (ArrayId Id : F.LocalArrays)
    for (auto [I, Dimension] : llvm::enumerate(M.Arrays[Id].Dimensions)) {
      assumeWithin(Dimension, {0, maxDimension(M, M.Arrays[Id], Dimension)});
      report(Program.dimension(Id, I), Dimension);
    }
}

void RangeAnalysis::enterArm(BlockId Id, const BlockEnd &From) {
  const Arm &Taken = *ArmOf[Id];
  bool IsCall = From.Test.isCall();
  for (auto [I, Var] : llvm::enumerate(F.Blocks[Id].Params))
    bind(Var,
         IsCall ? Program.read(
                      Program.result(From.Test.callee(), Taken.Value, I), Self)
                : Interval());
  if (!From.isCase())
    return;
  Atom Tested = From.Test.Args[0];
  if (M.typeOf(F, Tested) == BoolType) {
    if (From.Arms.size() == 2)
      assumeBool(Tested,
                 (From.Arms[0].Value != 0) == (&Taken == &From.Arms[0]));
  } else if (isInteger(Tested) && !Taken.IsDefault) {
    assumeWithin(Tested, Interval::of(Taken.Value));
  } else if (isInteger(Tested)) {
    for (const Arm &Missed : ArrayRef(From.Arms).drop_back().take_front(4))
      assumeDifferent(formOf(Tested) - Missed.Value);
  }
}

void RangeAnalysis::assumeBool(Atom Tested, bool Holds) {
  while (Tested.isVariable()) {
    const Decision *D = Definitions[Tested.variable()];
    if (!D)
      return;
    if (isIntegerTest(*D))
      return assumeComparison(D->Op.primitive(), D->Args[0], D->Args[1], Holds);
    if (D->Op.is(Primitive::Not))
      Holds = !Holds;
    else if (D->Op.Code != Opcode::Copy)
      return;
    Tested = D->Args[0];
  }
}

void RangeAnalysis::assumeComparison(Primitive P, Atom Left, Atom Right,
                                     bool Holds) {
  switch (P) {
  case Primitive::Greater:
  case Primitive::GreaterEqual:
    std::swap(Left, Right);
    [[fallthrough]];
  case Primitive::Less:
  case Primitive::LessEqual: {
    bool OrEqual = P == Primitive::LessEqual || P == Primitive::GreaterEqual;
    return Holds ? assumeLess(Left, Right, OrEqual)
                 : assumeLess(Right, Left, !OrEqual);
  }
  case Primitive::UnsignedLess:
    if (!Holds)
      std::swap(Left, Right);
    if (rangeOf(Right).isNonNegative()) {
      assumeWithin(Left, {0, INT64_MAX});
      assumeLess(Left, Right, !Holds);
    }
    return;
  case Primitive::Equal:
  case Primitive::NotEqual:
    if (Holds == (P == Primitive::NotEqual))
      return assumeDifferent(formOf(Left) - formOf(Right));
    assumeLess(Left, Right, true);
    return assumeLess(Right, Left, true);
  default:
    return;
  }
}

void RangeAnalysis::assumeLess(Atom Left, Atom Right, bool OrEqual) {
  Interval Gap = Interval::of(OrEqual ? 0 : 1);
  if (Left.isVariable())
    Known->refine(symbolOf(Left.variable()),
                  {INT64_MIN, difference(rangeOf(Right), Gap).clamped().Hi});
  if (Right.isVariable())
    Known->refine(symbolOf(Right.variable()),
                  {sum(rangeOf(Left), Gap).clamped().Lo, INT64_MAX});
  Polynomial Claim = formOf(Right) - formOf(Left) - Gap.Lo;
  if (Active->Now == Phase::Propose)
    Conditions.push_back({Claim, false});
  assumeCondition(Claim);
}

void RangeAnalysis::assumeDifferent(const Polynomial &NonZero) {
  if (Active->Now == Phase::Propose)
    Conditions.push_back({NonZero, true});
  if (Known->prove(NonZero))
    assumeCondition(NonZero - 1);
  else if (Known->prove(-NonZero))
    assumeCondition(-NonZero - 1);
}

void RangeAnalysis::assumeCondition(const Polynomial &Claim) {
  Known->assume(Claim, kindOfLimit(Claim));
}

/// A counter that steps by 4 stops short of its limit, and its loop may well
/// read `a[i + 3]`.
Facts::Kind RangeAnalysis::kindOfLimit(const Polynomial &Claim) const {
  return Active->Strided.contains(Claim.latest()) ? Facts::Loose : Facts::Tight;
}

void RangeAnalysis::assumeWithin(Atom A, Interval Limit) {
  if (A.isConstant() || rangeOf(A).within(Limit))
    return;
  Symbol S = symbolOf(A.variable());
  Known->refine(S, Limit);
  const Value &V = Values[S];
  Known->assume(V.Form - Limit.Lo, Facts::Loose);
  Known->assume(Limit.Hi - V.Form, Facts::Loose);
  if (V.Bits == 0)
    return;
  // Congruent numbers that lie closer than the modulus are equal.
  Polynomial Excess = V.Unwrapped - V.Form;
  WideInterval Distance = Known->bounds(Excess);
  if (std::max(-Distance.Lo, Distance.Hi) < Wide{1} << V.Bits) {
    Known->assume(Excess, Facts::Tight);
    Known->assume(-Excess, Facts::Tight);
  }
}

void RangeAnalysis::call(const Decision &D) {
  Program.reach(D.callee());
  for (auto [I, Arg] : llvm::enumerate(D.Args))
    report(Program.param(D.callee(), I), Arg);
}

void RangeAnalysis::report(Summaries::Cell &To, Atom A) {
  bool IsFinal = Active->Now == Phase::Report || Active->Now == Phase::Conclude;
  if (IsFinal && Active == &Whole && hasRange(M.typeOf(F, A)))
    Program.add(To, rangeOf(A));
}

Polynomial RangeAnalysis::formOf(Atom A) const {
  return A.isConstant() ? Polynomial(M.constant(A).Bits)
                        : Values[symbolOf(A.variable())].Form;
}

Interval RangeAnalysis::rangeOf(Atom A) const {
  if (A.isConstant())
    return rangeOfConstant(M.constant(A));
  Symbol S = symbolOf(A.variable());
  const Polynomial &Form = Values[S].Form;
  if (Form.latest() == S)
    return Known->range(S);
  return restrict(Known->range(S), Known->bounds(Form).clamped());
}

Polynomial RangeAnalysis::dimensionOf(ArrayId Id, unsigned I) const {
  const Array &A = M.Arrays[Id];
  if (A.Dimensions[I].isConstant() || A.Owner == Self)
    return formOf(A.Dimensions[I]);
  return Polynomial::ofSymbol(OuterDimensions.at(Id) + I);
}

Polynomial RangeAnalysis::bind(VarId Var, Interval Range) {
  Polynomial Itself = Polynomial::ofSymbol(symbolOf(Var));
  bind(Var, Range, Itself);
  return Itself;
}

void RangeAnalysis::bind(VarId Var, Interval Range, Polynomial Form) {
  Symbol S = symbolOf(Var);
  if (S == 0)
    return;
  Known->define(S, restrict(Range, rangeOfType(F.Variables[Var].Type)));
  Values[S].Form = Form.isValid() ? std::move(Form) : Polynomial::ofSymbol(S);
  Values[S].Bits = 0;
}
