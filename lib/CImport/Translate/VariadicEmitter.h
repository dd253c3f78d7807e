// The further arguments of a variadic function lie in checked memory, each in
// one or more slots of 8 bytes. A `va_list` points to the next.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_VARIADICEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_VARIADICEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class VariadicEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// A pointer to the slots, for the call at \p Key.
  Scalar pack(const void *Key, llvm::ArrayRef<Argument> Further);
  /// Gives nothing unless \p Name is `va_start`, `va_copy` or `va_end`.
  std::optional<Value> callMacro(llvm::StringRef Name,
                                 const clang::CallExpr *E);
  Value next(const clang::VAArgExpr *E);
  /// Where the `va_list` that a call was given points.
  Scalar slotsOf(const Argument &List);

  /// What the current function was given.
  std::optional<Scalar> Given;

private:
  LValue cursor(const Expr *List);
  LValue cursorIn(const LValue &List);
  const CType &slotType(const CType *Type);
};

} // namespace floey::cimport

#endif
