// A pass over LLVM IR that makes one test of `0 <= i && i < n`.

#ifndef FLOEY_LIB_CODEGEN_RANGETESTS_H
#define FLOEY_LIB_CODEGEN_RANGETESTS_H

#include "llvm/IR/PassManager.h"

namespace floey {

/// LLVM does this only if the second test is signed. CodeGen makes it unsigned,
/// to match the checks of indices.
struct FuseRangeTests : llvm::PassInfoMixin<FuseRangeTests> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

} // namespace floey

#endif
