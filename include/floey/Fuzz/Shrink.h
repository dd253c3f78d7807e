// Makes a failing test case small.

#ifndef FLOEY_FUZZ_SHRINK_H
#define FLOEY_FUZZ_SHRINK_H

#include "floey/Fuzz/TestCase.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <chrono>

namespace floey::fuzz {

/// Cuts runs, arms, decisions, parameters and definitions from \p Case, which
/// must compile, for as long as \p StillFails holds and \p Budget lasts. Cuts
/// are made in the IR, so every candidate is well typed; it may not end.
TestCase shrink(TestCase Case,
                llvm::function_ref<bool(const TestCase &)> StillFails,
                std::chrono::seconds Budget);

} // namespace floey::fuzz

#endif
