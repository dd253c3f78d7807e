// Types.

#include "ParserImpl.h"

using namespace floey;
using namespace floey::syntax;

/// A body may follow a local array's type, and must not be taken for more of
/// it.
bool Parser::atTypeArgument(bool IsOpenEnded) const {
  if (!at(Tok::Lower))
    return at(Tok::Upper) || at(Tok::LeftParen);
  if (!IsOpenEnded)
    return true;
  if (atWord("main") && startsStatement(1))
    return false;
  if (peek().Kind != Tok::LeftParen)
    return !startsStatement(0);
  const Tok After = kindAfterGroup(Next + 1);
  return After != Tok::Dot && After != Tok::Of;
}

TypeExpr Parser::parseTypeAtom() {
  const Token &Start = *Next;
  TypeExpr Type{.Range = Start.Range};
  if (accept(Tok::Upper) || accept(Tok::Lower)) {
    Type.Kind =
        Start.Kind == Tok::Upper ? TypeExprKind::Named : TypeExprKind::Variable;
    Type.Name = Start.Value;
  } else if (accept(Tok::LeftParen)) {
    mark(Role::TypeArgument, -1);
    Type = parseType();
    expectClosing(Start);
  } else {
    failExpected(at(Tok::LeftBracket) ? "a type (an array's is 'Int[]')"
                                      : "a type");
  }

  TypeExpr Array{.Kind = TypeExprKind::Array};
  llvm::SmallVector<Expr, 2> Dimensions;
  while (acceptDimension(Array, Dimensions))
    ++Array.Rank;
  if (Array.Rank == 0)
    return Type;
  Array.Range = {Start.loc(), endOfPrevious()};
  Array.Args = keep<TypeExpr>(Type);
  Array.Dimensions = keep<Expr>(Dimensions);
  return Array;
}

bool Parser::acceptDimension(TypeExpr &Array,
                             llvm::SmallVectorImpl<Expr> &Written) {
  if (!at(Tok::LeftBracket))
    return false;
  if (peek().Kind == Tok::RightBracket) {
    Next += 2;
    return true;
  }
  if (!IsInExportParameters)
    return acceptSizeInType();
  const Token &Opening = take();
  if (!accept(Tok::DotDot)) {
    Written.push_back(parseExpression());
  } else if (at(Tok::Int) && textOf(*Next) == "0") {
    take();
    Array.EndsAtZero = true;
  } else {
    failExpected("'0'");
  }
  expectClosing(Opening);
  return true;
}

TypeExpr Parser::parseFunctionType() {
  TypeExpr Type{.Kind = TypeExprKind::Function, .Range = take().Range};
  std::vector<TypeExpr> Parts;
  if (at(Tok::LeftParen))
    parseCommaList([&] { Parts.push_back(parseType()); });
  else
    failExpected("'(' and the types of the parameters");
  Type.HasResult =
      accept(Tok::Colon) ||
      acceptInPlaceOf(Tok::RightArrow, Tok::Colon, "a result type's mark");
  if (Type.HasResult)
    Parts.push_back(parseType());
  Type.Args = keep<TypeExpr>(Parts);
  Type.Range.End = endOfPrevious();
  return Type;
}

TypeExpr Parser::parseType(bool IsOpenEnded) {
  const Level Nested(*this);
  if (at(Tok::Fun) && peek().Kind != Tok::Lower)
    return parseFunctionType();
  const bool IsName = at(Tok::Upper);
  TypeExpr Type = parseTypeAtom();
  if (!IsName || Type.Kind != TypeExprKind::Named)
    return Type;
  std::vector<TypeExpr> Args;
  while (atTypeArgument(IsOpenEnded))
    Args.push_back(parseTypeAtom());
  Type.Args = keep<TypeExpr>(Args);
  Type.Range.End = endOfPrevious();
  return Type;
}
