// Gives each variable of unoptimized code with debug information a reference
// of its own. Its value would otherwise be freed at its last use, and a
// debugger would show what had become of the memory.

#ifndef FLOEY_LIB_CODEGEN_DEBUGREFERENCES_H
#define FLOEY_LIB_CODEGEN_DEBUGREFERENCES_H

#include "ModuleContext.h"

namespace floey {

class DebugReferences {
public:
  DebugReferences(ModuleContext &Context, const Function &F)
      : Context(Context), F(F) {}

  /// Due at the start of the function.
  void start(llvm::IRBuilder<> &B);
  /// Keeps \p V in place of the last value of \p Var.
  void keep(llvm::IRBuilder<> &B, VarId Var, llvm::Value *V);
  /// Due before each return and each jump to another function.
  void releaseAll(llvm::IRBuilder<> &B);

private:
  /// An array of no or one element.
  struct Kept {
    llvm::Value *Slot, *Count;
  };
  void release(llvm::IRBuilder<> &B, VarId Var, Kept Old);

  ModuleContext &Context;
  const Function &F;
  llvm::MapVector<VarId, Kept> Variables;
};

} // namespace floey

#endif
