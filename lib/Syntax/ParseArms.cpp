// Arms and their patterns.

#include "ParserImpl.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace floey;
using namespace floey::syntax;

/// The token after the pattern that seems to start at \p T.
static const Token *skipPattern(const Token *T) {
  auto IsWord = [&] { return T->Kind >= Tok::Lower && T->Kind <= Tok::String; };
  if (T->Kind == Tok::Minus)
    ++T;
  if (!IsWord())
    return nullptr;
  ++T;
  for (int Open = 0; Open != 0 || T->Kind == Tok::LeftParen; ++T) {
    if (T->Kind == Tok::LeftParen)
      ++Open;
    else if (T->Kind == Tok::RightParen)
      --Open;
    else if (!IsWord() && T->Kind != Tok::Comma && T->Kind != Tok::Minus)
      return nullptr;
  }
  return T;
}

/// Tells arms from an index, where their `of` has been forgotten.
bool Parser::atArms() const {
  const Token *After = at(Tok::LeftBracket) ? skipPattern(Next + 1) : nullptr;
  return After && After->Kind == Tok::Dot && !isMemberDot(After);
}

void Parser::parseArms(Control &Into) {
  const Level Nested(*this);
  if (!accept(Tok::Of) && !accept(Tok::RightArrow)) {
    const SourceLoc Loc = endOfPrevious();
    if (at(Tok::LeftBracket))
      error(Loc, Diag::ExpectedAfter, "of", "the value to branch on",
            FixIt{{Loc, Loc}, " of"});
    else
      failExpected("'of'");
  }
  if (!at(Tok::LeftBracket)) {
    failExpected("arms, as in '[True. ... | False. ...]'");
    return;
  }
  const llvm::SaveAndRestore InArm(IsInArm, true);
  const Token &Opening = take();
  std::vector<Arm> Arms;
  do {
    mark(Role::Arms, -1);
    const Token *Start = Next;
    Arm &A = Arms.emplace_back();
    parsePattern(A.Match, Into.Kind == ControlKind::Invoke);
    expectEndOfPattern();
    parseControl(A.Next);
    if (FailedAt)
      resumeAfterArm(Start);
  } while (acceptArmSeparator());
  mark(Role::Arms);
  expectClosing(Opening);
  Into.Arms = keep<Arm>(Arms);
}

bool Parser::acceptArmSeparator() {
  if (accept(Tok::Bar) ||
      (IsBalanced &&
       acceptInPlaceOf(Tok::Comma, Tok::Bar, "the mark between arms")) ||
      acceptInPlaceOf(Tok::Or, Tok::Bar, "the mark between arms"))
    return true;
  if (!atPattern())
    return false;
  error(Next->loc(), Diag::ExpectedAfter, "|", "the arm",
        FixIt{{Next->loc(), Next->loc()}, "| "});
  ++Damage;
  return true;
}

bool Parser::atPattern() const {
  if (at(Tok::Upper))
    return peek().Kind == Tok::Dot || peek().Kind == Tok::LeftParen;
  return (at(Tok::Lower) || at(Tok::Int) || at(Tok::Char) || at(Tok::String)) &&
         peek().Kind == Tok::Dot;
}

void Parser::parsePattern(Pattern &Into, bool IsBranch) {
  const Token &Start = *Next;
  Into.Name.Loc = Start.loc();
  if (at(Tok::Int) || (at(Tok::Minus) && peek().Kind == Tok::Int)) {
    Into.Kind = PatternKind::Int;
    Into.Value = parseNumber(accept(Tok::Minus) ? &Start : nullptr).Bits;
  } else if (accept(Tok::Char) || accept(Tok::String)) {
    Into.Kind =
        Start.Kind == Tok::Char ? PatternKind::Char : PatternKind::String;
    Into.Value = Start.Value;
  } else if (isReservedWord(Start.Kind) && Next[-1].Kind != Tok::LeftBracket &&
             Next[-1].Kind != Tok::Bar) {
    expectName(Tok::Lower, "a variable");
  } else if (!accept(Tok::Upper) && !accept(Tok::Lower)) {
    failExpected("a pattern: a name, an integer, a character or a string");
  } else if (Start.Value != Wildcard) {
    Into.Name.Name = Start.Value;
    if (Start.Kind == Tok::Upper || IsBranch || at(Tok::LeftParen))
      Into.Kind = PatternKind::Variant;
    std::vector<Pattern> Fields;
    if (at(Tok::LeftParen)) {
      const Level Nested(*this);
      parseCommaList([&] { parsePattern(Fields.emplace_back(), false); });
    } else if (at(Tok::Lower) &&
               (!startsStatement(0) || peek().Kind == Tok::RightArrow)) {
      fail(Next->loc(), Diag::Juxtaposition, "a pattern's variables");
    }
    Into.Fields = keep<Pattern>(Fields);
  }
  Into.Range = {Start.loc(), endOfPrevious()};
}

void Parser::expectEndOfPattern() {
  for (const Tok Wrong : {Tok::RightArrow, Tok::DoubleArrow, Tok::Colon})
    if (acceptInPlaceOf(Wrong, Tok::Dot, "the end of a pattern"))
      return;
  const SourceLoc Loc = endOfPrevious();
  const bool IsGuard =
      at(Tok::If) && std::find_if(Next, Last, [](const Token &T) {
                       return T.Kind == Tok::Dot || T.Kind == Tok::LeftBrace;
                     })->Kind == Tok::Dot;
  if (at(Tok::Bar) || IsGuard)
    fail(take().loc(), Diag::OnePattern);
  else if (startsStatement(0))
    error(Loc, Diag::ExpectedAfter, ".", "the pattern", FixIt{{Loc, Loc}, "."});
  else
    expect(Tok::Dot, "the pattern");
}
