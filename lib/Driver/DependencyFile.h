// The rule that -MD writes, in the syntax that make and Ninja read.

#ifndef FLOEY_LIB_DRIVER_DEPENDENCYFILE_H
#define FLOEY_LIB_DRIVER_DEPENDENCYFILE_H

#include "floey/Driver/Options.h"

namespace floey {

/// The rule for \p Output, which was made from \p Files, the main one first.
std::string writeDependencyRule(llvm::StringRef Output,
                                llvm::ArrayRef<std::string> Files,
                                const DependencyOptions &Options);

/// A linker's \p Rule, with \p Output for its target and without \p Dropped.
std::string retargetRule(llvm::StringRef Rule, llvm::StringRef Output,
                         llvm::ArrayRef<std::string> Dropped);

} // namespace floey

#endif
