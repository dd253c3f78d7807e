// Cuts a source file into tokens.

#ifndef FLOEY_SYNTAX_LEXER_H
#define FLOEY_SYNTAX_LEXER_H

#include "floey/Basic/Diagnostics.h"
#include "floey/Syntax/Names.h"

namespace floey::syntax {

enum class Tok : uint8_t {
#define FLOEY_TOKEN(Id, Spelling) Id,
#include "floey/Syntax/TokenKinds.def"
  Lower, ///< Also `_`.
  Upper,
  Int,
  Real,
  Char,
  String,
  Invalid, ///< Has been reported.
  End,
};

/// Empty for a kind with no one spelling.
llvm::StringRef spelling(Tok Kind);

inline bool isReservedWord(Tok Kind) { return Kind <= Tok::Then; }
inline bool opensGroup(Tok Kind) {
  return Kind == Tok::LeftParen || Kind == Tok::LeftBracket ||
         Kind == Tok::LeftBrace;
}
inline bool closesGroup(Tok Kind) {
  return Kind == Tok::RightParen || Kind == Tok::RightBracket ||
         Kind == Tok::RightBrace;
}
inline bool startsDefinition(Tok Kind) {
  return Kind == Tok::Fun || Kind == Tok::Def || Kind == Tok::Data ||
         Kind == Tok::Array || Kind == Tok::Const || Kind == Tok::Export ||
         Kind == Tok::Extern;
}

struct Token {
  Tok Kind = Tok::End;
  bool StartsLine = false;
  /// The lexer reported what comes just before, which may have hidden tokens.
  bool FollowsError = false;
  /// The decimal 2^63, which only a minus sign makes valid.
  bool NeedsMinus = false;
  SourceRange Range;
  /// The Symbol of a word or of a string's bytes, a character's code point, or
  /// an index into TokenList::Numbers.
  uint32_t Value = 0;

  SourceLoc loc() const { return Range.Begin; }
};

struct TokenList {
  /// The last is End.
  std::vector<Token> Tokens;
  /// The bits of each Int and Real.
  std::vector<uint64_t> Numbers;
  std::vector<SourceRange> Comments;
  /// Where those start that are line directives.
  std::vector<SourceLoc> LineDirectives;
};

TokenList tokenize(const SourceFile &File, NameTable &Names,
                   DiagnosticEngine &Diags);

} // namespace floey::syntax

#endif
