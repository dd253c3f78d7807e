// Child processes, which keep the fuzzer alive whatever its subject does.

#ifndef FLOEY_LIB_FUZZ_PROCESS_H
#define FLOEY_LIB_FUZZ_PROCESS_H

#include "floey/Fuzz/Promises.h"
#include "floey/Tool/Files.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <sys/types.h>

namespace floey::fuzz {

/// The files of one child.
struct Scratch {
  static llvm::Expected<Scratch> create();

  TemporaryFile Executable, Input, Output, Errors;
  /// The child's own standard error.
  TemporaryFile Log;
};

/// Calls \p Work in a copy of this process, which exits with its result.
llvm::Expected<pid_t> startChild(const Scratch &Files,
                                 llvm::function_ref<int()> Work);

/// Ends this process by SIGPROF once it has computed for \p Seconds more.
void limitProcessorTime(unsigned Seconds);

/// Runs Files.Executable on Files.Input, for a few seconds at most.
llvm::Expected<Outcome> runExecutable(const Scratch &Files,
                                      llvm::ArrayRef<std::string> Arguments);

} // namespace floey::fuzz

#endif
