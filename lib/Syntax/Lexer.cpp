// White space, comments, words and symbols.

#include "LexerImpl.h"
#include "floey/Basic/Limits.h"
#include "floey/Basic/ValueText.h"

#include "llvm/Support/Unicode.h"

#include <array>

using namespace floey;
using namespace floey::syntax;
using llvm::StringRef;

static constexpr std::array Spellings = {
#define FLOEY_TOKEN(Id, Spelling) StringRef(Spelling),
#include "floey/Syntax/TokenKinds.def"
};

constexpr StringRef MinusSign = "\xE2\x88\x92", EnDash = "\xE2\x80\x93",
                    EmDash = "\xE2\x80\x94", LeftArrow = "\xE2\x86\x90",
                    RightArrow = "\xE2\x86\x92";

StringRef syntax::spelling(Tok Kind) {
  return Kind < Tok::Lower ? Spellings[static_cast<size_t>(Kind)] : "";
}

NameTable::NameTable() {
  intern("_");
  for (size_t I = 0; I < NumReservedWords; ++I)
    intern(Spellings[I]);
}

std::string syntax::describeCharacter(uint32_t CodePoint) {
  std::string Number =
      "U+" + llvm::utohexstr(CodePoint, false, CodePoint > 0xFFFF ? 6 : 4);
  if (!llvm::sys::unicode::isPrintable(static_cast<int>(CodePoint)))
    return Number;
  std::string Text = "'";
  appendUtf8(Text, CodePoint);
  return Text + (CodePoint < 0x80 ? "'" : "' (" + Number + ")");
}

/// No-break, typeset and zero-width spaces, and a stray byte-order mark.
static bool isUnicodeSpace(uint32_t C) {
  return C == 0xA0 || (C >= 0x2000 && C <= 0x200B) || C == 0x202F ||
         C == 0x205F || C == 0x2060 || C == 0x3000 || C == 0xFEFF;
}

static bool isTypographicQuote(uint32_t C) {
  return (C >= 0x2018 && C <= 0x201F) || C == 0xAB || C == 0xBB || C == 0xB4 ||
         C == 0x2032 || C == 0x2033;
}

bool Lexer::consume(StringRef Text) {
  StringRef Ahead = Rest;
  for (const char C : Text) {
    if (Ahead.starts_with(C))
      Ahead = Ahead.drop_front();
    else if (C != '-' ||
             !(Ahead.consume_front(MinusSign) || Ahead.consume_front(EnDash)))
      return false;
  }
  Rest = Ahead;
  return true;
}

bool Lexer::skipSpace() {
  // Some DOS editors end a file with Ctrl-Z.
  if (llvm::isSpace(peek()) || Rest == "\x1A") {
    Current.StartsLine |= peek() == '\n';
    skip();
    return true;
  }
  if (llvm::isASCII(peek()))
    return false;
  const Utf8Character C = decodeUtf8(Rest);
  if (!C.IsValid || !isUnicodeSpace(C.CodePoint))
    return false;
  skip(C.Length);
  return true;
}

bool Lexer::skipComment() {
  const SourceLoc Begin = here();
  if (consume("--") || Rest.consume_front(EmDash))
    skipLine();
  else if (consume("{-"))
    skipBlockComment(Begin);
  else
    return skipForeignComment();
  Result.Comments.push_back(from(Begin));
  readLineDirective(from(Begin));
  return true;
}

void Lexer::skipBlockComment(SourceLoc Begin) {
  for (unsigned Depth = 1; Depth != 0;) {
    if (consume("-}")) {
      --Depth;
    } else if (consume("{-")) {
      ++Depth;
    } else if (Rest.empty()) {
      Diags.report(Begin, Diag::UnterminatedComment);
      Result.Tokens.push_back({.Kind = Tok::Invalid, .Range = from(Begin)});
      return;
    } else {
      Current.StartsLine |= peek() == '\n';
      skip();
    }
  }
}

/// `{-# line 12 "prog.c" #-}`. In the name, `\\` and `\"` are escapes.
void Lexer::readLineDirective(SourceRange Comment) {
  StringRef Text = Diags.sources().text(Comment);
  auto SkipBlanks = [&] {
    const size_t Before = Text.size();
    Text = Text.ltrim(" \t");
    return Text.size() != Before;
  };
  unsigned Line = 0;
  if (!Text.consume_front("{-#") || !SkipBlanks() ||
      !Text.consume_front("line") || !SkipBlanks() ||
      Text.consumeInteger(10, Line) || Line == 0 || Line > INT32_MAX ||
      !SkipBlanks() || !Text.consume_front("\""))
    return;
  std::string Name;
  for (; !Text.empty() && Text[0] != '"' && Text[0] != '\n' && Text[0] != 0;
       Text = Text.drop_front()) {
    if (Text.starts_with("\\\\") || Text.starts_with("\\\""))
      Text = Text.drop_front();
    Name += Text.front();
  }
  if (!Name.empty() && Text.consume_front("\"") && SkipBlanks() &&
      Text == "#-}") {
    Diags.sources().addLineDirective(Comment.Begin, Line, std::move(Name));
    Result.LineDirectives.push_back(Comment.Begin);
  }
}

