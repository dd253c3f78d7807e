// Expressions, by precedence climbing. A chain of operators is a loop.

#include "ParserImpl.h"

#include <bit>
#include <limits>

using namespace floey;
using namespace floey::syntax;
using llvm::ArrayRef;
using llvm::SmallVector;

constexpr unsigned ComparisonPrecedence = 4;
constexpr uint64_t SignBit = uint64_t{1} << 63;

unsigned syntax::precedence(Tok Operator) {
  switch (Operator) {
  case Tok::Or:
    return 1;
  case Tok::Xor:
    return 2;
  case Tok::And:
    return 3;
  case Tok::Equal:
  case Tok::NotEqual:
  case Tok::Less:
  case Tok::Greater:
  case Tok::LessEqual:
  case Tok::GreaterEqual:
  case Tok::LeftArrow:
    return ComparisonPrecedence;
  case Tok::Plus:
  case Tok::Minus:
    return 5;
  case Tok::Star:
  case Tok::Slash:
  case Tok::Mod:
    return 6;
  default:
    return 0;
  }
}

/// `1.0/0.0`, `-1.0/0.0` and `0.0/0.0` spell the Reals that have no literal.
static std::optional<double> specialReal(const Expr &Left, const Expr &Right) {
  if (Left.Kind != ExprKind::Real || Right.Kind != ExprKind::Real ||
      Right.Bits != 0)
    return std::nullopt;
  if (Left.Bits == 0)
    return std::numeric_limits<double>::quiet_NaN();
  const auto Dividend = std::bit_cast<double>(Left.Bits);
  if (Dividend != 1 && Dividend != -1)
    return std::nullopt;
  return Dividend * std::numeric_limits<double>::infinity();
}

Expr Parser::makeOperation(Tok Operator, SourceLoc Loc, ArrayRef<Expr> Args) {
  Expr E{.Kind = Args.size() == 1 ? ExprKind::Unary : ExprKind::Binary,
         .Operator = Operator,
         .Loc = Loc,
         .Range = {std::min(Loc, Args.front().Range.Begin),
                   Args.back().Range.End}};
  if (const std::optional<double> Value = Operator == Tok::Slash
                                              ? specialReal(Args[0], Args[1])
                                              : std::nullopt) {
    E.Kind = ExprKind::Real;
    E.Bits = std::bit_cast<int64_t>(*Value);
  } else {
    E.Args = keep(Args);
  }
  return E;
}

Expr Parser::makeNamed(ExprKind Kind, Binder Name, ArrayRef<Expr> Args) {
  Expr E{.Kind = Kind,
         .Loc = Name.Loc,
         .Range = {Name.Loc, endOfPrevious()},
         .Id = Name.Name};
  E.Args = keep(Args);
  return E;
}

/// \p Minus, if given, is a sign that has been taken already: the end of `<-`.
Expr Parser::parseExpression(unsigned Loosest, const Token *Minus) {
  const Level Nested(*this);
  Expr Left = parseOperand(Minus);
  for (unsigned Previous = 0;;) {
    const Tok Kind = correctOperator();
    const unsigned Current = precedence(Kind);
    if (Current < Loosest)
      return Left;
    if (Current == ComparisonPrecedence && Previous == Current)
      fail(Next->loc(), Diag::ChainedComparison, Left.Range);
    const bool IsArrow = Kind == Tok::LeftArrow;
    if (IsArrow)
      mark(Role::LessThanNegative);
    const Token &Operator = takeOperator(Kind);
    const Expr Right =
        parseExpression(Current + 1, IsArrow ? &Operator : nullptr);
    Left = makeOperation(IsArrow ? Tok::Less : Kind, Operator.loc(),
                         {Left, Right});
    Previous = Current;
  }
}

Expr Parser::parseOperand(const Token *Minus) {
  if (!Minus && at(Tok::If))
    return parseConditional();
  if (!Minus && !at(Tok::Minus) && !at(Tok::Not)) {
    const Expr Operand = parseIndexing(parsePrimary());
    checkForMember(Operand);
    return Operand;
  }
  const Token &Sign = Minus ? *Minus : take();
  if (Sign.Kind != Tok::Not && (at(Tok::Int) || at(Tok::Real)))
    return parseNumber(&Sign);
  const Level Nested(*this);
  return makeOperation(Sign.Kind == Tok::Not ? Tok::Not : Tok::Minus,
                       Sign.loc(), parseOperand(nullptr));
}

