// The passes that Floey adds to LLVM's pipeline.

#ifndef FLOEY_LIB_CODEGEN_OWNPASSES_H
#define FLOEY_LIB_CODEGEN_OWNPASSES_H

#include "llvm/IR/PassInstrumentation.h"
#include "llvm/IR/PassManager.h"

namespace floey {

/// Keeps compile time linear. LLVM's scheduler, register allocator and others
/// take quadratic time, so a giant function is left unoptimized, and its loops
/// move to functions of their own, which are optimized.
struct SplitGiantFunctions : llvm::PassInfoMixin<SplitGiantFunctions> {
  static llvm::PreservedAnalyses run(llvm::Module &Code,
                                     llvm::ModuleAnalysisManager &);
};

/// Inlines a small recursive function into itself, which LLVM never does. Most
/// calls of a tree recursion only find the base case, and these go.
struct UnrollRecursion : llvm::PassInfoMixin<UnrollRecursion> {
  static llvm::PreservedAnalyses run(llvm::Module &Code,
                                     llvm::ModuleAnalysisManager &);
};

/// Marks the copy of a loop that runs only when an index may be out of range.
/// LLVM neither unrolls nor vectorizes a loop with this note.
inline constexpr llvm::StringLiteral FallbackNote =
    "llvm.loop.disable_nonforced";

/// Keeps LLVM's unswitching, which heeds no note, off those copies too.
void spareFallbacks(llvm::PassInstrumentationCallbacks &Callbacks);

} // namespace floey

#endif
