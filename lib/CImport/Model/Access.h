// Reads and writes what an lvalue denotes, in variables or in memory.

#ifndef FLOEY_LIB_CIMPORT_MODEL_ACCESS_H
#define FLOEY_LIB_CIMPORT_MODEL_ACCESS_H

#include "Model/Arithmetic.h"
#include "Model/Memory.h"

namespace floey::cimport {

/// What is known of a C variable, or of anything else that holds a value.
struct VariableInfo {
  /// One for each leaf of its type.
  std::vector<PointsToSet> Leaves;
  /// It must then be an object in memory.
  bool IsAddressTaken = false;
};

/// The Floey variables for one leaf.
struct Register {
  VarId Number = NoId;
  /// These two are for a pointer.
  VarId Tag = NoId;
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

  /// Set if it is in variables, which are then Registers.
  VariableInfo *Variable = nullptr;
  llvm::SmallVector<Register, 1> Registers;

  /// Subscripts stay apart from Base so that `a[i][j]` can keep both.
  Scalar Base;
  llvm::SmallVector<Subscript, 2> Subscripts;

  static LValue at(const Scalar &Pointer, const CType &Type) {
    return {&Type, nullptr, {}, Pointer, {}};
  }
  LValue with(llvm::ArrayRef<Subscript> More) const {
    LValue Result = *this;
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
  LValue variables(const std::string &Name, const CType &Type,
                   VariableInfo &Facts);
  /// A pointer that is held as \p Known says. Calls \p Read for what varies.
  Scalar pointer(const PointsToSet &Known,
                 llvm::function_ref<Atom(Memory::Part)> Read);

  Value load(const LValue &From);
  void store(const LValue &To, const Value &V);
  Scalar addressOf(const LValue &P);
  LValue member(const LValue &Struct, const Field &F);

  /// These two take a whole array, or one element if there are no dimensions.
  void copy(const LValue &To, const LValue &From,
            llvm::ArrayRef<uint64_t> Dimensions);
  void fill(const LValue &To, llvm::ArrayRef<uint64_t> Dimensions, Atom Byte);
  /// memmove and memset.
  void copyBytes(const Scalar &To, const Scalar &From, Atom Bytes,
                 bool MayOverlap);
  void fillBytes(const Scalar &To, Atom Byte, Atom Bytes);

  /// Moves \p Pointer by \p Count elements of \p Type.
  Scalar advance(Scalar Pointer, const CType &Type, Atom Count);
  /// Arithmetic leads from a member that is no array to the same member of the
  /// next struct, not to the next member, so \p Count must be 0 for those.
  void requireArray(const Scalar &Pointer, Atom Count);
  /// Refuses unless all that \p Pointer may point to is \p Type, up to sign.
  bool checkType(const Scalar &Pointer, const CType &Type);

  /// Writes code that runs \p Visit for the region that \p Pointer is in.
  void dispatch(const Scalar &Pointer,
                llvm::function_ref<void(RegionId)> Visit);

  /// While set, a store gives an array its initial value, and writes no code.
  bool IsStaticInitializer = false;

private:
  Atom offset(const LValue &P);
  llvm::SmallVector<Atom, 2> indices(const LValue &P, RegionId Id);
  Scalar loadScalar(const LValue &From);
  Scalar loadScalar(const LValue &From, RegionId Id);
  void storeScalar(const LValue &To, RegionId Id, const Scalar &S);
  void storePart(const LValue &To, RegionId Id, Memory::Part Which, Atom Part);
  Scalar readRegister(const Register &C);
  void writeRegister(const Register &C, const Scalar &S);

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
