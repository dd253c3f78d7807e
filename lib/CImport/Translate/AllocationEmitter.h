// malloc and its kin. An array of numbers or pointers becomes array values, and
// an empty object in checked memory is its handle, through which `free` is
// checked. All else lies in checked memory.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_ALLOCATIONEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_ALLOCATIONEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class AllocationEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// Gives nothing unless \p Call is of such a function.
  std::optional<Value> callAllocator(const LibraryCall &Call);
  /// What \p E allocates, if it does, given that its result is cast to a
  /// pointer to \p CastTo. Either type may be null.
  const CType *allocatedType(const clang::CallExpr *E, const CType *CastTo);
  /// The arrays for \p Count elements of \p Stored.
  Scalar newArrays(const Object &Stored, Atom Count, Atom Handle);

private:
  Atom kind(const LibraryCall &Call);
  /// Null unless what \p Call allocates is typed.
  Object *typedObject(const LibraryCall &Call);
  Scalar allocateTyped(const LibraryCall &Call, const Object &Stored,
                       Atom Bytes);
  Scalar allocateZeroed(const LibraryCall &Call, Atom Count, Atom Size);
};

} // namespace floey::cimport

#endif
