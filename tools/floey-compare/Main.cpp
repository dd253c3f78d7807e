// floey-compare: Floey's reduction against LLVM's LICM and unswitching.

#include "floey/CodeGen/CodeGen.h"
#include "floey/Compare/Report.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/Tool.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace floey;
using namespace floey::compare;
using llvm::Error;
using llvm::StringRef;

static constexpr char Description[] =
    R"(Builds each program, Floey or C, with no optimization; with LLVM's LICM; with
LICM and unswitching; with Floey's reduction; with LLVM -O3; with Floey and LLVM
together; and, if it is C, with clang -O3 and gcc -O3. Checks that all builds
behave alike, and reports their run time, instructions, code size and compile
time, and what each made of the hottest loops. Several programs get a summary.

Each Floey file is a program, and so is each C file that defines main. The other
C files are parts of those.

Without --, a program's arguments are those of its first line that starts with
"-- args:" or "// args:". The exit status is 1 if a program cannot be compared
or its builds disagree.)";

namespace {

struct Request {
  Options Settings;
  /// Null for text.
  decltype(&writeJSON) Write = nullptr;
  unsigned MostLoops = 20;
  std::string Output = "-";
};

/// One line that changes on a terminal; elsewhere, a line for each program of
/// several.
class Progress {
public:
  explicit Progress(size_t Programs) : Programs(Programs) {}

  void start(StringRef Path) {
    Lead = llvm::formatv("[{0}/{1}] {2}", ++Started, Programs, Path);
    if (!IsTerminal && Programs > 1)
      llvm::errs() << Lead << '\n';
  }
  void show(const llvm::Twine &Step) const {
    clear();
    if (IsTerminal)
      llvm::errs() << Lead << ": " << Step;
  }
  void clear() const { llvm::errs() << (IsTerminal ? "\r\033[K" : ""); }

private:
  size_t Programs, Started = 0;
  bool IsTerminal = llvm::errs().is_displayed();
  std::string Lead;
};

} // namespace

static CommandLine::Handler passOn(StringRef Flag,
                                   std::vector<std::string> &Flags) {
  return [Flag, &Flags](StringRef Value) {
    Flags.push_back((Flag + Value).str());
    return Error::success();
  };
}

static void addOptions(CommandLine &Line, Request &Asked) {
  Options &Settings = Asked.Settings;
  Line.add("--json", "Write JSON", [&] { Asked.Write = writeJSON; });
  Line.add("--html", "Write one self-contained page, with charts and graphs",
           [&] {
             Asked.Write = writeHTML;
             Settings.Illustrate = true;
           });
  Line.add("-o <file>", "Write the report to <file>", Asked.Output);
  Line.add("-p <folder>",
           "Take C flags from <folder>/compile_commands.json; with no file "
           "named, take all the C files that it lists",
           Settings.Database);
  Line.add("--loops=<n>",
           "In text, show the <n> hottest loops of each program (default 20)",
           Asked.MostLoops);
  Line.add("--runs=<n>", "Time each build <n> times (default 5)",
           Settings.Runs);
  Line.add("--no-count",
           "Do not count instructions, which takes some fifty times a run",
           [&] { Settings.CountInstructions = false; });
  Line.add("--input=<file>", "Give each run <file> as standard input",
           Settings.Input);
  Line.add("--time-limit=<seconds>",
           "Stop a run after this processor time (default 60; 0 for never)",
           Settings.TimeLimit);
  Line.add("-O2", "Give the reduction its usual budgets (the default)",
           [&] { Settings.Level = 2; });
  Line.add("-O3", "Give the reduction larger budgets",
           [&] { Settings.Level = 3; });
  Line.add("-march=<cpu>", "Build everything for this processor",
           Settings.Processor);
  Line.add("-I <folder>", "Look for imports and C headers in <folder>",
           Settings.Frontend.ImportPaths);
  Line.add("-D <macro>", "Define a macro for C input",
           passOn("-D", Settings.CFlags));
  Line.add("--cflag=<flag>", "Pass <flag> to floey-from-c, Clang and GCC",
           Settings.CFlags);
  Line.add("--clang=<program>", "Build C input with this Clang",
           Settings.Clang);
  Line.add("--gcc=<program>", "Build C input with this GCC", Settings.GCC);
  Line.add("-l <library>", "Link with <library>",
           passOn("-l", Settings.LinkArguments));
  Line.add("-L <folder>", "Look for libraries in <folder>",
           passOn("-L", Settings.LinkArguments));
}

