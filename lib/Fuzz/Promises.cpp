#include "floey/Fuzz/Promises.h"

using namespace llvm;

namespace floey::fuzz {

namespace {

/// Standard error, without the position of a run-time error, which printing the
/// program changes.
struct ErrorText {
  explicit ErrorText(StringRef Errors) {
    std::tie(Printed, Message) = Errors.split("runtime error: ");
    Printed = Printed.split(CaseFileName).first;
  }
  bool operator==(const ErrorText &) const = default;

  StringRef Printed, Message;
};

} // namespace

std::optional<StringRef>
brokenPromise(const Outcome &Source, const Outcome &Actual, bool IsOptimized) {
  if (Actual.How == Ending::Aborted && Source.How != Ending::Aborted)
    return "the program crashed";
  const ErrorText Wanted(Source.Errors), Got(Actual.Errors);
  if (Source.How == Ending::Error && IsOptimized) {
    if ((!StringRef(Actual.Output).starts_with(Source.Output) ||
         !Got.Printed.starts_with(Wanted.Printed)) &&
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
  // Other messages name arrays, which printing may rename.
  if (Source.How == Ending::Error ? Got.Printed != Wanted.Printed
                                  : Got != Wanted)
    return "wrong standard error";
  const bool EndsNormally =
      Source.How == Ending::Returned || Source.How == Ending::Quit;
  if (EndsNormally && Actual.Decisions > Source.Decisions)
    return "more decisions";
  return std::nullopt;
}

} // namespace floey::fuzz
