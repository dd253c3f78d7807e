// The lexer's state, shared by Lexer.cpp and LexLiterals.cpp.

#ifndef FLOEY_LIB_SYNTAX_LEXERIMPL_H
#define FLOEY_LIB_SYNTAX_LEXERIMPL_H

#include "floey/Basic/DiagnosticKinds.h"
#include "floey/Syntax/Lexer.h"

#include "llvm/ADT/StringExtras.h"

#include <optional>

namespace floey::syntax {

inline bool isNameCharacter(char C) {
  return llvm::isAlnum(C) || C == '_' || C == '\'';
}

constexpr size_t NumReservedWords = static_cast<size_t>(Tok::Then) + 1;

inline bool isReserved(Symbol Word) {
  return Word != Wildcard && Word <= NumReservedWords;
}

class Lexer {
public:
  Lexer(const SourceFile &File, NameTable &Names, DiagnosticEngine &Diags)
      : File(File), Rest(File.Text), Names(Names), Diags(Diags) {}

  TokenList run();

private:
  /// The byte \p Ahead of the position; 0 past the end.
  char peek(size_t Ahead = 0) const {
    return Ahead < Rest.size() ? Rest[Ahead] : '\0';
  }
  void skip(size_t Bytes = 1) { Rest = Rest.substr(Bytes); }
  SourceLoc here() const {
    return {static_cast<uint32_t>(File.Start.Offset + File.Text.size() -
                                  Rest.size())};
  }
  SourceRange from(SourceLoc Begin) const { return {Begin, here()}; }
  /// Takes the ASCII \p Text, in which a typeset dash may stand for `-`.
  bool consume(llvm::StringRef Text);
  void skipLine() { skip(Rest.find('\n')); }

  bool skipSpace();
  bool skipComment();
  void skipBlockComment(SourceLoc Begin);
  void readLineDirective(SourceRange Comment);
  bool skipForeignComment();

  Tok lexToken();
  Tok lexWord();
  std::optional<Tok> lexSymbol();
  Tok lexStray();

  Tok lexNumber();
  Tok lexBareFraction();
  bool skipFractionAndExponent();
  uint64_t readInteger(llvm::StringRef Digits, unsigned Radix);
  uint64_t readReal(llvm::StringRef Text);
  Tok lexQuoted(char Quote);
  bool lexElement(std::string &Bytes, bool IsString);
  bool lexEscape(std::string &Bytes, bool IsString);
  Tok lexTypographicQuote(uint32_t CodePoint);
  void reportInvalidByte();

  const SourceFile &File;
  llvm::StringRef Rest;
  NameTable &Names;
  DiagnosticEngine &Diags;
  TokenList Result;
  Token Current;
};

/// `'é' (U+00E9)`.
std::string describeCharacter(uint32_t CodePoint);

} // namespace floey::syntax

#endif
