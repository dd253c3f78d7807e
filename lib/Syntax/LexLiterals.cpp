// Numbers, characters and strings.

#include "LexerImpl.h"
#include "floey/Basic/ValueText.h"

#include <bit>
#include <cmath>
#include <cstdlib>

using namespace floey;
using namespace floey::syntax;
using llvm::StringRef;

uint64_t Lexer::readInteger(StringRef Digits, unsigned Radix) {
  constexpr uint64_t LeastMagnitude = uint64_t{1} << 63;
  uint64_t Value = 0;
  if (Digits.getAsInteger(Radix, Value) ||
      (Radix == 10 && Value > LeastMagnitude)) {
    Diags.report(Current.loc(), Diag::IntegerTooLarge) << from(Current.loc());
    return 1;
  }
  Current.NeedsMinus = Radix == 10 && Value == LeastMagnitude;
  return Value;
}

uint64_t Lexer::readReal(StringRef Text) {
  std::string Plain;
  for (const char C : Text) {
    // Only a typeset minus sign is not ASCII.
    if (llvm::isASCII(C))
      Plain += C;
    else if (Plain.back() != '-')
      Plain += '-';
  }
  const double Value = std::strtod(Plain.c_str(), nullptr);
  const bool IsZeroText =
      Plain.find_first_of("123456789") >= Plain.find_first_of("eE");
  if (std::isinf(Value) || (Value == 0 && !IsZeroText))
    Diags.report(Current.loc(), Diag::RealOutOfRange)
        << (Value == 0 ? "small" : "large") << formatReal(Value)
        << from(Current.loc());
  return std::bit_cast<uint64_t>(Value);
}

/// Says whether there was either.
bool Lexer::skipFractionAndExponent() {
  const bool HasFraction = peek() == '.' && llvm::isDigit(peek(1));
  if (HasFraction)
    Rest = Rest.drop_front().drop_while(llvm::isDigit);
  if (peek() != 'e' && peek() != 'E')
    return HasFraction;
  const StringRef BeforeExponent = Rest;
  skip();
  if (!consume("+"))
    consume("-");
  const bool HasExponent = llvm::isDigit(peek());
  Rest = HasExponent ? Rest.drop_while(llvm::isDigit) : BeforeExponent;
  return HasFraction || HasExponent;
}

Tok Lexer::lexNumber() {
  const bool IsHex =
      Rest.starts_with_insensitive("0x") && llvm::isHexDigit(peek(2));
  if (IsHex)
    skip(2);
  const StringRef Start = Rest;
  Rest = Rest.drop_while(IsHex ? llvm::isHexDigit : llvm::isDigit);
  const bool IsReal = !IsHex && skipFractionAndExponent();
  const StringRef Text = Start.drop_back(Rest.size());
  Current.Value = Result.Numbers.size();
  Result.Numbers.push_back(IsReal ? readReal(Text)
                                  : readInteger(Text, IsHex ? 16 : 10));

  const StringRef Suffix = Rest.take_while(isNameCharacter);
  // `7mod 2` and `case 1of` are two tokens each.
  if (Suffix.empty() || isReserved(Names.intern(Suffix)))
    return IsReal ? Tok::Real : Tok::Int;
  const SourceLoc SuffixLoc = here();
  skip(Suffix.size());
  Diags.report(SuffixLoc, Diag::InvalidSuffix) << Suffix << from(SuffixLoc);
  return Tok::Invalid;
}

/// Nothing that may follow a dot starts with a digit.
Tok Lexer::lexBareFraction() {
  const SourceLoc Begin = here();
  skip();
  Rest = Rest.drop_while(llvm::isDigit);
  const StringRef Text = Diags.sources().text(from(Begin));
  Diags.report(Begin, Diag::WrongSymbol)
      << "this number" << "0" + Text << Text << FixIt{{Begin, Begin}, "0"};
  return Tok::Invalid;
}

