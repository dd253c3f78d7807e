// Copies the body of one function into another: the step that inlining,
// contification and the return of regions share.

#ifndef FLOEY_IR_GRAFT_H
#define FLOEY_IR_GRAFT_H

#include "floey/IR/Function.h"

namespace floey {

/// Appends the blocks of \p Callee to \p Host, with fresh variables, and gives
/// the id of its start. Leaving by branch I becomes an exit to
/// \p Continuations[I]; if there are none, it leaves the host.
BlockId graft(Function &Host, const Function &Callee,
              llvm::ArrayRef<BlockId> Continuations);

/// The blocks that the arms of the control statement ending \p B lead to, by
/// branch; `_` gets a block for each branch that it covers.
llvm::SmallVector<BlockId, 2> continuationsOf(Function &Host, BlockId B,
                                              const Function &Callee);

/// Ends \p B with the statement at \p Index, whose result becomes the
/// parameter of a new block with the rest. Gives that block; the caller is to
/// give \p B an end.
BlockId splitAfter(Function &F, BlockId B, size_t Index);

/// Replaces the control statement that ends \p B by the callee's body. The
/// host then needs repair().
void inlineControl(Function &Host, BlockId B, const Function &Callee);

} // namespace floey

#endif
