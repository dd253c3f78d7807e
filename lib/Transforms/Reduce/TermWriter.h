// Turns a term back into blocks.

#ifndef FLOEY_TRANSFORMS_REDUCE_TERMWRITER_H
#define FLOEY_TRANSFORMS_REDUCE_TERMWRITER_H

#include "Reduce/Terms.h"

namespace floey {

/// Appends blocks that do what \p Tree does, and gives the first. Each value is
/// computed as early as every path below needs it, and so never in vain.
/// \p InScope has the values that variables hold already. Leaves bind their
/// carried variables again, so \p F then needs repair().
BlockId writeTerm(const Module &M, Function &F, const TermTable &Table,
                  TermId Tree,
                  llvm::ArrayRef<std::pair<VarId, ValueId>> InScope);

} // namespace floey

#endif
