// Chooses a linker and runs it.

#ifndef FLOEY_LIB_DRIVER_RUNLINKER_H
#define FLOEY_LIB_DRIVER_RUNLINKER_H

#include "floey/Driver/Link.h"

namespace floey {

struct Platform;

/// Runs the linker that \p Options names, or else the built-in LLD, or else one
/// from the path, and gives the bytes of its output. What the linker prints
/// goes to standard output, unless the program is to go there.
llvm::Expected<std::string> runLinker(llvm::ArrayRef<std::string> Arguments,
                                      const Platform &Target,
                                      const LinkOptions &Options);

} // namespace floey

#endif
