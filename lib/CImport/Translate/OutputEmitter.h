// printf and the other functions that write to a stream.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_OUTPUTEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_OUTPUTEMITTER_H

#include "Model/Format.h"
#include "Translate/Emitter.h"

namespace floey::cimport {

class OutputEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// Gives nothing unless \p Name is such a function.
  std::optional<Atom> callOutput(llvm::StringRef Name,
                                 const clang::CallExpr *E);
  void printFailedAssertion(const clang::CallExpr *E);

private:
  /// An argument of printf, evaluated.
  struct Printed {
    /// Set for a string literal, which then has no Operand.
    std::optional<std::string> Literal;
    Scalar Operand;
    const CType *Type = nullptr;
  };
  Atom orFailure(Atom Result, Atom Signs);
  Atom unlessFailed(const Scalar &To, Atom Count, Atom Result);
  void flush(const Scalar &Which);
  Printed printed(const Expr *E, bool AsText);
  Atom printFormat(const Scalar &To, const Expr *Format,
                   llvm::ArrayRef<const Expr *> Arguments);
  /// Gives the number of bytes, or -1.
  Atom print(const Scalar &To, llvm::ArrayRef<Directive> Directives,
             llvm::ArrayRef<Printed> Arguments);
  Atom print(const Scalar &To, llvm::StringRef Format,
             llvm::ArrayRef<Printed> Arguments);
  Atom printTo(RegionId To, llvm::ArrayRef<Directive> Directives,
               llvm::ArrayRef<Printed> Arguments);
  Atom printOperand(const Directive &D, const Printed &Argument);
  Atom printArray(RegionId To, const Directive &D, llvm::ArrayRef<Atom> Sizes,
                  const Scalar &Text);
};

} // namespace floey::cimport

#endif
