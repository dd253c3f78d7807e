// Writes the arithmetic of checks. No pass tidies up after it, so each value is
// computed once, and outside every loop in which it does not vary.

#ifndef FLOEY_LIB_LLVMPASSES_MEMORY_ARITHMETIC_H
#define FLOEY_LIB_LLVMPASSES_MEMORY_ARITHMETIC_H

#include "ModuleParts.h"
#include "ObjectLives.h"

#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Dominators.h"

namespace floey::memory {

class Arithmetic {
public:
  using Value = llvm::Value;

  Arithmetic(ModuleParts &Parts, const ObjectLives &Lives,
             const llvm::DominatorTree &Dominators, const llvm::LoopInfo &Loops)
      : Parts(Parts), Lives(Lives), Dominators(Dominators), Loops(Loops) {}

  /// What follows is needed at \p User. Users come in the order of a walk down
  /// the dominator tree.
  void moveTo(llvm::Instruction *User) { At = User; }

  Value *constant(int64_t Number) const;
  Value *apply(llvm::Instruction::BinaryOps Opcode, Value *X, Value *Y);
  Value *add(Value *X, Value *Y) { return apply(llvm::Instruction::Add, X, Y); }
  Value *subtract(Value *X, Value *Y) {
    return apply(llvm::Instruction::Sub, X, Y);
  }
  /// \p X - \p Y, or 0 if that is negative.
  Value *subtractDownToZero(Value *X, int64_t Y);
  Value *low32(Value *X) {
    return apply(llvm::Instruction::And, X, constant(UINT32_MAX));
  }

  /// Whether \p V is known before the user's loop starts.
  bool isHoisted(const Value *V) const;

  /// The first address of the object of \p Pointer.
  Value *startOf(Value *Pointer);
  Value *loadSizeOf(Value *Pointer);
  Value *addressOf(Value *Pointer);

private:
  using Emit = llvm::function_ref<Value *(llvm::IRBuilder<> &)>;
  /// \p Opcode and the operands say what \p Build computes.
  Value *share(unsigned Opcode, Value *X, Value *Y, Emit Build);
  llvm::Instruction *placeFor(Value *X, Value *Y, bool ReadsSizes);
  bool resizes(const llvm::Loop &L);
  Value *base();

  ModuleParts &Parts;
  const ObjectLives &Lives;
  const llvm::DominatorTree &Dominators;
  const llvm::LoopInfo &Loops;
  llvm::Instruction *At = nullptr;
  llvm::Instruction *Base = nullptr;
  llvm::DenseMap<std::tuple<unsigned, Value *, Value *>, Value *> Shared;
  llvm::DenseMap<const llvm::Loop *, bool> Resizes;
};

} // namespace floey::memory

#endif
