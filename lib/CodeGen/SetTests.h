// A pass over LLVM IR that makes one branch of a test like "is a letter".

#ifndef FLOEY_LIB_CODEGEN_SETTESTS_H
#define FLOEY_LIB_CODEGEN_SETTESTS_H

#include "llvm/IR/PassManager.h"

namespace floey {

/// The reduction turns `a && b || c && d`, where all compare one value with
/// constants, into a tree that forks. That is fewest comparisons, but the fork
/// is hard to predict, and LLVM merges only a chain of branches. This gives a
/// tree with two ways out one branch, on whether the value is in some ranges.
struct FuseSetTests : llvm::PassInfoMixin<FuseSetTests> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
};

} // namespace floey

#endif
