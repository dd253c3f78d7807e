// How many elements a pointer parameter points to, in terms of the other
// parameters: as its declaration says, or as --function='sum(values[n])' does.

#ifndef FLOEY_LIB_CIMPORT_BUFFERLENGTHS_H
#define FLOEY_LIB_CIMPORT_BUFFERLENGTHS_H

#include "floey/IR/CDimension.h"

#include "clang/AST/Decl.h"
#include "llvm/Support/Error.h"

namespace floey::cimport {

/// The dimensions that \p Text, the `(values[n])` of --function, gives each
/// parameter of \p Definition. It may be empty.
llvm::Expected<std::vector<CDimensionList>>
parseLengths(llvm::StringRef Text, const clang::FunctionDecl &Definition);

/// The product of the dimensions of parameter \p Index, if all are known.
/// \p Given replace the outer ones that are declared.
std::optional<CDimension> lengthOf(const clang::FunctionDecl &Definition,
                                   unsigned Index,
                                   llvm::ArrayRef<CDimension> Given);

} // namespace floey::cimport

#endif
