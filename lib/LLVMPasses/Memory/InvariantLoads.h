// Finds what a loop would compute alike on every trip, if its stores went to
// other objects than the fields that it loads. C's types tell a C compiler that
// much; here a test before the loop must.

#ifndef FLOEY_LIB_LLVMPASSES_MEMORY_INVARIANTLOADS_H
#define FLOEY_LIB_LLVMPASSES_MEMORY_INVARIANTLOADS_H

#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/LoopInfo.h"

namespace floey::memory {

/// An address in checked memory: that of Pointer, plus Indices and Constant.
struct Place {
  llvm::Value *Pointer = nullptr;
  /// Each with its scale.
  llvm::SmallVector<std::pair<llvm::Value *, int64_t>, 1> Indices;
  int64_t Constant = 0;

  /// Its Pointer is null if \p Address has no such form.
  static Place of(llvm::Value *Address, const llvm::DataLayout &Layout);
};

struct Invariants {
  /// Loads and pure instructions, each after its operands. Also the phis that
  /// carry one of these, as GVN makes them; each must start with that value.
  llvm::SetVector<llvm::Instruction *> Instructions;
  /// The pairs of pointers that must name different objects.
  llvm::SetVector<std::pair<llvm::Value *, llvm::Value *>> Apart;
};

inline llvm::Value *carriedBy(const llvm::PHINode &Phi, const llvm::Loop &L) {
  return Phi.getIncomingValueForBlock(L.getLoopLatch());
}

/// \p L must make and free no object.
Invariants findInvariants(llvm::Loop &L, llvm::LoopInfo &Loops,
                          llvm::AAResults &Aliases);

} // namespace floey::memory

#endif
