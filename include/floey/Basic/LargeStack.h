// Gives a tool enough stack to recurse as deeply as a source may nest.

#ifndef FLOEY_BASIC_LARGESTACK_H
#define FLOEY_BASIC_LARGESTACK_H

#include "llvm/ADT/STLFunctionalExtras.h"

namespace floey {

/// Runs \p Work on the calling thread with a stack of 512 MB, or of a quarter
/// of the address space where `ulimit -v` allows less. Returns its result.
int runOnLargeStack(llvm::function_ref<int()> Work);

/// Whether less than a megabyte or so of the current stack is left.
bool isStackNearlyFull();

} // namespace floey

#endif
