// The Ints that a loop computes anew, though every trip gets the same. The
// optimizer leaves cheap ones, such as `n / 2`, for LLVM to move.

#ifndef FLOEY_LIB_LOWERING_INVARIANTVALUES_H
#define FLOEY_LIB_LOWERING_INVARIANTVALUES_H

#include "floey/IR/FlowGraph.h"
#include "floey/IR/Module.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"

namespace floey {

/// Those that can be computed before the loop without failing. It keeps what it
/// needs, so the function may change meanwhile.
class InvariantValues {
public:
  InvariantValues(const Module &M, const Function &F, const FlowGraph &Flow,
                  BlockId Header);

  /// True too of what is bound outside the loop.
  bool contains(Atom A) const {
    return !isBoundInside(A) || Found.contains(A.variable());
  }
  /// Appends to \p Run, which must come before the loop and before any later
  /// such run, what gives \p A. It makes no claim that rests on the loop.
  Atom computeEarly(Atom A, Function &F, std::vector<Decision> &Run);

private:
  struct Value {
    Decision Made;
    unsigned Steps;
    Atom Early;
  };
  bool isBoundInside(Atom A) const {
    return A.isVariable() && BoundInside.contains(A.variable());
  }

  llvm::DenseSet<VarId> BoundInside;
  llvm::DenseMap<VarId, Value> Found;
};

} // namespace floey

#endif
