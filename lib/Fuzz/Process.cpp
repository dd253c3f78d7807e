#include "Process.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/raw_ostream.h"

#include <array>
#include <csignal>
#include <fcntl.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;

namespace floey::fuzz {

constexpr rlim_t MostOutputBytes = rlim_t{64} << 20;
constexpr rlim_t ExecutableSeconds = 2;

Expected<Scratch> Scratch::create() {
  SmallVector<TemporaryFile, 5> Files;
  for (StringRef Suffix : {"", "in", "out", "err", "log"}) {
    Expected<TemporaryFile> File = TemporaryFile::create(Suffix);
    if (!File)
      return File.takeError();
    Files.push_back(std::move(*File));
  }
  return Scratch{std::move(Files[0]), std::move(Files[1]), std::move(Files[2]),
                 std::move(Files[3]), std::move(Files[4])};
}

static Error cannotStart(int Reason) {
  return createStringError("cannot start a process: " + sys::StrError(Reason));
}

Expected<pid_t> startChild(const Scratch &Files, function_ref<int()> Work) {
  outs().flush();
  const pid_t Child = fork();
  if (Child < 0)
    return cannotStart(errno);
  if (Child > 0)
    return Child;

  prctl(PR_SET_PDEATHSIG, SIGKILL);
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
  _exit(Work());
}

void limitProcessorTime(unsigned Seconds) {
  itimerval Timer{};
  Timer.it_value.tv_sec = Seconds;
  setitimer(ITIMER_PROF, &Timer, nullptr);
}

static Expected<pid_t> spawn(const Scratch &Files,
                             ArrayRef<std::string> Arguments) {
  std::vector<std::string> Words{Files.Executable.path()};
  append_range(Words, Arguments);
  auto Argv =
      to_vector(map_range(Words, [](std::string &W) { return W.data(); }));
  Argv.push_back(nullptr);

  posix_spawn_file_actions_t Redirect;
  posix_spawn_file_actions_init(&Redirect);
  for (auto [Stream, File] :
       enumerate(std::array{&Files.Input, &Files.Output, &Files.Errors}))
    posix_spawn_file_actions_addopen(
        &Redirect, Stream, File->path().c_str(),
        Stream == STDIN_FILENO ? O_RDONLY : O_WRONLY | O_TRUNC, 0);
  pid_t Child = 0;
  const int Failure =
      posix_spawn(&Child, Argv[0], &Redirect, nullptr, Argv.data(), environ);
  posix_spawn_file_actions_destroy(&Redirect);
  if (Failure != 0)
    return cannotStart(Failure);
  return Child;
}

Expected<Outcome> runExecutable(const Scratch &Files,
                                ArrayRef<std::string> Arguments) {
  constexpr int KilledBySignal = 128;
  Expected<pid_t> Child = spawn(Files, Arguments);
  if (!Child)
    return Child.takeError();
  const rlimit Time{ExecutableSeconds, ExecutableSeconds + 1};
  prlimit(*Child, RLIMIT_CPU, &Time, nullptr);
  int Status = 0;
  sys::RetryAfterSignal(-1, waitpid, *Child, &Status, 0);

  Outcome Result;
  Result.Status = WEXITSTATUS(Status);
  if (WIFSIGNALED(Status)) {
    Result.How =
        WTERMSIG(Status) == SIGXCPU ? Ending::OutOfFuel : Ending::Aborted;
    Result.Status = KilledBySignal + WTERMSIG(Status);
  }
  if (Error Failure = readFile(Files.Output.path()).moveInto(Result.Output))
    return Failure;
  if (Error Failure = readFile(Files.Errors.path()).moveInto(Result.Errors))
    return Failure;
  return Result;
}

} // namespace floey::fuzz
