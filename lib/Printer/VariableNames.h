// Gives variables their source names back, changed only where one would hide
// another that is still needed.

#ifndef FLOEY_LIB_PRINTER_VARIABLENAMES_H
#define FLOEY_LIB_PRINTER_VARIABLENAMES_H

#include "Collect.h"
#include "NameTable.h"

namespace floey::printer {

/// Indexed by variable, and empty for those that the text never names. The
/// names live in \p Table.
std::vector<llvm::StringRef> nameVariables(const CollectedFunction &F,
                                           const FlowGraph &Graph,
                                           NameTable &Table);

} // namespace floey::printer

#endif
