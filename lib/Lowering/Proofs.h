// The claims that the range analysis bears out for a function, or for the
// guarded copy of a loop.

#ifndef FLOEY_LIB_LOWERING_PROOFS_H
#define FLOEY_LIB_LOWERING_PROOFS_H

#include "floey/Analysis/Ranges.h"

namespace floey {

struct BlockProofs {
  /// Empty unless the block is a label.
  llvm::SmallVector<Storage, 0> Params;
  llvm::SmallVector<Claims, 0> Run;
};
using Proofs = llvm::DenseMap<BlockId, BlockProofs>;

Proofs findProofs(RangeRegion &Region);
/// Writes \p Found into \p B, the block that it is about or a copy of that.
void applyProofs(Function &F, Block &B, const BlockProofs &Found);

/// What \p Range, from the analysis, says of a value of \p Type.
Storage storageFor(TypeId Type, Interval Range);

/// How many indices \p D checks under \p Claimed.
unsigned numChecks(const Decision &D, Claims Claimed);

} // namespace floey

#endif
