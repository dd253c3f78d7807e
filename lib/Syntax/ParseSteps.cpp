// Steps: `if`, `for`, `while`, and arms that something follows.

#include "ParserImpl.h"

using namespace floey;
using namespace floey::syntax;
using llvm::StringRef;

/// `for` and `while` are not reserved: they may name variables, arrays and
/// functions too.
bool Parser::startsLoopStep(ptrdiff_t Ahead) const {
  if (peek(Ahead).Kind != Tok::Lower)
    return false;
  const StringRef Word = Trees.Names[peek(Ahead).Value];
  const Token *T = &peek(Ahead + 1);
  if (Word == "for")
    return T->Kind == Tok::Lower || T->Kind == Tok::Upper;
  if (Word != "while")
    return false;
  if (T->Kind != Tok::LeftParen && T->Kind != Tok::LeftBracket)
    return (T->Kind >= Tok::Lower && T->Kind <= Tok::String) ||
           T->Kind == Tok::Minus || T->Kind == Tok::Not || T->Kind == Tok::If;
  // Only a loop reaches a brace before the end of its statement.
  while (T != Last && T->Kind != Tok::LeftBrace && !closesGroup(T->Kind) &&
         T->Kind != Tok::Dot && T->Kind != Tok::Bar && T->Kind != Tok::Of &&
         T->Kind != Tok::RightArrow)
    T = std::min(1 + (opensGroup(T->Kind) ? partnerOf(T) : T), Last);
  return T->Kind == Tok::LeftBrace;
}

void Parser::parseBlock(Control &Into, StringRef After) {
  if (at(Tok::Then))
    fail(Next->loc(), Diag::ThenInStep, Next->Range);
  parseBraces(After, [&] {
    parseControl(Into);
    if (at(Tok::Entry) && IsBalanced)
      fail(Next->loc(), Diag::EntryInBlock, Next->Range);
  });
}

void Parser::parseStep(std::vector<Statement> &Run) {
  Step &Node = *box(Step{.Kind = StepKind::If, .Loc = Next->loc()});
  std::vector<Clause> Clauses;
  if (at(Tok::If)) {
    parseIf(Clauses);
  } else {
    mark(Role::LoopLine);
    Clause &Trip = Clauses.emplace_back();
    if (textOf(take()) == "for") {
      parseForHeader(Node);
    } else {
      Node.Kind = StepKind::While;
      Trip.Condition = parseExpression();
    }
    parseBlock(Trip.Code, Trip.Condition ? "the condition" : "the range");
  }
  Node.Clauses = keep<Clause>(Clauses);
  Run.emplace_back().Compound = &Node;
  if (!accept(Tok::Dot))
    acceptInPlaceOf(Tok::Semicolon, Tok::Dot, "the end of a statement");
}

/// A chain of `else if` is a list, so it does not nest.
void Parser::parseIf(std::vector<Clause> &Clauses) {
  take();
  for (bool HasCondition = true;;) {
    Clause &Current = Clauses.emplace_back();
    if (HasCondition)
      Current.Condition = parseExpression();
    parseBlock(Current.Code, HasCondition ? "the condition" : "'else'");
    if (!HasCondition)
      return;
    if ((at(Tok::Dot) || at(Tok::Semicolon)) && peek().Kind == Tok::Else) {
      error(Next->loc(), Diag::StrayTerminator, spelling(Next->Kind),
            "a block that has an 'else'", FixIt{Next->Range, ""});
      take();
    }
    if (at(Tok::Else)) {
      mark(Role::ElseBlock);
      take();
      HasCondition = accept(Tok::If);
    } else if ((atWord("elif") || atWord("elsif") || atWord("elseif")) &&
               !startsStatement(0)) {
      error(Next->loc(), Diag::WrongSymbol, "a further condition", "else if",
            textOf(*Next), FixIt{Next->Range, "else if"});
      take();
    } else {
      return;
    }
  }
}

void Parser::parseForHeader(Step &Into) {
  // Takes the next token, which is or stands for the word Right.
  auto Take = [&](StringRef Right, StringRef What) {
    if (textOf(*Next) != Right)
      error(Next->loc(), Diag::WrongSymbol, What, Right, textOf(*Next),
            FixIt{Next->Range, Right.str()});
    else if (at(Tok::Lower))
      mark(Role::Keyword);
    take();
  };
  Into.Variable = expectName(Tok::Lower, "a variable");
  if (atWord("in") || at(Tok::LeftArrow) || at(Tok::Equals) || at(Tok::Colon) ||
      at(Tok::Of))
    Take("in", "the start of a range");
  else
    failExpected("'in'");

  llvm::SmallVector<Expr, 0> Operands = {parseExpression()};
  Into.Kind = StepKind::ForEach;
  if (at(Tok::DotDot) || atWord("to")) {
    Into.Kind = StepKind::ForRange;
    Take("..", "a range, which stops before its end,");
    if (at(Tok::Equals) || at(Tok::Dot))
      fail(Next->loc(), Diag::InclusiveRange);
    Operands.push_back(parseExpression());
    if (atWord("by") || atWord("step")) {
      Take("by", "a stride");
      Operands.push_back(parseExpression());
    }
  }
  Into.Operands = keep<Expr>(Operands);
}

bool Parser::continueAfterArms(Control &Node, std::vector<Statement> &Run) {
  if (!accept(Tok::Dot) &&
      !acceptInPlaceOf(Tok::Semicolon, Tok::Dot, "the end of a statement")) {
    if (!IsBalanced || !startsStatement(0) || atPattern())
      return false;
    const SourceLoc Loc = endOfPrevious();
    error(Loc, Diag::ExpectedAfter, ".", "arms that more statements follow",
          FixIt{{Loc, Loc}, "."});
  }
  Run.emplace_back().Compound =
      box(Step{.Loc = Node.Loc, .Clauses = keep<Clause>(Clause{{}, Node})});
  Node = {};
  return true;
}
