// Translates a lowered module to LLVM IR, node by node.

#ifndef FLOEY_CODEGEN_LLVMMODULE_H
#define FLOEY_CODEGEN_LLVMMODULE_H

#include "floey/CodeGen/CodeGen.h"
#include "floey/LLVMPasses/LLVMPasses.h"

namespace floey {

struct LLVMModule {
  std::unique_ptr<llvm::TargetMachine> Machine;
  std::unique_ptr<llvm::LLVMContext> Context;
  std::unique_ptr<llvm::Module> Code;
  /// Set if the options ask for LLVM's remarks.
  SourceLocator Locate;
};

/// Fails on what checkTarget() refuses. \p M must outlive the result.
llvm::Expected<LLVMModule> emitLLVM(const Module &M,
                                    const SourceManager &Sources,
                                    const CodeGenOptions &Options);

/// Has a run-time error stop a debugger at its line. Due after LLVM's passes,
/// whose work it would change.
void addDebugStops(llvm::Module &Code, bool IsOptimized);

} // namespace floey

#endif
