#include "floey/Tool/Process.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/raw_ostream.h"

#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;

namespace floey {

static Error readToEnd(int Descriptor, std::string &Bytes) {
  SmallString<0> Buffer;
  Error Result = sys::fs::readNativeFileToEOF(Descriptor, Buffer);
  Bytes = Buffer.str();
  return Result;
}

namespace {

/// A file with no name, which cannot be left behind.
class MemoryFile {
public:
  MemoryFile() = default;
  MemoryFile(const MemoryFile &) = delete;
  ~MemoryFile() { close(Descriptor); }

  Error read(std::string &Bytes) const {
    lseek(Descriptor, 0, SEEK_SET);
    return readToEnd(Descriptor, Bytes);
  }

  const int Descriptor = memfd_create("floey", MFD_CLOEXEC);
};

} // namespace

static Error cannotRun(StringRef Program, int Reason) {
  return createStringError("cannot run '" + Program +
                           "': " + sys::StrError(Reason));
}

static std::vector<char *> toArgv(ArrayRef<std::string> Arguments) {
  std::vector<char *> Argv;
  for (const std::string &Argument : Arguments)
    Argv.push_back(const_cast<char *>(Argument.c_str()));
  Argv.push_back(nullptr);
  return Argv;
}

static double secondsOf(const rusage &Usage) {
  double Seconds = 0;
  for (const timeval &Time : {Usage.ru_utime, Usage.ru_stime})
    Seconds += Time.tv_sec + Time.tv_usec / 1e6;
  return Seconds;
}

/// An inherited SIG_IGN would throw a child's status away.
static void keepChildStatus() { std::signal(SIGCHLD, SIG_DFL); }

Expected<pid_t> startChild(function_ref<int()> Work) {
  outs().flush();
  keepChildStatus();
  pid_t Parent = getpid(), Child = fork();
  if (Child < 0)
    return createStringError("cannot start a process: " + sys::StrError());
  if (Child > 0)
    return Child;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  _exit(getppid() == Parent ? Work() : 1);
}

Expected<ExitStatus> waitForChild(pid_t Child) {
  constexpr int SignalBase = 128;
  int Status = 0;
  rusage Usage = {};
  Child = sys::RetryAfterSignal(-1, wait4, Child, &Status, 0, &Usage);
  if (Child < 0)
    return createStringError("cannot wait for a process: " + sys::StrError());
  int Signal = WIFSIGNALED(Status) ? WTERMSIG(Status) : 0;
  return ExitStatus{Child, Signal ? SignalBase + Signal : WEXITSTATUS(Status),
                    Signal, secondsOf(Usage)};
}

Expected<ExitStatus> runInChild(function_ref<int(const std::string &)> Work,
                                std::string &Written) {
  int Pipe[2];
  if (pipe(Pipe) != 0)
    return createStringError("cannot make a pipe: " + sys::StrError());
  Expected<pid_t> Child = startChild([&] {
    close(Pipe[0]);
    return Work("/proc/self/fd/" + std::to_string(Pipe[1]));
  });
  close(Pipe[1]);
  Error Unread = readToEnd(Pipe[0], Written);
  close(Pipe[0]);
  Expected<ExitStatus> End = Child ? waitForChild(*Child) : Child.takeError();
  if (Unread)
    return joinErrors(End.takeError(), std::move(Unread));
  return End;
}

Error execute(const std::string &Path, ArrayRef<std::string> Arguments) {
  outs().flush();
  execv(Path.c_str(), toArgv(Arguments).data());
  return cannotRun(Path, errno);
}

Error executeFromMemory(StringRef Bytes, ArrayRef<std::string> Arguments) {
  outs().flush();
  MemoryFile File;
  if (File.Descriptor >= 0 &&
      write(File.Descriptor, Bytes.data(), Bytes.size()) ==
          static_cast<ssize_t>(Bytes.size()))
    fexecve(File.Descriptor, toArgv(Arguments).data(), environ);
  return cannotRun(Arguments.front(), errno);
}

/// Does not fork, for dropping a copy of this process would count as the
/// child's time.
static Expected<pid_t> spawn(const Command &What, int Output, int Errors) {
  if (Output < 0 || Errors < 0)
    return cannotRun(What.Program, errno);
  keepChildStatus();
  posix_spawn_file_actions_t Redirect;
  posix_spawn_file_actions_init(&Redirect);
  posix_spawn_file_actions_adddup2(&Redirect, Output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&Redirect, Errors, STDERR_FILENO);
  posix_spawn_file_actions_addopen(
      &Redirect, STDIN_FILENO,
      What.Input.empty() ? "/dev/null" : What.Input.c_str(), O_RDONLY, 0);
  pid_t Child = 0;
  int Failure = posix_spawn(&Child, What.Program.c_str(), &Redirect, nullptr,
                            toArgv(What.Arguments).data(), environ);
  posix_spawn_file_actions_destroy(&Redirect);
  if (Failure != 0)
    return cannotRun(What.Program, Failure);

  if (What.TimeLimit != 0) {
    // SIGXCPU comes first, and would dump core; a second later comes SIGKILL.
    const rlimit NoCore = {0, 0};
    const rlimit Time = {What.TimeLimit, rlim_t{What.TimeLimit} + 1};
    prlimit(Child, RLIMIT_CORE, &NoCore, nullptr);
    prlimit(Child, RLIMIT_CPU, &Time, nullptr);
  }
  return Child;
}

Expected<CommandResult> runCommand(const Command &What) {
  MemoryFile Output, Errors;
  Expected<pid_t> Child = spawn(What, Output.Descriptor, Errors.Descriptor);
  if (!Child)
    return Child.takeError();
  CommandResult Result;
  if (Error E = waitForChild(*Child).moveInto<ExitStatus>(Result))
    return E;
  if (Error E = Output.read(Result.Output))
    return E;
  if (Error E = Errors.read(Result.Errors))
    return E;

  Result.TimedOut =
      What.TimeLimit != 0 &&
      (Result.Signal == SIGXCPU ||
       (Result.Signal == SIGKILL && Result.Seconds >= What.TimeLimit));
  if (Result.TimedOut)
    Result.Stopped =
        "over the time limit of " + std::to_string(What.TimeLimit) + " s";
  else if (Result.Signal != 0)
    Result.Stopped = strsignal(Result.Signal);
  return Result;
}

Expected<std::string> commandOutput(const Command &What) {
  Expected<CommandResult> Result = runCommand(What);
  if (!Result)
    return Result.takeError();
  if (Result->Status == 0)
    return std::move(Result->Output);
  std::string Said =
      Result->Stopped.empty() ? "\n" + Result->Errors : " " + Result->Stopped;
  return createStringError(What.Arguments[0] +
                           " failed:" + StringRef(Said).rtrim());
}

double secondsUsed() {
  double Seconds = 0;
  for (auto Who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage Usage = {};
    getrusage(Who, &Usage);
    Seconds += secondsOf(Usage);
  }
  return Seconds;
}

} // namespace floey
