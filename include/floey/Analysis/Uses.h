// Where each variable is bound, and how often it is used.

#ifndef FLOEY_ANALYSIS_USES_H
#define FLOEY_ANALYSIS_USES_H

#include "floey/IR/FlowGraph.h"

namespace floey {

/// A snapshot of the reachable blocks.
class UseAnalysis {
public:
  UseAnalysis(const Function &F, const FlowGraph &Graph);

  BlockId blockOf(VarId Var) const { return Blocks[Var]; }
  /// The decision in a run that binds \p A; null for anything else.
  const Decision *definition(Atom A) const {
    return A.isVariable() ? Definitions[A.variable()] : nullptr;
  }
  /// Indexed by variable.
  llvm::ArrayRef<const Decision *> definitions() const { return Definitions; }
  bool isBoundInRun(Atom A, BlockId B) const {
    return definition(A) && blockOf(A.variable()) == B;
  }
  unsigned numUses(VarId Var) const { return Counts[Var]; }

private:
  std::vector<BlockId> Blocks;
  std::vector<const Decision *> Definitions;
  std::vector<unsigned> Counts;
};

} // namespace floey

#endif
