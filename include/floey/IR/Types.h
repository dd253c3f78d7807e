// The types of the IR. All are monomorphic: Sema has specialised them.

#ifndef FLOEY_IR_TYPES_H
#define FLOEY_IR_TYPES_H

#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"

#include <cstdint>

namespace floey {

/// Stands for "none" in every kind of id.
inline constexpr uint32_t NoId = UINT32_MAX;

/// An index into Module::Types.
using TypeId = uint32_t;

inline constexpr TypeId IntType = 0;
inline constexpr TypeId RealType = 1;
inline constexpr TypeId CharType = 2;
/// Only constants have it, as arguments of the built-ins that take text.
inline constexpr TypeId StringType = 3;
/// Data, with constructor 0 `False` and constructor 1 `True`.
inline constexpr TypeId BoolType = 4;
/// Data, with the one constructor `Unit`.
inline constexpr TypeId UnitType = 5;
inline constexpr TypeId FirstDeclaredType = 6;

inline bool isDataType(TypeId Type) { return Type >= BoolType; }

struct Constructor {
  /// As in the source. Not unique: `List Int` and `List Real` share names.
  llvm::StringRef Name;
  llvm::SmallVector<TypeId, 2> Fields;
};

struct TypeInfo {
  /// As in the source, without arguments. Not unique.
  llvm::StringRef Name;
  /// The `Int` of `List Int`.
  llvm::SmallVector<TypeId, 1> Arguments;
  llvm::SmallVector<Constructor, 2> Constructors;
};

} // namespace floey

#endif
