// How values are spelled, when printed and in source.

#ifndef FLOEY_BASIC_VALUETEXT_H
#define FLOEY_BASIC_VALUETEXT_H

#include "llvm/ADT/StringRef.h"

#include <cstdint>
#include <string>

namespace floey {

/// The shortest text that reads back exactly, with an exponent below 1e-4 and
/// from 1e16 on: `1.0`, `-0.0`, `1e+16`, `1.5e-07`, `inf`, `-inf`, `nan`.
std::string formatReal(double Value);

/// A character literal, quotes included: `'A'`, `'\n'`, `'\''`. Other control
/// characters (below 0x20, and 0x7f) are `'\x1b'`; all else stands for itself.
std::string formatChar(uint32_t CodePoint);

/// A string literal, quotes included, that gives exactly \p Bytes.
std::string formatString(llvm::StringRef Bytes);

struct Utf8Character {
  /// If it is not valid, the one byte that it then stands for.
  uint32_t CodePoint;
  unsigned Length;
  bool IsValid;
};

/// The first character of \p Text, which is not empty.
Utf8Character decodeUtf8(llvm::StringRef Text);
void appendUtf8(std::string &Text, uint32_t CodePoint);

} // namespace floey

#endif
