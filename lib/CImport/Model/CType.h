// C's types, as far as the translation tells them apart.

#ifndef FLOEY_LIB_CIMPORT_MODEL_CTYPE_H
#define FLOEY_LIB_CIMPORT_MODEL_CTYPE_H

#include "floey/IR/Types.h"

#include "llvm/ADT/ArrayRef.h"

#include <string>
#include <vector>

namespace floey::cimport {

struct CType;

/// An array type of known size; without dimensions, just its element.
struct Shape {
  const CType *Element = nullptr;
  llvm::SmallVector<uint64_t, 2> Dimensions;

  uint64_t count() const {
    uint64_t Count = 1;
    for (uint64_t Dimension : Dimensions)
      Count *= Dimension;
    return Count;
  }
  uint64_t bytes() const;
};

struct Field {
  std::string Name;
  Shape Type;
  /// Where the field's leaves start among the struct's.
  unsigned FirstLeaf = 0;
  /// How far the field's region lies behind the struct's (see Memory.h).
  unsigned RegionOffset = 0;
  uint64_t BitOffset = 0;
  /// 0 unless it is a bit-field.
  unsigned BitWidth = 0;
};

/// One of the numbers and pointers that make up a value.
struct Leaf {
  /// Added to a variable's name: `_min_x`.
  std::string Suffix;
  bool IsPointer = false;
  TypeId Type = IntType;
};

/// Any type but an array. Equal types are one object, across files too. All
/// pointers have one type, and so have functions.
struct CType {
  enum Kind : uint8_t {
    Void,
    Bool,
    Integer,
    Real,
    Pointer,
    /// A struct or a union.
    Struct,
    Unsupported
  };

  Kind Is = Void;
  /// For messages. An unsupported type has its kind, in the plural.
  std::string Name;
  uint64_t Bytes = 1;
  bool IsSigned = false;
  /// What is stored. Of a union these are unsigned words, which Members share.
  std::vector<Field> Fields;
  std::vector<Field> Members;
  bool IsUnion = false;
  /// A struct that is large, or has an array in it, is never taken apart into
  /// variables. Its value is a pointer to where it lies.
  bool StaysInMemory = false;
  /// Arrays cannot hold it, so it always lies in checked memory.
  bool NeedsBytes = false;
  std::vector<Leaf> Leaves;
  unsigned NumRegions = 1;

  unsigned bits() const { return Bytes * 8; }
  bool hasValue() const { return Is != Void && Is != Unsupported; }
  bool isIntegral() const { return Is == Bool || Is == Integer; }
  bool isArithmetic() const { return isIntegral() || Is == Real; }
  bool isSingle() const { return Is == Real && Bytes == 4; }
  /// Its values do not all fit an Int, which then holds their bits.
  bool isUnsigned64() const { return Is == Integer && !IsSigned && Bytes == 8; }
  TypeId floeyType() const { return Is == Real ? RealType : IntType; }
  /// As the C declares them.
  llvm::ArrayRef<Field> members() const { return IsUnion ? Members : Fields; }
  /// Whether an array of one can be read as an array of the other.
  bool isStoredLike(const CType &Other) const {
    return this == &Other ||
           (Is == Integer && Other.Is == Integer && Bytes == Other.Bytes);
  }
};

inline uint64_t Shape::bytes() const { return count() * Element->Bytes; }

} // namespace floey::cimport

#endif
