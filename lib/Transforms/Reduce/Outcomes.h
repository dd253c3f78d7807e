// Which ways to a test decide it. The question "which arm?" is carried
// backwards from the test, through jumps and round loops, until an edge answers
// it (Bodik, Gupta and Soffa, "Interprocedural Conditional Branch
// Elimination").

#ifndef FLOEY_TRANSFORMS_REDUCE_OUTCOMES_H
#define FLOEY_TRANSFORMS_REDUCE_OUTCOMES_H

#include "Reduce/History.h"

#include "floey/Analysis/Uses.h"

namespace floey {

/// The outcome of a way on which nothing is known. The others are arm indices.
inline constexpr unsigned UnknownOutcome = NoId;

struct DecidedWay {
  BlockId From = NoId;
  /// The index of From among the visited blocks, if it passes its own outcomes
  /// on. Otherwise the edge has the one Outcome.
  unsigned Through = NoId;
  unsigned Outcome = UnknownOutcome;
  /// What the arm would bind, in terms of the edge's end.
  AtomList Values;
};

struct VisitedBlock {
  BlockId Id = NoId;
  llvm::SmallVector<DecidedWay, 2> WaysIn;
  /// Sorted; all that can hold at the block's start.
  llvm::SmallVector<unsigned, 2> Outcomes;
};

class OutcomeFinder {
public:
  OutcomeFinder(PassContext &Context, const Function &F,
                const FlowGraph &Graph);

  /// The blocks between the test that ends \p Test, which comes first, and the
  /// edges that answer it. Empty if none does. With \p CrossesLoops false, the
  /// search ends at a loop header.
  std::vector<VisitedBlock> find(BlockId Test, bool CrossesLoops,
                                 unsigned MostBlocks);
  const UseAnalysis &uses() const { return Uses; }

private:
  /// \p Asked is the test as it would be put at one point: a `case`, a control
  /// statement, or a comparison whose result is tested.
  bool moveToStart(Decision &Asked, BlockId B) const;
  std::optional<Choice> answer(const Decision &Asked, llvm::ArrayRef<Arm> Arms);
  std::optional<Choice> answerOnEdge(const Decision &Asked, BlockId From,
                                     BlockId To, llvm::ArrayRef<Arm> Arms);

  PassContext &Context;
  const Function &F;
  const FlowGraph &Graph;
  UseAnalysis Uses;
  History Scratch;
};

/// Fills in the Outcomes of \p Blocks from their ways in.
void spreadOutcomes(llvm::MutableArrayRef<VisitedBlock> Blocks);

} // namespace floey

#endif
