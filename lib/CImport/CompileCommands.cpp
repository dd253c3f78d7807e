#include "CompileCommands.h"

#include "clang/Driver/ToolChain.h"
#include "clang/Tooling/ArgumentsAdjusters.h"
#include "clang/Tooling/Tooling.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/TargetParser/Triple.h"

#include <set>

using namespace clang::tooling;
using namespace llvm;

namespace floey::cimport {

static Expected<std::unique_ptr<CompilationDatabase>>
openDatabase(const CImportOptions &Options) {
  const std::string &Directory = Options.BuildDirectory;
  if (Directory.empty())
    return std::make_unique<FixedCompilationDatabase>(".", Options.Flags);
  std::string Why;
  if (auto Database = CompilationDatabase::loadFromDirectory(Directory, Why))
    return Database;
  return createStringError("cannot read a compilation database in '" +
                           Directory + "':\n" + StringRef(Why).rtrim());
}

static Expected<sys::fs::UniqueID> identify(const std::string &File) {
  sys::fs::file_status Status;
  if (std::error_code Code = sys::fs::status(File, Status))
    return createStringError("cannot read '" + File + "': " + Code.message());
  if (sys::fs::is_directory(Status))
    return createStringError("cannot read '" + File + "': Is a directory");
  return Status.getUniqueID();
}

std::string targetOfCompiler(const CompileCommand &Command) {
  std::string Prefix =
      clang::driver::ToolChain::getTargetAndModeFromProgramName(
          Command.CommandLine[0])
          .TargetPrefix;
  return Triple(Prefix).getArch() == Triple::UnknownArch ? "" : Prefix;
}

/// Without the names of outputs.
static CommandLineArguments flagsOf(const CompileCommand &Command) {
  return combineAdjusters(getClangStripOutputAdjuster(),
                          getClangStripDependencyFileAdjuster())(
      Command.CommandLine, Command.Filename);
}

static Expected<CompileCommand> commandFor(const CompilationDatabase &Database,
                                           const std::string &File,
                                           const CImportOptions &Options) {
  // Without a database, __FILE__ is the name as it was given.
  std::vector<CompileCommand> Commands = Database.getCompileCommands(
      Options.BuildDirectory.empty() ? File : getAbsolutePath(File));
  if (Commands.empty() || Commands[0].CommandLine.empty())
    return createStringError("the compilation database has no command for '" +
                             File + "'");
  if (!Commands[0].Heuristic.empty())
    Options.Warn("the compilation database has no command for '" + File +
                 "'; its flags are " + Commands[0].Heuristic);
  if (!all_equal(map_range(Commands, flagsOf)))
    Options.Warn("the compilation database has different commands for '" +
                 File + "'; the first counts");
  return std::move(Commands[0]);
}

static void addFlags(CompileCommand &Command, const CImportOptions &Options) {
  CommandLineArguments &Line = Command.CommandLine;
  if (std::string Target = targetOfCompiler(Command); !Target.empty())
    Line.insert(Line.begin() + 1, "--target=" + Target);
  CommandLineArguments Flags = {"-w", "-ferror-limit=0",
                                "-resource-dir=" FLOEY_CLANG_RESOURCE_DIR};
  if (!Options.BuildDirectory.empty())
    append_range(Flags, Options.Flags);
  // The macros keep glibc's headers from putting inline code and tables in the
  // place of the calls that the translation knows. -Xclang comes after -Wp.
  append_range(Flags, CommandLineArguments{"-Xclang", "-U_FORTIFY_SOURCE",
                                           "-D__NO_INLINE__", "-D__NO_CTYPE"});
  Line = getInsertArgumentAdjuster(Flags, ArgumentInsertPosition::END)(
      Line, Command.Filename);
}

/// Looks for the flags that Clang would pass over in silence.
static Error checkFlags(const CompileCommand &Command,
                        const CImportOptions &Options) {
  for (StringRef Flag : Command.CommandLine) {
    if (Flag.starts_with("@"))
      return createStringError("cannot read the response file '" +
                               Flag.drop_front() + "'");
    bool RenamesSymbols = Flag.starts_with("-") && (Flag.contains("--wrap") ||
                                                    Flag.contains("--defsym"));
    if (RenamesSymbols || Flag == "-fsingle-precision-constant")
      Options.Warn("'" + Flag + "' has no effect on the translation");
  }
  return Error::success();
}

Expected<std::vector<CompileCommand>>
findCompileCommands(const CImportOptions &Options) {
  auto Database = openDatabase(Options);
  if (!Database)
    return Database.takeError();
  std::vector<std::string> Files = Options.Files;
  if (Files.empty()) {
    Files = (*Database)->getAllFiles();
    llvm::sort(Files);
  }
  if (Files.empty())
    return createStringError("no input files");

  std::vector<CompileCommand> Commands;
  std::set<sys::fs::UniqueID> Seen;
  for (const std::string &File : Files) {
    Expected<sys::fs::UniqueID> Id = identify(File);
    if (!Id)
      return Id.takeError();
    // A database may list one file under several names.
    if (!Seen.insert(*Id).second && Options.Files.empty())
      continue;
    Expected<CompileCommand> Command = commandFor(**Database, File, Options);
    if (!Command)
      return Command.takeError();
    addFlags(*Command, Options);
    if (Error Bad = checkFlags(*Command, Options))
      return Bad;
    Commands.push_back(std::move(*Command));
  }
  return Commands;
}

} // namespace floey::cimport
