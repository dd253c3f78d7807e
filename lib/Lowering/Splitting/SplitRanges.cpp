// Index-set splitting: gives the stretches of a counter's range on which the
// tests on it have known outcomes a loop of their own, without those tests.
//
//   for i in 0..n {                     i = 0 and i = n - 1 run as they were;
//     b[i] <- a[max(i - 1, 0)]    =>    between them
//           + a[min(i + 1, n - 1)] }      b[i] <- a[i - 1] + a[i + 1]
//
// Whether a store changes an element that every trip loads is such a test too.
// Where it does not, the load leaves the loop.
//
// This file chooses the loops. Pieces.cpp and InvariantLoads.cpp make a plan
// for each, from the range analysis, and Rewrite.cpp carries it out.

#include "Plan.h"

#include "floey/Transforms/Passes.h"

using namespace floey;
using namespace floey::splitting;
using llvm::ArrayRef;

/// In nodes: what the pieces of one loop and of one function may come to, and
/// what one test or load is worth copying.
static constexpr unsigned LoopBudget = 600, FunctionBudget = 3000,
                          NodesPerTest = 80;
static constexpr unsigned MaxPieces = 3;
/// How many of the `!=` that were tested on the way to a loop are used.
static constexpr unsigned MaxDisequalities = 8;
/// Sums of a few such numbers do not wrap.
static constexpr Interval Safe = {-(int64_t{1} << 60), int64_t{1} << 60};

namespace {

class Planner : public RangeObserver {
public:
  Planner(Module &M, RangeRegion &Whole, ArrayRef<BlockId> Candidates)
      : M(M), Whole(Whole), Known(Whole.State.Known),
        Symbols(Whole.State.Symbols), Flow(Symbols.Flow),
        Candidates(Candidates.begin(), Candidates.end()) {}

  void learnt(BlockId Arm, const Polynomial &Claim,
              bool IsDisequality) override {
    enterBlock(Arm);
    if (IsDisequality)
      Disequalities.emplace_back(Arm, Claim);
  }
  void enterBlock(BlockId Id) override {
    while (!Disequalities.empty() &&
           !Flow.dominates(Disequalities.back().first, Id))
      Disequalities.pop_back();
  }
  void beforeLoop(BlockId Header) override;

  std::vector<Plan> Plans;

private:
  bool hasOnlyWindows(BlockId Header, const Counters &Steps) const;
  bool mayVectorize(BlockId Header, const Counters &Steps) const;
  bool cannotWrap(const Piece &Part) const;
  Plan plan(BlockId Header, bool IsOptimistic, std::vector<Guard> Guards = {});
  std::vector<Guard> assumeModest(const Plan &Guess);

  Module &M;
  RangeRegion &Whole;
  Facts &Known;
  const SymbolTable &Symbols;
  const FlowGraph &Flow;
  const llvm::DenseSet<BlockId> Candidates;
  std::vector<std::pair<BlockId, Polynomial>> Disequalities;
  unsigned Budget = FunctionBudget;
};

} // namespace

/// Whether each inner loop is short, or else only gathers a result.
bool Planner::hasOnlyWindows(BlockId Header, const Counters &Steps) const {
  return llvm::all_of(Flow.loopBlocks(Header), [&](BlockId Id) {
    if (llvm::none_of(Symbols.F.Blocks[Id].Run,
                      [](const Decision &D) { return D.isStore(); }))
      return true;
    BlockId Loop = Flow.loopOf(Id);
    while (Loop != Header && Steps.isShort(Loop))
      Loop = Flow.parentLoop(Loop);
    return Loop == Header;
  });
}

/// If not, a load that leaves the loop saves too little to copy it for.
bool Planner::mayVectorize(BlockId Header, const Counters &Steps) const {
  return llvm::none_of(Symbols.F.Blocks[Header].Params,
                       [&](VarId Param) {
                         return Symbols.F.Variables[Param].Type == RealType;
                       }) &&
         llvm::none_of(Flow.loopBlocks(Header).drop_front(), [&](BlockId Id) {
           return Flow.isLoopHeader(Id) && !Steps.isShort(Id);
         });
}

