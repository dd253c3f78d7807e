#include "RunLinker.h"

#include "SystemLibraries.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/Process.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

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

static void show(ArrayRef<std::string> Command, raw_ostream *Out) {
  if (!Out)
    return;
  for (StringRef Argument : Command)
    sys::printArg(*Out << ' ', Argument, /*Quote=*/false);
  *Out << '\n';
  Out->flush();
}

#ifdef FLOEY_HAVE_LLD
/// Runs in a child, for LLD resets LLVM's options and exits on some errors.
static bool linkWithLLD(ArrayRef<std::string> Command) {
  auto Argv = to_vector(
      map_range(Command, [](const std::string &Word) { return Word.c_str(); }));
  bool Linked = lld::elf::link(Argv, outs(), errs(), /*exitEarly=*/false,
                               /*disableOutput=*/false);
  outs().flush();
  std::error_code Failure = outs().error();
  if (Failure)
    errs() << Command[0]
           << ": error: cannot write to standard output: " << Failure.message()
           << '\n';
  return Linked && !Failure;
}
#endif

/// Whether \p Linker is LLD, under whatever name.
static bool isLLD(StringRef Linker) {
  SmallString<128> Real;
  return sys::path::filename(Linker).starts_with("ld.lld") ||
         (!sys::fs::real_path(Linker, Real) &&
          sys::path::filename(Real) == "lld");
}

static bool linkWithProgram(ArrayRef<std::string> Command) {
  errs() << toString(execute(Command[0], Command)) << '\n';
  return false;
}

/// Completes \p Command, and has \p Link run it in a process of its own.
static Expected<std::string>
linkInChild(std::vector<std::string> Command, const LinkOptions &Options,
            function_ref<bool(ArrayRef<std::string>)> Link) {
  // Unlike GNU ld, LLD would drop a section that is known only by its bounds.
  bool IsLLD = isLLD(Command[0]);
  if (IsLLD)
    Command.insert(Command.begin() + 1, {"-z", "nostart-stop-gc"});

  // LLD would map a file, and crash on a full disk, so it gets a pipe. But GNU
  // ld seeks in its output, and --save-temps writes beside it.
  std::optional<TemporaryFile> File;
  if (!IsLLD || any_of(Command, [](StringRef Word) {
        return Word.ltrim('-').starts_with("save-temps");
      }))
    if (Error E = TemporaryFile::create("out").moveInto(File))
      return E;

  std::string Piped;
  auto Work = [&](const std::string &Pipe) {
    Command.insert(Command.end(), {"-o", File ? File->path() : Pipe});
    show(Command, Options.Verbose);
    if (isStandardOutput(Options.OutputName))
      dup2(STDERR_FILENO, STDOUT_FILENO);
    return Link(Command) ? 0 : 1;
  };
  Expected<ExitStatus> End = runInChild(Work, Piped);
  if (!End)
    return End.takeError();
  if (End->Signal != 0)
    return createStringError("the linker was ended by signal " +
                             Twine(End->Signal));
  if (End->Status != 0)
    return createStringError("linking failed");
  return File ? readFile(File->path()) : std::move(Piped);
}

Expected<std::string> runLinker(ArrayRef<std::string> Arguments,
                                const Platform &Target,
                                const LinkOptions &Options) {
  std::vector<std::string> Command = {"ld.lld"};
  append_range(Command, Arguments);
#ifdef FLOEY_HAVE_LLD
  if (Options.Linker.empty()) {
    // Starting threads takes longer than linking one program.
    Command.emplace_back("--threads=1");
    return linkInChild(std::move(Command), Options, linkWithLLD);
  }
#endif
  if (Error E = findLinker(Target, Options.Linker).moveInto(Command[0]))
    return E;
  return linkInChild(std::move(Command), Options, linkWithProgram);
}

} // namespace floey
