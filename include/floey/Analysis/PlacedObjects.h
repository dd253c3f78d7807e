// The objects of checked memory that are there whenever the program looks.

#ifndef FLOEY_ANALYSIS_PLACEDOBJECTS_H
#define FLOEY_ANALYSIS_PLACEDOBJECTS_H

#include "floey/IR/Module.h"

namespace floey {

/// For each object that the main function places before any other use of
/// checked memory: its address times 2^32, plus its size. In rising order.
/// None if an export might run first.
std::vector<uint64_t> findPlacedObjects(const Module &M);

} // namespace floey

#endif
