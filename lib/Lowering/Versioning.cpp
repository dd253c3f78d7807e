// Tests once, before a loop, what its checks would test on every turn.
//
//   loop l(i <- 0) { ... i < n ... a[i] ... }
//
// gets the guard `n <= 1000` and a copy without the check. When a guard fails
// the loop runs as it was, so effects and failures keep their exact order.
//
// A hopeful run over the loop, in which nothing wraps, finds the guards. They
// are only a guess: the copy's hints come from an ordinary run that assumes
// them, and a copy in which that run removes too little is dropped.

#include "RangeAnalysis.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace floey;
using llvm::ArrayRef;

/// The largest loop that is copied, in nodes and in levels of nesting.
static constexpr unsigned MaxLoopSize = 2000, MaxLoopHeight = 6;
/// How many nodes one check is worth copying.
static constexpr unsigned NodesPerCheck = 80;
static constexpr unsigned MaxGuards = 16;

/// Next to printing or reading, a check costs nothing.
bool RangeAnalysis::isWorthRemoving(BlockId Id) const {
  return Flow.loopOf(Id) != NoId && !TalkingLoops.contains(Flow.loopOf(Id));
}

/// Counts the checks that \p Found leaves in a loop, or in the function.
unsigned RangeAnalysis::countChecks(BlockId Header,
                                    const Findings &Found) const {
  unsigned Count = 0;
  for (BlockId Id :
       Header == StartBlock ? Flow.order() : Flow.loopBlocks(Header))
    if (isWorthRemoving(Id))
      for (const Decision &D : F.Blocks[Id].Run)
        Count += numChecks(M, D, Found.Hints.lookup(&D));
  return Count;
}

unsigned floey::numChecks(const Module &M, const Decision &D, uint32_t Hints) {
  if (D.Op.Code != Opcode::Load && D.Op.Code != Opcode::Store)
    return 0;
  unsigned Count = 0;
  for (unsigned I = 0; I < M.arrayOf(D).Dimensions.size(); ++I)
    Count += Hints & hint::inBounds(I) ? 0 : 1;
  return Count;
}

void RangeAnalysis::enterFromOuterRun() {
  Run &R = *Active;
  Current = onlyEntry(R.Top);
  if (Current != NoId)
    return exitTo(R.Top, F.Blocks[Current].End.Test.Args, false);
  R.Arrived[R.Top] = R.Outer->Arrived.at(R.Top);
  if (R.Now == Phase::Propose)
    stateOf(R.Top).Invariants = R.Outer->Loops.at(R.Top).Invariants;
}

/// A range for a factor of a term of \p Degree that keeps guards and indices
/// from wrapping, and that real sizes lie in.
static Interval modestRange(Interval Known, unsigned Degree) {
  unsigned Bits = Degree == 1 ? 50 : Degree == 2 ? 28 : 18;
  if (Known.fits<int32_t>())
    Bits = std::min(Bits, 30U);
  return {-(int64_t{1} << Bits), int64_t{1} << Bits};
}

/// Assumes those of \p Needs that are new and can hold, and gives their tests.
/// With \p BoundAll, a symbol that needs one bound gets the other too.
std::vector<Guard> RangeAnalysis::assumeGuards(std::vector<Polynomial> Needs,
                                               bool BoundAll) {
  llvm::MapVector<Symbol, Interval> Before;
  std::vector<Polynomial> Relations;
  // Of two needs that differ in the constant, the stronger comes first.
  llvm::stable_sort(Needs, [](const Polynomial &A, const Polynomial &B) {
    return std::pair(!A.isSimple(), A.constant()) <
           std::pair(!B.isSimple(), B.constant());
  });
  for (const Polynomial &Need : Needs) {
    if (Known->prove(Need) || Known->prove(-Need - 1) ||
        Before.size() + Relations.size() >= MaxGuards)
      continue;
    for (const Polynomial::Term &T : Need.terms())
      for (Symbol S : T.Product.factors()) {
        Before.try_emplace(S, Known->range(S));
        if (BoundAll || !Need.isSimple())
          Known->refine(S, modestRange(Before[S], T.Product.degree()));
      }
    if (!Need.isSimple())
      Relations.push_back(Need);
    Known->assume(Need, Facts::Tight);
  }

  std::vector<Guard> Guards;
  for (auto [S, Old] : Before)
    if (Interval New = Known->range(S); New != Old)
      Guards.push_back({{{1, {Quantities[S]}}},
                        {New.Lo == Old.Lo ? INT64_MIN : New.Lo,
                         New.Hi == Old.Hi ? INT64_MAX : New.Hi}});
  for (const Polynomial &Relation : Relations) {
    // The test must compute the very sum that is assumed.
    if (!Known->bounds(Relation - Relation.constant()).within({}) ||
        !Known->bounds(-Relation.constant()).within({}))
      return {};
    Guard &Test = Guards.emplace_back();
    Test.Range.Lo = static_cast<int64_t>(-Relation.constant());
    for (const Polynomial::Term &T : Relation.terms()) {
      Test.Terms.push_back({T.Coefficient});
      for (Symbol S : T.Product.factors())
        Test.Terms.back().Factors.push_back(Quantities[S]);
    }
  }
  return Guards;
}

