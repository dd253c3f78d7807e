// Bodies, simple statements, and what ends a path.

#include "ParserImpl.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace floey;
using namespace floey::syntax;
using llvm::SmallVector;

bool Parser::startsStatement(ptrdiff_t Ahead) const {
  const Tok Kind = peek(Ahead).Kind;
  if (Kind != Tok::Lower)
    return Kind == Tok::Exit || Kind == Tok::Return || Kind == Tok::Case ||
           Kind == Tok::Loop || Kind == Tok::If;
  const Tok After = peek(Ahead + 1).Kind;
  if (After == Tok::LeftBracket && peek(Ahead + 2).Kind == Tok::RightBracket)
    return false;
  return After == Tok::LeftArrow || After == Tok::LeftParen ||
         After == Tok::LeftBracket || After == Tok::Of ||
         After == Tok::RightArrow || After == Tok::Colon ||
         startsLoopStep(Ahead);
}

/// A store into an array that no lower-case name starts: `(a)[i] <- e`.
bool Parser::atStore() const {
  const Token *T = Next + (at(Tok::Upper) || at(Tok::String) ? 1 : 0);
  while (T->Kind == Tok::LeftParen || T->Kind == Tok::LeftBracket)
    T = std::min(partnerOf(T) + 1, Last);
  return T != Next && T[-1].Kind == Tok::RightBracket &&
         T->Kind == Tok::LeftArrow;
}

bool Parser::atBodyOpener() const {
  return at(Tok::Begin) || (atWord("main") && !startsStatement(0));
}

bool Parser::atEndOfPath() const {
  return closesGroup(Next->Kind) || at(Tok::Bar) || at(Tok::Entry) ||
         at(Tok::End);
}

void Parser::parseBraces(llvm::StringRef After,
                         llvm::function_ref<void()> Inside) {
  const Level Nested(*this);
  const llvm::SaveAndRestore InBraces(IsInArm, false);
  const Token &Opening = *Next;
  expect(Tok::LeftBrace, After);
  Inside();
  if (!FailedAt)
    expectClosing(Opening);
}

void Parser::parseBody(Body &Into) {
  if (atBodyOpener()) {
    mark(Role::Line);
    take();
  }
  parseControl(Into.Start);
  std::vector<Label> Entries;
  while (accept(Tok::Entry))
    parseEntry(Entries.emplace_back());
  Into.Entries = keep<Label>(Entries);
}

void Parser::parseEntry(Label &Into) {
  mark(Role::Line, -1);
  Into.Name = expectName(Tok::Lower, "an entry");
  Into.Params = parseParameters();
  parseBraces("the entry's name and parameters", [&] { parseBody(Into.Code); });
}

void Parser::parseControl(Control &Into) {
  std::vector<Statement> Run;
  for (bool GoesOn = true; GoesOn;) {
    const Token *Start = Next;
    const bool IsSimple = !isReservedWord(Start->Kind) && !FailedAt;
    GoesOn = parseStatement(Into, Run);
    if (FailedAt)
      GoesOn = IsSimple && resumeAfterStatement(Start);
  }
  Into.Run = keep<Statement>(Run);
  checkEndOfPath(Into.Kind);
}

bool Parser::parseStatement(Control &Into, std::vector<Statement> &Run) {
  // A definition may come next because a brace is missing.
  if (atEndOfPath() || (!IsBalanced && startsDefinition(Next->Kind))) {
    Into.Kind = ControlKind::RunOn;
    Into.Loc = endOfPrevious();
    checkForExtraClosing();
    return false;
  }
  mark(Role::Line);
  Into.Loc = Next->loc();
  if (isReservedWord(Next->Kind) && peek().Kind == Tok::LeftArrow) {
    fail(Next->loc(), Diag::ReservedWord, spelling(Next->Kind), "a variable",
         Next->Range);
  } else if (at(Tok::If) || startsLoopStep(0)) {
    parseStep(Run);
    return true;
  } else if (accept(Tok::Exit) || acceptBareJump()) {
    parseExit(Into);
  } else if (at(Tok::Lower)) {
    return parseNamedStatement(Into, Run);
  } else if (at(Tok::Return)) {
    parseReturn(Into);
  } else if (accept(Tok::Case)) {
    Into.Kind = ControlKind::Case;
    Into.Head = parseExpression();
    parseArms(Into);
    return continueAfterArms(Into, Run);
  } else if (accept(Tok::Loop)) {
    parseLoop(Into);
  } else if (atStore()) {
    parseStore(parseIndexing(parsePrimary()), Run);
    return true;
  } else {
    failStatement();
  }
  return false;
}

