// Loads and stores the numbers and pointers of objects in checked memory.

#ifndef FLOEY_LIB_CIMPORT_MODEL_BYTEACCESS_H
#define FLOEY_LIB_CIMPORT_MODEL_BYTEACCESS_H

#include "Model/Arithmetic.h"
#include "Model/Pointers.h"

namespace floey::cimport {

class ByteAccess {
public:
  ByteAccess(Builder &B, Arithmetic &Numbers, Memory &Mem, Pointers &Ptrs)
      : B(B), Numbers(Numbers), Mem(Mem), Ptrs(Ptrs) {}

  Scalar load(const LValue &From);
  void store(const LValue &To, const Scalar &S);
  LValue field(const LValue &Struct, const Field &F);
  /// In bytes.
  Atom offset(const LValue &P);

private:
  /// A load or store of whole bytes that holds some of a bit-field.
  struct Piece {
    Atom Offset;
    unsigned Bytes;
    /// Of its bits: where they start in it and in the field, and how many.
    unsigned Shift, Position, Width;
  };

  llvm::SmallVector<Piece, 2> piecesOf(const LValue &BitField);
  void checkPointerSize(const CType &Type);
  void initialize(const LValue &To, Atom Stored);

  Builder &B;
  Arithmetic &Numbers;
  Memory &Mem;
  Pointers &Ptrs;
};

} // namespace floey::cimport

#endif
