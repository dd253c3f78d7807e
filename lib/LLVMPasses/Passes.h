// The passes that Floey adds to LLVM's pipeline, each in the file of its name.

#ifndef FLOEY_LIB_LLVMPASSES_PASSES_H
#define FLOEY_LIB_LLVMPASSES_PASSES_H

#include "llvm/IR/PassManager.h"
#include "llvm/Target/TargetMachine.h"

namespace floey {

/// In instructions.
inline constexpr unsigned GiantFunction = 12000;

/// Keeps compile time linear. LLVM's scheduler, register allocator and others
/// take quadratic time, so a giant function is left unoptimized, and its loops
/// move to functions of their own, which are optimized.
struct SplitGiantFunctions : llvm::PassInfoMixin<SplitGiantFunctions> {
  static llvm::PreservedAnalyses run(llvm::Module &Code,
                                     llvm::ModuleAnalysisManager &);
};

/// To find an address again, GVN searches all uses of its base, which for a
/// global are those of the whole module. So each function gets a base of its
/// own for a global that has very many.
struct LocalizeGlobals : llvm::PassInfoMixin<LocalizeGlobals> {
  static llvm::PreservedAnalyses run(llvm::Module &Code,
                                     llvm::ModuleAnalysisManager &);
};

/// Inlines a small recursive function into itself, which LLVM never does. Most
/// calls of a tree recursion only find the base case, and these go.
struct UnrollRecursion : llvm::PassInfoMixin<UnrollRecursion> {
  static llvm::PreservedAnalyses run(llvm::Module &Code,
                                     llvm::ModuleAnalysisManager &);
};

/// LLVM merges arms that do the same to different operands, as in the step of a
/// merge sort. This clears three things that hide the likeness in Floey's arms:
/// a check, which reports its own position in each arm; the arguments of the
/// exit, which are computed after the arm's last store; and the sharing of one
/// arm by both tests of an `&&` or `||`.
struct ExposeAlikeArms : llvm::PassInfoMixin<ExposeAlikeArms> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

/// Where a value is cut to fewer bits, or rounded to a float, does the
/// arithmetic that gave it again in the narrow type, as C would have had it.
/// LLVM does so only if nothing else uses the wide values.
struct NarrowArithmetic : llvm::PassInfoMixin<NarrowArithmetic> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
};

/// Makes one test of `0 <= i && i < n`. LLVM does so only if the second test is
/// signed, and CodeGen makes it unsigned, to match the checks of indices.
struct FuseRangeTests : llvm::PassInfoMixin<FuseRangeTests> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

/// The reduction turns `a && b || c && d`, where all compare one value with
/// constants, into a tree that forks. That is fewest comparisons, but the fork
/// is hard to predict, and LLVM merges only a chain of branches. This gives a
/// tree with two ways out one branch, on whether the value is in some ranges.
struct FuseSetTests : llvm::PassInfoMixin<FuseSetTests> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
};

/// These three are for the operations of CheckedMemory.h, and lie in Memory/.
/// The first makes an access through a moved pointer one at an offset.
struct FoldMoves : llvm::PassInfoMixin<FoldMoves> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
};

/// Takes checks out of loops, so that these can be vectorized.
struct OptimizeMemoryLoops : llvm::PassInfoMixin<OptimizeMemoryLoops> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

/// Turns the operations into plain code. Comes after every pass.
struct ExpandMemory : llvm::PassInfoMixin<ExpandMemory> {
  /// Whether to merge checks, and to move their arithmetic out of loops.
  bool Optimizes;
  explicit ExpandMemory(bool Optimizes = true) : Optimizes(Optimizes) {}
  llvm::PreservedAnalyses run(llvm::Module &Code,
                              llvm::ModuleAnalysisManager &) const;
};

/// Where the processor cannot round, makes the calls of libm that LLVM's code
/// generator would, but by names that no export takes. Comes after every pass.
void lowerRounding(llvm::Module &Code, const llvm::TargetMachine &Machine);

} // namespace floey

#endif
