// Decides which body holds which entry (thesis 4.3.3, promotion).
//
// An entry sees its parameters and what was in scope where its body began. So
// it goes to the outermost body from which its free variables and labels can be
// seen. A few variables may travel as extra parameters, to keep the text flat.
// Failing that, a loop that never goes round opens a new body, at no cost.

#ifndef FLOEY_LIB_PRINTER_PLACEMENT_H
#define FLOEY_LIB_PRINTER_PLACEMENT_H

#include "Collect.h"

#include "floey/IR/FlowGraph.h"

namespace floey::printer {

/// What the text has at one block.
struct BlockPlacement {
  using Entries = llvm::SmallVector<BlockId, 0>;

  /// Of the function or entry that the block starts.
  Entries OfBody;
  /// Of the loop that the block heads.
  Entries OfLoop;
  /// Of a body opened just before the block's end; none is if this is empty.
  Entries OfScope;
  /// What an entry takes after its own parameters, under the same names.
  llvm::SmallVector<VarId, 0> Extras;
};

/// Indexed by block. Entries are listed in the order of \p Graph.
std::vector<BlockPlacement> placeEntries(const CollectedFunction &F,
                                         const FlowGraph &Graph);

} // namespace floey::printer

#endif
