// The types of the IR. All are monomorphic: Sema has specialised them.

#ifndef FLOEY_IR_TYPES_H
#define FLOEY_IR_TYPES_H

#include "floey/IR/Ids.h"

#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"

#include <cstdint>

namespace floey {

inline constexpr TypeId IntType{0}, RealType{1}, CharType{2};
/// Only constants have it, as arguments of the built-ins that take text.
inline constexpr TypeId StringType{3};
/// Of the first operand of a load or store.
inline constexpr TypeId ArrayType{4};
/// A plain pointer, which only lowered code has.
inline constexpr TypeId AddressType{5};
/// Data, with constructor 0 `False` and constructor 1 `True`.
inline constexpr TypeId BoolType{6};
/// Data, with the one constructor `Unit`.
inline constexpr TypeId UnitType{7};
inline constexpr TypeId FirstDeclaredType{8};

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
