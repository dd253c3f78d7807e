// Finds what an lvalue denotes, and reads it.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_LVALUEEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_LVALUEEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class LValueEmitter : public Emitter {
public:
  using Emitter::Emitter;

  LValue emitLValue(const Expr *E);
  Value read(const Expr *E);

private:
  LValue supportedLValue(const Expr *E);
  LValue subscript(const clang::ArraySubscriptExpr *E);
  LValue member(const clang::MemberExpr *E);
  LValue compoundLiteral(const clang::CompoundLiteralExpr *E);
};

} // namespace floey::cimport

#endif
