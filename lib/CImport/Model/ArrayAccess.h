// Loads and stores the numbers and pointers of typed objects.

#ifndef FLOEY_LIB_CIMPORT_MODEL_ARRAYACCESS_H
#define FLOEY_LIB_CIMPORT_MODEL_ARRAYACCESS_H

#include "Model/Arithmetic.h"
#include "Model/Pointers.h"

namespace floey::cimport {

class ArrayAccess {
public:
  ArrayAccess(Builder &B, Arithmetic &Numbers, Memory &Mem, Pointers &Ptrs)
      : B(B), Numbers(Numbers), Mem(Mem), Ptrs(Ptrs) {}

  Scalar load(const LValue &From);
  void store(const LValue &To, const Scalar &S);
  /// Of a struct that lies in declared arrays.
  LValue field(const LValue &Struct, const Field &F);
  /// In elements.
  Atom offset(const LValue &P);

private:
  AtomList indices(const LValue &P, RegionId Id);
  Atom array(const Scalar &Base, RegionId Id, unsigned Index);
  Scalar load(const LValue &From, RegionId Id);
  void store(const LValue &To, RegionId Id, const Scalar &S);

  Builder &B;
  Arithmetic &Numbers;
  Memory &Mem;
  Pointers &Ptrs;
};

} // namespace floey::cimport

#endif
