// How the parts of lowered code are spelled. Each starts with `@`, which no
// source may hold, so that no unchecked operation can be compiled from text.

#ifndef FLOEY_LIB_PRINTER_LOWEREDTEXT_H
#define FLOEY_LIB_PRINTER_LOWEREDTEXT_H

#include "Symbols.h"

namespace floey::printer {

/// Each of these is empty if there is nothing to say.

/// `@nowrap@nonneg`, without what is claimed of indices.
std::string claimsText(Claims Claimed);
/// `@(0..9)@u8`.
std::string storageText(Storage Stored);
/// `@fallback`.
llvm::StringRef effortText(LoopEffort Effort);

/// `@frame`.
llvm::StringRef placementText(Placement Place);
/// `@unpack Cons{1}`, without the operands.
std::string dataOperationText(const DataOperation &Op, Symbols &Names);

} // namespace floey::printer

#endif
