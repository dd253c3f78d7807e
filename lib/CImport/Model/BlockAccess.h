// Copies and fills stretches of memory: arrays, structs, and what memcpy and
// memset name.

#ifndef FLOEY_LIB_CIMPORT_MODEL_BLOCKACCESS_H
#define FLOEY_LIB_CIMPORT_MODEL_BLOCKACCESS_H

#include "Model/Access.h"

namespace floey::cimport {

class BlockAccess {
public:
  BlockAccess(Builder &B, Arithmetic &Numbers, Memory &Mem, Pointers &Ptrs,
              Access &Accesses)
      : B(B), Numbers(Numbers), Mem(Mem), Ptrs(Ptrs), Accesses(Accesses) {}

  /// Stores a value of any type, and gives what a load would then give.
  Value assign(const LValue &To, const Value &V);
  /// These two take a whole array, or one element if there are no dimensions.
  void copy(const LValue &To, const LValue &From,
            llvm::ArrayRef<uint64_t> Dimensions = {});
  void fill(const LValue &To, llvm::ArrayRef<uint64_t> Dimensions, Atom Byte);
  /// memmove and memset.
  void copyBytes(const Scalar &To, const Scalar &From, Atom Bytes,
                 bool MayOverlap);
  void fillBytes(const Scalar &To, Atom Byte, Atom Bytes);

private:
  using ElementVisitor = llvm::function_ref<void(llvm::ArrayRef<Subscript>)>;
  void forEachElement(llvm::ArrayRef<uint64_t> Dimensions, ElementVisitor Visit,
                      const llvm::SmallVector<Subscript, 2> &Outer = {});
  Atom addressOf(const LValue &P);
  Atom repeatByte(Atom Byte);
  /// How many whole elements of \p Type the \p Bytes are. Only a number can be
  /// stored in part, so for other types there must be no remainder.
  std::optional<Atom> countElements(const CType &Type, Atom Bytes);
  /// Whether the \p Bytes at \p Pointer are elements of \p Type in one region.
  bool isInOneRegion(const Scalar &Pointer, const CType &Type, Atom Bytes);
  /// Where \p Bytes end inside the element \p Last, stores the first bytes of
  /// what \p Source gives there. \p Whole stores the elements before it.
  void storeWithRest(const LValue &Last, Atom Bytes,
                     llvm::function_ref<Atom()> Source,
                     llvm::function_ref<void()> Whole);
  /// The dimensions, if \p Count elements from \p Pointer are all of an array
  /// that has several.
  llvm::ArrayRef<uint64_t> wholeArray(const Scalar &Pointer, Atom Count);
  void copyElements(const LValue &To, const LValue &From, Atom Count,
                    bool MayOverlap);

  Builder &B;
  Arithmetic &Numbers;
  Memory &Mem;
  Pointers &Ptrs;
  Access &Accesses;
};

} // namespace floey::cimport

#endif
