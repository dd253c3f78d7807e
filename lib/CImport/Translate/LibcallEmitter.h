// The functions of the C library. Each is a built-in of Floey, C text from
// Library/ or an entry of Runtime/Libc.def, in that order of choice.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_LIBCALLEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_LIBCALLEMITTER_H

#include "Translate/Emitter.h"

#include "floey/IR/CheckedMemory.h"

namespace floey::cimport {

class LibcallEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// For the calls whose arguments are not simply evaluated. Writes no code and
  /// gives nothing for any other.
  std::optional<Value> callBySyntax(llvm::StringRef Name,
                                    const clang::CallExpr *E);
  /// Gives nothing unless the library has the function.
  std::optional<Value> callLibrary(const LibraryCall &Call);
  bool isInLibrary(llvm::StringRef Name);
  void exit(Atom Status);

private:
  bool copyScalar(const clang::CallExpr *E);
  std::optional<Value> callBuiltIn(const LibraryCall &Call);
  std::optional<Value> callMath(const LibraryCall &Call);
  const clang::FunctionDecl *findText(const LibraryCall &Call);
  Value callLibc(const LibcFunction &Entry, const LibraryCall &Call);
};

} // namespace floey::cimport

#endif
