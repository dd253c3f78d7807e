// Finds what a call refers to, and evaluates its arguments.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_CALLEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_CALLEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class CallEmitter : public Emitter {
public:
  using Emitter::Emitter;

  Value call(const clang::CallExpr *E);

private:
  Value callDefinition(const clang::FunctionDecl &Definition,
                       const clang::CallExpr *E);
  Value refuseCall(const clang::CallExpr *E, const llvm::Twine &Message);
};

} // namespace floey::cimport

#endif
