// Which calls may make objects of checked memory, and which may end them.

#ifndef FLOEY_LIB_LLVMPASSES_MEMORY_OBJECTLIVES_H
#define FLOEY_LIB_LLVMPASSES_MEMORY_OBJECTLIVES_H

#include "llvm/ADT/DenseSet.h"
#include "llvm/IR/Module.h"

namespace floey::memory {

class ObjectLives {
public:
  explicit ObjectLives(const llvm::Module &Code);

  /// Whether a check that has passed before \p I may fail after it.
  bool mayFree(const llvm::Instruction &I) const { return calls(I, Freeing); }
  /// Whether any size may differ after \p I.
  bool mayResize(const llvm::Instruction &I) const {
    return calls(I, Resizing);
  }

private:
  using Functions = llvm::DenseSet<const llvm::Function *>;
  static bool calls(const llvm::Instruction &I, const Functions &Set);

  Functions Freeing, Resizing;
};

} // namespace floey::memory

#endif
