// Takes an observer through a function, or one of its loops, and shows it what
// is known at each place.
//
// A walk goes down the dominator tree. Tests and passed checks add facts for
// the blocks below. A loop's header assumes intervals and invariants, which
// solveLoops() has found that every edge to it bears out.

#ifndef FLOEY_ANALYSIS_RANGES_REGION_H
#define FLOEY_ANALYSIS_RANGES_REGION_H

#include "floey/Analysis/Ranges/Joins.h"
#include "floey/Analysis/Ranges/Summaries.h"

#include "llvm/ADT/DenseSet.h"

namespace floey {

/// Each member may ask the region's RangeState.
class RangeObserver {
public:
  virtual ~RangeObserver() = default;

  /// Of a loop inside the region. Here a region for that loop can be made.
  virtual void beforeLoop(BlockId) {}
  /// An arm has learnt `Claim >= 0`, or `Claim != 0`.
  virtual void learnt(BlockId /*Arm*/, const Polynomial & /*Claim*/,
                      bool /*IsDisequality*/) {}
  /// The block's parameters are bound.
  virtual void enterBlock(BlockId) {}
  virtual void beforeDecision(const Decision &) {}
  /// The indices before this one have passed their checks.
  virtual void beforeIndex(const Decision & /*Access*/, unsigned /*Index*/) {}
  virtual void afterDecision(const Decision &) {}
  /// Of every end but an exit.
  virtual void atEnd(const BlockEnd &) {}
  /// Of an exit to a label of the region.
  virtual void atExit(BlockId /*Label*/, llvm::ArrayRef<Atom> /*Args*/,
                      bool /*IsBackEdge*/) {}
};

/// A claim, `Claim >= 0` or `Claim == 0`, on a loop's parameters.
struct LoopInvariant {
  Polynomial Claim;
  Facts::Kind How = Facts::Tight;
  bool IsEquality = false;
  /// It is likely to hold even where it cannot be proved.
  bool IsLikely = false;
  bool operator==(const LoopInvariant &) const = default;
};

struct LoopAssumptions {
  /// For each parameter, what the back edges pass.
  llvm::SmallVector<Estimate, 2> Passed;
  std::vector<LoopInvariant> Invariants;
};

class RangeRegion {
public:
  /// The whole function.
  RangeRegion(RangeState &State, const Anchors &Compared, Summaries &Program)
      : State(State), Arrived(State, Compared), Program(Program) {}
  /// The loop that a walk of \p Outer has come to. An optimistic region takes
  /// it that nothing wraps, that divisors are positive and that unsigned
  /// counters are small, and builds on no check: what it finds is a guess, fit
  /// only for choosing a guard.
  RangeRegion(const RangeRegion &Outer, BlockId Header, bool IsOptimistic);

  RangeState &State;
  const BlockId Top = StartBlock;
  const bool IsOptimistic = false;

  void walk(RangeObserver &Observer);

  llvm::ArrayRef<BlockId> blocks() const;
  LoopAssumptions &assumptionsOf(BlockId Header);
  llvm::DenseMap<BlockId, LoopAssumptions> Loops;
  /// The parameters of loops that step by more than 1.
  llvm::DenseSet<Symbol> Strided;
  /// A counter that steps by 4 stops short of its limit, and its loop may well
  /// read `a[i + 3]`.
  Facts::Kind kindOfLimit(const Polynomial &Claim) const {
    return Strided.contains(Claim.latest()) ? Facts::Loose : Facts::Tight;
  }
  /// Whether the region takes it on trust that \p Divisor is positive.
  bool assumesPositive(Atom Divisor) const {
    return IsOptimistic && Divisor.isVariable() &&
           State.formOf(Divisor).latest() < State.Symbols.firstIn(Top);
  }
  /// Whether the region takes it on trust that the cut or the arithmetic that
  /// binds \p Result does not wrap. A cut to fewer than 32 bits is there
  /// because the value does not fit, unless it steps a counter.
  bool assumesNoWrap(VarId Result, unsigned Bits) const {
    return IsOptimistic && (Bits >= 32 || (Bits % 8 == 0 &&
                                           State.Symbols.stepsCounter(Result)));
  }
  /// Whether the region takes it on trust that \p Test, as it compares a
  /// counter without its sign, has no negative operand.
  bool assumesNonNegative(const Decision &Test) const {
    return IsOptimistic && Test.Op.is(Primitive::UnsignedLess) &&
           llvm::any_of(Test.Args, [&](Atom A) {
             return State.Symbols.isCounter(State.Symbols.baseOf(A));
           });
  }
  /// Whether a walk sees an edge by which \p Header is entered. It does not
  /// where the region's own loop has several.
  bool seesEntryOf(BlockId Header) const;

private:
  void visitBlock(BlockId Id, RangeObserver &Observer);
  void enterFunction(RangeObserver &Observer);
  void enterLabel(BlockId Id);
  void exitFrom(BlockId From, RangeObserver &Observer);

  Arrivals Arrived;
  Summaries &Program;
  const RangeRegion *Outer = nullptr;
};

/// Finds assumptions for the loops of \p Region that are true. Due before any
/// other walk.
void solveLoops(RangeRegion &Region);

/// \p Claim, on the parameters of \p Header, in terms of an exit's \p Args.
Polynomial asPassed(const RangeState &State, const Polynomial &Claim,
                    BlockId Header, llvm::ArrayRef<Atom> Args);

} // namespace floey

#endif
