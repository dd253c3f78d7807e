// What the parts that emit one LLVM module share.

#ifndef FLOEY_LIB_CODEGEN_MODULECONTEXT_H
#define FLOEY_LIB_CODEGEN_MODULECONTEXT_H

#include "ArrayStorage.h"
#include "DebugInfo.h"
#include "Signatures.h"

#include "llvm/IR/Module.h"

namespace floey {

struct ModuleContext {
  const Module &M;
  const CallGraph &Calls;
  const StackUse &Stack;
  const CodeGenOptions &Options;
  llvm::Module &Out;
  DataEmitter &Data;
  RuntimeCalls &Runtime;
  ArrayStorage &Arrays;
  llvm::ArrayRef<Signature> Signatures;
  /// Null unless a debugger or a remark needs positions.
  DebugInfo *Debug;
};

void emitFunction(ModuleContext &Context, FunctionId Id);
/// Defines the function by which C calls the exported \p Id.
void emitExport(ModuleContext &Context, FunctionId Id);
/// Defines C's `main`. Comes after every function.
void emitMain(ModuleContext &Context);
/// Lets C survive run-time errors. Comes last.
void emitRecovery(ModuleContext &Context);

/// Calls the Floey function \p Id, whose result stays as its signature has it.
/// \p Args are of their full types, and the hidden ones follow.
llvm::CallInst *emitRawCall(ModuleContext &Context, llvm::IRBuilder<> &B,
                            FunctionId Id, llvm::ArrayRef<llvm::Value *> Args);
/// Likewise for a `fun`, and gives the result its full type.
llvm::Value *emitFunCall(ModuleContext &Context, llvm::IRBuilder<> &B,
                         FunctionId Id, llvm::ArrayRef<llvm::Value *> Args);
/// Ends the block with \p Call, its last instruction, as a tail call.
void returnByJump(llvm::IRBuilder<> &B, llvm::CallInst *Call);

} // namespace floey

#endif
