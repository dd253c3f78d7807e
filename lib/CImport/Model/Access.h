// Reads and writes what an lvalue denotes: in variables, in arrays, in checked
// memory, or in the words of a union that lies in either of the first two.

#ifndef FLOEY_LIB_CIMPORT_MODEL_ACCESS_H
#define FLOEY_LIB_CIMPORT_MODEL_ACCESS_H

#include "Model/ArrayAccess.h"
#include "Model/ByteAccess.h"

namespace floey::cimport {

class Access {
public:
  Access(Builder &B, Arithmetic &Numbers, Memory &Mem, Pointers &Ptrs)
      : B(B), Numbers(Numbers), Mem(Mem), Ptrs(Ptrs) {}

  /// Makes variables for a value of \p Type, which comes from \p Key.
  LValue variables(const void *Key, const std::string &Name, const CType &Type,
                   LeafFacts &Facts);

  Value load(const LValue &From);
  /// Gives what a load would then give.
  Value store(const LValue &To, const Value &V);
  Scalar addressOf(const LValue &P);
  /// \p F is one of the type's members().
  LValue member(const LValue &Struct, const Field &F);
  /// \p F is one of the type's Fields.
  LValue field(const LValue &Struct, const Field &F);

  /// Moves \p Pointer by \p Count elements of \p Type.
  Scalar advance(Scalar Pointer, const CType &Type, Atom Count);
  /// Demotes what \p Pointer points to, unless that is a \p Type, up to sign.
  Scalar viewAs(const Scalar &Pointer, const CType &Type);
  /// In arrays, arithmetic leads from a member to the same member of the next
  /// struct. So unless \p Count is 0, this demotes a member that is no array.
  Scalar asArray(const Scalar &Pointer, Atom Count);

private:
  /// With its base as viewAs() gives it.
  LValue resolve(const LValue &P);
  Scalar loadScalar(const LValue &From);
  void storeScalar(const LValue &To, const Scalar &S);
  /// The word that holds a part of a union. If there is none, the union is
  /// demoted.
  std::optional<LValue> wordOf(const LValue &Part);
  void demoteUnion(const LValue &Part);

  Builder &B;
  Arithmetic &Numbers;
  Memory &Mem;
  Pointers &Ptrs;
  ArrayAccess Arrays{B, Numbers, Mem, Ptrs};
  ByteAccess Bytes{B, Numbers, Mem, Ptrs};
};

} // namespace floey::cimport

#endif
