#include "Process.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/raw_ostream.h"

#include <csignal>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

using namespace llvm;

namespace floey::fuzz {

constexpr rlim_t MostOutputBytes = rlim_t{64} << 20;
constexpr unsigned ExecutableSeconds = 2;

Expected<Scratch> Scratch::create() {
  SmallVector<TemporaryFile, 3> Files;
  for (StringRef Suffix : {"", "in", "log"}) {
    Expected<TemporaryFile> File = TemporaryFile::create(Suffix);
    if (!File)
      return File.takeError();
    Files.push_back(std::move(*File));
  }
  return Scratch{std::move(Files[0]), std::move(Files[1]), std::move(Files[2])};
}

static void guard(const Scratch &Files) {
  // LLVM's handlers would spend seconds on a stack trace.
  for (int Signal : {SIGSEGV, SIGABRT, SIGBUS, SIGILL, SIGFPE, SIGTRAP})
    std::signal(Signal, SIG_DFL);
  // By default a fatal error removes the temporary files, the parent's too.
  remove_fatal_error_handler();
  install_fatal_error_handler([](void *, const char *Reason, bool) {
    errs() << "LLVM ERROR: " << Reason << '\n';
    std::abort();
  });
  const rlimit NoCore{0, 0}, Output{MostOutputBytes, MostOutputBytes};
  setrlimit(RLIMIT_CORE, &NoCore);
  setrlimit(RLIMIT_FSIZE, &Output);
  if (const int Log = open(Files.Log.path().c_str(), O_WRONLY | O_TRUNC);
      Log >= 0)
    dup2(Log, STDERR_FILENO);
}

Expected<pid_t> startGuardedChild(const Scratch &Files,
                                  function_ref<int()> Work) {
  return startChild([&] {
    guard(Files);
    return Work();
  });
}

void limitProcessorTime(unsigned Seconds) {
  itimerval Timer{};
  Timer.it_value.tv_sec = Seconds;
  setitimer(ITIMER_PROF, &Timer, nullptr);
}

Expected<Outcome> runExecutable(const Scratch &Files,
                                ArrayRef<std::string> Arguments) {
  const std::string &Program = Files.Executable.path();
  Command What = {Program, {Program}, Files.Input.path(), ExecutableSeconds};
  append_range(What.Arguments, Arguments);
  Expected<CommandResult> Run = runCommand(What);
  if (!Run)
    return Run.takeError();

  Outcome Result;
  Result.Status = Run->Status;
  if (Run->Signal != 0)
    Result.How = Run->TimedOut ? Ending::OutOfFuel : Ending::Aborted;
  Result.Output = std::move(Run->Output);
  Result.Errors = std::move(Run->Errors);
  return Result;
}

} // namespace floey::fuzz
