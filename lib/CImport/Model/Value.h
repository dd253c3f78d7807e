// C's values and lvalues while they are being translated.
//
// A pointer has one of three forms, by what it may point to:
//
//   form        points into                     Tag                Number
//   Declared    the arrays of a variable        which region       elements
//   Allocated   array values from malloc        a handle to free   elements
//   Address     checked memory                  a pointer there    bytes
//
// A pointer that could have two forms sends all its objects to checked memory.

#ifndef FLOEY_LIB_CIMPORT_MODEL_VALUE_H
#define FLOEY_LIB_CIMPORT_MODEL_VALUE_H

#include "Model/CType.h"

#include "floey/IR/Function.h"

namespace floey::cimport {

/// Also the number by which a pointer tells its region at run time.
using RegionId = uint32_t;
inline constexpr RegionId NullRegion = 0;

enum class PointerForm : uint8_t {
  /// Null, or not known yet. It fits any other form.
  Null,
  Declared,
  Allocated,
  Address,
};

/// Where a pointer may point.
struct PointsToSet {
  PointerForm Form = PointerForm::Null;
  /// Sorted, and without NullRegion. An allocated pointer has one.
  llvm::SmallVector<RegionId, 1> Regions;
  bool MayBeNull = false;
  /// Whether its offset can be other than 0.
  bool MayMove = false;

  bool isTyped() const { return !Regions.empty(); }
  bool isAddress() const { return Form == PointerForm::Address; }
  bool operator==(const PointsToSet &) const = default;
};

/// A number or a pointer.
struct Scalar {
  /// The number, or the pointer's offset.
  Atom Number;
  /// Invalid for a number, and 0 for null.
  Atom Tag;
  PointsToSet To;
  /// Of an allocated pointer: an array for each part of an element.
  llvm::SmallVector<Atom, 0> Arrays;

  bool isPointer() const { return Tag.isValid(); }
};

/// One scalar for each leaf of a type.
using Value = llvm::SmallVector<Scalar, 1>;

/// One of the Floey values that a scalar is kept in.
struct Part {
  enum Role : uint8_t { Number, Tag, Array };

  Role Is = Number;
  TypeId Type = IntType;
  /// Added to a variable's name.
  std::string Suffix;
};
using PartList = llvm::SmallVector<Part, 2>;

/// What is known of a C variable, parameter or result: a set for each leaf.
using LeafFacts = std::vector<PointsToSet>;

/// The Floey variables for one leaf.
struct Register {
  llvm::SmallVector<VarId, 2> Parts;
  /// Null for a number.
  PointsToSet *To = nullptr;
};

struct Subscript {
  Atom Index;
  /// In elements.
  Atom Stride;
};

struct LValue {
  /// For an array, its element's.
  const CType *Type = nullptr;

  /// If it is in variables, which are then Registers: the declaration or
  /// expression that they come from.
  const void *Variable = nullptr;
  llvm::SmallVector<Register, 1> Registers;

  /// Subscripts stay apart from Base so that `a[i][j]` can keep both.
  Scalar Base;
  llvm::SmallVector<Subscript, 2> Subscripts;

  /// If set, all the above but Type is this union, whose words hold the lvalue.
  const CType *Union = nullptr;
  /// Into the union, or from the address of a bit-field in checked memory.
  uint64_t BitOffset = 0;
  /// 0 unless it is a bit-field.
  unsigned BitWidth = 0;

  static LValue at(const Scalar &Pointer, const CType &Type) {
    return {&Type, nullptr, {}, Pointer, {}};
  }
  bool isInBytes() const { return !Variable && !Base.To.isTyped(); }
  LValue with(llvm::ArrayRef<Subscript> More) const {
    LValue Result = *this;
    Result.Subscripts.append(More.begin(), More.end());
    return Result;
  }
};

} // namespace floey::cimport

#endif
