// Keeps known faults of LLVM from making a wrong program.

#ifndef FLOEY_LIB_LLVMPASSES_WORKAROUNDS_H
#define FLOEY_LIB_LLVMPASSES_WORKAROUNDS_H

#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/IR/PassManager.h"

namespace floey {

/// Keeps LLVM's tail-recursion elimination off a function with a `musttail`
/// call of another. It would add its accumulator to that call's result, and so
/// take the call out of tail position.
void protectTailCalls(llvm::PassInstrumentationCallbacks &Callbacks);

/// Turns each `musttail` under a convention that guarantees tail calls into a
/// plain `tail`. Only the former is safe from LLVM's optimizer, but LLVM 22
/// leaves out its stack arguments on x86-64. So this comes after every pass.
struct RelaxTailCalls : llvm::PassInfoMixin<RelaxTailCalls> {
  static llvm::PreservedAnalyses run(llvm::Module &Code,
                                     llvm::ModuleAnalysisManager &);
};

/// Marks as done the loops that the vectorizer gets wrong.
/// - A counter steps only while its loop goes on, as under a "done" flag. LLVM
///   counts the last turn too (llvm.org/PR205799).
/// - An index wraps, as in `a[band(i, 3)]`. LLVM assumes that it does not, and
///   may lose its test of that when it has made another (llvm.org/PR215690).
struct KeepLoopsScalar : llvm::PassInfoMixin<KeepLoopsScalar> {
  static llvm::PreservedAnalyses run(llvm::Function &F,
                                     llvm::FunctionAnalysisManager &Analyses);
};

/// Runs KeepLoopsScalar just before each run of the vectorizer.
void protectFromVectorizer(llvm::PassInstrumentationCallbacks &Callbacks,
                           llvm::FunctionAnalysisManager &Analyses);

/// Lets LLVM 22 make a table only of a plain loop over the bits of a CRC. It
/// divides the counter by 8 even for a use after the loop, shifts data of
/// another width wrongly (llvm.org/PR207231), and takes exponential time to see
/// that a long loop is no CRC.
void protectFromCRCTables(llvm::PassInstrumentationCallbacks &Callbacks);

bool isUsedAfter(const llvm::Instruction &I, const llvm::Loop &L);

} // namespace floey

#endif
