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

/// Inlines a recursive function without effects into itself where that brings
/// calls with equal arguments together, and makes one call of those. It must
/// come before LLVM turns one of the calls into a loop.
struct ShareRecursiveCalls : llvm::PassInfoMixin<ShareRecursiveCalls> {
  static llvm::PreservedAnalyses run(llvm::Module &Code,
                                     llvm::ModuleAnalysisManager &Modules);
};

/// Ends each handler of an interpreter's loop with a copy of the switch. That
/// spares a jump, and lets the processor predict each copy by itself. The loop
/// is then no loop to LLVM, so this comes last.
struct CopyDispatch : llvm::PassInfoMixin<CopyDispatch> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

/// LLVM's code generator makes a mask of an index that is shifted right and
/// then scaled, as in a bisection. If the index has other uses, that adds two
/// instructions, which a `freeze` prevents.
struct PinShiftedIndices : llvm::PassInfoMixin<PinShiftedIndices> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
};

/// LLVM keeps `a[i + 1]` to be the next trip's `a[i]`. In vector code that
/// takes shuffles, which cost more than the load, so this loads it again.
struct ReloadRecurrences : llvm::PassInfoMixin<ReloadRecurrences> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

/// `toInt` saturates, which no vector instruction of x86 does. A number that
/// has been clamped to constants needs none of that, and only 32 bits.
struct ConvertClampedReals : llvm::PassInfoMixin<ConvertClampedReals> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
};

/// x86 converts NaN, and what is out of range, to the least Int. So the other
/// uses of `toInt` saturate only if they get that value.
struct SaturateRarely : llvm::PassInfoMixin<SaturateRarely> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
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

/// Does in 32 bits what has operands and a result that fit them, unless it
/// makes an address. LLVM narrows only arithmetic that ends in a cut, so a
/// comparison, a shift or an `abs` on the way would keep vectors at two lanes.
struct NarrowByRange : llvm::PassInfoMixin<NarrowByRange> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
};

/// Where a value is cut to fewer bits, or rounded to a float, does the
/// arithmetic that gave it again in the narrow type, as C would have had it.
/// LLVM does so only if nothing else uses the wide values.
struct NarrowArithmetic : llvm::PassInfoMixin<NarrowArithmetic> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &);
};

/// Turns selects on what does not change in their loop back into branches,
/// which are always predicted, and moves into each arm what only it needs. It
/// comes after the vectorizer, which has made selects of all that was not
/// unswitched.
struct BranchOnInvariants : llvm::PassInfoMixin<BranchOnInvariants> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

/// Has the vectorizer put more vectors in a trip of a loop with such selects,
/// so that they share each branch.
struct InterleaveForBranches : llvm::PassInfoMixin<InterleaveForBranches> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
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
/// The first folds moves of pointers, and uses what constant ones tell.
struct SimplifyAccesses : llvm::PassInfoMixin<SimplifyAccesses> {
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
