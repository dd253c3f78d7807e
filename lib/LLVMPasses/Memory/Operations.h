// The calls that stand for operations on checked memory until they are
// expanded (LLVMPasses/CheckedMemory.h).

#ifndef FLOEY_LIB_LLVMPASSES_MEMORY_OPERATIONS_H
#define FLOEY_LIB_LLVMPASSES_MEMORY_OPERATIONS_H

#include "floey/LLVMPasses/CheckedMemory.h"

#include "llvm/IR/Instructions.h"

namespace floey::memory {

inline constexpr llvm::StringLiteral CheckName = "floey.memory.check",
                                     AddressName = "floey.memory.address",
                                     MoveName = "floey.memory.move",
                                     SizeName = "floey.memory.size";
inline constexpr std::array<llvm::StringLiteral, 4> OperationNames = {
    CheckName, AddressName, MoveName, SizeName};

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
  void reset(llvm::Value *Pointer, llvm::Value *Offset) {
    setArgOperand(0, Pointer);
    setArgOperand(1, Offset);
  }
  /// Empty if it is not known.
  llvm::StringRef where() const;
};

struct Address : Operation<AddressName> {};

struct Move : Operation<MoveName> {
  llvm::Value *offset() const { return getArgOperand(1); }
};

/// Of the pointer's object, or 0.
struct Size : Operation<SizeName> {};
llvm::Value *emitSize(llvm::IRBuilder<> &B, llvm::Value *Pointer);

/// How far \p Pointer is from the start of its object.
llvm::Value *emitOffsetOf(llvm::IRBuilder<> &B, llvm::Value *Pointer);

inline bool isOperation(const llvm::Instruction &I) {
  return llvm::isa<Check, Address, Move, Size>(I);
}
bool usesOperations(const llvm::Module &Code);

/// Of the object of \p Pointer, if that is a constant and always there.
std::optional<uint32_t> placedSize(const llvm::Module &Code,
                                   const llvm::Value *Pointer);

/// Whether \p V is a call that gives null or the start of a new object.
bool isAllocation(const llvm::Value *V);
inline constexpr unsigned AllocatedSizeOperand = 2;

/// Whether \p V is a constant within SmallOffset of 0.
bool isSmall(const llvm::Value *V);
/// Whether \p V is known to be less than 2^Bits from 0.
bool fitsBits(const llvm::Value *V, unsigned Bits);

struct SplitOffset {
  /// May be null.
  llvm::Value *Variable;
  /// Is small.
  int64_t Constant;
};
SplitOffset splitOffset(llvm::Value *Offset);
/// The sum, computed before \p User, in a form that splits.
llvm::Value *addOffsets(llvm::Instruction &User, llvm::Value *X,
                        llvm::Value *Y);

} // namespace floey::memory

#endif
