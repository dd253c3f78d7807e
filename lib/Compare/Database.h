// Reads compile_commands.json, for the builds with Clang and GCC. Clang's own
// reader is not used, since only floey-from-c may need Clang's libraries.

#ifndef FLOEY_LIB_COMPARE_DATABASE_H
#define FLOEY_LIB_COMPARE_DATABASE_H

#include "floey/Compare/Comparison.h"

namespace floey::compare {

/// The C files that the database in \p Folder lists, each with those flags of
/// its first command that decide what the C means.
llvm::Expected<std::vector<CFile>> readDatabase(llvm::StringRef Folder);

} // namespace floey::compare

#endif
