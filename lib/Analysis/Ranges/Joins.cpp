#include "floey/Analysis/Ranges/Joins.h"

using namespace floey;
using llvm::ArrayRef;

/// How many of the last refinements a join tries to keep.
static constexpr unsigned KeptRefinements = 24;
static constexpr Wide NoLimit = Wide{1} << 64;

/// A join that chooses between the two sides of a test is a `min` or a `max`.
/// A clamp has two such tests.
void Anchors::anchorToTests(const SymbolTable &Symbols, BlockId From) {
  const FlowGraph &Flow = Symbols.Flow;
  const BlockEnd &Exit = Symbols.F.Blocks[From].End;
  const BlockId Join = Exit.Target, Above = Flow.dominator(Join);
  for (BlockId Chooser : {Above, Flow.dominator(From)}) {
    if (Chooser == NoId || !Symbols.F.Blocks[Chooser].End.isCase())
      continue;
    const Decision *Test =
        Symbols.definition(Symbols.F.Blocks[Chooser].End.Test.Args[0]);
    if (!Test || !Symbols.isIntegerTest(*Test))
      continue;
    for (auto [I, Arg] : llvm::enumerate(Exit.Test.Args)) {
      if (!Arg.isVariable() || !llvm::is_contained(Test->Args, Arg) ||
          !Flow.dominates(Symbols.binder(Symbols.of(Arg.variable())), Above))
        continue;
      const Anchor New = {static_cast<unsigned>(I), Arg};
      auto &Known = ByLabel[Join];
      if (Known.size() < 3 * Exit.Test.Args.size() &&
          !llvm::is_contained(Known, New))
        Known.push_back(New);
    }
  }
}

/// A join whose parameter goes on to a loop's is compared with the latter, so
/// that `k` or `k + 1` is still known to be no less than `k`.
Anchors::Anchors(const SymbolTable &Symbols) {
  const Function &F = Symbols.F;
  const FlowGraph &Flow = Symbols.Flow;
  llvm::DenseMap<VarId, VarId> Feeds;
  for (BlockId Id : llvm::reverse(Flow.order())) {
    const Block &Body = F.Blocks[Id];
    if (Body.End.isExit()) {
      BlockId Label = Body.End.Target;
      bool IsBackEdge = Flow.isBackEdge(Id, Label);
      if (!Flow.isLoopHeader(Label))
        anchorToTests(Symbols, Id);
      for (auto [Param, Arg] :
           llvm::zip_equal(F.Blocks[Label].Params, Body.End.Test.Args)) {
        Atom Base = Symbols.baseOf(Arg);
        auto Onward = Feeds.find(Param);
        VarId Fed = IsBackEdge              ? Param
                    : Onward == Feeds.end() ? VarId(NoId)
                                            : Onward->second;
        if (Base.isVariable() && Symbols.isInteger(Base) && Fed != NoId)
          Feeds.try_emplace(Base.variable(), Fed);
      }
    }
    if (Id == StartBlock || Symbols.armOf(Id) || Flow.isLoopHeader(Id))
      continue;
    for (auto [I, Param] : llvm::enumerate(Body.Params))
      if (auto Fed = Feeds.find(Param);
          Fed != Feeds.end() &&
          Flow.loopContains(Symbols.binder(Symbols.of(Fed->second)), Id))
        ByLabel[Id].push_back(
            {static_cast<unsigned>(I), Atom::ofVariable(Fed->second)});
  }
}

ArrayRef<Anchors::Anchor> Anchors::of(BlockId Label) const {
  auto Found = ByLabel.find(Label);
  return Found == ByLabel.end() ? ArrayRef<Anchor>() : Found->second;
}

WideInterval Arrivals::offsetOf(Atom A, Atom From) const {
  Polynomial Offset = State.formOf(A) - State.formOf(From);
  if (Offset.isConstant())
    return {Offset.constant(), Offset.constant()};
  if (State.Known.prove(Offset))
    return {0, NoLimit};
  return {-NoLimit, State.Known.prove(-Offset) ? 0 : NoLimit};
}

