// Bodies, statements and arms.

#include "ParserImpl.h"

using namespace floey;
using namespace floey::syntax;
using llvm::SmallVector;

bool Parser::startsStatement(ptrdiff_t Ahead) const {
  const Tok Kind = peek(Ahead).Kind;
  if (Kind != Tok::Lower)
    return Kind == Tok::Exit || Kind == Tok::Return || Kind == Tok::Case ||
           Kind == Tok::Loop;
  const Tok After = peek(Ahead + 1).Kind;
  return After == Tok::LeftArrow || After == Tok::LeftParen ||
         After == Tok::LeftBracket || After == Tok::Of ||
         After == Tok::RightArrow;
}

bool Parser::atBodyOpener() const {
  return at(Tok::Begin) || (atWord("main") && !startsStatement(0));
}

bool Parser::atEndOfPath() const {
  return closesGroup(Next->Kind) || at(Tok::Bar) || at(Tok::Entry) ||
         at(Tok::End);
}

/// Tells arms from an index, where their `of` has been forgotten.
bool Parser::atArms() const {
  if (!at(Tok::LeftBracket))
    return false;
  const Token *AfterPattern = &peek(2);
  if (AfterPattern->Kind == Tok::LeftParen) {
    do
      ++AfterPattern;
    while (AfterPattern->Kind == Tok::Lower ||
           AfterPattern->Kind == Tok::Comma);
    if (AfterPattern->Kind != Tok::RightParen)
      return false;
    ++AfterPattern;
  }
  return AfterPattern->Kind == Tok::Dot;
}

void Parser::parseBody(Body &Into) {
  mark(Role::Line);
  if (atBodyOpener())
    take();
  parseControl(Into.Start);
  std::vector<Label> Entries;
  while (accept(Tok::Entry))
    parseEntry(Entries.emplace_back());
  Into.Entries = keep<Label>(Entries);
}

void Parser::parseEntry(Label &Into) {
  const Level Nested(*this);
  mark(Role::Line, -1);
  Into.Name = expectName(Tok::Lower, "an entry");
  Into.Params = parseParameters();
  const Token &Opening = *Next;
  expect(Tok::LeftBrace, "the entry's name and parameters");
  parseBody(Into.Code);
  if (!FailedAt)
    expectClosing(Opening);
}

void Parser::parseControl(Control &Into) {
  std::vector<Statement> Run;
  for (bool GoesOn = true; GoesOn;) {
    const Token *Start = Next;
    const bool IsSimple = !isReservedWord(Start->Kind) && !FailedAt;
    GoesOn = parseStep(Into, Run);
    if (FailedAt)
      GoesOn = IsSimple && resumeAfterStatement(Start);
  }
  Into.Run = keep<Statement>(Run);
  checkEndOfPath(Into.Kind);
}

bool Parser::parseStep(Control &Into, std::vector<Statement> &Run) {
  mark(Role::Line);
  Into.Loc = Next->loc();
  if (at(Tok::Lower))
    return parseNamedStep(Into, Run);
  if (isReservedWord(Next->Kind) && peek().Kind == Tok::LeftArrow) {
    fail(Next->loc(), Diag::ReservedWord, spelling(Next->Kind), "a variable",
         Next->Range);
  } else if (accept(Tok::Exit)) {
    Into.Kind = ControlKind::Exit;
    const Token &Name = *Next;
    if (at(Tok::LeftParen))
      fail(Next->loc(), Diag::Expected,
           "a label ('quit(status)' ends the program)", "'('");
    Into.Head =
        parseApplication(ExprKind::Call, expectName(Tok::Lower, "a label"));
    checkJuxtaposition(Name);
  } else if (at(Tok::Return)) {
    parseReturn(Into);
  } else if (accept(Tok::Case)) {
    Into.Kind = ControlKind::Case;
    Into.Head = parseExpression();
    parseArms(Into);
  } else if (accept(Tok::Loop)) {
    parseLoop(Into);
  } else {
    failStatement();
  }
  return false;
}

bool Parser::parseNamedStep(Control &Into, std::vector<Statement> &Run) {
  const Token &Word = *Next;
  const Binder Name{Word.Value, Word.loc()};
  const Tok After = peek().Kind;
  if (After == Tok::LeftArrow || After == Tok::Equals ||
      After == Tok::ColonEquals) {
    take();
    expectArrow();
    Run.push_back({Name, parseExpression()});
    expectDot();
    return true;
  }
  if (!startsStatement(0)) {
    failStatement();
    return false;
  }
  // `for (…) {` has to be known by its end, since its inside is no expression.
  if (After == Tok::LeftParen && kindAfterGroup(Next + 1) == Tok::LeftBrace &&
      failIfForeignWord(Word))
    return false;

  take();
  if (at(Tok::LeftBracket) && !atArms()) {
    SmallVector<Expr, 2> Operands;
    parseIndices(Operands);
    if (atEndOfPath())
      fail(Word.loc(), Diag::MissingReturn,
           FixIt{{Word.loc(), Word.loc()}, "return "});
    expectArrow();
    Operands.push_back(parseExpression());
    Run.push_back({{}, makeNamed(ExprKind::Store, Name, Operands)});
    expectDot();
    return true;
  }

  Into.Head = parseApplication(ExprKind::Call, Name);
  if (at(Tok::Of) || at(Tok::RightArrow) || atArms()) {
    Into.Kind = ControlKind::Invoke;
    parseArms(Into);
    return false;
  }
  Run.push_back({{}, Into.Head});
  if (IsBalanced &&
      (at(Tok::RightBracket) || at(Tok::RightBrace) || at(Tok::Bar)))
    fail(Word.loc(), Diag::CallAtEnd, textOf(Word), Word.Range);
  else if (at(Tok::Dot) || !failIfForeignWord(Word))
    expectDot();
  return true;
}

