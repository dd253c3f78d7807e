// Calls `extern` functions that the C library defines.

#ifndef FLOEY_LIB_INTERPRETER_FOREIGN_H
#define FLOEY_LIB_INTERPRETER_FOREIGN_H

#include "floey/IR/Function.h"

#include "llvm/Support/Error.h"

namespace floey::interpreter {

/// Fails, with a message for the user, if \p F cannot be called.
llvm::Expected<void *> findForeign(const Function &F);

int64_t callForeign(const Function &F, void *Symbol,
                    llvm::ArrayRef<int64_t> Args);

} // namespace floey::interpreter

#endif