/// Of the code that finds where \p Part stops.
bool Planner::cannotWrap(const Piece &Part) const {
  return Known.range(Part.Counter).within(Safe) &&
         llvm::all_of(Part.Conditions, [&](const Polynomial &P) {
           return Known.bounds(P).within(Safe) &&
                  Known.bounds(P - P.constant()).within(Safe);
         });
}

static unsigned gainOf(const Plan &Planned) {
  unsigned Tests = 0;
  for (const Piece &Part : Planned.Pieces)
    Tests = std::max(Tests, Part.NumTests);
  return Tests + Planned.Loads.size();
}

/// The loop of a window, as from -r to r, is likely to be short.
static bool isAroundZero(const Polynomial &Start) {
  return !Start.terms().empty() &&
         llvm::all_of(Start.terms(), [](const Polynomial::Term &T) {
           return T.Coefficient < 0;
         });
}

Plan Planner::plan(BlockId Header, bool IsOptimistic,
                   std::vector<Guard> Guards) {
  RangeRegion Loop(Whole, Header, IsOptimistic);
  solveLoops(Loop);
  Plan Made = {Header, Counters(Loop), std::move(Guards)};
  const Counters &Steps = Made.Steps;
  if (!hasOnlyWindows(Header, Steps))
    return Made;
  const bool IsHot = mayVectorize(Header, Steps);
  if (IsHot || Flow.isInnermost(Header))
    Made.Loads = findInvariantLoads(
        Loop, Steps,
        llvm::to_vector(llvm::make_second_range(
            ArrayRef(Disequalities).take_back(MaxDisequalities))));

  const unsigned Size = Symbols.numNodes(Loop.blocks());
  const unsigned Most =
      std::min(MaxPieces, std::min(LoopBudget, Budget) / Size);
  if (Most != 0 && !Steps.isShort(Header) &&
      llvm::none_of(Steps.Starts, isAroundZero))
    Made.Pieces = findPieces(Loop, Steps, M, Most);
  auto NeedsCopy = [&](const InvariantLoad &Load) {
    return !Load.Unchanged.empty() || !Made.Guards.empty();
  };
  unsigned Gain = IsHot ? llvm::count_if(Made.Loads, NeedsCopy) : 0;
  for (const Piece &Part : Made.Pieces)
    Gain = std::max(Gain, Part.NumTests);
  if (Gain * NodesPerTest < Size ||
      (!IsOptimistic &&
       !llvm::all_of(
           Made.Pieces, [&](const Piece &Part) { return cannotWrap(Part); })))
    Made.Pieces.clear();
  if (Made.Pieces.empty())
    llvm::erase_if(Made.Loads, NeedsCopy);
  return Made;
}

/// Assumes that the numbers which \p Guess builds on are far from wrapping.
std::vector<Guard> Planner::assumeModest(const Plan &Guess) {
  std::vector<Polynomial> Bounds;
  auto Bound = [&](const Polynomial &P) {
    for (const Polynomial::Term &T : P.terms())
      for (Symbol S : T.Product.factors()) {
        if (S >= Guess.Steps.FirstVariant)
          continue;
        const bool IsNarrow = Known.range(S).within({INT32_MIN, UINT32_MAX});
        const Polynomial Most =
            Wide{1} << (IsNarrow || !T.Product.isLinear() ? 28 : 50);
        Bounds.push_back(Most - Polynomial::ofSymbol(S));
        Bounds.push_back(Most + Polynomial::ofSymbol(S));
      }
  };
  llvm::for_each(Guess.Steps.Starts, Bound);
  for (const Piece &Part : Guess.Pieces) {
    llvm::for_each(Part.Conditions, Bound);
    for (const Disequality &Unequal : Part.Disequalities)
      Bound(Unequal.Moving);
  }
  for (const InvariantLoad &Load : Guess.Loads)
    llvm::for_each(Load.Indices, Bound);
  return assumeGuards(Whole.State, std::move(Bounds), /*BoundAll=*/false);
}

