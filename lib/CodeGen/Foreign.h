// The C boundary, in both directions.

#ifndef FLOEY_LIB_CODEGEN_FOREIGN_H
#define FLOEY_LIB_CODEGEN_FOREIGN_H

#include "ModuleContext.h"

namespace floey {

/// The function that C knows by the name of the extern or exported \p Id.
llvm::FunctionCallee declareForeign(ModuleContext &Context, FunctionId Id);

/// The second way into an export that tail calls can go round by. It has the
/// convention of the cycle, since C's cannot promise a jump. For an extern
/// function it is a weak reference, null unless a Floey object in the same link
/// defines it.
llvm::Function *declareTailEntry(ModuleContext &Context, FunctionId Id);

/// Gives Unit where C gives nothing.
llvm::Value *emitExternCall(ModuleContext &Context, llvm::IRBuilder<> &B,
                            const Decision &Call,
                            llvm::ArrayRef<llvm::Value *> Args);

/// The arguments that C has passed to the export \p Id, checked, as values.
llvm::SmallVector<llvm::Value *>
takeArguments(ModuleContext &Context, llvm::IRBuilder<> &B, FunctionId Id);
/// Returns \p Result to C from the export \p F.
void returnToC(llvm::IRBuilder<> &B, const Function &F, llvm::Value *Result);

/// Whether the Int \p V is the code point of a Char.
llvm::Value *isScalarValue(llvm::IRBuilder<> &B, llvm::Value *V);

} // namespace floey

#endif
