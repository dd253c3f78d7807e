// What the expanded code of a module shares: the address of its checked memory,
// the constructor that sets that up, and the way to report a failed check.

#ifndef FLOEY_LIB_LLVMPASSES_MEMORY_MODULEPARTS_H
#define FLOEY_LIB_LLVMPASSES_MEMORY_MODULEPARTS_H

#include "llvm/IR/IRBuilder.h"

namespace floey::memory {

class ModuleParts {
public:
  explicit ModuleParts(llvm::Module &Code) : Code(Code) {}

  llvm::Value *loadBase(llvm::IRBuilder<> &B);

  struct Access {
    int64_t Offset, Count;
    llvm::StringRef Where;
  };
  /// Ends the program with an error for the first of \p Accesses that fails, as
  /// one must. Their offsets count from \p At bytes into the object, or from \p
  /// Pointer if that is null.
  void emitFailure(llvm::IRBuilder<> &B, llvm::Value *Pointer, llvm::Value *At,
                   llvm::ArrayRef<Access> Accesses);

  /// Comes last.
  void finish();

private:
  llvm::Function *define(llvm::StringRef Name,
                         llvm::ArrayRef<llvm::Type *> Params);
  llvm::FunctionCallee declare(llvm::StringRef Name, llvm::Type *Result,
                               llvm::ArrayRef<llvm::Type *> Params);
  void defineFailure(llvm::Function &Failure, llvm::Constant *Table);

  llvm::Module &Code;
  llvm::GlobalVariable *Base = nullptr;
  /// Without an `At`, and with one.
  std::array<llvm::Function *, 2> Failures{};
  /// What floeyFailAccesses reads. Numbers need no relocations.
  std::string Described;
};

} // namespace floey::memory

#endif
