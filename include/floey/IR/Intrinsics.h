// Operations that the machine has and the language lacks. Only lowered code has
// them. Each gives an Int, has no effect and cannot fail.

#ifndef FLOEY_IR_INTRINSICS_H
#define FLOEY_IR_INTRINSICS_H

#include "floey/IR/Function.h"

namespace floey {

enum class IntrinsicId : uint8_t {
  /// (x, y): the upper 64 bits of the product.
  MultiplyHigh,
  UnsignedMultiplyHigh,
  /// (x, y): `x * 2^64 / y`, all unsigned. It claims that x is below y.
  DivideWide,
  /// (x): the number of bits up to the highest that is set.
  BitWidth,
  /// (a, b), array values: by how many of a's elements the first of b lies
  /// after the first of a. Of arrays that share no element, it may be any
  /// number that pairs none of theirs.
  Distance,
};

inline Operation operationOf(IntrinsicId Which) {
  return {Opcode::Intrinsic, static_cast<uint32_t>(Which)};
}
inline IntrinsicId intrinsicOf(Operation Op) {
  assert(Op.Code == Opcode::Intrinsic);
  return static_cast<IntrinsicId>(Op.Id);
}

/// As it is printed.
llvm::StringRef nameOf(IntrinsicId Which);

/// Of an intrinsic on Ints. Gives nothing if its claim is false.
std::optional<int64_t> evaluateIntrinsic(IntrinsicId Which,
                                         llvm::ArrayRef<int64_t> Operands);

} // namespace floey

#endif
