// C functions that call back into a test case. Executables are linked with
// Host/Forwarders.c, where each function `f` passes its arguments to the export
// `fBack` and gives back its result. The interpreter goes to the export at
// once.

#ifndef FLOEY_LIB_FUZZ_CALLBACKS_H
#define FLOEY_LIB_FUZZ_CALLBACKS_H

#include "floey/IR/Module.h"

namespace floey::fuzz {

inline constexpr llvm::StringLiteral CallbackSuffix = "Back";

/// The export that \p F calls if it is such a C function, else NoId.
FunctionId findCallback(const Module &M, const Function &F);

/// The path of Forwarders.c, compiled.
std::string callbacksObject();

} // namespace floey::fuzz

#endif
