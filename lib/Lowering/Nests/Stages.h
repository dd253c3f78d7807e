// The stages that a nest goes through, in order.

#ifndef FLOEY_LIB_LOWERING_NESTS_STAGES_H
#define FLOEY_LIB_LOWERING_NESTS_STAGES_H

#include "Nest.h"

#include "floey/Analysis/Uses.h"

namespace floey::nests {

/// Fills \p N from the loop N.Header, in which every loop has a preheader.
/// Gives null, or why that is no nest.
const char *read(Nest &N, const FlowGraph &Flow, const UseAnalysis &Uses);

/// Gives the accesses to flat arrays a subscript for each stride.
void delinearize(Nest &N);

/// Makes the rewrites that pay, and says whether there were any.
bool plan(Nest &N);

/// Keeps elements in variables in the innermost loops that were rewritten, and
/// marks those whose trips are independent.
void replaceScalars(Nest &N);

/// Writes the nest and its guard into the function, and leads \p Preheader
/// there. If the guard fails, the nest runs as it was. The function then needs
/// repair(). Its nests share \p Scratch.
void write(Nest &N, BlockId Preheader, SmallVector<ArrayId> &Scratch);

} // namespace floey::nests

#endif
