// Gives each loop an identity that its copies share, for budgets and remarks.
// A position would not do: a generated program may have many loops at one
// position, or at none.

#ifndef FLOEY_IR_SOURCELOOPS_H
#define FLOEY_IR_SOURCELOOPS_H

#include "floey/IR/FlowGraph.h"
#include "floey/IR/Module.h"

namespace floey {

/// Sets Block::SourceLoop in each block of a loop that lacks it: a header gets
/// a new id, any other block that of its header.
void numberLoops(Module &M, Function &F, const FlowGraph &Graph);
void numberLoops(Module &M);

} // namespace floey

#endif
