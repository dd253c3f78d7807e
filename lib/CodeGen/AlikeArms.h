// A pass over LLVM IR that clears the way from branches to selects.

#ifndef FLOEY_LIB_CODEGEN_ALIKEARMS_H
#define FLOEY_LIB_CODEGEN_ALIKEARMS_H

#include "llvm/IR/PassManager.h"

namespace floey {

/// LLVM merges arms that do the same to different operands, as in the step of a
/// merge sort. This clears three things that hide the likeness in Floey's arms:
/// a check, which reports its own position in each arm; the arguments of the
/// exit, which are computed after the arm's last store; and the sharing of one
/// arm by both tests of an `&&` or `||`.
struct ExposeAlikeArms : llvm::PassInfoMixin<ExposeAlikeArms> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

} // namespace floey

#endif
