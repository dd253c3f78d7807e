// The rule that -MD writes, in the syntax that make and Ninja read.

#ifndef FLOEY_LIB_DRIVER_DEPENDENCYFILE_H
#define FLOEY_LIB_DRIVER_DEPENDENCYFILE_H

#include "floey/Driver/Options.h"

namespace floey {

/// The rule for \p Output, which was made from \p Files, the main one first.
std::string writeDependencyRule(llvm::StringRef Output,
                                llvm::ArrayRef<std::string> Files,
                                const DependencyOptions &Options);

} // namespace floey

#endif
