// Bounds what LLVM's inliner makes of one function.

#ifndef FLOEY_LIB_LLVMPASSES_INLINEBOUNDS_H
#define FLOEY_LIB_LLVMPASSES_INLINEBOUNDS_H

#include "llvm/IR/PassManager.h"

namespace floey {

/// LLVM inlines nearly any function that has one call, however large the caller
/// grows, and optimizes the body again at each link of a chain of calls. If
/// \p IsBounded, its inliner gets an advisor that also refuses large callees
/// and calls inside large recursive groups, and stops at a caller that has
/// grown large or taken in many loops.
void adviseInliner(llvm::ModuleAnalysisManager &Analyses, bool IsBounded);

} // namespace floey

#endif
