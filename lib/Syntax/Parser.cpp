// What all rules share: tokens, lists, errors and recovery.

#include "floey/Syntax/Parser.h"

#include "ParserImpl.h"
#include "floey/Basic/LargeStack.h"
#include "floey/Basic/Limits.h"

#include "llvm/ADT/StringExtras.h"

using namespace floey;
using namespace floey::syntax;
using llvm::StringRef;

static Tok closerOf(Tok Opening) {
  return static_cast<Tok>(static_cast<unsigned>(Opening) + 1);
}

static Tok openerOf(Tok Closing) {
  return static_cast<Tok>(static_cast<unsigned>(Closing) - 1);
}

static bool isBalanced(llvm::ArrayRef<Token> Tokens) {
  std::vector<Tok> Awaited;
  for (const Token &T : Tokens) {
    if (opensGroup(T.Kind)) {
      Awaited.push_back(closerOf(T.Kind));
    } else if (closesGroup(T.Kind)) {
      if (Awaited.empty() || Awaited.back() != T.Kind)
        return false;
      Awaited.pop_back();
    }
  }
  return Awaited.empty();
}

Parser::Parser(const TokenList &Input, Forest &Trees, DiagnosticEngine &Diags,
               std::vector<Role> *Roles)
    : Trees(Trees), Diags(Diags), Roles(Roles), Numbers(Input.Numbers),
      First(Input.Tokens.data()), Last(&Input.Tokens.back()), Next(First),
      MaxDepth(affordableNesting()), IsBalanced(isBalanced(Input.Tokens)) {}

Parser::Level::Level(Parser &P) : P(P) {
  if (++P.Depth <= P.MaxDepth || P.FailedAt)
    return;
  P.fail(P.Next->loc(), Diag::TooDeep, P.MaxDepth);
  P.IsTooDeep = true;
}

bool Parser::accept(Tok Kind) {
  if (!at(Kind))
    return false;
  take();
  return true;
}

SourceLoc Parser::endOfPrevious() const {
  return Next == First ? Next->loc() : Next[-1].Range.End;
}

StringRef Parser::textOf(const Token &T) const {
  return Diags.sources().text(T.Range);
}

void Parser::expect(Tok Kind, StringRef After) {
  if (!accept(Kind))
    fail(Next->StartsLine ? endOfPrevious() : Next->loc(), Diag::ExpectedAfter,
         spelling(Kind), After);
}

const Token *Parser::findExtraClosing() const {
  const Token *Found = Next;
  while (Found != Last && !closesGroup(Found->Kind) && !Found[1].StartsLine) {
    if (opensGroup(Found->Kind))
      Found = partnerOf(Found);
    Found = std::min(Found + 1, Last);
  }
  auto Count = [&](Tok Kind) {
    return std::count_if(First, Last,
                         [&](const Token &T) { return T.Kind == Kind; });
  };
  return closesGroup(Found->Kind) &&
                 Count(Found->Kind) > Count(openerOf(Found->Kind))
             ? Found
             : nullptr;
}

void Parser::reportExtraClosing(const Token &Closing) {
  error(Closing.loc(), Diag::ExtraClosing, spelling(Closing.Kind),
        FixIt{Closing.Range, ""});
}

void Parser::expectClosing(const Token &Opening) {
  const Tok Closer = closerOf(Opening.Kind);
  if (accept(Closer) || FailedAt)
    return;
  const SourceLoc Loc = endOfPrevious();
  const Token *Extra = IsBalanced ? nullptr : findExtraClosing();
  if (IsBalanced)
    failExpected("'" + spelling(Closer) + "'");
  else if (Extra)
    reportExtraClosing(*Extra);
  else if (error(Loc, Diag::ExpectedClosing, spelling(Closer),
                 FixIt{{Loc, Loc}, spelling(Closer).str()}))
    Diags.report(Opening.loc(), Diag::ToMatch) << spelling(Opening.Kind);
  abandon();
}

Binder Parser::expectName(Tok Kind, StringRef What) {
  const Token &T = *Next;
  if (accept(Kind))
    return {T.Value, T.loc()};
  if (at(Tok::Lower) || at(Tok::Upper)) {
    std::string Fixed = textOf(T).str();
    Fixed[0] =
        Kind == Tok::Upper ? llvm::toUpper(Fixed[0]) : llvm::toLower(Fixed[0]);
    fail(T.loc(), Diag::WrongCase, What,
         Kind == Tok::Upper ? "an upper-case" : "a lower-case",
         FixIt{T.Range, Fixed});
  } else if (Kind == Tok::Lower && isReservedWord(T.Kind) && !T.StartsLine) {
    fail(T.loc(), Diag::ReservedWord, spelling(T.Kind), What, T.Range);
  } else {
    failExpected("the name of " + What);
  }
  return {Wildcard, T.loc()};
}

void Parser::parseCommaList(llvm::function_ref<void()> ParseItem) {
  const Token &Opening = take();
  if (accept(closerOf(Opening.Kind)))
    return;
  do
    ParseItem();
  while (accept(Tok::Comma));
  if (IsBalanced && !at(closerOf(Opening.Kind)))
    failExpected("',' or '" + spelling(closerOf(Opening.Kind)) + "'");
  expectClosing(Opening);
}

