// The definitions that generated programs have in common.

#ifndef FLOEY_LIB_FUZZ_PRELUDE_H
#define FLOEY_LIB_FUZZ_PRELUDE_H

#include "llvm/ADT/StringRef.h"

#include <string>

namespace floey::fuzz {

/// The data types of Vocabulary.h, and the functions that \p Program calls.
std::string preludeFor(llvm::StringRef Program);

} // namespace floey::fuzz

#endif
