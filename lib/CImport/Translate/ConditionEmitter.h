// Comparisons, and the expressions that branch.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_CONDITIONEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_CONDITIONEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class ConditionEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// A Bool.
  Atom test(const Expr *E);
  void condition(const Expr *E, BlockId IfTrue, BlockId IfFalse);
  void ifElse(const Expr *Condition, llvm::function_ref<void()> Then,
              llvm::function_ref<void()> Else);
  Value logical(const Expr *E);
  Value conditional(const clang::AbstractConditionalOperator *E);
};

} // namespace floey::cimport

#endif
