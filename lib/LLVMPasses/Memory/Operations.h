// The calls that stand for operations on checked memory until they are
// expanded (LLVMPasses/CheckedMemory.h).

#ifndef FLOEY_LIB_LLVMPASSES_MEMORY_OPERATIONS_H
#define FLOEY_LIB_LLVMPASSES_MEMORY_OPERATIONS_H

#include "floey/LLVMPasses/CheckedMemory.h"

#include "llvm/IR/Instructions.h"

namespace floey::memory {

inline constexpr llvm::StringLiteral CheckName = "floey.memory.check",
                                     AddressName = "floey.memory.address",
                                     MoveName = "floey.memory.move";

/// A call of the function \p Name, whose first operand is a pointer.
template <const llvm::StringLiteral &Name> struct Operation : llvm::CallInst {
  static bool classof(const llvm::Value *V) {
    const auto *Call = llvm::dyn_cast<llvm::CallInst>(V);
    return Call && Call->getCalledOperand()->getName() == Name;
  }
  llvm::Value *pointer() const { return getArgOperand(0); }
};

struct Check : Operation<CheckName> {
  llvm::Value *offset() const { return getArgOperand(1); }
  int64_t count() const {
    return llvm::cast<llvm::ConstantInt>(getArgOperand(2))->getSExtValue();
  }
  /// Empty if it is not known.
  llvm::StringRef where() const;
};

struct Address : Operation<AddressName> {};

struct Move : Operation<MoveName> {
  llvm::Value *offset() const { return getArgOperand(1); }
};

} // namespace floey::memory

#endif