void Arrivals::addChoices(Brought &All, BlockId Label,
                          ArrayRef<Atom> Args) const {
  const SymbolTable &Symbols = State.Symbols;
  const BlockId Above = Symbols.Flow.dominator(Label);
  auto IsInScope = [&](const Polynomial::Term &T) {
    return Symbols.Flow.dominates(Symbols.binder(T.Product.latest()), Above);
  };
  All.Choices.resize(Args.size());
  for (auto [Choices, Arg] : llvm::zip_equal(All.Choices, Args)) {
    if (!Symbols.isInteger(Arg) || (!Choices.empty() && !Choices[0].isValid()))
      continue;
    Polynomial Form = State.formOf(Arg);
    if (llvm::is_contained(Choices, Form))
      continue;
    if (Choices.size() < 2 && llvm::all_of(Form.terms(), IsInScope))
      Choices.push_back(std::move(Form));
    else
      Choices = {Polynomial::invalid()};
  }
}

/// One of two values whose order is known lies between them.
void Arrivals::assumeBetween(VarId Param, ArrayRef<Polynomial> Choices) {
  if (Choices.size() != 2 || Choices[0].isConstant() || Choices[1].isConstant())
    return;
  const Polynomial Itself = State.formOf(Atom::ofVariable(Param));
  for (unsigned Low : {0, 1})
    if (State.Known.prove(Choices[1 - Low] - Choices[Low])) {
      State.Known.assume(Itself - Choices[Low], Facts::Tight);
      State.Known.assume(Choices[1 - Low] - Itself, Facts::Tight);
      return;
    }
}

void Arrivals::add(BlockId From) {
  const SymbolTable &Symbols = State.Symbols;
  BlockId Label = Symbols.F.Blocks[From].End.Target;
  ArrayRef<Atom> Args = Symbols.F.Blocks[From].End.Test.Args;
  auto [Entry, IsFirst] = ByLabel.try_emplace(Label);
  Brought &All = Entry->second;
  All.Ranges.resize(Args.size(), Interval::none());
  for (auto [Range, Arg] : llvm::zip_equal(All.Ranges, Args))
    if (hasRange(Symbols.M.typeOf(Symbols.F, Arg)))
      Range = Range.join(State.rangeOf(Arg));

  All.Offsets.resize(Compared.of(Label).size(), {NoLimit, -NoLimit});
  for (auto [Offsets, A] : llvm::zip_equal(All.Offsets, Compared.of(Label))) {
    WideInterval Here = offsetOf(Args[A.Param], A.To);
    Offsets = {std::min(Offsets.Lo, Here.Lo), std::max(Offsets.Hi, Here.Hi)};
  }

  if (!Symbols.Flow.isLoopHeader(Label) && Symbols.Flow.loopOf(Label) != NoId)
    addChoices(All, Label, Args);

  BlockId Above = Symbols.Flow.dominator(Label);
  if (IsFirst && Above != From)
    for (Symbol S : State.Known.lastRefined(KeptRefinements))
      if (Symbols.Flow.dominates(Symbols.binder(S), Above))
        All.Refined.emplace_back(S, Interval::none());
  for (auto &[S, Range] : All.Refined)
    Range = Range.join(State.Known.range(S));
}

void Arrivals::enter(BlockId Label, ArrayRef<Estimate> Returning) {
  const Brought &All = ByLabel.at(Label);
  ArrayRef<VarId> Params = State.Symbols.F.Blocks[Label].Params;
  for (auto [S, Range] : All.Refined)
    State.Known.refine(S, Range);
  for (auto [I, Var] : llvm::enumerate(Params))
    State.bind(Var, Returning.empty()
                        ? All.Ranges[I]
                        : All.Ranges[I].join(Returning[I].Assumed));
  for (auto [Choices, Var] : llvm::zip_first(All.Choices, Params))
    assumeBetween(Var, Choices);

  for (auto [Offsets, A] : llvm::zip_equal(All.Offsets, Compared.of(Label))) {
    Polynomial Offset =
        State.formOf(Atom::ofVariable(Params[A.Param])) - State.formOf(A.To);
    if (Offsets.Lo > -NoLimit)
      State.Known.assume(Offset - Offsets.Lo, Facts::Tight);
    if (Offsets.Hi < NoLimit)
      State.Known.assume(Offsets.Hi - Offset, Facts::Tight);
  }
}
