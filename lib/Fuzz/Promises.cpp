#include "floey/Fuzz/Promises.h"

using namespace llvm;

namespace floey::fuzz {

std::optional<StringRef>
brokenPromise(const Outcome &Source, const Outcome &Actual, bool IsOptimized) {
  if (Actual.How == Ending::Aborted && Source.How != Ending::Aborted)
    return "the program crashed";
  if (Source.How == Ending::Error && IsOptimized) {
    if (!StringRef(Actual.Output).starts_with(Source.Output) &&
        // A killed program loses what it had buffered.
        Actual.How != Ending::OutOfFuel)
      return "output before an error was lost";
    return std::nullopt;
  }
  if (Actual.How == Ending::OutOfFuel)
    return "the program did not end";
  if (Actual.Status != Source.Status)
    return "wrong status";
  if (Actual.Output != Source.Output)
    return "wrong output";
  const bool EndsNormally =
      Source.How == Ending::Returned || Source.How == Ending::Quit;
  if (EndsNormally && Actual.Decisions > Source.Decisions)
    return "more decisions";
  return std::nullopt;
}

} // namespace floey::fuzz
