// Finds what Clang's own build made of the loops of a C program.

#ifndef FLOEY_LIB_COMPARE_CLANGLOOPS_H
#define FLOEY_LIB_COMPARE_CLANGLOOPS_H

#include "CTools.h"

namespace floey::compare {

/// Gives each of \p Loops a fate for Way::Clang. It is tracked if the C has a
/// loop statement on its line.
llvm::Error addClangFates(const CCompiler &Clang, const Program &What,
                          std::vector<LoopReport> &Loops);

} // namespace floey::compare

#endif
