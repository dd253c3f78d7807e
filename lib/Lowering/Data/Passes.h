// The data passes, in the order in which they run. Each file opens with what
// its pass does; docs/memory.md gives the whole picture.

#ifndef FLOEY_LIB_LOWERING_DATA_PASSES_H
#define FLOEY_LIB_LOWERING_DATA_PASSES_H

#include "Context.h"

namespace floey::data {

class FunctionFacts;

void bindDroppedResults(Context &C, FunctionId Id);
void removeCopies(Context &C, FunctionId Id);
void makeConstantsStatic(Context &C, FunctionId Id);
void moveOutOfArrays(Context &C, FunctionId Id);
void restoreMatches(Context &C, FunctionId Id);
void loopUnderConstructors(Context &C, FunctionId Id);
void allocateForCallees(Context &C, FunctionId Id);
/// Runs before and after the next, and explains its misses the second time.
void reuseCells(Context &C, FunctionId Id, bool Explain);
void takeBlanksAtEntries(Context &C, FunctionId Id);
void takeBlankFromCallers(Context &C, FunctionId Id);
/// Sets the lender of each result that can live on loan from an array.
void findBorrowedResults(const Context &C, FunctionId Id,
                         const FunctionFacts &Facts,
                         std::vector<Ownership> &Owners);
/// Callees come first.
void inferBorrowing(Context &C, llvm::ArrayRef<FunctionId> Group);
void placeCounts(Context &C, FunctionId Id, bool Optimize);
void specializeDrops(Context &C, FunctionId Id);

/// Whether \p Later stores to the element that \p Load read.
bool overwrites(const Decision &Later, const Decision &Load);

} // namespace floey::data

#endif
