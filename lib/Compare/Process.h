// Runs another program and gathers what it did.

#ifndef FLOEY_LIB_COMPARE_PROCESS_H
#define FLOEY_LIB_COMPARE_PROCESS_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace floey::compare {

struct Command {
  std::string Program;
  /// The first is the name under which it runs.
  std::vector<std::string> Arguments;
  /// The file for standard input; empty for none.
  std::string Input;
  /// Seconds of processor time; 0 for no limit.
  unsigned TimeLimit = 0;
};

struct Outcome {
  int Status = 0;
  /// The signal or limit that ended it; empty if it ended by itself.
  std::string Stopped;
  std::string Output, Errors;
  /// Processor time, the system's share included.
  double Seconds = 0;
};

/// Fails only if the program could not be started.
llvm::Expected<Outcome> run(const Command &What);
/// Gives standard output. Fails, with what it said, unless the status is 0.
llvm::Expected<std::string> runTool(const Command &What);

/// The processor time of this process and its finished children.
double secondsUsed();

} // namespace floey::compare

#endif