bool Parser::parseNamedStatement(Control &Into, std::vector<Statement> &Run) {
  const Token &Word = *Next;
  const Tok After = peek().Kind;
  if (After == Tok::LeftArrow || After == Tok::Equals ||
      After == Tok::ColonEquals || After == Tok::Colon) {
    parseAssignment(Run);
    return true;
  }
  if (!startsStatement(0)) {
    failStatement();
    return false;
  }
  // `switch (…) {` has to be known by its end: its inside may be no expression.
  if (After == Tok::LeftParen && kindAfterGroup(Next + 1) == Tok::LeftBrace &&
      failIfForeignWord(Word))
    return false;

  take();
  Into.Head = parseApplication(ExprKind::Call, {Word.Value, Word.loc()});
  if (at(Tok::Of) || at(Tok::RightArrow) || atArms()) {
    Into.Kind = ControlKind::Invoke;
    parseArms(Into);
    return continueAfterArms(Into, Run);
  }
  if (at(Tok::LeftBracket)) {
    if (After != Tok::LeftParen)
      Into.Head.Kind = ExprKind::Variable;
    parseStore(parseIndexing(Into.Head), Run);
    return true;
  }
  if (at(Tok::LeftArrow) && Into.Head.Args.size() == 1)
    fail(Word.loc(), Diag::StoreToField, Into.Head.Range);
  Run.push_back({{}, Into.Head});
  if (at(Tok::Dot) || (atEndOfPath() && !at(Tok::End)) ||
      !failIfForeignWord(Word))
    expectDot();
  return true;
}

void Parser::parseAssignment(std::vector<Statement> &Run) {
  Statement Assignment{expectName(Tok::Lower, "a variable")};
  if (accept(Tok::Colon)) {
    Assignment.Type = box(parseType());
    if (at(Tok::Dot) || at(Tok::Semicolon))
      fail(Assignment.Target.Loc, Diag::DeclaredVariable,
           Trees.Names[Assignment.Target.Name]);
  }
  expectArrow();
  Assignment.Value = parseExpression();
  Run.push_back(Assignment);
  expectDot();
}

void Parser::parseStore(const Expr &Element, std::vector<Statement> &Run) {
  const SourceLoc Begin = Element.Range.Begin;
  if (atEndOfPath() || Element.Kind != ExprKind::Load) {
    fail(Begin, Diag::MissingReturn, FixIt{{Begin, Begin}, "return "});
    return;
  }
  expectArrow();
  SmallVector<Expr, 3> Operands(Element.Args.begin(), Element.Args.end());
  Operands.push_back(parseExpression());
  Expr Store = Element;
  Store.Kind = ExprKind::Store;
  Store.Range.End = endOfPrevious();
  Store.Args = keep<Expr>(Operands);
  Run.push_back({{}, Store});
  expectDot();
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
  if (at(Tok::RightBrace) || at(Tok::RightBracket) || at(Tok::End) ||
      (at(Tok::Bar) && IsInArm) ||
      (!IsBalanced && startsDefinition(Next->Kind)))
    return;
  const SourceLoc Loc = endOfPrevious();
  if (startsStatement(0) || at(Tok::Entry) ||
      (at(Tok::Lower) && Next->StartsLine))
    error(Loc, Diag::ExpectedAfter, ".", "the statement",
          FixIt{{Loc, Loc}, "."});
  else if (!failOperator())
    failExpected("'.'");
}

void Parser::parseExit(Control &Into) {
  Into.Kind = ControlKind::Exit;
  const Token &Name = *Next;
  if (at(Tok::LeftParen))
    fail(Next->loc(), Diag::Expected,
         "a label ('quit(status)' ends the program)", "'('");
  Into.Head =
      parseApplication(ExprKind::Call, expectName(Tok::Lower, "a label"));
  checkJuxtaposition(Name);
}

void Parser::parseReturn(Control &Into) {
  const Token &Keyword = take();
  Into.Kind = ControlKind::Return;
  if (atEndOfPath() || at(Tok::Dot) || at(Tok::Semicolon) ||
      (isReservedWord(Next->Kind) && !at(Tok::If) && Next->StartsLine))
    Into.Head = {
        .Kind = ExprKind::Unit, .Loc = Keyword.loc(), .Range = Keyword.Range};
  else
    Into.Head = parseExpression();
}

void Parser::parseLoop(Control &Into) {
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
  parseBraces("the loop's name and variables",
              [&] { parseBody(Into.Loop->Code); });
}
