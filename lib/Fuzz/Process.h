// Child processes, which keep the fuzzer alive whatever its subject does.

#ifndef FLOEY_LIB_FUZZ_PROCESS_H
#define FLOEY_LIB_FUZZ_PROCESS_H

#include "floey/Fuzz/Promises.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/Process.h"

namespace floey::fuzz {

/// The files of one child.
struct Scratch {
  static llvm::Expected<Scratch> create();

  TemporaryFile Executable, Input;
  /// The child's own standard error.
  TemporaryFile Log;
};

/// Starts a child that calls \p Work, may crash cheaply, and writes its errors
/// to Files.Log.
llvm::Expected<pid_t> startGuardedChild(const Scratch &Files,
                                        llvm::function_ref<int()> Work);

/// Ends this process by SIGPROF once it has computed for \p Seconds more.
void limitProcessorTime(unsigned Seconds);

/// Runs Files.Executable on Files.Input, for a few seconds at most.
llvm::Expected<Outcome> runExecutable(const Scratch &Files,
                                      llvm::ArrayRef<std::string> Arguments);

} // namespace floey::fuzz

#endif
