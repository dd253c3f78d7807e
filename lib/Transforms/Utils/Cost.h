// A rough measure of the time that a decision takes, to rank rewrites that
// cost code.

#ifndef FLOEY_TRANSFORMS_UTILS_COST_H
#define FLOEY_TRANSFORMS_UTILS_COST_H

#include "PassContext.h"

namespace floey {

/// 1 for an addition.
unsigned costOf(const PassContext &Context, const Function &F,
                const Decision &D);

/// Arithmetic and loads.
bool isCheap(const PassContext &Context, const Function &F, const Decision &D);

/// Whether \p D has no loop or recursion in it.
bool takesBoundedTime(const PassContext &Context, const Function &F,
                      const Decision &D);

/// Whether to copy code in order to run \p D less often. Not if it is cheap
/// and LLVM comes next, which moves such work for nothing by speculating.
bool isWorthCopying(const PassContext &Context, const Function &F,
                    const Decision &D);

} // namespace floey

#endif
