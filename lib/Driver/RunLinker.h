// Chooses a linker and runs it.

#ifndef FLOEY_LIB_DRIVER_RUNLINKER_H
#define FLOEY_LIB_DRIVER_RUNLINKER_H

#include "floey/Driver/Link.h"

namespace floey {

struct Platform;

/// Runs the linker that \p Options names, or else the built-in LLD, or else one
/// from the path. The linker's messages go to standard error.
llvm::Error runLinker(std::vector<std::string> Arguments,
                      const Platform &Target, const LinkOptions &Options);

} // namespace floey

#endif
