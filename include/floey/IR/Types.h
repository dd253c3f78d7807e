// The types of the IR. All are monomorphic: Sema has specialised them.

#ifndef FLOEY_IR_TYPES_H
#define FLOEY_IR_TYPES_H

#include "floey/IR/Ids.h"

#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"

#include <compare>
#include <cstdint>

namespace floey {

inline constexpr TypeId IntType{0}, RealType{1}, CharType{2};
/// Bytes that never change. Its shape is that of a `UInt8[]`.
inline constexpr TypeId StringType{3};
/// Of the constant that names a declared array. It is no value: only an access,
/// a Dimension and a Reference take it.
inline constexpr TypeId ArrayNameType{4};
/// A plain pointer, which only lowered code has.
inline constexpr TypeId AddressType{5};
/// Data, with constructor 0 `False` and constructor 1 `True`.
inline constexpr TypeId BoolType{6};
/// Data, with the one constructor `Unit`.
inline constexpr TypeId UnitType{7};
inline constexpr TypeId FirstDeclaredType{8};

/// A smaller machine type for an Int or a Real.
enum class Width : uint8_t { Full, I8, U8, I16, U16, I32, U32, Single };

/// Of a *sequence*: an array or a string.
struct Shape {
  TypeId Element = NoId;
  /// The number of dimensions; 0 for what is no sequence.
  unsigned Rank = 0;
  /// Of sized elements, such as `UInt8`. A store wraps or rounds to it.
  Width Size = Width::Full;

  std::strong_ordering operator<=>(const Shape &) const = default;
};

struct Constructor {
  /// As in the source. Not unique: `List Int` and `List Real` share names.
  llvm::StringRef Name;
  llvm::SmallVector<TypeId, 2> Fields;
  /// For debuggers: one for each field, or none.
  llvm::SmallVector<llvm::StringRef, 0> FieldNames;
};

struct TypeInfo {
  /// As in the source, without arguments. Not unique.
  llvm::StringRef Name;
  /// The `Int` of `List Int`.
  llvm::SmallVector<TypeId, 1> Arguments;
  llvm::SmallVector<Constructor, 2> Constructors;
  Shape Sequence;
};

} // namespace floey

#endif
