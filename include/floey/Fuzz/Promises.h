// What an optimized run may do, given what the source's run did.

#ifndef FLOEY_FUZZ_PROMISES_H
#define FLOEY_FUZZ_PROMISES_H

#include "floey/Interpreter/Interpreter.h"

#include <optional>

namespace floey::fuzz {

/// What run-time errors call the file of every case.
inline constexpr llvm::StringLiteral CaseFileName = "case.fly";

/// One run. Native code counts no decisions, and ends as Returned, as Aborted
/// if a signal killed it, or as OutOfFuel.
struct Outcome : RunResult {
  std::string Output, Errors;
};

/// Names the promise that \p Actual breaks, if any. \p Source must have ended.
/// \p IsOptimized allows a run-time error to come later or not at all.
std::optional<llvm::StringRef>
brokenPromise(const Outcome &Source, const Outcome &Actual, bool IsOptimized);

} // namespace floey::fuzz

#endif
