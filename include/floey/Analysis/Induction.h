// The induction variables of a loop, the exit tests that compare them with a
// limit, and the trip count where that is a constant:
//
//   loop l(i <- 2) {                  i starts at 2 and steps by 3.
//     case i + 1 < 12 of              The loop goes on while i + 1 < 12,
//     [ True. exit l(i + 3)           so it goes round 3 times.
//     | False. return ] }
//
// All arithmetic wraps, as the language's does.

#ifndef FLOEY_ANALYSIS_INDUCTION_H
#define FLOEY_ANALYSIS_INDUCTION_H

#include "floey/Analysis/Uses.h"
#include "floey/IR/Module.h"

namespace floey {

/// An Int parameter of the header to which every back edge adds the same.
struct InductionVariable {
  VarId Var = NoId;
  /// Invalid if the ways into the loop disagree.
  Atom Start;
  /// Each trip adds Step, times Stride if that is valid. Step is never 0, and
  /// Stride is a variable from outside the loop.
  int64_t Step = 0;
  Atom Stride;

  bool hasConstantStep() const { return !Stride.isValid(); }
};

enum class Predicate : uint8_t {
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Equal,
  NotEqual,
};

/// A test that each trip makes once before it goes round. The loop goes on
/// while `Counter.Var + Offset` stands to Limit as Continues says.
struct ExitTest {
  /// The block that the test ends, and its arm that leaves the loop.
  BlockId At = NoId, Exit = NoId;
  InductionVariable Counter;
  int64_t Offset = 0;
  Predicate Continues = Predicate::Less;
  bool IsUnsigned = false;
  /// A constant, or a variable from outside the loop. Invalid for a `case` on
  /// the counter itself, which has its limit only in ConstantLimit.
  Atom Limit;
  std::optional<int64_t> ConstantLimit;
  /// How often the test lets the loop go on before it first does not. Unknown
  /// unless start, step and limit are constants; also if the counter would wrap
  /// past the limit.
  std::optional<uint64_t> TripCount;
};

struct LoopInduction {
  llvm::SmallVector<InductionVariable, 2> Variables;
  llvm::SmallVector<ExitTest, 1> Exits;
  /// The most back edges that one run of the loop takes; its header runs once
  /// more than that.
  std::optional<uint64_t> MaxTripCount;
  /// The same, if the loop has no other way out, short of a run-time error or a
  /// call that does not return.
  std::optional<uint64_t> TripCount;

  /// Null if \p A is no induction variable.
  const InductionVariable *find(Atom A) const;
};

/// Takes time in proportion to the loop's blocks. With \p IsGuess it takes it
/// that no cut changes a counter, so the result is fit only for estimates.
LoopInduction analyzeInduction(const Module &M, const Function &F,
                               const FlowGraph &Graph, const UseAnalysis &Uses,
                               BlockId Header, bool IsGuess = false);

} // namespace floey

#endif
