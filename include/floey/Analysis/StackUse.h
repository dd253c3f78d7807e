// Which calls could use unbounded stack.

#ifndef FLOEY_ANALYSIS_STACKUSE_H
#define FLOEY_ANALYSIS_STACKUSE_H

#include "floey/IR/CallGraph.h"

namespace floey {

class StackUse {
public:
  /// Functions that tail calls can go round. Other tail calls cannot pile up.
  struct TailCycle {
    /// Without the extern functions.
    llvm::SmallVector<FunctionId, 1> Members;
    /// It leaves by an extern function, which another object may export, and
    /// comes back by an export. A module has at most one such cycle.
    bool CrossesObjects = false;
  };

  StackUse(const Module &M, const CallGraph &Calls);

  llvm::ArrayRef<TailCycle> tailCycles() const { return Cycles; }
  /// Null if \p F is in none.
  const TailCycle *cycleOf(FunctionId F) const {
    return CycleOf[F] == NoId ? nullptr : &Cycles[CycleOf[F]];
  }
  bool crossesObjects(FunctionId F) const {
    return cycleOf(F) && cycleOf(F)->CrossesObjects;
  }
  /// Whether a tail call of \p Callee in \p Caller must be a jump.
  bool mustJump(FunctionId Caller, FunctionId Callee) const {
    return cycleOf(Caller) && cycleOf(Caller) == cycleOf(Callee);
  }

  /// Whether a call of \p F can lead to recursion, or to C that is not pure.
  bool mayGoDeep(FunctionId F) const { return MayGoDeep[F]; }

private:
  void findTailCycles(const Module &M, const CallGraph &Calls);

  std::vector<TailCycle> Cycles;
  std::vector<unsigned> CycleOf;
  std::vector<bool> MayGoDeep;
};

} // namespace floey

#endif
