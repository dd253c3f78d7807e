// What a test says of the numbers in each of its arms.

#ifndef FLOEY_LIB_ANALYSIS_RANGES_CONDITIONS_H
#define FLOEY_LIB_ANALYSIS_RANGES_CONDITIONS_H

#include "floey/Analysis/Ranges/Region.h"

namespace floey {

void assumeArm(RangeRegion &Region, BlockId Id, RangeObserver &Observer);

} // namespace floey

#endif