void Parser::expectArrow() {
  if (accept(Tok::LeftArrow) ||
      acceptInPlaceOf(Tok::Equals, Tok::LeftArrow, "assignment") ||
      acceptInPlaceOf(Tok::ColonEquals, Tok::LeftArrow, "assignment"))
    return;
  if (!failOperator())
    failExpected("'<-'");
}

void Parser::expectDot() {
  if (accept(Tok::Dot) ||
      acceptInPlaceOf(Tok::Semicolon, Tok::Dot, "the end of a statement"))
    return;
  // The next step reports that the path has no end.
  if (atEndOfPath() && !at(Tok::RightParen) &&
      (!at(Tok::Bar) || Next->StartsLine || peek().Kind == Tok::Upper))
    return;
  const SourceLoc Loc = endOfPrevious();
  if (startsStatement(0) || (at(Tok::Lower) && Next->StartsLine))
    error(Loc, Diag::ExpectedAfter, ".", "the statement",
          FixIt{{Loc, Loc}, "."});
  else if (!failOperator())
    failExpected("'.'");
}

void Parser::parseReturn(Control &Into) {
  const Token &Keyword = take();
  Into.Kind = ControlKind::Return;
  if (atEndOfPath() || at(Tok::Dot) || at(Tok::Semicolon) ||
      (isReservedWord(Next->Kind) && Next->StartsLine))
    Into.Head = {
        .Kind = ExprKind::Unit, .Loc = Keyword.loc(), .Range = Keyword.Range};
  else
    Into.Head = parseExpression();
}

void Parser::parseLoop(Control &Into) {
  const Level Nested(*this);
  Into.Kind = ControlKind::Loop;
  Into.Loop = box(Label{expectName(Tok::Lower, "a loop")});
  SmallVector<Parameter, 0> Params;
  SmallVector<Expr, 0> Values;
  if (at(Tok::LeftParen))
    parseCommaList([&] {
      Params.push_back({expectName(Tok::Lower, "a variable")});
      expectArrow();
      Values.push_back(parseExpression());
    });
  Into.Loop->Params = keep<Parameter>(Params);
  Into.Head = makeNamed(ExprKind::Call, Into.Loop->Name, Values);
  const Token &Opening = *Next;
  expect(Tok::LeftBrace, "the loop's name and variables");
  parseBody(Into.Loop->Code);
  if (!FailedAt)
    expectClosing(Opening);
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
  const Token &Opening = take();
  std::vector<Arm> Arms;
  do {
    mark(Role::Arms, -1);
    const Token *Start = Next;
    Arm &A = Arms.emplace_back();
    parsePattern(A);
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
  return (at(Tok::Lower) || at(Tok::Int) || at(Tok::Char)) &&
         peek().Kind == Tok::Dot;
}

void Parser::parsePattern(Arm &Into) {
  const Token &Start = *Next;
  if (at(Tok::Int) || (at(Tok::Minus) && peek().Kind == Tok::Int)) {
    Into.Kind = PatternKind::Int;
    Into.Value = parseNumber(accept(Tok::Minus) ? &Start : nullptr).Bits;
  } else if (accept(Tok::Char)) {
    Into.Kind = PatternKind::Char;
    Into.Value = Start.Value;
  } else if (!accept(Tok::Upper) && !accept(Tok::Lower)) {
    failExpected("a constructor, a branch, an integer, a character or '_'");
  } else if (Start.Value != Wildcard) {
    Into.Kind =
        Start.Kind == Tok::Upper ? PatternKind::Upper : PatternKind::Lower;
    Into.Name = Start.Value;
    SmallVector<Binder> Fields;
    if (at(Tok::LeftParen))
      parseCommaList([&] {
        if (!at(Tok::Lower) && !isReservedWord(Next->Kind))
          failExpected("a variable or '_' (patterns do not nest)");
        Fields.push_back(expectName(Tok::Lower, "a variable"));
      });
    else if (at(Tok::Lower) &&
             (!startsStatement(0) || peek().Kind == Tok::RightArrow))
      fail(Next->loc(), Diag::Juxtaposition, "a pattern's variables");
    Into.Fields = keep<Binder>(Fields);
  }
  Into.Range = {Start.loc(), endOfPrevious()};
  for (const Tok Wrong : {Tok::RightArrow, Tok::DoubleArrow, Tok::Colon})
    if (acceptInPlaceOf(Wrong, Tok::Dot, "the end of a pattern"))
      return;
  if (at(Tok::Bar))
    fail(take().loc(), Diag::OnePattern);
  else if (startsStatement(0))
    error(Into.Range.End, Diag::ExpectedAfter, ".", "the pattern",
          FixIt{{Into.Range.End, Into.Range.End}, "."});
  else
    expect(Tok::Dot, "the pattern");
}
