// The table of primitives, and the one definition of what each computes.

#ifndef FLOEY_IR_PRIMITIVES_H
#define FLOEY_IR_PRIMITIVES_H

#include "floey/IR/Types.h"

#include "llvm/ADT/ArrayRef.h"

#include <array>
#include <optional>

namespace floey {

enum class Primitive : uint8_t {
#define FLOEY_PRIMITIVE(Id, Spelling, Form, Signature, Behaviour) Id,
#include "floey/IR/Primitives.def"
};

enum class PrimitiveForm : uint8_t { Infix, Prefix, Call, Literal, Control };

enum class PrimitiveBehaviour : uint8_t {
  Pure,
  /// Pure, but the target's C library computes it, so it is never folded.
  PerTarget,
  /// Pure, but some operands are a run-time error.
  MayFail,
  /// Never computed by evaluatePrimitive. Analysis/Effects.cpp has its effects.
  OnSequences,
  /// Uses checked memory. IR/CheckedMemory.h has its effects.
  OnMemory,
  InputOutput,
  /// Ends the program.
  Stops,
};

struct PrimitiveInfo {
  Primitive Id;
  llvm::StringRef Spelling;
  PrimitiveForm Form;
  /// Primitives.def explains the letters.
  llvm::StringRef Signature;
  PrimitiveBehaviour Behaviour;

  llvm::StringRef parameters() const { return Signature.drop_back(2); }
  char result() const { return Signature.back(); }
};

llvm::ArrayRef<PrimitiveInfo> allPrimitives();

/// A branch of a Control primitive, and the type of its one value, or NoId.
struct PrimitiveBranch {
  llvm::StringRef Name;
  TypeId Value = NoId;
};
std::array<PrimitiveBranch, 2> branchesOf(Primitive P);

/// Whether \p P turns its operands into text as `print` does.
bool showsValues(Primitive P);

inline bool makesArray(Primitive P) {
  return P == Primitive::NewArray || P == Primitive::ArrayOf ||
         P == Primitive::ToBytes;
}

inline bool isDivision(Primitive P) {
  return P == Primitive::Divide || P == Primitive::Modulo ||
         P == Primitive::UnsignedDivide || P == Primitive::UnsignedModulo;
}

/// The type that a signature's letter means, if it means just one.
std::optional<TypeId> fixedType(char Letter);

/// Starts a built-in's second name. It has a prime, so no `extern` or `export`
/// function can hide that name.
inline constexpr llvm::StringLiteral BuiltinPrefix = "builtin'";
const PrimitiveInfo &primitiveInfo(Primitive P);

/// Computes a Pure, PerTarget or MayFail primitive other than `libm`.
/// Each value is 64 bits: an Int, a Real's bits, a code point, or the number of
/// a constructor without fields. \p OperandType is that of the first operand.
/// Gives nothing where the operation is a run-time error.
std::optional<int64_t> evaluatePrimitive(Primitive P, TypeId OperandType,
                                         llvm::ArrayRef<int64_t> Operands);

/// A function of the C library that `libm` can name.
struct LibmFunction {
  llvm::StringRef Name;
  unsigned Arity;
  /// Takes and gives `float`: the operands are rounded first.
  bool IsSingle;
  /// Computes it on the host; a function of one operand ignores the second.
  double (*Compute)(double, double);
};

const LibmFunction *findLibmFunction(llvm::StringRef Name);

} // namespace floey

#endif
