// Unary and binary operators, and assignments.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_OPERATOREMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_OPERATOREMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class OperatorEmitter : public Emitter {
public:
  using Emitter::Emitter;

  Value unary(const clang::UnaryOperator *E);
  Value binary(const clang::BinaryOperator *E);

private:
  void checkRounding(const clang::BinaryOperator *E);
  Value step(const clang::UnaryOperator *E);
  Value assign(const clang::BinaryOperator *E);
  Value compoundAssign(const clang::CompoundAssignOperator *E);
  Scalar advance(const Scalar &Pointer, QualType Type, Atom Steps);
  Scalar pointerArithmetic(clang::BinaryOperatorKind Op, const Scalar &Left,
                           QualType Type, const Scalar &Right);
  QualType pointee(QualType Pointer);
};

} // namespace floey::cimport

#endif
