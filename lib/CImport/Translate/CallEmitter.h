// Finds what a call refers to, and evaluates its arguments.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_CALLEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_CALLEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

/// Which function of the C library \p F would be.
std::string libraryName(const clang::FunctionDecl &F);
/// For a function that neither the program nor the library has.
std::string whyNotCallable(const clang::FunctionDecl &F);

class CallEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// \p CastTo is the type that the result is made a pointer to, if any.
  Value call(const clang::CallExpr *E, const CType *CastTo = nullptr);
  llvm::SmallVector<Argument> arguments(const clang::CallExpr *E);
  Value callDefinition(const clang::FunctionDecl &Definition,
                       const LibraryCall &Call);

private:
  const clang::FunctionDecl *findDefinition(const clang::CallExpr *E);
};

} // namespace floey::cimport

#endif
