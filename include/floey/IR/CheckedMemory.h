// What the built-ins on checked memory take and do (docs/checked-memory.md).

#ifndef FLOEY_IR_CHECKEDMEMORY_H
#define FLOEY_IR_CHECKEDMEMORY_H

#include "floey/IR/Module.h"

namespace floey {

/// Each includes those before it.
enum class MemoryEffect : uint8_t {
  /// The result depends on the operands alone.
  Pure,
  /// Loads from checked memory, and may fail.
  Reads,
  /// Stores or allocates there, or changes the C library's hidden state.
  Writes,
  InputOutput,
};

/// A function that `libc` can name.
struct LibcFunction {
  llvm::StringRef Name;
  /// Runtime/Libc.def explains the letters.
  llvm::StringRef Signature;
  MemoryEffect Effects;

  /// Without the `*`.
  llvm::StringRef parameters() const {
    return Signature.drop_back(isVariadic() ? 3 : 2);
  }
  bool isVariadic() const { return Signature.contains('*'); }
  char result() const { return Signature.back(); }
  /// Of a parameter's or the result's letter.
  static TypeId typeOf(char Letter) {
    return Letter == 'r' ? RealType : Letter == 'u' ? UnitType : IntType;
  }
};

/// Starts the symbol of each.
inline constexpr llvm::StringLiteral LibcPrefix = "floeyLibc_";

/// In the order of Runtime/Libc.def.
llvm::ArrayRef<LibcFunction> allLibcFunctions();
const LibcFunction *findLibcFunction(llvm::StringRef Name);

inline bool usesCheckedMemory(Operation Op) {
  return Op.Code == Opcode::Primitive &&
         primitiveInfo(Op.primitive()).Behaviour ==
             PrimitiveBehaviour::OnMemory;
}

/// A load or a store. Its operands are a pointer, an offset and any value.
struct MemoryAccess {
  Width Size;
  bool IsReal, IsStore;

  unsigned bytes() const { return bitsOf(Size) / 8; }
};
std::optional<MemoryAccess> memoryAccessOf(Operation Op);

/// Pure for a decision that does not use checked memory itself.
MemoryEffect memoryEffectOf(const Module &M, const Decision &D);

} // namespace floey

#endif
