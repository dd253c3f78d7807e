// How C code passes the arguments of a function that --function names.

#ifndef FLOEY_LIB_CIMPORT_EXPORTSIGNATURE_H
#define FLOEY_LIB_CIMPORT_EXPORTSIGNATURE_H

#include "SourceDiagnostic.h"
#include "TypeTable.h"

#include "floey/IR/CDimension.h"

#include "llvm/Support/Error.h"

namespace floey::cimport {

struct ExportedParameter {
  enum Kind : uint8_t {
    Refused,
    Number,
    /// An array of numbers.
    Buffer,
    /// A String, which the function sees with a NUL after it.
    Text,
  };

  Kind Is = Refused;
  /// Of the number as it is passed, or of an element.
  const CType *Type = nullptr;
  bool IsConst = false;
  /// Of a buffer that is a bare pointer: its one dimension.
  CDimensionList Length;

  bool isLent() const { return Is == Buffer || Is == Text; }
};

struct ExportSignature {
  /// Whether it is the function's own. Else each number has 64 bits, and a
  /// length follows each pointer.
  bool IsKept = false;
  bool ReturnsBool = false;
  std::vector<ExportedParameter> Parameters;
};

/// \p Lengths is what follows the name in --function, and the error is a
/// mistake in it. Refuses what cannot be passed, and warns if the function's
/// type changes.
llvm::Expected<ExportSignature>
makeSignature(const clang::FunctionDecl &Definition, llvm::StringRef Lengths,
              bool IsKept, TypeTable &Types, DiagnosticList &Diagnostics);

} // namespace floey::cimport

#endif
