// The steps from the last round's functions to a module that can be printed.

#ifndef FLOEY_LIB_CIMPORT_FINISH_H
#define FLOEY_LIB_CIMPORT_FINISH_H

#include "Program.h"

namespace floey::cimport {

/// Those that the roots reach. Adds what they refuse to \p Diagnostics.
std::vector<FunctionId> findLiveFunctions(Program &P,
                                          DiagnosticList &Diagnostics);
void nameFunctions(Program &P, llvm::ArrayRef<FunctionId> Live);
/// As they stand in the C, after the library's.
void sortFunctions(Program &P, std::vector<FunctionId> &Live);
/// Replaces Clang's locations by indices into the result.
std::vector<Position> mapLines(Program &P, llvm::ArrayRef<FunctionId> Live);
/// Adds the function that puts the static objects into checked memory, and has
/// the roots call it.
FunctionId addStartFunction(Program &P);
/// Keeps \p Live, in that order, and the arrays that they use.
void dropUnused(Program &P, llvm::ArrayRef<FunctionId> Live);

} // namespace floey::cimport

#endif