bool Parser::claimError() {
  const bool IsEcho = FailedAt || Next == LastErrorAt || Next->FollowsError ||
                      at(Tok::Invalid) || peek().Kind == Tok::Invalid ||
                      IsAdrift;
  if (IsEcho)
    ++Damage;
  LastErrorAt = Next;
  return !IsEcho;
}

bool Parser::followsErrorOnLine() const {
  return LastErrorAt && LastErrorAt < Next && !FailedAt &&
         std::none_of(
             LastErrorAt + 1, Next + 1,
             [](const Token &T) { return T.StartsLine; });
}

void Parser::abandon() {
  IsAdrift = !IsBalanced;
  ++Damage;
  if (!FailedAt)
    FailedAt = Next;
  Next = Last;
}

void Parser::failExpected(const llvm::Twine &What) {
  if (FailedAt)
    return;
  constexpr size_t LongestQuote = 40;
  const StringRef Text = textOf(*Next);
  if (at(Tok::End))
    fail(endOfPrevious(), Diag::Expected, What, "the end of the file");
  else if (at(Tok::String) || at(Tok::Char) || Text.size() > LongestQuote)
    fail(Next->loc(), Diag::Expected, What, "this", Next->Range);
  else
    fail(Next->loc(), Diag::Expected, What, "'" + Text + "'", Next->Range);
}

/// Each recovery may scan the rest of the file, so their number is bounded.
bool Parser::canResume() const {
  return !IsTooDeep && !Diags.hasGivenUp() && Recoveries <= 2 * limits::Errors;
}

void Parser::resumeAt(const Token *Place) {
  if (!canResume())
    return;
  ++Recoveries;
  Next = Place;
  FailedAt = nullptr;
}

const Token *Parser::partnerOf(const Token *Opening) const {
  int Open = 0;
  for (const Token *T = Opening; T != Last; ++T) {
    if (opensGroup(T->Kind))
      ++Open;
    else if (closesGroup(T->Kind) && --Open == 0)
      return T;
  }
  return Last;
}

Tok Parser::kindAfterGroup(const Token *Opening) const {
  const Token *Closing = partnerOf(Opening);
  return Closing == Last ? Tok::End : Closing[1].Kind;
}

/// Resumes past the statement's dot, if nothing on the way there suggests that
/// the dot belongs to something else.
bool Parser::resumeAfterStatement(const Token *Start) {
  int Brackets = 0;
  for (const Token *T = Start; T != Last && Brackets >= 0; ++T) {
    if (T->Kind == Tok::Dot || T->Kind == Tok::Semicolon) {
      const Token &After = T[1];
      const bool StartsStatement =
          After.Kind == Tok::Return || After.Kind == Tok::Exit ||
          After.Kind == Tok::Case || After.Kind == Tok::If || After.StartsLine;
      if (Brackets == 0 && T >= FailedAt && StartsStatement)
        resumeAt(&After);
      break;
    }
    if (T->Kind == Tok::LeftBrace || T->Kind == Tok::RightBrace ||
        (isReservedWord(T->Kind) && T->Kind != Tok::Mod && T->Kind != Tok::Xor))
      break;
    if (T->Kind == Tok::LeftBracket)
      ++Brackets;
    else if (T->Kind == Tok::RightBracket)
      --Brackets;
  }
  return !FailedAt;
}

/// Resumes at the `|` before the next arm, or at the `]` after the last.
void Parser::resumeAfterArm(const Token *Start) {
  if (!IsBalanced || !canResume())
    return;
  const Token *T = Start;
  while (T != Last && !closesGroup(T->Kind) &&
         (T->Kind != Tok::Bar || T < FailedAt)) {
    if (opensGroup(T->Kind))
      T = partnerOf(T);
    ++T;
  }
  if (T >= FailedAt)
    resumeAt(T);
}

/// Resumes at the next top-level definition. Where brackets cannot be trusted,
/// that is the next one indented no deeper than the one that failed.
void Parser::resumeAtDefinition(const Token *Start) {
  auto Column = [&](const Token *T) {
    return Diags.sources().position(T->loc()).Column;
  };
  auto MayStartItem = [&](const Token *T) {
    return startsDefinition(T->Kind) ||
           (IsBalanced && T[-1].Kind == Tok::RightBrace);
  };
  const Token *T = Start;
  for (; T != Last; ++T) {
    if (IsBalanced && opensGroup(T->Kind))
      T = partnerOf(T);
    else if (T > Start && T >= FailedAt && T->StartsLine && MayStartItem(T) &&
             (IsBalanced || Column(T) <= Column(Start)))
      break;
  }
  resumeAt(T);
}

File syntax::parse(const TokenList &Tokens, Forest &Trees,
                   DiagnosticEngine &Diags, std::vector<Role> *Roles) {
  if (Roles)
    Roles->assign(Tokens.Tokens.size(), Role::None);
  return Parser(Tokens, Trees, Diags, Roles).parseFile();
}
