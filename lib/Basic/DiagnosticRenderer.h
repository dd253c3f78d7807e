// Turns a diagnostic into text: its message, the source line and the markers.

#ifndef FLOEY_LIB_BASIC_DIAGNOSTICRENDERER_H
#define FLOEY_LIB_BASIC_DIAGNOSTICRENDERER_H

#include "floey/Basic/Diagnostics.h"

namespace floey {

/// \p Tool stands in the place of an unknown position.
std::string renderDiagnostic(const Diagnostic &D, const SourceManager &Sources,
                             llvm::StringRef Tool, bool Color);

} // namespace floey

#endif