bool Lexer::skipForeignComment() {
  const SourceLoc Begin = here();
  if (consume("//")) {
    Diags.report(Begin, Diag::ForeignComment)
        << "//" << "--" << FixIt{from(Begin), "--"};
    skipLine();
  } else if (consume("/*")) {
    Diags.report(Begin, Diag::ForeignComment)
        << "/*" << "{- ... -}" << FixIt{from(Begin), "{-"};
    skip(Rest.find("*/"));
    consume("*/");
  } else if (consume("#")) {
    Diags.report(Begin, Diag::Preprocessor);
    skipLine();
  } else {
    return false;
  }
  Current.FollowsError = true;
  return true;
}

Tok Lexer::lexWord() {
  size_t Length = 1;
  while (isNameCharacter(peek(Length)))
    ++Length;
  const StringRef Word = Rest.take_front(Length);
  skip(Length);
  Current.Value = Names.intern(Word);
  if (isReserved(Current.Value))
    return static_cast<Tok>(Current.Value - 1);
  return llvm::isUpper(Word.front()) ? Tok::Upper : Tok::Lower;
}

std::optional<Tok> Lexer::lexSymbol() {
  // For each first character, the symbols that start so, the longest first.
  static const auto Candidates = [] {
    std::array<llvm::SmallVector<Tok, 4>, 128> Table;
    for (const size_t Length : {2, 1})
      for (size_t I = NumReservedWords; I < Spellings.size(); ++I)
        if (Spellings[I].size() == Length)
          Table[*Spellings[I].bytes_begin()].push_back(static_cast<Tok>(I));
    return Table;
  }();

  const bool IsAscii = llvm::isASCII(peek());
  for (const Tok Kind : Candidates[IsAscii ? *Rest.bytes_begin() : '-'])
    if (consume(spelling(Kind)))
      return Kind;
  if (Rest.consume_front(LeftArrow))
    return Tok::LeftArrow;
  if (Rest.consume_front(RightArrow))
    return Tok::RightArrow;
  return std::nullopt;
}

void Lexer::reportInvalidByte() {
  Diags.report(here(), Diag::InvalidUtf8)
      << llvm::utohexstr(*Rest.bytes_begin());
}

/// Reports a character that starts no token.
Tok Lexer::lexStray() {
  const Utf8Character C = decodeUtf8(Rest);
  // Either shows that the whole file is no source, so one error serves.
  if (C.CodePoint == 0 || C.CodePoint == '@') {
    Diags.report(here(), C.CodePoint == 0 ? Diag::NullByte : Diag::LoweredCode);
    skip(Rest.size());
    return Tok::Invalid;
  }
  if (C.IsValid && isTypographicQuote(C.CodePoint))
    return lexTypographicQuote(C.CodePoint);

  constexpr uint32_t FirstLetter = 0xC0, FirstPunctuation = 0x2000;
  if (!C.IsValid)
    reportInvalidByte();
  else if (C.CodePoint >= FirstLetter && C.CodePoint < FirstPunctuation)
    Diags.report(here(), Diag::NonAsciiName) << describeCharacter(C.CodePoint);
  else
    Diags.report(here(), Diag::UnexpectedCharacter)
        << describeCharacter(C.CodePoint);
  // One error serves the whole word.
  skip(C.Length);
  while (isNameCharacter(peek()) || !llvm::isASCII(peek()))
    skip();
  return Tok::Invalid;
}

Tok Lexer::lexToken() {
  const char First = peek();
  if (llvm::isAlpha(First) || First == '_')
    return lexWord();
  if (llvm::isDigit(First))
    return lexNumber();
  if (First == '.' && llvm::isDigit(peek(1)))
    return lexBareFraction();
  if (First == '"' || First == '\'')
    return lexQuoted(First);
  if (const std::optional<Tok> Kind = lexSymbol())
    return *Kind;
  return lexStray();
}

TokenList Lexer::run() {
  Current.StartsLine = true;
  // The parser refuses brackets this deep, so the rest need not be read.
  constexpr int TooDeep = 2 * limits::Nesting;
  int Depth = 0;
  while (!Rest.empty() && Depth < TooDeep && !Diags.hasGivenUp()) {
    if (skipSpace() || (!llvm::isAlnum(peek()) && skipComment()))
      continue;
    Current.Range.Begin = here();
    Current.Kind = lexToken();
    Current.Range.End = here();
    if (opensGroup(Current.Kind))
      ++Depth;
    else if (closesGroup(Current.Kind))
      --Depth;
    Result.Tokens.push_back(Current);
    Current = {};
  }
  Current.Range = from(here());
  Result.Tokens.push_back(Current);
  return std::move(Result);
}

TokenList syntax::tokenize(const SourceFile &File, NameTable &Names,
                           DiagnosticEngine &Diags) {
  return Lexer(File, Names, Diags).run();
}
