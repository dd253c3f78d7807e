// Which dependences stand in the way of a rewrite. An answer may rest on the
// guard; Nest::Assumed then says so.

#ifndef FLOEY_LIB_LOWERING_NESTS_LEGALITY_H
#define FLOEY_LIB_LOWERING_NESTS_LEGALITY_H

#include "Nest.h"

namespace floey::nests {

struct Reference : ArrayReference {
  const Instruction *I;
  /// It, or an equal one that it stands for, stores.
  bool Stores;
};

/// The accesses in \p Nodes, which stand in \p Outer. One stands for all to its
/// element in its statement.
std::vector<Reference> referencesIn(ArrayRef<Node> Nodes,
                                    const LoopPath &Outer);

/// Whether the two may touch one element, and one of them stores, in the same
/// trips of the first \p Depth loops and with \p Then in the next.
bool depends(Nest &N, const Reference &First, const Reference &Second,
             size_t Depth, ArrayRef<Direction> Then);

/// The first access of the first such pair, or null.
const Instruction *findDependence(Nest &N, ArrayRef<Reference> Firsts,
                                  ArrayRef<Reference> Seconds, size_t Depth,
                                  ArrayRef<Direction> Then);

/// Notes that \p Loop cannot be rewritten for a dependence through \p Access,
/// or through a variable that it carries.
void noteDependence(Nest &N, const Node &Loop, const Instruction *Access);

} // namespace floey::nests

#endif
