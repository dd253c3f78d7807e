#include "RunLinker.h"

#include "SystemLibraries.h"
#include "floey/Tool/Process.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

#include <fcntl.h>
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
  // GNU ld is done before a separate LLD has loaded LLVM.
  if (Wanted.empty())
    Names = {Target.isHost() ? "ld" : Target.triple() + "-ld",
             "ld.lld-" + Version, "ld.lld"};
  for (const std::string &Name : Names)
    if (ErrorOr<std::string> Path = sys::findProgramByName(Name);
        Path && sys::fs::can_execute(*Path))
      return *Path;
  if (!Wanted.empty())
    return createStringError("cannot find the linker '" + Wanted + "'");
  return createStringError("cannot find a linker; install lld-" + Version);
}

/// Calls \p Link, which says whether it succeeded, in a process of its own.
static Error linkInChild(function_ref<bool()> Link) {
  Expected<ExitStatus> End = runInChild([&] { return Link() ? 0 : 1; });
  if (!End)
    return End.takeError();
  if (End->Signal != 0)
    return createStringError("the linker was ended by signal " +
                             Twine(End->Signal));
  if (End->Status != 0)
    return createStringError("linking failed");
  return Error::success();
}

static void show(ArrayRef<const char *> Command, raw_ostream *Out) {
  if (!Out)
    return;
  for (const char *Argument : Command)
    sys::printArg(*Out << ' ', Argument, /*Quote=*/false);
  *Out << '\n';
}

#ifdef FLOEY_HAVE_LLD
/// Runs in a child, for LLD resets LLVM's options and exits on some errors. It
/// writes through standard output: left to itself it would map the file, and
/// crash on a full disk.
static bool linkWithLLD(ArrayRef<const char *> Command, const char *Output) {
  std::error_code Failure;
  if (dup2(open(Output, O_WRONLY), STDOUT_FILENO) < 0)
    Failure = errnoAsErrorCode();
  else if (!lld::elf::link(Command, errs(), errs(), /*exitEarly=*/false,
                           /*disableOutput=*/false))
    return false;
  else
    Failure = outs().error();
  if (Failure)
    errs() << Command[0] << ": error: cannot write '" << Output
           << "': " << Failure.message() << '\n';
  return !Failure;
}
#endif

Error runLinker(ArrayRef<std::string> Arguments, const std::string &Output,
                const Platform &Target, const LinkOptions &Options) {
  std::vector<const char *> Command = {"ld.lld"};
  for (const std::string &Argument : Arguments)
    Command.push_back(Argument.c_str());

#ifdef FLOEY_HAVE_LLD
  if (Options.Linker.empty()) {
    // Starting threads takes longer than linking one program.
    Command.insert(Command.end(), {"--threads=1", "-o", "-"});
    show(Command, Options.Verbose);
    return linkInChild([&] { return linkWithLLD(Command, Output.c_str()); });
  }
#endif

  Expected<std::string> Linker = findLinker(Target, Options.Linker);
  if (!Linker)
    return Linker.takeError();
  Command[0] = Linker->c_str();
  if (sys::path::filename(*Linker).starts_with("ld.lld"))
    Command.push_back("--no-mmap-output-file");
  Command.insert(Command.end(), {"-o", Output.c_str()});
  show(Command, Options.Verbose);
  return linkInChild([&] {
    std::vector<std::string> Words(Command.begin(), Command.end());
    errs() << toString(execute(*Linker, Words)) << '\n';
    return false;
  });
}

} // namespace floey
