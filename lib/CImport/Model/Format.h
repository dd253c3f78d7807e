// Takes the format of C's printf apart.

#ifndef FLOEY_LIB_CIMPORT_MODEL_FORMAT_H
#define FLOEY_LIB_CIMPORT_MODEL_FORMAT_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace floey::cimport {

/// Plain text, or one conversion.
struct Directive {
  /// 0 for text, in which `%%` stays as it is.
  char Conversion = 0;
  /// The text, or the conversion as Floey writes it: without a length.
  std::string Text;
  llvm::StringRef Flags;
  /// Each is empty, `*` or digits. A lone dot gives the precision `0`.
  llvm::StringRef Width, Precision;
  /// Empty, `hh`, `h`, `l`, `ll`, `j`, `z` or `t`.
  llvm::StringRef Length;

  bool takesReal() const {
    return llvm::StringRef("fFeEgGaA").contains(Conversion);
  }
  /// A letter for each argument that it takes: `*` or the conversion's.
  std::string arguments() const {
    std::string Letters((Width == "*" ? 1 : 0) + (Precision == "*" ? 1 : 0),
                        '*');
    return Conversion == 0 ? Letters : Letters + Conversion;
  }
};

/// The error names the first conversion that is not supported.
llvm::Expected<std::vector<Directive>> parseFormat(llvm::StringRef Format);

} // namespace floey::cimport

#endif
