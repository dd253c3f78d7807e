// The steps of OptimizeMemoryLoops. Each tells whether it has changed anything.

#ifndef FLOEY_LIB_LLVMPASSES_MEMORY_LOOPS_H
#define FLOEY_LIB_LLVMPASSES_MEMORY_LOOPS_H

#include "llvm/IR/Dominators.h"
#include "llvm/IR/PassManager.h"

namespace floey::memory {

bool tracePointers(llvm::Function &F, llvm::DominatorTree &Dominators);
bool versionLoops(llvm::Function &F, llvm::FunctionAnalysisManager &Analyses);

} // namespace floey::memory

#endif
