// Builds the syntax tree of one file.

#ifndef FLOEY_SYNTAX_PARSER_H
#define FLOEY_SYNTAX_PARSER_H

#include "floey/Syntax/Tree.h"

namespace floey::syntax {

/// From 1 for `||` to 6 for `*`; 0 if it is not a binary operator.
unsigned precedence(Tok Operator);

/// Reports every error that it can find, and marks what they left broken.
File parse(const TokenList &Tokens, Forest &Trees, DiagnosticEngine &Diags);

} // namespace floey::syntax

#endif
