// Takes pointers apart into the Floey values that hold them, and back.

#ifndef FLOEY_LIB_CIMPORT_MODEL_POINTERS_H
#define FLOEY_LIB_CIMPORT_MODEL_POINTERS_H

#include "Model/Builder.h"
#include "Model/Memory.h"

#include "floey/IR/Edit.h"

namespace floey::cimport {

class Pointers {
public:
  Pointers(Builder &B, Memory &Mem) : B(B), Mem(Mem) {}

  /// Stands in for what was refused, or is not known yet.
  Scalar unknown() { return {B.integer(0), B.unknown(IntType)}; }
  Value unknown(const CType &Type);

  Scalar fromAddress(Atom Address) {
    return {B.integer(0), Address, {PointerForm::Address}};
  }
  /// As one Int. This demotes what it points to.
  Atom toAddress(const Scalar &Pointer);
  /// Gives a pointer back the top 16 bits that a program has cleared, as those
  /// do that keep pointers inside NaNs. Any other value stays as it is.
  Atom restoreTopBits(Atom Bits);
  Scalar demoted(const Scalar &Pointer);

  /// Lets \p Known cover \p Pointer. Only a variable keeps the offset of an
  /// address apart, so that a loop which moves it stays with one object.
  void learn(PointsToSet &Known, const Scalar &Pointer, bool IsVariable);
  /// The values of \p Parts, which \p Known has.
  AtomList takeApart(const PointsToSet &Known, const PartList &Parts,
                     const Scalar &Pointer);
  Scalar assemble(const PointsToSet &Known, const PartList &Parts,
                  llvm::ArrayRef<Atom> Values);

  /// Variables for a scalar. \p Known is null for a number.
  Register makeRegister(const std::string &Name, TypeId Type,
                        PointsToSet *Known);
  Scalar read(const Register &From);
  /// What \p To knows must cover \p S.
  void write(const Register &To, const Scalar &S);

  /// Makes the program fail if a declared pointer is null.
  void checkNotNull(Scalar &Pointer);
  /// Writes code that runs \p Visit for the region that \p Pointer is in.
  void dispatch(Scalar Pointer, llvm::function_ref<void(RegionId)> Visit);

private:
  Builder &B;
  Memory &Mem;
};

} // namespace floey::cimport

#endif
