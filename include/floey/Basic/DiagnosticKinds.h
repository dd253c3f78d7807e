// Names each diagnostic of the front end.

#ifndef FLOEY_BASIC_DIAGNOSTICKINDS_H
#define FLOEY_BASIC_DIAGNOSTICKINDS_H

#include "floey/Basic/Diagnostics.h"

namespace floey {

enum class Diag : uint16_t {
#define FLOEY_DIAGNOSTIC(Id, Level, Flag, Group, Text) Id,
#include "floey/Basic/DiagnosticKinds.def"
};

} // namespace floey

#endif
