// The machine that code is made for.

#ifndef FLOEY_LIB_CODEGEN_TARGET_H
#define FLOEY_LIB_CODEGEN_TARGET_H

#include "floey/CodeGen/CodeGen.h"

#include "llvm/IR/Module.h"
#include "llvm/Target/TargetMachine.h"

namespace floey {

llvm::Expected<std::unique_ptr<llvm::TargetMachine>>
createMachine(const CodeGenOptions &Options);

/// Gives an empty module its triple, data layout and relocation model.
void describeTarget(llvm::Module &Out, const llvm::TargetMachine &Machine,
                    const CodeGenOptions &Options);

/// Gives each defined function its processor, and probes for large frames.
void addTargetAttributes(llvm::Module &Out, const llvm::TargetMachine &Machine,
                         const CodeGenOptions &Options);

} // namespace floey

#endif
