// Multiplies by the reciprocal of a divisor that a loop does not change:
//
//   loop l(i <- 0) {                case n - 0 >= 16 of
//     ... i < n ...           =>    [ True. m, s <- the reciprocal of d.
//     ... a[i] / d ... }              loop l(i <- 0) { ... ushr(a[i] * m, s) }
//                                   | False. loop l(i <- 0) { ... a[i] / d } ]
//
// The reciprocal is computed before the outermost loop that keeps the divisor,
// and costs a few divisions. Where that loop may well be short, it gets a test
// and a copy as above.

#include "InvariantValues.h"
#include "Reciprocals.h"

#include "floey/Analysis/Induction.h"
#include "floey/Analysis/Ranges.h"
#include "floey/IR/Builder.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Tidy.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/MapVector.h"

#include <map>

using namespace floey;
using llvm::ArrayRef;

/// From this many trips on, a reciprocal pays.
static constexpr uint64_t EnoughTrips = 16;
/// In nodes.
static constexpr unsigned MaxCopiedLoop = 200;
/// Each takes a few registers throughout its loop.
static constexpr unsigned MaxReciprocalsPerLoop = 4;
static constexpr unsigned MaxLoopHeight = 6;

namespace {

struct Division {
  BlockId In;
  /// The loop that the reciprocal goes before.
  BlockId Loop;
  Interval Dividend, Divisor;
};
/// By result.
using Divisions = llvm::MapVector<VarId, Division>;

struct RangeFinder : RangeObserver {
  RangeFinder(const RangeState &State, Divisions &Found)
      : State(State), Found(Found) {}
  void beforeDecision(const Decision &D) override {
    auto *Wanted = D.Result == NoId ? Found.end() : Found.find(D.Result);
    if (Wanted == Found.end())
      return;
    Interval Claimed = rangeOf(D.Claimed.operandWidth());
    if (D.Claimed.NonNegative)
      Claimed.Lo = 0;
    Wanted->second.Dividend = restrict(State.rangeOf(D.Args[0]), Claimed);
    Wanted->second.Divisor = restrict(State.rangeOf(D.Args[1]), Claimed);
  }

  const RangeState &State;
  Divisions &Found;
};

class Rewriter {
public:
  Rewriter(PassContext &Context, FunctionId Id)
      : Context(Context), M(Context.M), F(M.Functions[Id]), Self(Id), Flow(F),
        Uses(F, Flow) {}
  /// Says whether it found any divisions.
  bool plan();
  void rewrite();

private:
  const LoopInduction &inductionOf(BlockId Header) {
    auto [Entry, IsNew] = Inductions.try_emplace(Header);
    if (IsNew)
      Entry->second =
          analyzeInduction(M, F, Flow, Uses, Header, /*IsGuess=*/true);
    return Entry->second;
  }
  InvariantValues &invariantsOf(BlockId Loop) {
    return Invariants.try_emplace(Loop, M, F, Flow, Loop).first->second;
  }
  uint64_t mostTrips(BlockId Header);
  bool runsOnce(BlockId Header) const;
  bool isAmongBranches(BlockId Id) const;
  bool isWorthwhile(BlockId Inner, BlockId Outer);
  BlockId addTest(BlockId Header, const ExitTest &Exit, BlockId Preheader);
  void replace(BlockId Id, BlockId Loop, BlockId Preheader);

  PassContext &Context;
  Module &M;
  Function &F;
  const FunctionId Self;
  const FlowGraph Flow;
  const UseAnalysis Uses;
  Divisions Found;
  std::map<BlockId, InvariantValues> Invariants;
  std::map<BlockId, LoopInduction> Inductions;
  /// By loop, the test that tells how long it runs, if it needs asking.
  llvm::DenseMap<BlockId, ExitTest> Tests;
  /// By loop, divisor, form, and whether the divisor has a sign.
  std::map<std::tuple<BlockId, uint32_t, Dividends, bool>, Reciprocal> Made;
};

} // namespace

/// By the ranges that are claimed for the counters.
uint64_t Rewriter::mostTrips(BlockId Header) {
  uint64_t Most = UINT32_MAX;
  for (const InductionVariable &Counter : inductionOf(Header).Variables) {
    const Interval Range = F.Variables[Counter.Var].Stored.Range;
    Most = std::min(Most, static_cast<uint64_t>(Range.Hi) - Range.Lo);
  }
  return Most;
}

