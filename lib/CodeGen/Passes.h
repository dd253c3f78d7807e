// Runs LLVM's optimizer and code generator.

#ifndef FLOEY_LIB_CODEGEN_PASSES_H
#define FLOEY_LIB_CODEGEN_PASSES_H

#include "floey/CodeGen/CodeGen.h"

#include "llvm/IR/Module.h"
#include "llvm/Target/TargetMachine.h"

namespace floey {

class DebugInfo;

/// \p Positions is needed if the options ask for LLVM's remarks.
llvm::Error runPasses(llvm::Module &Code, llvm::TargetMachine &Machine,
                      const CodeGenOptions &Options,
                      const DebugInfo *Positions);

llvm::Error writeCode(llvm::Module &Code, llvm::TargetMachine &Machine,
                      CodeKind Kind, llvm::raw_pwrite_stream &Out);

} // namespace floey

#endif
