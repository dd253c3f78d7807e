// Whether a rewrite that is valid is also worth making. A pass describes the
// rewrite and asks; one of two models answers. Neither lets a pass add a
// decision to a run.

#ifndef FLOEY_ANALYSIS_PROFIT_H
#define FLOEY_ANALYSIS_PROFIT_H

#include "floey/Analysis/Effects.h"
#include "floey/IR/TypeFacts.h"

#include <memory>

namespace floey {

enum class ProfitModel : uint8_t {
  /// The fewest decisions: whatever spares one is worth it.
  Decisions,
  /// The fastest machine code through LLVM, which hoists cheap work by
  /// speculating, and makes selects and vector code of simple loops.
  Machine,
};

/// Rough times, for ranking rewrites.
namespace cost {
inline constexpr unsigned Arithmetic = 1, Access = 2, Test = 4, Division = 6,
                          Misprediction = 16, Slow = 20, Unbounded = 200;
} // namespace cost

/// Moving an invariant test out of a loop.
struct Unswitching {
  bool IsInnermost = false;
  /// Of an innermost loop.
  unsigned LoopSize = 0;
  /// Whether a test that varies decides if a trip makes this one.
  bool IsGuarded = false;
  /// Whether its arms only compute values, in a loop that may be vectorized.
  bool IsVectorSelect = false;
  /// How many copies of the loop the function has.
  unsigned NumCopies = 1;
  /// How many of the loop's invariant tests have arms that only compute values.
  unsigned NumSelects = 0;
};

/// Moving a statement within a loop to a block that uses it.
struct Sinking {
  /// With the operands that would follow it.
  unsigned Cost = 0;
  /// Whether that block does next to nothing but jump.
  bool TargetIsTrivial = false;
  /// Whether every trip would still run it, and a copy of it would follow the
  /// loop.
  bool IsCopiedPastExit = false;
};

/// Letting the jumps that decide a `case` skip it.
struct Threading {
  TypeId Tested = NoId;
  /// Whether the tested value is a label's parameter, or a comparison's result.
  bool TestsParameter = false, TestsComparison = false;
  bool CopiesBlocks = false, CopiesHeader = false, IsInLoop = false;
  /// Whether the loops that it copies hold the test; and whether every way
  /// round them decides it, too.
  bool IsLoopState = false, IsAlwaysDecided = false;
};

/// Sparing work by handing its result from one path, or one trip, to another.
struct Sparing {
  /// The sum of timeOf() over the work.
  unsigned Time = 0;
  /// How many variables must hold the result meanwhile.
  unsigned Variables = 1;
  bool IsInVectorLoop = false;
  /// Whether a trip of a loop with inner loops must be copied.
  bool CopiesLoops = false;
};

class ProfitAnalysis {
public:
  /// The arguments must outlive the result.
  static std::unique_ptr<ProfitAnalysis> create(ProfitModel Model,
                                                const Module &M,
                                                const TypeFacts &Types,
                                                const EffectAnalysis &Effect);
  ProfitAnalysis(const Module &M, const TypeFacts &Types,
                 const EffectAnalysis &Effect)
      : M(M), Types(Types), Effect(Effect) {}
  virtual ~ProfitAnalysis() = default;

  unsigned costOf(const Function &F, const Decision &D) const;
  /// Arithmetic and loads.
  bool isCheap(const Function &F, const Decision &D) const {
    return costOf(F, D) < cost::Test;
  }
  /// Whether \p D has no loop or recursion in it.
  bool takesBoundedTime(const Function &F, const Decision &D) const {
    return costOf(F, D) < cost::Unbounded;
  }

  /// Like costOf(), but counts also what is slow and yet can be speculated.
  unsigned timeOf(const Function &F, const Decision &D) const;
  /// Whether LLVM could make vector code of a loop.
  bool mayVectorize(const Function &F, llvm::ArrayRef<BlockId> Body) const;

  virtual bool isWorthSparing(const Sparing &S) const = 0;
  /// Whether to copy code so that \p D runs less often.
  virtual bool isWorthCopying(const Function &F, const Decision &D) const = 0;
  /// Whether moving \p D out of a loop is worth only a few copies.
  virtual bool gainsLittle(const Function &F, const Decision &D,
                           bool IsInnermost) const = 0;
  virtual bool isWorthUnswitching(const BlockEnd &Case,
                                  const Unswitching &U) const = 0;
  /// Whether to delay a statement until a loop first needs it.
  virtual bool isWorthDelaying(const Decision &D,
                               bool IsNeededOnEveryTrip) const = 0;
  virtual bool isWorthSinking(const Decision &D, const Sinking &S) const = 0;
  virtual bool isWorthThreading(const Threading &T) const = 0;
  /// Whether to copy the start of a label into the arms of a test.
  virtual bool isWorthUnfolding(bool IsInLoop) const = 0;
  /// Whether to run one loop for several, so that a test of \p TestCost is
  /// seldom made. \p Body is what they have in common.
  virtual bool isWorthMerging(const Function &F, llvm::ArrayRef<BlockId> Body,
                              unsigned TestCost) const = 0;
  /// Whether to unroll a loop whole. Its counters decide \p NumKnownTests of
  /// the tests in \p Body, the exit test among them.
  virtual bool isWorthUnrolling(const Function &F, llvm::ArrayRef<BlockId> Body,
                                unsigned NumKnownTests) const = 0;
  /// Whether to keep a `case` and a constructor together, at the price of a
  /// decision, so that the one can be built in the cell of the other.
  virtual bool prefersCellReuse() const = 0;

protected:
  const Module &M;
  const TypeFacts &Types;
  const EffectAnalysis &Effect;

private:
  unsigned costOfPrimitive(const Function &F, const Decision &D) const;
};

} // namespace floey

#endif