std::vector<Polynomial> RangeAnalysis::planGuards(BlockId Header) {
  Run Hopeful(Header, Active);
  Hopeful.IsHopeful = true;
  llvm::SaveAndRestore Switch(Active, &Hopeful);
  solve();
  walk(Phase::Plan);
  if (!Hopeful.HasHope)
    return {};
  llvm::append_range(Hopeful.Needs, Hopeful.Aids);
  return std::move(Hopeful.Needs);
}

/// With \p Last at Version, it goes on to the inner loops.
GuardedLoop RangeAnalysis::analyzeGuarded(BlockId Header,
                                          ArrayRef<Polynomial> Needs,
                                          bool BoundAll, Phase Last) {
  Facts::Mark Unguarded = Known->mark();
  GuardedLoop Copy;
  Copy.Version.Header = Header;
  Copy.Version.Guards = assumeGuards(Needs, BoundAll);
  if (!Copy.Version.Guards.empty()) {
    Run Guarded(Header, Active);
    llvm::SaveAndRestore Switch(Active, &Guarded);
    solve();
    walk(Phase::Conclude);
    if (Last == Phase::Version && countChecks(Header, Guarded.Found) > 0)
      walk(Phase::Version);
    Copy.Found = std::move(Guarded.Found);
  }
  Known->restore(Unguarded);
  return Copy;
}

/// How many checks and cuts \p Found removes.
static unsigned countProofs(const Findings &Found) {
  unsigned Count = 0;
  for (auto [D, Hints] : Found.Hints)
    Count += std::popcount(Hints &
                           ~(hint::NoWrap | hint::NonNegative | hint::Fits32));
  return Count;
}

void RangeAnalysis::tryVersion(BlockId Header) {
  Run &Outer = *Active;
  auto &Versions = Outer.Found.Versions;
  // The inner loops of a loop with two copies are the guarded copy's business.
  if (llvm::any_of(Versions, [&](const GuardedLoop &Made) {
        return Flow.loopContains(Made.Version.Header, Header);
      }))
    return;
  ArrayRef<BlockId> Blocks = Flow.loopBlocks(Header);
  unsigned Start = Flow.position(Header);
  unsigned Size = SizeBefore[Start + Blocks.size()] - SizeBefore[Start];
  if (Size > std::min(MaxLoopSize, CopyBudget) ||
      llvm::any_of(Blocks, [&](BlockId Id) {
        return Flow.loopDepth(Id) - Flow.loopDepth(Header) >= MaxLoopHeight;
      }))
    return;
  unsigned Checks = countChecks(Header, Outer.Found);
  if (Checks * NodesPerCheck < Size)
    return;

  std::vector<Polynomial> Needs = planGuards(Header);
  GuardedLoop Best = analyzeGuarded(Header, Needs, true, Phase::Conclude);
  unsigned Left = countChecks(Header, Best.Found);
  if (Best.Version.Guards.empty() || Left >= Checks ||
      (Checks - Left) * NodesPerCheck < Size)
    return;
  CopyBudget -= Size;
  // The test for a loop within another runs often, so it is kept as short as
  // it can be without leaving more in the loop.
  bool BoundAll =
      Flow.loopDepth(Header) == 1 ||
      countProofs(analyzeGuarded(Header, Needs, false, Phase::Conclude).Found) <
          countProofs(Best.Found);
  Versions.push_back(analyzeGuarded(Header, Needs, BoundAll, Phase::Version));
}
