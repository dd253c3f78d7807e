// How the values of each type lie in registers and in memory. Both targets
// agree on it.

#ifndef FLOEY_ANALYSIS_LAYOUT_H
#define FLOEY_ANALYSIS_LAYOUT_H

#include "floey/IR/Module.h"

namespace floey {

enum class Representation : uint8_t {
  /// Int, Real or Char.
  Scalar,
  /// No constructor has fields, so a value is just its tag.
  Enum,
  /// A small struct that is passed by value.
  Unboxed,
  /// A pointer to a counted cell or, without fields, an immediate.
  Boxed,
  /// An array or a string: SequenceWords words, of which the last is counted.
  Sequence,
  /// A plain pointer, which only lowered operations use.
  Address,
};

struct ConstructorLayout {
  /// Of each field, from the start of the cell or unboxed value.
  llvm::SmallVector<uint32_t, 2> Offsets;
  /// Unboxed: the member that holds each field.
  llvm::SmallVector<uint32_t, 2> Members;
  /// Boxed: 0 for an immediate.
  uint32_t CellSize = 0;
  uint32_t Immediate = 0;
};

struct TypeLayout {
  Representation Kind = Representation::Scalar;
  /// Of a value in a field or an array.
  uint32_t Size = 8, Alignment = 8;
  /// The registers that a value takes.
  uint32_t NumIntegers = 1, NumReals = 0;
  /// Whether a value is or can hold a reference to a cell.
  bool IsCounted = false;
  /// The size is 0 where the type needs no tag.
  uint32_t TagOffset = 0, TagSize = 0;
  /// Boxed: the immediates are the numbers below this.
  uint32_t NumImmediates = 0;
  /// Unboxed: the struct's members, NoId standing for the tag. Constructors
  /// share members of one type, and leave those that they do not use zero.
  llvm::SmallVector<TypeId, 2> Members;
  uint32_t TagMember = NoId;
  /// Unboxed: how deep its structs lie inside one another.
  uint32_t Nesting = 0;
  llvm::SmallVector<ConstructorLayout, 2> Constructors;

  bool isBoxed() const { return Kind == Representation::Boxed; }
  bool isUnboxed() const { return Kind == Representation::Unboxed; }
  bool isImmediate(unsigned Tag) const {
    return isBoxed() && Constructors[Tag].CellSize == 0;
  }
};

/// The bytes of a cell's count, which its tag follows.
inline constexpr uint32_t CountSize = 4;

/// One layout for each of the module's types, by id.
class TypeLayouts : public std::vector<TypeLayout> {
public:
  explicit TypeLayouts(const Module &M);

  uint32_t cellSize(const DataOperation &Op) const {
    return (*this)[Op.Type].Constructors[Op.Tag].CellSize;
  }
  /// In bytes.
  uint32_t elementSize(TypeId Element, Width Size) const {
    return Size == Width::Full ? (*this)[Element].Size : bitsOf(Size) / 8;
  }
  uint32_t elementSize(const Array &A) const {
    return elementSize(A.Element,
                       A.Size == Width::Full ? A.Stored.Size : A.Size);
  }
};

} // namespace floey

#endif
