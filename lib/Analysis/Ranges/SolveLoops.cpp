// A first walk proposes invariants. The walks then repeat, with wider intervals
// and fewer invariants, until every edge bears out what its header assumes.

#include "Proposer.h"

using namespace floey;
using llvm::ArrayRef;

/// After this many walks, the loops that are left assume nothing.
static constexpr unsigned MaxWalks = 20;
/// Two values of up to 2^30 can still be added or subtracted in 32 bits.
static constexpr int64_t Thresholds[] = {int64_t{1} << 30, INT32_MAX,
                                         UINT32_MAX, int64_t{1} << 50};
/// A parameter that only takes over other values, such as the index of the best
/// element so far, grows exactly this often, so that their ranges settle first.
static constexpr unsigned FollowerGrowths = 3;

namespace {

/// Gathers the ranges that the back edges pass.
class BackEdgeObserver : public RangeObserver {
public:
  BackEdgeObserver(RangeRegion &Region, llvm::DenseSet<VarId> &Stepping)
      : Region(Region), State(Region.State), Stepping(Stepping) {}

  void enterBlock(BlockId Id) override {
    if (State.Symbols.Flow.isLoopHeader(Id))
      for (VarId Param : State.Symbols.F.Blocks[Id].Params)
        if (State.Symbols.isInteger(Atom::ofVariable(Param)))
          AtHeader[Param] = State.rangeOf(Atom::ofVariable(Param));
  }

protected:
  void gather(BlockId Header, ArrayRef<Atom> Args) {
    const SymbolTable &Symbols = State.Symbols;
    for (auto [Passed, Param, Arg] :
         llvm::zip_equal(Region.assumptionsOf(Header).Passed,
                         Symbols.F.Blocks[Header].Params, Args)) {
      if (Symbols.of(Param) == 0)
        continue;
      if (!isOutOfReach(Param, Arg))
        Passed.Seen = Passed.Seen.join(State.rangeOf(Arg));
      if (Symbols.baseOf(Arg) != Arg)
        Stepping.insert(Param);
    }
  }

  RangeRegion &Region;
  RangeState &State;

private:
  /// Where this walk cannot get to, ranges are arbitrary. That of a counter
  /// would stay in the estimate, and hide where the counter starts.
  bool isOutOfReach(VarId Param, Atom Arg) const {
    if (!AtHeader.contains(Param))
      return false;
    const Polynomial Step =
        State.formOf(Arg) - State.formOf(Atom::ofVariable(Param));
    const Interval Before = AtHeader.at(Param), After = State.rangeOf(Arg);
    return Step.isConstant() && (After.Hi < Before.Lo + Step.constant() ||
                                 After.Lo > Before.Hi + Step.constant());
  }

  llvm::DenseSet<VarId> &Stepping;
  llvm::DenseMap<VarId, Interval> AtHeader;
};

class Proposing : public BackEdgeObserver {
public:
  using BackEdgeObserver::BackEdgeObserver;

  void learnt(BlockId Arm, const Polynomial &Claim,
              bool IsDisequality) override {
    enterBlock(Arm);
    Path.push_back({Arm, Claim, IsDisequality});
  }
  void enterBlock(BlockId Id) override {
    BackEdgeObserver::enterBlock(Id);
    while (!Path.empty() && !State.Symbols.Flow.dominates(Path.back().Arm, Id))
      Path.pop_back();
  }
  void atExit(BlockId Label, ArrayRef<Atom> Args, bool IsBackEdge) override {
    if (!IsBackEdge)
      return;
    gather(Label, Args);
    auto InLoop = llvm::partition_point(Path, [&](const PathCondition &C) {
      return !State.Symbols.Flow.dominates(Label, C.Arm);
    });
    if (Region.seesEntryOf(Label))
      proposeInvariants(Region, Label, Args,
                        ArrayRef(Path).drop_front(InLoop - Path.begin()));
  }

private:
  std::vector<PathCondition> Path;
};

class Verifying : public BackEdgeObserver {
public:
  using BackEdgeObserver::BackEdgeObserver;

  void atExit(BlockId Label, ArrayRef<Atom> Args, bool IsBackEdge) override {
    if (IsBackEdge)
      gather(Label, Args);
    if (!State.Symbols.Flow.isLoopHeader(Label))
      return;
    auto Fails = [&](const LoopInvariant &Assumed) {
      Polynomial Claim = asPassed(State, Assumed.Claim, Label, Args);
      std::vector<Polynomial> Unused;
      if (Region.IsOptimistic && Assumed.IsLikely)
        return !State.Known.findPreconditions(
            Claim, State.Symbols.firstIn(Region.Top), Unused);
      return !State.Known.prove(Claim) ||
             (Assumed.IsEquality && !State.Known.prove(-Claim));
    };
    DroppedAny |=
        std::erase_if(Region.assumptionsOf(Label).Invariants, Fails) > 0;
  }

  bool DroppedAny = false;
};

} // namespace

void floey::solveLoops(RangeRegion &Region) {
  const SymbolTable &Symbols = Region.State.Symbols;
  if (Symbols.Flow.loops().empty())
    return;
  llvm::DenseSet<VarId> Stepping;
  auto Widen = [&] {
    bool Grew = false;
    for (auto &[Header, Assumed] : Region.Loops)
      for (auto [Passed, Param] :
           llvm::zip_equal(Assumed.Passed, Symbols.F.Blocks[Header].Params))
        Grew |= Passed.grow(Stepping.contains(Param) ? 1 : FollowerGrowths,
                            Thresholds);
    return Grew;
  };

  Proposing Proposer(Region, Stepping);
  Region.walk(Proposer);
  Widen();
  bool IsStable = false;
  for (unsigned Walks = 1; !IsStable && Walks < MaxWalks; ++Walks) {
    for (auto &[Header, Assumed] : Region.Loops)
      for (Estimate &Passed : Assumed.Passed)
        Passed.Seen = Interval::none();
    Verifying Verifier(Region, Stepping);
    Region.walk(Verifier);
    IsStable = !Widen() && !Verifier.DroppedAny;
  }

  for (auto &[Header, Assumed] : Region.Loops) {
    // What the back edges gave under true assumptions is true, and no wider.
    for (Estimate &Passed : Assumed.Passed)
      Passed.Assumed = IsStable ? Passed.Seen : Interval();
    if (!IsStable)
      Assumed.Invariants.clear();
  }
}
