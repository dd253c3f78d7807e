// Reads and writes what an lvalue denotes, in variables or in memory.

#ifndef FLOEY_LIB_CIMPORT_MODEL_ACCESS_H
#define FLOEY_LIB_CIMPORT_MODEL_ACCESS_H

#include "Model/Arithmetic.h"
#include "Model/Memory.h"

namespace floey::cimport {

/// What is known of a C variable, or of anything else that holds a value.
struct Holder {
  /// One for each leaf of its type.
  std::vector<Pointees> Leaves;
  /// It must then be an object in memory.
  bool HasAddress = false;
};

/// The Floey variables for one leaf.
struct Cell {
  VarId Number = NoId;
  /// These two are for a pointer.
  VarId Tag = NoId;
  Pointees *To = nullptr;
};

struct Subscript {
  Atom Index;
  /// In elements.
  Atom Stride;
};

struct Place {
  /// For an array, its element's.
  const CType *Type = nullptr;

  /// Set if the place is in variables, which are then Cells.
  Holder *Variable = nullptr;
  llvm::SmallVector<Cell, 1> Cells;

  /// Subscripts stay apart from Base so that `a[i][j]` can keep both.
  Scalar Base;
  llvm::SmallVector<Subscript, 2> Subscripts;

  static Place at(const Scalar &Pointer, const CType &Type) {
    return {&Type, nullptr, {}, Pointer, {}};
  }
  Place with(llvm::ArrayRef<Subscript> More) const {
    Place Result = *this;
    Result.Subscripts.append(More.begin(), More.end());
    return Result;
  }
};

class Access {
public:
  Access(Builder &B, Arithmetic &Numbers, Memory &Mem)
      : B(B), Numbers(Numbers), Mem(Mem) {}

  /// Stands in for what was refused.
  Value unknown(const CType &Type);
  Scalar unknownPointer();

  /// Makes variables for a value of \p Type.
  Place variables(const std::string &Name, const CType &Type, Holder &Facts);
  /// A pointer that is held as \p Known says. Calls \p Read for what varies.
  Scalar pointer(const Pointees &Known,
                 llvm::function_ref<Atom(Memory::Part)> Read);

  Value load(const Place &From);
  void store(const Place &To, const Value &V);
  Scalar addressOf(const Place &P);
  Place member(const Place &Struct, const Field &F);

  /// These two take a whole array, or one element if there are no dimensions.
  void copy(const Place &To, const Place &From,
            llvm::ArrayRef<uint64_t> Dimensions);
  void fill(const Place &To, llvm::ArrayRef<uint64_t> Dimensions, Atom Byte);
  /// memmove and memset.
  void copyBytes(const Scalar &To, const Scalar &From, Atom Bytes,
                 bool MayOverlap);
  void fillBytes(const Scalar &To, Atom Byte, Atom Bytes);

  /// Moves \p Pointer by \p Count elements of \p Type.
  Scalar advance(Scalar Pointer, const CType &Type, Atom Count);
  /// Arithmetic leads from a member that is no array to the same member of the
  /// next struct, not to the next member, so \p Count must be 0 for those.
  void requireArray(const Scalar &Pointer, Atom Count);
  /// In elements of \p Type.
  Atom distance(const Scalar &To, const Scalar &From, const CType &Type);
  /// \p Op is one of the six comparisons.
  Atom compare(Primitive Op, const Scalar &Left, const Scalar &Right);

  /// Writes code that runs \p Visit for the region that \p Pointer is in.
  void dispatch(const Scalar &Pointer,
                llvm::function_ref<void(RegionId)> Visit);

  /// While set, a store gives an array its initial value, and writes no code.
  bool IsStaticInitializer = false;

private:
  /// Refuses unless all that \p Pointer may point to is \p Type, up to sign.
  bool checkType(const Scalar &Pointer, const CType &Type);
  void checkOrdered(const Scalar &Left, const Scalar &Right);
  Atom offset(const Place &P);
  llvm::SmallVector<Atom, 2> indices(const Place &P, RegionId Id);
  Scalar loadScalar(const Place &From);
  Scalar loadScalar(const Place &From, RegionId Id);
  void storeScalar(const Place &To, RegionId Id, const Scalar &S);
  void storePart(const Place &To, RegionId Id, Memory::Part Which, Atom Part);
  Scalar readCell(const Cell &C);
  void writeCell(const Cell &C, const Scalar &S);

  using ElementVisitor = llvm::function_ref<void(llvm::ArrayRef<Subscript>)>;
  void forEachElement(llvm::ArrayRef<uint64_t> Dimensions, ElementVisitor Visit,
                      const llvm::SmallVector<Subscript, 2> &Outer = {});
  Scalar repeatedByte(const CType &Type, Atom Byte);
  const CType *elementType(const Scalar &Pointer);
  Atom countElements(const CType &Type, Atom Bytes);
  /// What follows a member in C does not follow it here.
  void requireOneMember(const Scalar &Pointer, Atom Count);
  /// The dimensions, if \p Count elements from \p Pointer are all of an array
  /// that has several.
  llvm::ArrayRef<uint64_t> wholeArray(const Scalar &Pointer, Atom Count);

  Builder &B;
  Arithmetic &Numbers;
  Memory &Mem;
};

} // namespace floey::cimport

#endif
