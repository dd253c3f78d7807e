// The calls of printf that Floey's own can make: with a literal format, numbers
// and literal strings, to a standard stream. They need no checked memory.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_OUTPUTEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_OUTPUTEMITTER_H

#include "Translate/Emitter.h"

#include "Model/Format.h"

namespace floey::cimport {

/// Also the value of its `FILE *`.
enum class Stream : uint8_t { In = 1, Out, Error };

class OutputEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// The standard stream that \p E names.
  std::optional<Stream> streamOf(const Expr *E);
  /// Writes no code and gives nothing unless \p E is such a call.
  std::optional<Atom> callOutput(llvm::StringRef Name,
                                 const clang::CallExpr *E);
  bool printFailedAssertion(const clang::CallExpr *E);

private:
  std::optional<Atom> print(Stream To, llvm::StringRef Format,
                            llvm::ArrayRef<const Expr *> Given);
  bool fits(char Conversion, const Expr *Given);
  Atom operand(const Directive &D, const Expr *Given);
};

} // namespace floey::cimport

#endif