bool Rewriter::runsOnce(BlockId Header) const {
  return Self == M.Main && !Context.calls().isRecursive(Self) &&
         Flow.parentLoop(Header) == NoId;
}

/// Whether only some trips reach \p Id, in a loop with several tests besides
/// its exit's. A division of 32 bits then costs no more than its reciprocal
/// would.
bool Rewriter::isAmongBranches(BlockId Id) const {
  constexpr unsigned MostTests = 2, BlocksSearched = 32;
  const BlockId Loop = Flow.loopOf(Id);
  return llvm::count_if(Flow.loopBlocks(Loop).take_front(BlocksSearched),
                        [&](BlockId B) { return F.Blocks[B].End.isBranch(); }) >
             MostTests &&
         llvm::any_of(Flow.predecessors(Loop), [&](BlockId From) {
           return Flow.isBackEdge(From, Loop) && !Flow.dominates(Id, From);
         });
}

/// For a division in the loop \p Inner, with its reciprocal before \p Outer.
bool Rewriter::isWorthwhile(BlockId Inner, BlockId Outer) {
  uint64_t Trips = 1;
  for (BlockId Loop = Inner; Loop != Flow.parentLoop(Outer);
       Loop = Flow.parentLoop(Loop))
    Trips = std::min(Trips * mostTrips(Loop), EnoughTrips);
  if (Trips < EnoughTrips)
    return false;
  const LoopInduction &Counted = inductionOf(Outer);
  if (Inner != Outer || runsOnce(Outer) || Counted.TripCount >= EnoughTrips)
    return true;
  // A loop that may leave at any time, as a search does, is often short.
  const auto WaysOut = llvm::count_if(Flow.loopBlocks(Outer), [&](BlockId Id) {
    return llvm::any_of(F.Blocks[Id].End.Arms, [&](const Arm &A) {
      return !Flow.loopContains(Outer, A.Target) &&
             F.Blocks[A.Target].End.Kind != EndKind::Stop;
    });
  });
  if (WaysOut != 1 || Counted.Exits.size() != 1 ||
      !Counted.Exits[0].Counter.hasConstantStep() || !Flow.isInnermost(Outer) ||
      Context.sizeOf(F, Flow.loopBlocks(Outer)) > MaxCopiedLoop)
    return false;
  Tests[Outer] = Counted.Exits[0];
  return true;
}

bool Rewriter::plan() {
  llvm::DenseMap<BlockId, llvm::SmallVector<Atom, 2>> Divisors;
  for (BlockId Id : Flow.order()) {
    const BlockId Inner = Flow.loopOf(Id);
    if (Inner == NoId || (F.Blocks[Inner].Effort != LoopEffort::Full &&
                          F.Blocks[Inner].Effort != LoopEffort::NoUnrolling))
      continue;
    const std::vector<Decision> &Run = F.Blocks[Id].Run;
    for (const Decision &D : Run) {
      if (D.Op.Code != Opcode::Primitive || !isDivision(D.Op.primitive()) ||
          !D.Args[1].isVariable() || F.Variables[D.Result].Type != IntType)
        continue;
      BlockId Outer = NoId;
      for (BlockId Loop = Inner;
           Loop != NoId &&
           Flow.loopDepth(Inner) - Flow.loopDepth(Loop) < MaxLoopHeight &&
           invariantsOf(Loop).contains(D.Args[1]);
           Loop = Flow.parentLoop(Loop))
        Outer = Loop;
      if (Outer == NoId || (D.Claimed.Fits32 && isAmongBranches(Id)) ||
          !isWorthwhile(Inner, Outer))
        continue;
      auto &Others = Divisors[Outer];
      if (!llvm::is_contained(Others, D.Args[1]) &&
          Others.size() < MaxReciprocalsPerLoop)
        Others.push_back(D.Args[1]);
      if (llvm::is_contained(Others, D.Args[1]))
        Found[D.Result] = {Id, Outer};
    }
  }
  RangeRegion *Whole = Found.empty() ? nullptr : Context.ranges().of(Self);
  if (!Whole)
    return false;
  RangeFinder Finder(Whole->State, Found);
  Whole->walk(Finder);
  return true;
}

