// Calls `extern` functions that the C library defines.

#ifndef FLOEY_LIB_INTERPRETER_FOREIGN_H
#define FLOEY_LIB_INTERPRETER_FOREIGN_H

#include "Heap.h"

#include "llvm/Support/Error.h"

namespace floey::interpreter {

/// Fails, with a message for the user, if \p F cannot be called.
llvm::Expected<void *> findForeign(const Module &M, const Function &F);

Value callForeign(const Module &M, const Function &F, void *Symbol,
                  const Heap &Cells, llvm::ArrayRef<Value> Args);

} // namespace floey::interpreter

#endif
