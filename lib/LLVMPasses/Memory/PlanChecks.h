// Decides what each check of a function still has to test, and writes the test.

#ifndef FLOEY_LIB_LLVMPASSES_MEMORY_PLANCHECKS_H
#define FLOEY_LIB_LLVMPASSES_MEMORY_PLANCHECKS_H

#include "Arithmetic.h"
#include "Operations.h"

namespace floey::memory {

/// Checks of one pointer, at small distances from one offset.
struct CheckGroup {
  /// In order. All are tested where the first stands.
  llvm::SmallVector<Check *, 2> Checks;
  /// The variable part of the offset, or null.
  llvm::Value *Variable = nullptr;
  /// The bytes that the checks span, from there.
  int64_t Low = 0, High = 0;
  /// If one of these holds, a check fails.
  llvm::SmallVector<llvm::Value *, 2> Fails{};
  /// With a Variable: how far into its object the byte at Origin lies.
  llvm::Value *At = nullptr;
  int64_t Origin = 0;
};

/// Also replaces each Address and Size. Leaves the blocks as they are. Unless
/// it \p MayMerge, each group has one check.
std::vector<CheckGroup> planChecks(llvm::Function &F, Arithmetic &Compute,
                                   const ObjectLives &Lives,
                                   llvm::DominatorTree &Dominators,
                                   bool MayMerge);

} // namespace floey::memory

#endif
