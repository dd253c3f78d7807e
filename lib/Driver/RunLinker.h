// Chooses a linker and runs it.

#ifndef FLOEY_LIB_DRIVER_RUNLINKER_H
#define FLOEY_LIB_DRIVER_RUNLINKER_H

#include "floey/Driver/Link.h"

namespace floey {

struct Platform;

/// Runs the linker that \p Options names, or else the built-in LLD, or else one
/// from the path. \p Output is an empty file. The linker's messages go to
/// standard error.
llvm::Error runLinker(llvm::ArrayRef<std::string> Arguments,
                      const std::string &Output, const Platform &Target,
                      const LinkOptions &Options);

} // namespace floey

#endif
