// Checks the invariants of the IR, on the blocks that can be reached:
//
// - A variable is bound once, and its binding dominates its uses.
// - Operands, results, exits and arms agree in number and type.
// - No exit leads to the start block or to an arm; an arm has one way in.
// - Arms cover every value once, and `_` stands last. In a lowered module a
//   `case` may have one arm, which claims that the value has that constructor.
// - Every cycle is entered through one header.
// - An exit passes a parameter no array that it is known not to refer to.
// - Only a lowered module has lowered operations, claims and widths, and each
//   width holds the range that is claimed with it.
// - A block stops only after a decision that ends the program.

#ifndef FLOEY_IR_VERIFIER_H
#define FLOEY_IR_VERIFIER_H

#include "floey/IR/Module.h"

#include "llvm/Support/Error.h"

namespace floey {

llvm::Error verifyFunction(const Module &M, const Function &F);
llvm::Error verifyModule(const Module &M);

} // namespace floey

#endif
