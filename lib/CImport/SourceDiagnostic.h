// An error or a warning at a position in a C file.

#ifndef FLOEY_LIB_CIMPORT_SOURCEDIAGNOSTIC_H
#define FLOEY_LIB_CIMPORT_SOURCEDIAGNOSTIC_H

#include "clang/AST/DeclBase.h"

namespace floey::cimport {

struct SourceDiagnostic {
  const clang::ASTContext *Unit = nullptr;
  /// The raw encoding of a SourceLocation.
  uint64_t Position = 0;
  std::string Message;
  bool IsWarning = false;

  static SourceDiagnostic error(const clang::Decl &At,
                                const llvm::Twine &Message) {
    return {&At.getASTContext(), At.getLocation().getRawEncoding(),
            Message.str()};
  }
  static SourceDiagnostic warning(const clang::Decl &At,
                                  const llvm::Twine &Message) {
    SourceDiagnostic Result = error(At, Message);
    Result.IsWarning = true;
    return Result;
  }
};

using DiagnosticList = std::vector<SourceDiagnostic>;

} // namespace floey::cimport

#endif