/// Finds what can be found before minutes are spent on measuring.
static Error check(const Request &Asked, llvm::ArrayRef<std::string> Programs) {
  const Options &Settings = Asked.Settings;
  if (Programs.empty() && Settings.Database.empty())
    return llvm::createStringError("no input files");
  if (Settings.Runs == 0)
    return llvm::createStringError("--runs must be at least 1");
  if (!Settings.Input.empty() &&
      !llvm::sys::fs::is_regular_file(Settings.Input))
    return llvm::createStringError("--input: '" + Settings.Input +
                                   "' is not a file that each run can read");
  if (StringRef Folder = llvm::sys::path::parent_path(Asked.Output);
      !Folder.empty() && !llvm::sys::fs::is_directory(Folder))
    return llvm::createStringError("cannot write '" + Asked.Output +
                                   "': there is no such folder");
  for (const std::string &Path : Programs)
    if (Error E = checkNotInput(Asked.Output, Path))
      return E;
  if (Error E = checkNotInput(Asked.Output, Settings.Input))
    return E;
  if (!Settings.Database.empty())
    if (Error E = checkNotInput(Asked.Output,
                                (Settings.Database + "/" + DatabaseName).str()))
      return E;
  return checkTarget({.Processor = Settings.Processor});
}

static llvm::Expected<std::vector<Comparison>> compareAll(Tool &T,
                                                          Request &Asked) {
  auto Programs = findPrograms(T.Options.Operands, Asked.Settings);
  if (!Programs)
    return Programs.takeError();
  for (const Program &Each : *Programs)
    for (const CFile &File : Each.CFiles)
      if (Error E = checkNotInput(Asked.Output, File.Path))
        return E;
  Progress Shown(Programs->size());
  Asked.Settings.OnProgress = [&](const llvm::Twine &Step) {
    Shown.show(Step);
  };
  std::vector<Comparison> Results;
  for (const Program &Each : *Programs) {
    const std::string &Path = Each.Path;
    SourceManager Sources;
    DiagnosticEngine Diags(Sources, llvm::errs(), "floey-compare");
    Shown.start(Path);
    Comparison &Result =
        Results.emplace_back(compareBuilds(Each, Asked.Settings, Diags));
    Shown.clear();
    if (Error E = checkNotInput(Asked.Output, Sources))
      return E;
    for (const std::string &Input : Result.CInputs)
      if (Error E = checkNotInput(Asked.Output, Input))
        return E;
    if (!Result.agrees() && !Diags.hasErrors())
      T.fail(Path + ": " +
             (Result.Failure.empty() ? "the builds disagree" : Result.Failure));
  }
  return Results;
}

static int run(Tool &T) {
  Request Asked;
  addOptions(T.Options, Asked);
  if (std::optional<int> Status =
          T.parse("[options] <file>... [-- <argument>...]\n[options] -p "
                  "<folder> [<file>...] [-- <argument>...]",
                  Description))
    return *Status;
  if (!T.Options.Rest.empty())
    Asked.Settings.Arguments = T.Options.Rest;
  if (Error E = check(Asked, T.Options.Operands))
    return T.finish(std::move(E));

  auto Results = compareAll(T, Asked);
  if (!Results)
    return T.finish(Results.takeError());
  if (llvm::all_of(*Results, [](auto &R) { return R.Builds.empty(); }))
    return 1;
  std::string Report;
  llvm::raw_string_ostream Out(Report);
  if (Asked.Write)
    Asked.Write(*Results, Out);
  else
    writeText(*Results, Asked.MostLoops, Out);
  int Status = T.finish(writeOutput(Asked.Output, Report));
  return std::ranges::all_of(*Results, &Comparison::agrees) ? Status : 1;
}

int main(int Argc, char **Argv) {
  return Tool::run("floey-compare", Argc, Argv, run);
}
