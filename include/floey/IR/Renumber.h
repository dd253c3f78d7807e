// Removes functions and arrays from a module.

#ifndef FLOEY_IR_RENUMBER_H
#define FLOEY_IR_RENUMBER_H

#include "floey/IR/Module.h"

namespace floey {

/// Keeps \p Functions and \p Arrays, in that order, and gives them new ids.
/// They must include all that those functions' reachable blocks use, and the
/// owner of each local array. Other blocks are emptied.
void keepOnly(Module &M, llvm::ArrayRef<FunctionId> Functions,
              llvm::ArrayRef<ArrayId> Arrays);

/// The main function and the exports.
std::vector<FunctionId> entryPoints(const Module &M);

/// What \p Roots call, themselves included, and the arrays that those use.
/// Both lists are sorted.
struct Reached {
  std::vector<FunctionId> Functions;
  std::vector<ArrayId> Arrays;
};
Reached findReached(const Module &M, llvm::ArrayRef<FunctionId> Roots);

} // namespace floey

#endif
