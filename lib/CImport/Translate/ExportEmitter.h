// The parameters of a function that C code outside the translation calls.
//
// A buffer is an allocated pointer to the array that is lent. Its handle is its
// address in C, so null is null, pointers compare as they did, and `free` is an
// error. A buffer that is demoted is copied into checked memory, and back.
//
// While the function is translated, those addresses are further parameters,
// after all the others. defineAddresses() in Exports.h takes them out again.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_EXPORTEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_EXPORTEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class ExportEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// One value for each parameter, of its own type.
  std::vector<Value> receiveParameters();
  /// Stores in the caller's buffers what has changed in their copies.
  void copyBack();

private:
  struct Loan {
    const clang::ParmVarDecl *Parameter;
    const ExportedParameter *Passed;
    Object *Stored;
    Atom Array;
    /// In elements, and then as addresses in C.
    Atom Count, Start, End;
    /// The pointer to its copy, if it is demoted.
    VarId Copy = NoId;

    bool isText() const { return Passed->Is == ExportedParameter::Text; }
    bool canShareCopy() const { return Copy != NoId && !isText(); }
  };

  void setSignature();
  Value receiveNumber(const clang::ParmVarDecl &Parameter, const CType &Passed);
  void receiveBuffer(const clang::ParmVarDecl &Parameter,
                     const ExportedParameter &Passed);
  void demoteLookalikes();
  void makeCopies();
  void copyIn(const Loan &L);
  void checkOverlap(const Loan &First, const Loan &Second);
  /// An Int that is negative unless \p Inner lies in \p Outer.
  Atom containment(const Loan &Outer, const Loan &Inner);
  LValue copiedElement(const Loan &L, Atom Index);
  Scalar pointerTo(const Loan &L);

  std::vector<Loan> Loans;
};

} // namespace floey::cimport

#endif