/// Gives the new preheader of the loop, which runs only if it is long.
BlockId Rewriter::addTest(BlockId Header, const ExitTest &Exit,
                          BlockId Preheader) {
  const BlockMap Copies = copyBlocks(F, Flow.loopBlocks(Header));
  for (BlockId Copy : llvm::make_second_range(Copies))
    F.Blocks[Copy].Effort = LoopEffort::Fallback;
  const SourceLoc Loc = F.Blocks[Header].Loc;
  const auto Initial(F.Blocks[Preheader].End.Test.Args);
  auto AddArm = [&](BlockId To) {
    return F.addBlock({.End = BlockEnd::exit(To, Initial, Loc), .Loc = Loc});
  };
  const Arm Long = {.Value = 1, .Target = AddArm(Header)},
            Short = {.Value = 0, .Target = AddArm(Copies.at(Header))};

  // It only chooses between equal loops, so it may wrap.
  ArrayRef<VarId> Params = F.Blocks[Header].Params;
  Atom From = Initial[llvm::find(Params, Exit.Counter.Var) - Params.begin()],
       To = Exit.ConstantLimit ? M.getInt(*Exit.ConstantLimit) : Exit.Limit;
  auto Step = static_cast<uint64_t>(Exit.Counter.Step);
  if (Exit.Counter.Step < 0) {
    std::swap(From, To);
    Step = -Step;
  }
  RunBuilder B(M, F, F.Blocks[Preheader].Run, Loc);
  const Atom IsLong =
      B.apply(Primitive::GreaterEqual,
              {B.apply(Primitive::Subtract, {To, From}),
               M.getInt(static_cast<int64_t>(EnoughTrips * Step))});
  F.Blocks[Preheader].End =
      BlockEnd::branch({{Opcode::Case}, {IsLong}, NoId, Loc}, {Long, Short});
  return Long.Target;
}

void Rewriter::replace(BlockId Id, BlockId Loop, BlockId Preheader) {
  std::vector<Decision> Run;
  for (const Decision &D : F.Blocks[Id].Run) {
    const auto *Entry = D.Result == NoId ? Found.end() : Found.find(D.Result);
    if (Entry == Found.end() || Entry->second.Loop != Loop) {
      Run.push_back(D);
      continue;
    }
    const auto &[In, Outer, Dividend, Divisor] = Entry->second;
    const bool IsUnsigned = D.Op.is(Primitive::UnsignedDivide) ||
                            D.Op.is(Primitive::UnsignedModulo);
    const bool HasSign = !IsUnsigned && !Divisor.isNonNegative();
    const Dividends For = dividendsFor(Dividend, Divisor, IsUnsigned);
    auto [Shared, IsNew] =
        Made.try_emplace({Loop, D.Args[1].key(), For, HasSign});
    std::vector<Decision> &Before = F.Blocks[Preheader].Run;
    if (IsNew)
      Shared->second =
          emitReciprocal(M, F, Before, For,
                         invariantsOf(Loop).computeEarly(D.Args[1], F, Before),
                         HasSign, F.Blocks[Loop].Loc);
    emitDivision(M, F, Run, D, Dividend, Shared->second);
    Context.count("invariant-divisors: divisions replaced");
    Context.remark(
        Remark::Kind::Passed, "invariant-divisors", F, D,
        "multiplies by a reciprocal that is computed before the loop",
        F.Blocks[Loop].Loc);
  }
  F.Blocks[Id].Run = std::move(Run);
}

void Rewriter::rewrite() {
  llvm::MapVector<BlockId, llvm::SmallSetVector<BlockId, 2>> ByLoop;
  for (const Division &D : llvm::make_second_range(Found))
    ByLoop[D.Loop].insert(D.In);
  // Every copy is made while its loop still divides.
  BlockMap Preheaders;
  for (BlockId Loop : llvm::make_first_range(ByLoop)) {
    BlockId Preheader = addForwarder(F, Loop);
    for (BlockId From : Flow.predecessors(Loop))
      if (!Flow.isBackEdge(From, Loop))
        F.Blocks[From].End.Target = Preheader;
    Preheaders[Loop] = Tests.contains(Loop)
                           ? addTest(Loop, Tests.at(Loop), Preheader)
                           : Preheader;
  }
  for (const auto &[Loop, Blocks] : ByLoop)
    for (BlockId Id : Blocks)
      replace(Id, Loop, Preheaders.at(Loop));
  repair(F);
  mergeBlocks(F, FlowGraph(F));
}

bool floey::invariantDivisors(PassContext &Context) {
  bool Changed = false;
  for (FunctionId Id : Context.M.Functions.ids())
    if (Rewriter Loops(Context, Id); Loops.plan()) {
      Loops.rewrite();
      Changed = true;
    }
  return Changed;
}
