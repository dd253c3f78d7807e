// The sizes of arrays, which in a variably modified type are expressions.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_ARRAYSIZEEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_ARRAYSIZEEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

/// Whether \p S or a part of it names a variably modified type.
bool evaluatesType(const clang::Stmt *S);

class ArraySizeEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// As in Clang, a size is evaluated only where the text first has it, also if
  /// declarators share it, as in `typeof(int[n++]) a, b`.
  void computeArraySizes(QualType Type);
  /// How many innermost elements \p Type has.
  Atom elementCount(QualType Type);
  Value sizeOf(const clang::UnaryExprOrTypeTraitExpr *E);

private:
  /// The dimensions of variable-length arrays, by their expressions.
  llvm::DenseMap<const Expr *, VarId> ArraySizes;
};

} // namespace floey::cimport

#endif
