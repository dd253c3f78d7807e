#include "floey/Basic/ValueText.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"

#include <array>
#include <charconv>
#include <cmath>

using namespace floey;

std::string floey::formatReal(double Value) {
  if (std::isnan(Value))
    return "nan";
  if (std::isinf(Value))
    return Value < 0 ? "-inf" : "inf";
  const double Size = std::fabs(Value);
  const bool IsFixed = Size == 0 || (Size >= 1e-4 && Size < 1e16);
  std::array<char, 40> Buffer{};
  char *End = std::to_chars(Buffer.data(), Buffer.data() + Buffer.size(), Value,
                            IsFixed ? std::chars_format::fixed
                                    : std::chars_format::scientific)
                  .ptr;
  std::string Text(Buffer.data(), End);
  if (IsFixed && Text.find('.') == std::string::npos)
    Text += ".0";
  return Text;
}

/// Appends a byte that is not part of a longer character.
static void appendEscaped(std::string &Text, unsigned char Byte, char Quote) {
  static constexpr llvm::StringRef Escaped("\n\t\r\0\\", 5);
  const auto Character = static_cast<char>(Byte);
  if (const size_t I = Escaped.find(Character); I != llvm::StringRef::npos)
    Text += {'\\', "ntr0\\"[I]};
  else if (Character == Quote)
    Text += {'\\', Quote};
  else if (llvm::isPrint(Character))
    Text += Character;
  else
    Text += "\\x" + llvm::utohexstr(Byte, /*LowerCase=*/true, /*Width=*/2);
}

std::string floey::formatChar(uint32_t CodePoint) {
  std::string Text = "'";
  if (CodePoint < 0x80)
    appendEscaped(Text, CodePoint, '\'');
  else
    appendUtf8(Text, CodePoint);
  return Text + "'";
}

std::string floey::formatString(llvm::StringRef Bytes) {
  std::string Text = "\"";
  while (!Bytes.empty()) {
    const unsigned Length = decodeUtf8(Bytes).Length;
    if (Length == 1)
      appendEscaped(Text, Bytes.front(), '"');
    else
      Text += Bytes.take_front(Length);
    Bytes = Bytes.drop_front(Length);
  }
  return Text + '"';
}

Utf8Character floey::decodeUtf8(llvm::StringRef Text) {
  const llvm::UTF8 *Next = Text.bytes_begin();
  llvm::UTF32 CodePoint = 0;
  if (llvm::convertUTF8Sequence(&Next, Text.bytes_end(), &CodePoint,
                                llvm::strictConversion) != llvm::conversionOK)
    return {*Text.bytes_begin(), 1, false};
  return {CodePoint, static_cast<unsigned>(Next - Text.bytes_begin()), true};
}

void floey::appendUtf8(std::string &Text, uint32_t CodePoint) {
  std::array<char, UNI_MAX_UTF8_BYTES_PER_CODE_POINT> Buffer{};
  char *End = Buffer.data();
  llvm::ConvertCodePointToUTF8(CodePoint, End);
  Text.append(Buffer.data(), End);
}
