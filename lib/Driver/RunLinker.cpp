#include "RunLinker.h"

#include "SystemLibraries.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Program.h"

#include <csignal>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef FLOEY_HAVE_LLD
#include "lld/Common/Driver.h"
LLD_HAS_DRIVER(elf)
#endif

using namespace llvm;

namespace floey {

static Expected<std::string> findLinker(const Platform &Target,
                                        const std::string &Wanted) {
  std::string Version = utostr(LLVM_VERSION_MAJOR);
  std::vector<std::string> Names = {Wanted};
  if (Wanted.empty())
    Names = {"ld.lld-" + Version, "ld.lld",
             Target.isHost() ? "ld" : Target.triple() + "-ld"};
  for (const std::string &Name : Names)
    if (ErrorOr<std::string> Path = sys::findProgramByName(Name);
        Path && sys::fs::can_execute(*Path))
      return *Path;
  if (!Wanted.empty())
    return createStringError("cannot find the linker '" + Wanted + "'");
  return createStringError("cannot find a linker; install lld-" + Version);
}

/// Becomes the linker. Even the built-in one gets a process of its own, for it
/// resets LLVM's options, and exits when it meets an error.
[[noreturn]] static void becomeLinker(ArrayRef<std::string> Command,
                                      [[maybe_unused]] bool BuiltIn) {
  std::vector<const char *> Argv;
  for (const std::string &Argument : Command)
    Argv.push_back(Argument.c_str());
#ifdef FLOEY_HAVE_LLD
  if (BuiltIn)
    _exit(lld::elf::link(Argv, errs(), errs(), /*exitEarly=*/true,
                         /*disableOutput=*/false)
              ? 0
              : 1);
#endif
  Argv.push_back(nullptr);
  execv(Argv[0], const_cast<char **>(Argv.data()));
  errs() << Command[0] << ": " << sys::StrError() << '\n';
  _exit(1);
}

static Error runInChild(ArrayRef<std::string> Command, bool BuiltIn) {
  outs().flush();
  // An inherited SIG_IGN would throw the child's status away.
  std::signal(SIGCHLD, SIG_DFL);
  pid_t Parent = getpid(), Child = fork();
  if (Child == 0) {
    // A linker that outlived an interrupt would leave its output behind.
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != Parent)
      _exit(1);
    becomeLinker(Command, BuiltIn);
  }
  int Status = 0;
  if (Child < 0 || sys::RetryAfterSignal(-1, waitpid, Child, &Status, 0) < 0)
    return createStringError("cannot run the linker: " + sys::StrError());
  if (WIFSIGNALED(Status))
    return createStringError("the linker was ended by signal " +
                             Twine(WTERMSIG(Status)));
  if (WEXITSTATUS(Status) != 0)
    return createStringError("linking failed");
  return Error::success();
}

Error runLinker(std::vector<std::string> Arguments, const Platform &Target,
                const LinkOptions &Options) {
#ifdef FLOEY_HAVE_LLD
  bool BuiltIn = Options.Linker.empty();
#else
  bool BuiltIn = false;
#endif
  if (BuiltIn) {
    // Starting threads takes longer than linking one program.
    Arguments.insert(Arguments.begin(), {"ld.lld", "--threads=1"});
  } else {
    Expected<std::string> Linker = findLinker(Target, Options.Linker);
    if (!Linker)
      return Linker.takeError();
    Arguments.insert(Arguments.begin(), *Linker);
  }

  if (raw_ostream *Out = Options.Verbose) {
    *Out << (BuiltIn ? "link (built in):" : "link:");
    for (const std::string &Argument : Arguments)
      sys::printArg(*Out << ' ', Argument, /*Quote=*/false);
    *Out << '\n';
  }
  return runInChild(Arguments, BuiltIn);
}

} // namespace floey
