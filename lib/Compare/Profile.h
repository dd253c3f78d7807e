// Finds the hottest loops, with a build that counts its own work.

#ifndef FLOEY_LIB_COMPARE_PROFILE_H
#define FLOEY_LIB_COMPARE_PROFILE_H

#include "LoopLedger.h"
#include "floey/Tool/Process.h"

namespace floey::compare {

/// Builds \p Source without optimization, runs it once in place of the program
/// that \p Run names, and gives each loop of \p Ledger its share of the work.
llvm::Error profileLoops(const Module &Source, const SourceManager &Sources,
                         const Options &Settings, Command Run,
                         LoopLedger &Ledger);

} // namespace floey::compare

#endif
