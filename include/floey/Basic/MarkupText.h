// Makes any bytes fit to stand in XML or HTML.

#ifndef FLOEY_BASIC_MARKUPTEXT_H
#define FLOEY_BASIC_MARKUPTEXT_H

#include "llvm/ADT/StringRef.h"

#include <string>

namespace floey {

/// Writes as Floey's escapes what XML or HTML forbids even as a character
/// reference: controls other than tab and newline, noncharacters such as
/// U+FFFE, and bytes that are not UTF-8. Leaves `<` and `&` to the caller.
std::string escapeForbiddenCharacters(llvm::StringRef Bytes);

} // namespace floey

#endif
