// The types that generated programs use, and their constants.

#ifndef FLOEY_LIB_FUZZ_VOCABULARY_H
#define FLOEY_LIB_FUZZ_VOCABULARY_H

#include "Random.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"

#include <array>
#include <optional>

namespace floey::fuzz {

enum class Type : uint8_t {
  Int,
  Real,
  Char,
  Bool,
  Mode,
  /// Not recursive, but holds numbers and a list.
  Shape,
  List,
  Tree,
  /// Recursive, with cells of several sizes that hold Reals and shapes.
  Chain,
  /// Two specialisations of one polymorphic type.
  IntPair,
  ListPair,
  String,
  /// A list of strings.
  Note,
  /// These two hold arrays: a record, and a recursive type.
  Span,
  Pile,
  IntArray,
  RealArray,
  BoolArray,
  StringArray,
  ListArray,
  SpanArray,
  /// An array of arrays.
  Jagged,
  /// These two have two dimensions.
  IntGrid,
  ByteGrid,
  ByteArray,
  Int8Array,
  Int16Array,
  UInt16Array,
  Int32Array,
  UInt32Array,
  Real32Array,
};

/// An array value nearly always has at least so many elements, or rows.
inline constexpr int LeastLength = 4;

struct ArrayType {
  /// What a load gives.
  Type Element;
  /// As in `UInt8`, or null.
  const char *SizedName = nullptr;
  /// Only with two dimensions.
  std::optional<Type> Row;
};

struct Variant {
  const char *Name;
  llvm::SmallVector<Type, 3> Fields;
  /// One for each field, or none.
  llvm::SmallVector<const char *, 3> FieldNames;
};

const char *nameOf(Type T);
/// Empty for what is not data. A recursive type's first has no fields.
llvm::ArrayRef<Variant> variantsOf(Type T);
inline bool isArray(Type T) { return T >= Type::IntArray; }
inline bool holdsArray(Type T) { return T >= Type::Span; }
inline bool holdsSequence(Type T) { return T >= Type::String; }
const ArrayType &arrayTypeOf(Type T);

/// A constant that is both source text and a command-line argument, but for the
/// new arrays in it. It is an extreme value \p ExtremePercent times in a
/// hundred.
std::string randomConstant(Random &Rng, Type T, unsigned ExtremePercent,
                           int Depth = 2);

/// Concatenates. Unlike the operands of `+`, the parts are evaluated in order,
/// so a seed gives the same program whatever compiled this.
std::string text(std::initializer_list<std::string> Parts);
/// `(a, b)`, or nothing if there are none.
std::string listOf(llvm::ArrayRef<std::string> Items);
/// `(a + b)`.
std::string infix(const std::array<std::string, 3> &Parts);
/// `f(a, b)`.
std::string applied(std::initializer_list<std::string> Parts);

} // namespace floey::fuzz

#endif
