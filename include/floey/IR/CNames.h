// The names in C's one name space that a compiled program depends on.

#ifndef FLOEY_IR_CNAMES_H
#define FLOEY_IR_CNAMES_H

#include "llvm/ADT/StringRef.h"

#include <string>

namespace floey {

/// Whether the runtime defines \p Name, or keeps it for itself.
bool isRuntimeName(llvm::StringRef Name);

/// Whether an exported function called \p Name would take the place of
/// something that generated code, the runtime or the C library itself uses.
bool isSystemName(llvm::StringRef Name);

/// Likewise, for a program that uses the built-in `libc`.
bool isUsedByLibc(llvm::StringRef Name);

/// The symbol by which built-ins reach a function of libm, such as `pow` or
/// `powf`. It is the second name that C23 gives it, so that a program can have
/// a `pow` of its own.
std::string libmSymbol(llvm::StringRef Name);

/// The variant of the export \p Name that returns run-time errors.
inline std::string tryName(llvm::StringRef Name) { return "try_" + Name.str(); }

} // namespace floey

#endif
