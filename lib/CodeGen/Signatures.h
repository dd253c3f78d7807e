// How each function is called.
//
// The parameters come first, then for each array of an enclosing function its
// elements and its dimensions that are not constant. A `fun` returns its value.
// A `def` returns a struct: the branch's number, if there is a choice, and then
// slots that the branches' values share.

#ifndef FLOEY_LIB_CODEGEN_SIGNATURES_H
#define FLOEY_LIB_CODEGEN_SIGNATURES_H

#include "floey/Analysis/StackUse.h"
#include "floey/CodeGen/Data/DataEmitter.h"

namespace floey {

struct Signature {
  struct Result {
    Width Size = Width::Full;
    unsigned Slot = 0;
  };

  /// Null for an extern function, and for one that nothing calls.
  llvm::Function *Code = nullptr;
  /// The type of a result that is too large for registers. It is stored through
  /// a last parameter, which a tail call passes on.
  llvm::Type *InMemory = nullptr;
  /// For each branch, each value.
  llvm::SmallVector<llvm::SmallVector<Result, 1>, 1> Results;
};

/// Declares in \p Out each function that the main one or an export reaches.
std::vector<Signature> declareFunctions(const Module &M, const CallGraph &Calls,
                                        const StackUse &Stack,

                                        DataEmitter &Data, llvm::Module &Out);

} // namespace floey

#endif
