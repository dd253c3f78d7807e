// The values of expressions.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_EXPREMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_EXPREMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class ExprEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// Of a struct with arrays it gives the address, so a later store may show.
  Value emitValue(const Expr *E);
  /// A value that no later store changes.
  Value snapshot(const Expr *E);
  Value copyToTemporary(const Expr *E, const Value &Struct);
  /// For the side effects.
  void emitIgnored(const Expr *E);
  bool isIgnored(const Expr *E) const { return E == Ignored; }
  void refuseType(const Expr *E);
  Value refuseExpression(const Expr *E);

  llvm::DenseMap<const clang::OpaqueValueExpr *, Value> SharedValues;

private:
  void evaluate(const Expr *E);
  Value supportedValue(const Expr *E);
  bool clearsTopBits(const clang::BinaryOperator *And);
  Value castValue(const clang::CastExpr *E);

  const Expr *Ignored = nullptr;
};

} // namespace floey::cimport

#endif
