// Turns what Builder wrote into valid IR that reads well.

#ifndef FLOEY_LIB_CIMPORT_MODEL_CANONICALIZE_H
#define FLOEY_LIB_CIMPORT_MODEL_CANONICALIZE_H

#include "floey/IR/Module.h"

namespace floey::cimport {

/// Gives each cycle one way in and each variable one binding, and removes what
/// the translation made and the program does not need.
/// \p Functions call no others.
void canonicalize(Module &M, llvm::ArrayRef<FunctionId> Functions);

} // namespace floey::cimport

#endif
