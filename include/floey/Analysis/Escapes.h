// Which arrays may outlive the call that made them.

#ifndef FLOEY_ANALYSIS_ESCAPES_H
#define FLOEY_ANALYSIS_ESCAPES_H

#include "floey/IR/CallGraph.h"

#include "llvm/ADT/BitVector.h"

namespace floey {

class EscapeAnalysis {
public:
  EscapeAnalysis(const Module &M, const CallGraph &Calls);

  /// Whether the array \p Var, or a row or slice of it, may be returned, put in
  /// data or stored, here or by a callee.
  bool escapes(FunctionId F, VarId Var) const { return Facts[F].Escapes[Var]; }
  /// Whether it may be passed on to a loop's next trip.
  bool isCarried(FunctionId F, VarId Var) const {
    return Facts[F].IsCarried[Var];
  }

private:
  struct OfFunction {
    llvm::BitVector Escapes, IsCarried;
  };
  /// Says whether a parameter was found to escape that was not known to.
  bool update(const Module &M, FunctionId Id);

  std::vector<OfFunction> Facts;
};

} // namespace floey

#endif
