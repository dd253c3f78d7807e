// C's operators and conversions on numbers.
//
// An integer is an Int that lies in its type's range, but for an unsigned one
// of 64 bits, which is an Int with the same bits. A `float` is a Real that
// single precision holds exactly.

#ifndef FLOEY_LIB_CIMPORT_MODEL_ARITHMETIC_H
#define FLOEY_LIB_CIMPORT_MODEL_ARITHMETIC_H

#include "Model/Builder.h"
#include "Model/CType.h"

#include "llvm/ADT/DenseMap.h"

namespace floey::cimport {

class Arithmetic {
public:
  explicit Arithmetic(Builder &B) : B(B) {}

  Atom convert(Atom Value, const CType &From, const CType &To);
  /// \p Op is the primitive that does the job on Int or Real; a comparison
  /// gives a Bool.
  Atom apply(Primitive Op, const CType &Type, llvm::ArrayRef<Atom> Operands);
  /// A Bool: whether \p Value is not zero.
  Atom isTrue(Atom Value, const CType &Type);
  /// 1 or 0 for a Bool.
  Atom toNumber(Atom Condition);

  /// Wraps or rounds \p Value to \p Type, unless that was the last thing done.
  Atom narrow(Atom Value, const CType &Type);
  /// The low \p Bits bits of \p Value.
  Atom wrap(Atom Value, unsigned Bits, bool IsSigned);
  /// Records that \p Value plainly is a \p Type, and needs no narrowing.
  void setNarrow(Atom Value, const CType &Type);
  /// A simpler value with the same low \p Bits bits.
  Atom lowBits(Atom Value, unsigned Bits) const;

  /// The \p Width bits of \p Word that start at bit \p Shift.
  Atom extractBits(Atom Word, unsigned Shift, unsigned Width, bool IsSigned);
  /// \p Word with those bits replaced by \p Bits, which has no others.
  Atom insertBits(Atom Word, Atom Bits, unsigned Shift, unsigned Width);
  /// Between a number and an Int whose low bits are the number's in memory.
  Atom toBits(Atom Value, const CType &Type);
  Atom fromBits(Atom Bits, const CType &Type);

private:
  struct Narrowing {
    /// What was narrowed, which has the same low Bits bits.
    Atom Source;
    unsigned Bits = 0;
    bool IsSigned = false;
  };

  Atom applyUnsigned64(Primitive Op, llvm::ArrayRef<Atom> Operands);
  Atom integerToReal(Atom Value, const CType &From, const CType &To);

  Builder &B;
  llvm::DenseMap<uint32_t, Narrowing> Narrowed;
};

} // namespace floey::cimport

#endif
