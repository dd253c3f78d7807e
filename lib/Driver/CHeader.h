// The C declarations of a module's exported functions.

#ifndef FLOEY_LIB_DRIVER_CHEADER_H
#define FLOEY_LIB_DRIVER_CHEADER_H

#include "floey/IR/Module.h"

namespace floey {

/// A header for C and C++. \p Name, the source's stem, names its guard.
std::string writeCHeader(const Module &M, llvm::StringRef Name);

} // namespace floey

#endif
