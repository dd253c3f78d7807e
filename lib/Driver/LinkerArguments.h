// What the driver must understand of the arguments that it hands to the linker.

#ifndef FLOEY_LIB_DRIVER_LINKERARGUMENTS_H
#define FLOEY_LIB_DRIVER_LINKERARGUMENTS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace floey {

/// The values of the linker's option \p Name, in order. It may have one dash or
/// two, and its value may follow `=` or be the next argument.
std::vector<std::string>
linkerOptionValues(llvm::ArrayRef<std::string> Arguments, llvm::StringRef Name);

/// The scripts that \p Arguments name, and the files that a `-l` may mean under
/// a `-L`.
std::vector<std::string> indirectInputs(llvm::ArrayRef<std::string> Arguments);

/// A linker names some files after its output, and never sees the real one.
/// These options name those that \p Arguments ask for after \p Output.
std::vector<std::string> sideFileOptions(llvm::ArrayRef<std::string> Arguments,
                                         llvm::StringRef Output);

/// Fails if \p Path is an ELF file for another processor than \p Triple's.
llvm::Error checkArchitecture(llvm::StringRef Path, llvm::StringRef Triple);

} // namespace floey

#endif
