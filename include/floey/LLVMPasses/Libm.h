// Calls of the C library's mathematical functions.

#ifndef FLOEY_LLVMPASSES_LIBM_H
#define FLOEY_LLVMPASSES_LIBM_H

#include "llvm/IR/IRBuilder.h"

namespace floey {

/// The result has the type of the arguments. LLVM never folds the call.
llvm::Value *callLibm(llvm::IRBuilder<> &B, llvm::StringRef Name,
                      llvm::ArrayRef<llvm::Value *> Args);

} // namespace floey

#endif
