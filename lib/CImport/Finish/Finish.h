// Turns what Builder wrote into valid, tidy IR. The steps run in this order.

#ifndef FLOEY_LIB_CIMPORT_FINISH_FINISH_H
#define FLOEY_LIB_CIMPORT_FINISH_FINISH_H

#include "floey/IR/Module.h"

namespace floey::cimport {

/// Removes empty labels and those with one way in, and empties the blocks that
/// cannot be reached.
void mergeBlocks(Function &F);

/// Gives every cycle a single way in.
void makeReducible(Module &M, Function &F);

/// Binds each variable once. One that is read before it is written is zero.
void convertToSSA(Module &M, Function &F);

/// Removes the copies, primitives, loads and label parameters that nothing
/// needs.
void removeUnusedValues(Function &F);

} // namespace floey::cimport

#endif
