// The functions of the C library that become built-ins. LibraryText.cpp has
// those that are written in C.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_LIBCALLEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_LIBCALLEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class LibcallEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// Gives nothing unless \p Name is such a function.
  std::optional<Value> callLibrary(llvm::StringRef Name,
                                   const clang::CallExpr *E);
  Scalar argument(const clang::CallExpr *E, unsigned Index, QualType Type);
  Value result(const clang::CallExpr *E, const Scalar &S, QualType Type);
  Scalar streamPointer(Stream Which);

private:
  std::optional<Value> callMath(llvm::StringRef Name, const clang::CallExpr *E);
  Atom readByte(const Scalar &From);
};

} // namespace floey::cimport

#endif
