#include "floey/Driver/Link.h"

#include "DependencyFile.h"
#include "LinkerArguments.h"
#include "RunLinker.h"
#include "SystemLibraries.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/Tool.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;

namespace floey {

using Arguments = std::vector<std::string>;

static void append(Arguments &To, std::initializer_list<std::string> More) {
  To.insert(To.end(), More);
}

static std::string runtimePath(const Platform &Target) {
  return resourcePath(Target.Arch + "/libfloeyrt.a");
}

bool hasRuntime(StringRef Triple) {
  Expected<const Platform &> Target = Platform::get(Triple);
  if (Target)
    return sys::fs::exists(runtimePath(*Target));
  consumeError(Target.takeError());
  return false;
}

/// Surrounds \p Inputs with the start-up files and the system's libraries.
static Expected<Arguments> withSystem(const Arguments &Inputs, LinkKind Kind,
                                      const Platform &Target) {
  Expected<SystemLibraries> System = SystemLibraries::find(Target);
  if (!System)
    return System.takeError();
  std::string Libc = System->Libc + "/", Gcc = System->Gcc + "/";
  bool Static = Kind == LinkKind::StaticExecutable;

  Arguments All = {"--eh-frame-hdr", "--hash-style=gnu",
                   "--gc-sections",  "-z",
                   "relro",          "-z",
                   "noexecstack"};
  if (Static)
    append(All, {"-static", Libc + "crt1.o"});
  else if (Kind == LinkKind::SharedLibrary)
    append(All, {"-shared"});
  else
    append(All,
           {"-pie", "-dynamic-linker", Target.Loader.str(), Libc + "Scrt1.o"});
  append(All,
         {Libc + "crti.o", Gcc + (Static ? "crtbeginT.o" : "crtbeginS.o")});
  append_range(All, Inputs);

  for (const std::string &Folder : System->SearchPath)
    All.push_back("-L" + Folder);
  append(All, {"--as-needed", "--start-group", "-lm", "-lgcc",
               Static ? "-lgcc_eh" : "-lgcc_s", "-lc", "--end-group",
               Gcc + (Static ? "crtend.o" : "crtendS.o"), Libc + "crtn.o"});
  return All;
}

static Expected<Arguments> linkerArguments(Arguments Inputs,
                                           const Platform &Target,
                                           const LinkOptions &Options) {
  std::string Runtime = runtimePath(Target);
  if (!sys::fs::exists(Runtime))
    return createStringError("the runtime for " + Target.triple() +
                             " is missing ('" + Runtime + "'); install " +
                             Target.packages() + ", then build Floey again");
  append_range(Inputs, Options.Arguments);
  Inputs.push_back(Runtime);
  if (Options.Kind != LinkKind::Object)
    return withSystem(Inputs, Options.Kind, Target);
  // The runtime's symbols are weak, so such objects link with one another.
  Inputs.emplace_back("-r");
  return Inputs;
}

/// Makes the linker's rule for make speak of the real output, and of no file
/// that is about to go.
static Error mendDependencyFile(const LinkOptions &Options,
                                ArrayRef<std::string> Temporaries) {
  Arguments Paths = linkerOptionValues(Options.Arguments, "dependency-file");
  if (Paths.empty() || !sys::fs::is_regular_file(Paths.back()))
    return Error::success();
  Expected<std::string> Rule = readFile(Paths.back());
  if (!Rule)
    return Rule.takeError();
  return writeOutput(Paths.back(),
                     retargetRule(*Rule, Options.OutputName, Temporaries));
}

Expected<std::string> link(ArrayRef<std::string> Objects,
                           const LinkOptions &Options) {
  Expected<const Platform &> Target = Platform::get(Options.Triple);
  if (!Target)
    return Target.takeError();

  std::vector<TemporaryFile> Files;
  Arguments Inputs;
  for (const std::string &Bytes : Objects) {
    Expected<TemporaryFile> File = TemporaryFile::create("o", Bytes);
    if (!File)
      return File.takeError();
    Inputs.push_back(File->path());
    Files.push_back(std::move(*File));
  }
  Expected<Arguments> All = linkerArguments(Inputs, *Target, Options);
  if (!All)
    return All.takeError();

  append_range(*All, sideFileOptions(Options.Arguments, Options.OutputName));
  append(*All, {"-m", Target->Emulation.str()});
  Expected<std::string> Program = runLinker(*All, *Target, Options);
  if (!Program)
    return Program;
  if (Program->empty() && Options.Arguments.empty())
    return createStringError("the linker wrote nothing");
  if (!Program->empty())
    if (Error E = mendDependencyFile(Options, Inputs))
      return E;
  return Program;
}

Error buildExecutable(Module &M, const SourceManager &Sources,
                      const CodeGenOptions &Options, StringRef Path,
                      Arguments Inputs) {
  Expected<std::string> Object = emitBytes(M, Sources, Options);
  if (!Object)
    return Object.takeError();
  Expected<std::string> Program =
      link(*Object, {.Triple = Options.Triple, .Arguments = std::move(Inputs)});
  if (!Program)
    return Program.takeError();
  return writeOutput(Path, *Program, FileMode::Executable);
}

} // namespace floey
