// Pointers to functions and to labels. A call through a pointer goes to a
// dispatcher, which has a `case` on the functions whose address is taken.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_FUNCTIONPOINTEREMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_FUNCTIONPOINTEREMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class FunctionPointerEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// \p E has a function's type.
  Scalar function(const Expr *E);
  Scalar label(const clang::LabelDecl &Label);
  Value call(const clang::CallExpr *E);
  void emitDispatcher();

private:
  Value callTarget(const clang::FunctionDecl &Target,
                   llvm::ArrayRef<Argument> Given);
};

} // namespace floey::cimport

#endif
