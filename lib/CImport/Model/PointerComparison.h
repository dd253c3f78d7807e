// Compares and subtracts pointers.
//
// Within a region their offsets do, and for equality their tags do between
// regions. But the end of an array in a struct is also the start of whatever C
// lays out next, so pointers to different members compare by their bytes.

#ifndef FLOEY_LIB_CIMPORT_MODEL_POINTERCOMPARISON_H
#define FLOEY_LIB_CIMPORT_MODEL_POINTERCOMPARISON_H

#include "Model/Memory.h"

namespace floey::cimport {

class PointerComparison {
public:
  PointerComparison(Builder &B, Memory &Mem) : B(B), Mem(Mem) {}

  /// \p Op is one of the six comparisons.
  Atom compare(Primitive Op, const Scalar &Left, const Scalar &Right);
  /// In the elements that both point to.
  Atom distance(const Scalar &To, const Scalar &From);

private:
  using ObjectList = llvm::SmallVector<const Object *, 1>;

  bool needsBytes(RegionId Left, RegionId Right, bool IsOrdering);
  Atom byteOffset(RegionId Id, Atom Offset);
  /// \p Pointer as bytes into the whole object, if that is among \p Objects.
  Scalar inBytes(const Scalar &Pointer, const ObjectList &Objects);
  Atom equality(Primitive Op, const Scalar &Left, const Scalar &Right);
  Atom ordering(Primitive Op, const Scalar &Left, const Scalar &Right);
  void warnIfUnrelated(const Scalar &Left, const Scalar &Right);

  Builder &B;
  Memory &Mem;
};

} // namespace floey::cimport

#endif
