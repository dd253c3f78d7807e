#include "floey/Analysis/Ranges/Joins.h"

using namespace floey;
using llvm::ArrayRef;

/// How many of the last refinements a join tries to keep.
static constexpr unsigned KeptRefinements = 24;
static constexpr Wide NoLimit = Wide{1} << 64;

/// A join that chooses between the two sides of a test is a `min` or a `max`.
void Anchors::anchorToTest(const SymbolTable &Symbols, const BlockEnd &Exit) {
  BlockId Join = Exit.Target;
  const BlockEnd &Choice = Symbols.F.Blocks[Symbols.Flow.dominator(Join)].End;
  const Decision *Test =
      Choice.isCase() ? Symbols.definition(Choice.Test.Args[0]) : nullptr;
  if (!Test || !Symbols.isIntegerTest(*Test))
    return;
  for (auto [I, Arg] : llvm::enumerate(Exit.Test.Args))
    if (Arg.isVariable() && Symbols.isInteger(Arg) &&
        llvm::is_contained(Test->Args, Arg) &&
        ByLabel[Join].size() < 2 * Exit.Test.Args.size())
      ByLabel[Join].push_back({static_cast<unsigned>(I), Arg});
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
        anchorToTest(Symbols, Body.End);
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

  for (auto [Offsets, A] : llvm::zip_equal(All.Offsets, Compared.of(Label))) {
    Polynomial Offset =
        State.formOf(Atom::ofVariable(Params[A.Param])) - State.formOf(A.To);
    if (Offsets.Lo > -NoLimit)
      State.Known.assume(Offset - Offsets.Lo, Facts::Tight);
    if (Offsets.Hi < NoLimit)
      State.Known.assume(Offsets.Hi - Offset, Facts::Tight);
  }
}
