// Builds the syntax tree of one file.

#ifndef FLOEY_SYNTAX_PARSER_H
#define FLOEY_SYNTAX_PARSER_H

#include "floey/Syntax/Tree.h"

namespace floey::syntax {

/// From 1 for `||` to 6 for `*`; 0 if it is not a binary operator.
unsigned precedence(Tok Operator);

/// What the formatter must know of a token, and cannot tell from its kind.
enum class Role : uint8_t {
  None,
  Line,         ///< Starts an import, a definition, a statement or an entry.
  LoopLine,     ///< The same, and is the keyword `for` or `while`.
  Keyword,      ///< The `in` or `by` of a `for`.
  ElseBlock,    ///< The `else` of a step, not of an expression.
  Arms,         ///< The `[`, a `|` or the `]` of arms.
  Constructors, ///< The `=` or a `|` of a data type.
  TypeArgument, ///< The `(` of `List (List a)`.
  LessThanNegative, ///< `<-` inside an expression.
};

/// Reports every error that it can find, and marks what they left broken.
/// \p Roles, if given, gets the role of each token.
File parse(const TokenList &Tokens, Forest &Trees, DiagnosticEngine &Diags,
           std::vector<Role> *Roles = nullptr);

} // namespace floey::syntax

#endif
