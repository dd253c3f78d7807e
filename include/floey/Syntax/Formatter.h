// Lays source out in the standard style, keeping its comments.

#ifndef FLOEY_SYNTAX_FORMATTER_H
#define FLOEY_SYNTAX_FORMATTER_H

#include "floey/Basic/Diagnostics.h"

#include <optional>

namespace floey::syntax {

/// Gives nothing after reporting syntax errors. Its result formats to itself.
std::optional<std::string> format(const SourceFile &File,
                                  DiagnosticEngine &Diags);

} // namespace floey::syntax

#endif
