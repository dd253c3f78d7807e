// Compares and subtracts pointers.
//
// Within a region their offsets do, and for equality their tags do between
// regions. But the end of an array in a struct is also the start of whatever C
// lays out next, so an object whose members meet in that way is demoted.

#ifndef FLOEY_LIB_CIMPORT_MODEL_POINTERCOMPARISON_H
#define FLOEY_LIB_CIMPORT_MODEL_POINTERCOMPARISON_H

#include "Model/Pointers.h"

namespace floey::cimport {

class PointerComparison {
public:
  PointerComparison(Builder &B, Memory &Mem, Pointers &Ptrs)
      : B(B), Mem(Mem), Ptrs(Ptrs) {}

  /// \p Op is one of the six comparisons.
  Atom compare(Primitive Op, const Scalar &Left, const Scalar &Right);
  /// In elements of \p Type, which both point to.
  Atom distance(const Scalar &To, const Scalar &From, const CType &Type);

private:
  bool needsBytes(RegionId Left, RegionId Right, bool IsOrdering);
  /// Whether both have to be addresses.
  bool needsBytes(const Scalar &Left, const Scalar &Right, bool IsOrdering);
  Atom numberOf(const Scalar &Pointer);
  Atom equality(Primitive Op, const Scalar &Left, const Scalar &Right);
  Atom ordering(Primitive Op, const Scalar &Left, const Scalar &Right);
  void warnIfUnrelated(const Scalar &Left, const Scalar &Right);

  Builder &B;
  Memory &Mem;
  Pointers &Ptrs;
};

} // namespace floey::cimport

#endif
