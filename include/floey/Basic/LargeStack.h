// Gives a tool enough stack to recurse as deeply as a source may nest.

#ifndef FLOEY_BASIC_LARGESTACK_H
#define FLOEY_BASIC_LARGESTACK_H

#include "llvm/ADT/STLFunctionalExtras.h"

namespace floey {

/// Runs \p Work with a stack of 512 MB, or of a quarter of the address space
/// where `ulimit -v` allows less, and returns its result. Signals go to it. If
/// memory runs out, the tool says so, removes its temporary files and exits 1.
int runOnLargeStack(llvm::function_ref<int()> Work);

/// limits::Nesting, or as many levels as the current stack has room for.
unsigned affordableNesting();

} // namespace floey

#endif
