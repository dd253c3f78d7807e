// A pass that copies code copies it as it is and redirects jumps freely. For a
// while a variable may then have several bindings, of which the latest to run
// counts, and an arm may have several ways in. These functions restore the
// invariants.

#ifndef FLOEY_IR_REPAIR_H
#define FLOEY_IR_REPAIR_H

#include "floey/IR/Function.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <optional>

namespace floey {

class Module;

/// Turns arms with several ways in into entries, and gives each variable one
/// binding again, with new parameters where bindings meet (thesis 4.2.1).
/// Every path to a use must pass a binding, and cycles must have one way in.
void repair(Function &F);

/// Copies blocks until every cycle has one way in, to be followed by repair().
/// Gives the nodes added; or nothing if that takes more than \p Budget, and
/// then \p F is to be thrown away.
std::optional<unsigned>
makeReducible(Function &F, unsigned Budget,
              llvm::function_ref<unsigned(const Block &)> SizeOf);

/// The fallback where copying costs too much: each cycle with several ways in
/// gets a header that tests which is meant. The labels must have no parameters
/// yet. To be followed by repair().
void addDispatchHeaders(Module &M, Function &F);

} // namespace floey

#endif
