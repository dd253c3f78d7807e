// The one place that starts processes and waits for them.

#ifndef FLOEY_TOOL_PROCESS_H
#define FLOEY_TOOL_PROCESS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"

#include <string>
#include <sys/types.h>
#include <vector>

namespace floey {

/// How a child process ended.
struct ExitStatus {
  pid_t Child = 0;
  /// As a shell gives it: the exit status, or 128 and the signal.
  int Status = 0;
  /// The signal that ended it; 0 if it exited.
  int Signal = 0;
  /// Processor time, the system's share included.
  double Seconds = 0;
};

/// Calls \p Work in a copy of this process, which exits with its result. The
/// child does not outlive this thread.
llvm::Expected<pid_t> startChild(llvm::function_ref<int()> Work);
/// Waits for \p Child to end; by default, for any child.
llvm::Expected<ExitStatus> waitForChild(pid_t Child = -1);
/// Starts a child, gathers in \p Written what it puts into a pipe, and waits.
/// \p Work gets the pipe's path, which also serves a program that it executes.
llvm::Expected<ExitStatus>
runInChild(llvm::function_ref<int(const std::string &Pipe)> Work,
           std::string &Written);

/// Replaces this process by the program at \p Path; returns only on failure.
/// The first of \p Arguments is the name under which it runs.
llvm::Error execute(const std::string &Path,
                    llvm::ArrayRef<std::string> Arguments);
/// The same for the bytes of an executable, so that no file is left behind.
llvm::Error executeFromMemory(llvm::StringRef Bytes,
                              llvm::ArrayRef<std::string> Arguments);

struct Command {
  /// A path.
  std::string Program;
  /// The first is the name under which it runs.
  std::vector<std::string> Arguments;
  /// The file for standard input; empty for none.
  std::string Input;
  /// Seconds of processor time, which unlike a deadline do not depend on how
  /// busy the machine is; 0 for no limit.
  unsigned TimeLimit = 0;
};

struct CommandResult : ExitStatus {
  std::string Output, Errors;
  bool TimedOut = false;
  /// Words for the signal or limit that ended it; empty if it exited.
  std::string Stopped;
};

/// Runs \p What to its end. Fails only if it could not be started.
llvm::Expected<CommandResult> runCommand(const Command &What);
/// Gives standard output. Fails, with what it said, unless the status is 0.
llvm::Expected<std::string> commandOutput(const Command &What);

/// The processor time of this process and its finished children.
double secondsUsed();

} // namespace floey

#endif