/// Appends what follows a backslash, or reports it and gives false.
bool Lexer::lexEscape(std::string &Bytes, bool IsString) {
  static constexpr StringRef Simple = "ntr0\\'\"";
  const SourceLoc Begin = here();
  skip();
  if (const size_t I = Simple.find(peek()); I != StringRef::npos) {
    Bytes += "\n\t\r\0\\'\""[I];
    skip();
    return true;
  }
  if (peek() == 'x' && llvm::isHexDigit(peek(1)) && llvm::isHexDigit(peek(2))) {
    const uint8_t Byte = llvm::hexFromNibbles(peek(1), peek(2));
    if (IsString)
      Bytes += static_cast<char>(Byte);
    else
      appendUtf8(Bytes, Byte);
    skip(3);
    return true;
  }
  const StringRef Digits =
      consume("u{") ? Rest.take_while(llvm::isHexDigit) : StringRef();
  skip(Digits.size());
  if (Digits.empty() || !consume("}")) {
    Diags.report(Begin, Diag::UnknownEscape) << from(Begin);
    return false;
  }
  uint32_t CodePoint = 0;
  if (Digits.getAsInteger(16, CodePoint) || CodePoint > 0x10FFFF ||
      (CodePoint >= 0xD800 && CodePoint <= 0xDFFF)) {
    Diags.report(Begin, Diag::InvalidCodePoint) << from(Begin);
    return false;
  }
  appendUtf8(Bytes, CodePoint);
  return true;
}

/// Appends one character or escape, or reports it and gives false.
bool Lexer::lexElement(std::string &Bytes, bool IsString) {
  if (peek() == '\\')
    return lexEscape(Bytes, IsString);
  const Utf8Character C = decodeUtf8(Rest);
  if (!C.IsValid) {
    reportInvalidByte();
    Rest = Rest.drop_until([](char Byte) { return llvm::isASCII(Byte); });
    return false;
  }
  Bytes += Rest.take_front(C.Length);
  skip(C.Length);
  return true;
}

Tok Lexer::lexQuoted(char Quote) {
  const bool IsString = Quote == '"';
  std::string Bytes;
  bool IsValid = true;
  skip();
  while (!Rest.empty() && peek() != Quote && peek() != '\n')
    IsValid &= lexElement(Bytes, IsString);
  if (!consume({&Quote, 1})) {
    const StringRef Line = Diags.sources().text(from(Current.loc()));
    if (const size_t At = Line.rfind(IsString ? "\u201D" : "\u2019");
        At != StringRef::npos) {
      const Utf8Character C = decodeUtf8(Line.drop_front(At));
      const auto Begin = static_cast<uint32_t>(Current.loc().Offset + At);
      const SourceRange Range = {{Begin},
                                 {static_cast<uint32_t>(Begin + C.Length)}};
      Diags.report(Range.Begin, Diag::TypographicQuote)
          << describeCharacter(C.CodePoint) << StringRef(&Quote, 1)
          << FixIt{Range, std::string(1, Quote)};
      return Tok::Invalid;
    }
    Diags.report(Current.loc(), Diag::UnterminatedLiteral)
        << (IsString ? "'\"'" : "\"'\"");
    return Tok::Invalid;
  }
  if (!IsValid)
    return Tok::Invalid;
  if (IsString) {
    Current.Value = Names.intern(Bytes);
    return Tok::String;
  }
  if (Bytes.empty() || decodeUtf8(Bytes).Length != Bytes.size()) {
    Diags.report(Current.loc(), Diag::CharacterLength) << from(Current.loc());
    return Tok::Invalid;
  }
  Current.Value = decodeUtf8(Bytes).CodePoint;
  return Tok::Char;
}

/// Skips as far as the closing quote, so that a pair is one error.
Tok Lexer::lexTypographicQuote(uint32_t CodePoint) {
  auto IsDouble = [](uint32_t C) {
    return (C >= 0x201C && C <= 0x201F) || C == 0xAB || C == 0xBB ||
           C == 0x2033 || C == '"';
  };
  auto IsSingle = [](uint32_t C) {
    return (C >= 0x2018 && C <= 0x201B) || C == 0xB4 || C == 0x2032 ||
           C == '\'';
  };
  const char *Plain = IsDouble(CodePoint) ? "\"" : "'";
  skip(decodeUtf8(Rest).Length);
  DiagnosticBuilder Report =
      Diags.report(Current.loc(), Diag::TypographicQuote);
  Report << describeCharacter(CodePoint) << Plain
         << FixIt{from(Current.loc()), Plain};

  const StringRef AfterOpening = Rest;
  while (!Rest.empty() && peek() != '\n') {
    const SourceLoc Begin = here();
    const Utf8Character C = decodeUtf8(Rest);
    skip(C.Length);
    if (IsDouble(CodePoint) ? IsDouble(C.CodePoint) : IsSingle(C.CodePoint)) {
      Report << FixIt{from(Begin), Plain};
      return Tok::Invalid;
    }
  }
  Rest = AfterOpening;
  return Tok::Invalid;
}
