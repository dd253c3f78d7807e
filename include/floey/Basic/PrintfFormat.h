// Splits the format of `printf` or `eprintf` into text and conversions.

#ifndef FLOEY_BASIC_PRINTFFORMAT_H
#define FLOEY_BASIC_PRINTFFORMAT_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <vector>

namespace floey {

struct FormatPiece {
  static constexpr int Absent = -1;
  /// `*`: an Int argument that comes before the value, the width's first.
  static constexpr int FromArgument = -2;

  /// One of `diuoxXcfFeEgGaAs`, or 0 for plain text.
  char Conversion = 0;
  /// The text to write (`%` for `%%`), or the whole conversion: `%-8.3f`.
  llvm::StringRef Text;
  /// Any of `-+ #0`.
  llvm::StringRef Flags;
  int Width = Absent;
  int Precision = Absent;

  bool isText() const { return Conversion == 0; }
  /// A signature letter, as in Primitives.def, for each argument that it takes:
  /// `i` for an Int, `r` for a Real, `s` for a string literal.
  std::string arguments() const;
};

/// The pieces point into \p Format. The error says what is wrong with it.
llvm::Expected<std::vector<FormatPiece>>
parsePrintfFormat(llvm::StringRef Format);

} // namespace floey

#endif
