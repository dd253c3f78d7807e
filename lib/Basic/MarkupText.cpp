#include "floey/Basic/MarkupText.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"

using namespace llvm;

static bool isForbidden(UTF32 C) {
  bool IsControl = C < 0x20 || (C >= 0x7F && C <= 0x9F);
  bool IsNoncharacter = (C >= 0xFDD0 && C <= 0xFDEF) || (C & 0xFFFE) == 0xFFFE;
  return (IsControl && C != '\t' && C != '\n') || IsNoncharacter;
}

std::string floey::escapeForbiddenCharacters(StringRef Bytes) {
  std::string Text;
  for (const UTF8 *At = Bytes.bytes_begin(); At != Bytes.bytes_end();) {
    const UTF8 *Next = At;
    UTF32 C = 0;
    if (convertUTF8Sequence(&Next, Bytes.bytes_end(), &C, strictConversion) !=
        conversionOK) {
      Text += "\\x" + utohexstr(*At++);
      continue;
    }
    if (isForbidden(C))
      Text += "\\u{" + utohexstr(C) + "}";
    else
      Text.append(At, Next);
    At = Next;
  }
  return Text;
}