void Planner::beforeLoop(BlockId Header) {
  if (!Candidates.contains(Header) ||
      llvm::any_of(Plans, [&](const Plan &Made) {
        return Flow.loopContains(Made.Header, Header);
      }))
    return;
  enterBlock(Header);
  const Plan Guess = plan(Header, /*IsOptimistic=*/true);
  if (gainOf(Guess) == 0)
    return;
  Plan Best = plan(Header, false);
  if (gainOf(Best) < gainOf(Guess) ||
      Best.Pieces.size() > Guess.Pieces.size()) {
    const Facts::Mark Unguarded = Known.mark();
    if (std::vector<Guard> Guards = assumeModest(Guess); !Guards.empty())
      if (Plan Guarded = plan(Header, false, std::move(Guards));
          gainOf(Guarded) >= gainOf(Best))
        Best = std::move(Guarded);
    Known.restore(Unguarded);
  }
  if (gainOf(Best) == 0)
    return;
  Budget -= Best.Pieces.size() * Symbols.numNodes(Flow.loopBlocks(Header));
  Plans.push_back(std::move(Best));
}

static void report(PassContext &Context, const Function &F,
                   const SymbolTable &Symbols, const Plan &Made) {
  const SourceLoc Loc = F.Blocks[Made.Header].Loc;
  if (llvm::any_of(Made.Pieces,
                   [](const Piece &Part) { return Part.NumTests > 0; })) {
    Context.count("split-ranges: loops split at tests");
    Context.remark(
        Remark::Kind::Passed, "split-ranges", Loc,
        Made.Pieces.size() == 1
            ? llvm::Twine("only the borders of the loop test its counter")
            : "the loop is split in " + llvm::Twine(Made.Pieces.size()) +
                  " where tests on its counter change",
        Loc);
  }
  for (const InvariantLoad &Load : Made.Loads) {
    const bool IsProved = Load.Unchanged.empty();
    Context.count(IsProved ? "split-ranges: loads moved by proof"
                           : "split-ranges: loads moved by a test");
    for (VarId Result : Load.Results)
      Context.remark(Remark::Kind::Passed, "split-ranges", F,
                     *Symbols.definition(Atom::ofVariable(Result)),
                     IsProved
                         ? "leaves the loop, which stores to other elements"
                         : "leaves the loop, but for trips that may store "
                           "to that element",
                     Loc);
  }
}

bool floey::splitRanges(PassContext &Context) {
  Module &M = Context.M;
  std::vector<std::pair<FunctionId, BlockMap>> Split;
  bool Changed = false;
  std::vector<llvm::SmallVector<BlockId>> Loops(M.Functions.size());
  for (auto [Id, F] : M.Functions.entries())
    Changed |= prepareCandidates(M, F, Loops[Id]);
  if (Changed)
    Context.forgetSnapshots();
  for (auto [Id, F] : M.Functions.entries()) {
    ArrayRef<BlockId> Candidates = Loops[Id];
    RangeRegion *Whole = Candidates.empty() ? nullptr : Context.ranges().of(Id);
    if (!Whole)
      continue;
    Planner Chooser(M, *Whole, Candidates);
    Whole->walk(Chooser);
    if (Chooser.Plans.empty())
      continue;
    for (const Plan &Made : Chooser.Plans)
      report(Context, F, Whole->State.Symbols, Made);
    if (BlockMap Pieces = applyPlans(M, F, Whole->State.Symbols, Chooser.Plans);
        !Pieces.empty()) {
      speculateStores(M, F, Pieces);
      Split.emplace_back(Id, std::move(Pieces));
    }
    Changed = true;
  }
  if (!Split.empty())
    Context.forgetSnapshots();
  for (const auto &[Id, Pieces] : Split)
    if (RangeRegion *Whole = Context.ranges().of(Id))
      provePieces(M, M.Functions[Id], *Whole, Pieces);
  return Changed;
}