Expr Parser::parseNumber(const Token *Minus) {
  if (Next->NeedsMinus && !Minus)
    Diags.report(Next->loc(), Diag::IntegerTooLarge) << Next->Range;
  const Token &Number = take();
  const SourceLoc Begin = Minus ? Minus->loc() : Number.loc();
  const bool IsInt = Number.Kind == Tok::Int;
  uint64_t Bits = Numbers[Number.Value];
  if (Minus)
    Bits = IsInt ? 0 - Bits : Bits ^ SignBit;
  Expr E{.Kind = IsInt ? ExprKind::Int : ExprKind::Real,
         .IsNegativeZero = Minus && Bits == 0,
         .Loc = Begin,
         .Range = {Begin, Number.Range.End}};
  E.Bits = static_cast<int64_t>(Bits);
  return E;
}

Expr Parser::parsePrimary() {
  const Token &Start = *Next;
  Expr E{.Loc = Start.loc(), .Range = Start.Range};
  if (at(Tok::Int) || at(Tok::Real))
    return parseNumber(nullptr);
  if (at(Tok::Lower) || at(Tok::Upper))
    return parseNamed();
  if (at(Tok::LeftBracket))
    return parseElements();
  if (accept(Tok::Char)) {
    E.Kind = ExprKind::Char;
    E.Bits = Start.Value;
  } else if (accept(Tok::String)) {
    E.Kind = ExprKind::String;
    E.Id = Start.Value;
  } else if (accept(Tok::LeftParen)) {
    E = parseExpression();
    if (at(Tok::Bar) && IsBalanced)
      failOperator();
    expectClosing(Start);
    E.Range = {Start.loc(), endOfPrevious()};
  } else {
    failOperand();
  }
  return E;
}

Expr Parser::parseNamed() {
  const Token &Word = take();
  const Binder Name{Word.Value, Word.loc()};
  checkJuxtaposition(Word);
  if (Word.Kind == Tok::Upper && at(Tok::LeftBracket) && !atArms()) {
    Next = &Word;
    expectName(Tok::Lower, "an array");
  }
  if (Word.Kind == Tok::Upper)
    return parseApplication(ExprKind::Construct, Name);
  return parseApplication(
      at(Tok::LeftParen) ? ExprKind::Call : ExprKind::Variable, Name);
}

Expr Parser::parseConditional() {
  const Binder Keyword{Wildcard, take().loc()};
  std::vector<Expr> Parts = {parseExpression()};
  if (at(Tok::LeftBrace))
    fail(Next->loc(), Diag::BlockInExpression);
  expect(Tok::Then, "the condition");
  Parts.push_back(parseExpression());
  if (!accept(Tok::Else))
    fail(endOfPrevious(), Diag::MissingElse);
  Parts.push_back(parseExpression());
  return makeNamed(ExprKind::If, Keyword, Parts);
}

Expr Parser::parseElements() {
  const Binder Opening{Wildcard, Next->loc()};
  if (peek().Kind == Tok::RightBracket)
    fail(Opening.Loc, Diag::NoElements);
  std::vector<Expr> Elements;
  parseCommaList([&] { Elements.push_back(parseExpression()); });
  return makeNamed(ExprKind::Elements, Opening, Elements);
}

Expr Parser::parseIndexing(const Expr &Base) {
  if (!at(Tok::LeftBracket) || atArms())
    return Base;
  SmallVector<Expr, 0> Operands = {Base};
  parseIndices(Operands);
  return makeNamed(ExprKind::Load, {Wildcard, Base.Range.Begin}, Operands);
}

Expr Parser::parseApplication(ExprKind Kind, Binder Name) {
  SmallVector<Expr, 3> Args;
  if (at(Tok::LeftParen))
    parseCommaList([&] { Args.push_back(parseExpression()); });
  return makeNamed(Kind, Name, Args);
}

void Parser::parseIndices(llvm::SmallVectorImpl<Expr> &Into) {
  while (at(Tok::LeftBracket) && !atArms()) {
    const Token &Opening = take();
    do
      Into.push_back(parseExpression());
    while (acceptIndexComma());
    if (at(Tok::DotDot))
      fail(Next->loc(), Diag::WrongSymbol, "a part of an array",
           "slice(a, from, to)", "a[from..to]");
    expectClosing(Opening);
  }
}
