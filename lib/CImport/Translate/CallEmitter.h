// Finds what a call refers to, and evaluates its arguments.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_CALLEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_CALLEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

/// Which function of the C library \p F would be.
std::string libraryName(const clang::FunctionDecl &F);

class CallEmitter : public Emitter {
public:
  using Emitter::Emitter;

  Value call(const clang::CallExpr *E);

private:
  const clang::FunctionDecl *findDefinition(const clang::CallExpr *E);
  llvm::SmallVector<Value> arguments(const clang::FunctionDecl &Definition,
                                     const clang::CallExpr *E);
  Value callDefinition(const clang::FunctionDecl &Definition,
                       const clang::CallExpr *E);
  Value refuseCall(const clang::CallExpr *E, const llvm::Twine &Message);
};

} // namespace floey::cimport

#endif
