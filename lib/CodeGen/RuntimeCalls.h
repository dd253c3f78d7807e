// Calls of the runtime and of the C library, with what is true of each.

#ifndef FLOEY_LIB_CODEGEN_RUNTIMECALLS_H
#define FLOEY_LIB_CODEGEN_RUNTIMECALLS_H

#include "floey/Basic/SourceManager.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/IR/IRBuilder.h"

namespace floey {

class RuntimeCalls {
public:
  using Builder = llvm::IRBuilder<>;
  using Arguments = llvm::ArrayRef<llvm::Value *>;

  RuntimeCalls(llvm::Module &Out, const SourceManager &Sources)
      : Out(Out), Sources(Sources) {}

  /// A constant with these bytes and a zero.
  llvm::Constant *text(llvm::StringRef Bytes);
  /// The runtime's `Where`.
  llvm::Constant *where(SourceLoc Loc);

  /// \p AddAttributes describes the function when it is first called.
  llvm::CallInst *
  emit(Builder &B, llvm::StringRef Name, llvm::Type *Result, Arguments Args,
       llvm::function_ref<void(llvm::Function &)> AddAttributes);
  /// Calls a function that reads at most what its arguments point to, and
  /// otherwise keeps to the runtime's own memory.
  llvm::CallInst *call(Builder &B, llvm::StringRef Name, llvm::Type *Result,
                       Arguments Args);
  /// Calls a function that runs code of the program.
  llvm::CallInst *callBack(Builder &B, llvm::StringRef Name, llvm::Type *Result,
                           Arguments Args);
  /// Calls a function that ends the program, and leaves the block open.
  void stop(Builder &B, llvm::StringRef Name, Arguments Args);

  llvm::Value *newArray(Builder &B, SourceLoc Loc, llvm::Value *Count,
                        uint64_t ElementSize);
  llvm::Value *newTopLevelArray(Builder &B, SourceLoc Loc, llvm::Value *Count,
                                uint64_t ElementSize);
  void deleteArray(Builder &B, llvm::Value *Elements);

private:
  llvm::Module &Out;
  const SourceManager &Sources;
  llvm::StringMap<llvm::Constant *> Texts;
};

} // namespace floey

#endif
