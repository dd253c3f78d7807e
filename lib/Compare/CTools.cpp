#include "CTools.h"

#include "floey/Tool/Process.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

using namespace llvm;

namespace floey::compare {

std::string realPath(StringRef Path) {
  SmallString<128> Real;
  return (sys::fs::real_path(Path, Real) ? Path : Real.str()).str();
}

/// So that another tool does not take the file for an option.
static std::string asOperand(StringRef Path) {
  return ((Path.starts_with("-") ? "./" : "") + Path).str();
}

static std::vector<std::string> cFlags(const Options &Settings) {
  std::vector<std::string> Flags = Settings.CFlags;
  for (const std::string &Folder : Settings.Frontend.ImportPaths)
    Flags.push_back("-I" + Folder);
  return Flags;
}

static Expected<std::string> runTranslator(const Program &What,
                                           const Options &Settings,
                                           ArrayRef<std::string> Flags) {
  SmallString<128> Translator(sys::fs::getMainExecutable("", nullptr));
  sys::path::remove_filename(Translator);
  sys::path::append(Translator, "floey-from-c");
  if (!sys::fs::can_execute(Translator))
    return createStringError("C input needs '" + Translator +
                             "', which is built where Clang's libraries are "
                             "installed (libclang-dev)");
  Command Translate = {Translator.c_str(), {"floey-from-c"}};
  for (const CFile &File : What.CFiles)
    Translate.Arguments.push_back(asOperand(File.Path));
  if (!Settings.Database.empty())
    Translate.Arguments.insert(Translate.Arguments.end(),
                               {"-p", Settings.Database});
  append_range(Translate.Arguments, Flags);
  Translate.Arguments.emplace_back("--");
  append_range(Translate.Arguments, cFlags(Settings));
  return commandOutput(Translate);
}

Expected<std::string> translateC(const Program &What, const Options &Settings) {
  return runTranslator(What, Settings, {});
}

Expected<std::vector<std::string>> inputsOfC(const Program &What,
                                             const Options &Settings) {
  Expected<std::string> Lines =
      runTranslator(What, Settings, {"--list-inputs"});
  if (!Lines)
    return Lines.takeError();
  std::vector<std::string> Inputs;
  for (StringRef Line : split(StringRef(*Lines).drop_back(), '\n'))
    Inputs.push_back(Line.str());
  return Inputs;
}

std::optional<CCompiler> CCompiler::find(Way How, const Options &Settings) {
  const std::string &Named = How == Way::Clang ? Settings.Clang : Settings.GCC;
  std::vector<std::string> Names = {Named};
  if (Named.empty() && How == Way::Clang)
    Names = {"clang-" + std::to_string(LLVM_VERSION_MAJOR), "clang"};
  else if (Named.empty())
    Names = {"gcc"};
  for (const std::string &Name : Names)
    if (ErrorOr<std::string> Found = sys::findProgramByName(Name))
      return CCompiler(How, *Found, Settings);
  if (Named.empty())
    return std::nullopt;
  return CCompiler(How, Named, Settings);
}

/// The user's flags stand between \p Own and \p Last.
Expected<CCompiler::Output> CCompiler::run(ArrayRef<std::string> Own,
                                           ArrayRef<std::string> Last) const {
  Expected<TemporaryFile> File = TemporaryFile::create("");
  if (!File)
    return File.takeError();
  // Floey neither fuses operations on reals, nor sets errno, nor traps.
  Command Run = {
      Path,
      {Path, "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"}};
  if (How == Way::Clang)
    Run.Arguments.emplace_back("-Qunused-arguments");
  append_range(Run.Arguments, Own);
  append_range(Run.Arguments, cFlags(*Settings));
  if (!Settings->Processor.empty())
    Run.Arguments.push_back("-march=" + Settings->Processor);
  append_range(Run.Arguments, Last);
  Run.Arguments.insert(Run.Arguments.end(), {"-o", File->path()});
  Expected<CommandResult> Ran = runCommand(Run);
  if (!Ran)
    return Ran.takeError();
  if (Ran->Status != 0)
    return createStringError(Path + " failed:\n" +
                             StringRef(Ran->Errors + Ran->Stopped).rtrim());
  Output Made = {.Diagnostics = std::move(Ran->Errors)};
  if (Error E = readFile(File->path()).moveInto(Made.Bytes))
    return E;
  return Made;
}

Expected<CCompiler::Output>
CCompiler::compile(const CFile &File, ArrayRef<std::string> Stage) const {
  std::vector<std::string> Own = File.Flags;
  append_range(Own, Stage);
  return run(Own, asOperand(File.Path));
}

Expected<Executable> CCompiler::build(const Program &What) const {
  const double Start = secondsUsed();
  std::vector<std::string> Objects, Paths;
  std::vector<TemporaryFile> Files;
  for (const CFile &File : What.CFiles) {
    Expected<Output> Object = compile(File, {"-O3", "-c"});
    if (!Object)
      return Object.takeError();
    Expected<TemporaryFile> Saved = TemporaryFile::create("o", Object->Bytes);
    if (!Saved)
      return Saved.takeError();
    Paths.push_back(Files.emplace_back(std::move(*Saved)).path());
    Objects.push_back(std::move(Object->Bytes));
  }
  Paths.insert(Paths.begin(), "-O3");
  std::vector<std::string> Libraries = Settings->LinkArguments;
  Libraries.emplace_back("-lm");
  Expected<Output> Linked = run(Paths, Libraries);
  if (!Linked)
    return Linked.takeError();
  return install(How, Linked->Bytes, Objects, secondsUsed() - Start);
}

} // namespace floey::compare
