#include "floey/Driver/Options.h"

#include "LinkerArguments.h"
#include "floey/Tool/InputKind.h"
#include "floey/Tool/Tool.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

/// In an installation under /usr, gdb trusts this folder.
static std::string gdbScriptPath() {
  SmallString<128> Path(
      floey::resourcePath("../../share/gdb/auto-load/floey.py"));
  sys::path::remove_dots(Path, /*remove_dot_dot=*/true);
  return std::string(Path);
}

namespace floey {

static constexpr StringRef Usage = "[options] <file>...\n"
                                   "[options] --run <file> [<argument>...]";

static constexpr StringRef Description =
    R"(Compiles Floey programs to native code.

A file is Floey source, or an object file, archive or shared library to link
with; `-` is source on standard input. Each source is compiled by itself, with
the files that it imports. The default is an executable, optimized as by -O2.

An argument @<file> stands for the arguments in that file.

The exit status is 0 on success and 1 after an error, which leaves an existing
output as it was. With --run it is the program's.)";

namespace {

/// Gathers the flags, and settles what they mean together.
class OptionReader {
public:
  OptionReader(Tool &T, DriverOptions &Options)
      : T(T), Line(T.Options), Options(Options) {}

  void addStageOptions();
  void addCodeOptions();
  void addLinkOptions();
  void addDependencyOptions();
  bool hasInputs() const { return !Line.Operands.empty() || HasLinkerOptions; }
  Error settle();

private:
  void passToLinker(const Twine &Argument);
  Error sortInputs();
  Error addInput(const std::string &Path);
  Error chooseStage();
  Error checkOutputNames() const;
  Error settleLink();

  Tool &T;
  CommandLine &Line;
  DriverOptions &Options;
  bool Object = false, Assembly = false, LLVM = false, SyntaxOnly = false;
  bool Run = false, Static = false, Shared = false;
  bool HasLinkerOptions = false;
  /// Each with the number of files that came before it.
  std::vector<std::pair<size_t, std::string>> LinkerFlags;
};

} // namespace

/// An empty value is most likely a shell variable that was never set.
static CommandLine::Handler nonEmpty(std::function<void(StringRef)> Take) {
  return [Take = std::move(Take)](StringRef Value) -> Error {
    if (Value.empty())
      return createStringError("expected a name");
    Take(Value);
    return Error::success();
  };
}

void OptionReader::addStageOptions() {
  Line.add("-o <file>", "Write to <file>, or to standard output if it is `-`",
           nonEmpty([this](StringRef Path) { Options.Output = Path; }));
  Line.add("--run",
           "Compile the program and run it with the arguments that follow",
           [this] { Run = Line.StopAtOperand = true; });
  Line.add("-c", "Write an object file, with the runtime that it needs inside",
           Object);
  Line.add("-S", "Write assembly", Assembly);
  Line.add("-emit-llvm", "Write LLVM IR: text with -S, bitcode with -c", LLVM);
  Line.add("-fsyntax-only", "Check the source and write nothing", SyntaxOnly);
  Line.add("--emit-header",
           "Write a C header for the exported functions: as the output, or "
           "beside it when code is asked for too",
           [this] { Options.Header = ""; });
  Line.add("--emit-header=<file>", "Write that header to <file>",
           [this](StringRef Path) {
             Options.Header = Path;
             return Error::success();
           });
  Line.add("-v", "Show each step, and the linker's command line",
           Options.Verbose);
}

void OptionReader::addCodeOptions() {
  CodeGenOptions &Code = Options.Code;
  Line.add("-fno-reduce", "Leave optimization to LLVM alone",
           [this] { Options.Reduce = false; });
  Line.add("-g", "Add debug information", Code.DebugInfo);
  Line.add("--target=<triple>",
           "Compile for x86_64-linux-gnu or aarch64-linux-gnu", Code.Triple);
  Line.add("-march=<processor>",
           "Use the instructions of <processor>: native, x86-64-v3, znver4, "
           "armv8.2-a and so on",
           Code.Processor);
  Line.add("-fPIC, -fpic", "Make code that suits a shared library",
           Code.Shared);
  Code.GdbScript = gdbScriptPath();
  Line.add("-frecover",
           "Give each exported f a try_f, which returns a run-time error to "
           "its caller",
           Options.Recoverable);
  Line.add("-fcount-allocations",
           "Make the program report its allocations, reuses and peak",
           Code.CountAllocations);
  Line.add("-fcheck-allocations",
           "Make the program fail on a leak, a double release or a use after "
           "release",
           Code.CheckAllocations);
}

void OptionReader::passToLinker(const Twine &Argument) {
  LinkerFlags.emplace_back(Line.Operands.size(), Argument.str());
}

void OptionReader::addLinkOptions() {
  auto Prefixed = [this](StringRef Prefix) {
    return nonEmpty(
        [this, Prefix](StringRef Value) { passToLinker(Prefix + Value); });
  };
  Line.add("-l <library>", "Link with <library>", Prefixed("-l"));
  Line.add("-L <folder>", "Look for libraries in <folder>", Prefixed("-L"));
  Line.add("-static", "Link an executable that needs no shared library",
           Static);
  Line.add("-shared", "Link a shared library of the exported functions",
           Shared);
  Line.add("-Wl,<options>", "Pass comma-separated options to the linker",
           [this](StringRef List) {
             for (StringRef Argument : split(List, ','))
               passToLinker(Argument);
             HasLinkerOptions = true;
             return Error::success();
           });
  Line.add("--ld-path=<linker>", "Link with <linker>, such as ld or ld.lld",
           Options.Link.Linker);
}

void OptionReader::addDependencyOptions() {
  DependencyOptions &Rule = Options.Dependencies;
  Line.add("-MD, -MMD", "Also write a make rule that lists the files read",
           Rule.Wanted);
  Line.add("-MF <file>", "Write that rule to <file>, not beside the output",
           Rule.File);
  Line.add("-MT <target>", "Name that rule's target; may be repeated",
           Rule.Targets);
  Line.add("-MP", "Add an empty rule for each imported file", Rule.PhonyRules);
}

static bool isForLinker(StringRef Path, InputKind Kind) {
  StringRef Suffix = sys::path::extension(Path);
  // Under such a name, bitcode is what `clang -flto -c` writes.
  if (Kind == InputKind::LLVMBitcode)
    return Suffix == ".o";
  return Suffix != ".fly" &&
         is_contained({InputKind::Object, InputKind::Archive,
                       InputKind::SharedLibrary, InputKind::LinkerScript},
                      Kind);
}

Error OptionReader::addInput(const std::string &Path) {
  InputKind Kind = identifyInput(Path);
  if (Kind == InputKind::Floey) {
    Options.Sources.push_back(Path);
    return Error::success();
  }
  if (!isForLinker(Path, Kind))
    return wrongInput(Path, Kind);
  if (std::error_code Failure =
          sys::fs::access(Path, sys::fs::AccessMode::Exist))
    return createStringError("cannot read '" + Path +
                             "': " + Failure.message());
  Options.LinkFiles.push_back(Path);
  // The linker would take these for options, a response file or its root.
  bool Misleads = StringRef("-@=$").contains(Path.front());
  Options.Link.Arguments.push_back(Misleads ? "./" + Path : Path);
  return Error::success();
}

Error OptionReader::sortInputs() {
  std::vector<std::string> Files = Line.Operands;
  append_range(Run ? Options.ProgramArguments : Files, Line.Rest);
  // As with a C compiler, -Wl,--version needs no file.
  if (Files.empty() && (!HasLinkerOptions || Object || Assembly || SyntaxOnly))
    return createStringError("no input files; see 'floey-cc --help'");

  auto Flag = LinkerFlags.begin();
  for (size_t Index = 0; Index <= Files.size(); ++Index) {
    for (; Flag != LinkerFlags.end() && Flag->first == Index; ++Flag)
      Options.Link.Arguments.push_back(Flag->second);
    if (Index < Files.size())
      if (Error E = addInput(Files[Index]))
        return E;
  }
  return Error::success();
}

Error OptionReader::chooseStage() {
  bool Compiles = Object || Assembly;
  bool NamesOutput = !Options.Output.empty();
  if (Run && (Compiles || SyntaxOnly || Shared || NamesOutput))
    return createStringError(
        "--run cannot be used with -c, -S, -fsyntax-only, -shared or -o");
  if (Static && Shared)
    return createStringError("-static cannot be used with -shared");
  if (LLVM && !Compiles && !SyntaxOnly)
    return createStringError("-emit-llvm needs -S or -c");

  bool OnlyHeader = Options.Header && !Shared && !Static &&
                    Options.Link.Arguments.empty() &&
                    (Options.Header->empty() || !NamesOutput);
  if (SyntaxOnly)
    Options.Last = Stage::Check;
  else if (Compiles)
    Options.Last = Stage::Compile;
  else if (Run)
    Options.Last = Stage::Run;
  else if (OnlyHeader)
    Options.Last = Stage::Header;

  if (Options.Last == Stage::Header && NamesOutput)
    Options.Header = Options.Output;
  if (Assembly)
    Options.Code.Kind = LLVM ? CodeKind::LLVMText : CodeKind::Assembly;
  else if (LLVM)
    Options.Code.Kind = CodeKind::LLVMBitcode;
  return Error::success();
}

Error OptionReader::checkOutputNames() const {
  bool Links = Options.Last >= Stage::Link;
  if (!Links && !Options.LinkFiles.empty())
    return createStringError("'" + Options.LinkFiles.front() +
                             "' is for the linker, but nothing is linked");
  if (Options.Sources.size() < 2)
    return Error::success();
  if (Options.Header && !Options.Header->empty())
    return createStringError("one header cannot serve several sources");
  if (Options.Last == Stage::Compile &&
      !(Options.Output.empty() && Options.Dependencies.File.empty()))
    return createStringError(
        "-o and -MF name one file, but each source has its own");
  return Error::success();
}

Error OptionReader::settleLink() {
  // The linker writes to a temporary file, so its own -o is ours to obey.
  for (StringRef Name : {"o", "output"})
    for (std::string &Path : linkerOptionValues(Options.Link.Arguments, Name))
      Options.Output = std::move(Path);
  if (!Options.Output.empty())
    Options.Link.OutputName = Options.Output;
  for (const std::string &Path : Options.LinkFiles)
    if (Error E = checkArchitecture(Path, Options.Link.Triple))
      return E;
  return Error::success();
}

Error OptionReader::settle() {
  Options.ResponseFiles = Line.ResponseFiles;
  if (Error E = sortInputs())
    return E;
  if (Error E = chooseStage())
    return E;
  if (Error E = checkOutputNames())
    return E;

  Options.Frontend.CheckOnly = Options.Last < Stage::Compile;
  Options.Optimizer.Profit = ProfitModel::Machine;

  CodeGenOptions &Code = Options.Code;
  Code.Level = Options.Optimizer.Level;
  Code.OnRemark = Options.Optimizer.OnRemark;
  Code.Timing = Options.Optimizer.Timing;
  Code.Shared |= Shared;
  Code.DefineMain = !Shared;

  Options.Link.Triple = Code.Triple;
  if (Options.Last == Stage::Compile)
    Options.Link.Kind = LinkKind::Object;
  else if (Shared || Static)
    Options.Link.Kind =
        Shared ? LinkKind::SharedLibrary : LinkKind::StaticExecutable;
  if (Options.Verbose) {
    Options.Link.Verbose = &errs();
    errs() << T.version() << '\n';
  }
  if (Error E = checkTarget(Code))
    return E;
  return Options.Last >= Stage::Link ? settleLink() : Error::success();
}

std::optional<int> parseDriverOptions(Tool &T, DriverOptions &Options) {
  OptionReader Reader(T, Options);
  Reader.addStageOptions();
  T.addSourceOptions(Options.Frontend.ImportPaths);
  T.addOptimizerOptions(Options.Optimizer);
  Reader.addCodeOptions();
  Reader.addLinkOptions();
  Reader.addDependencyOptions();
  if (std::optional<int> Status = T.parse(Usage, Description))
    return Status;

  // As with a C compiler, -v alone only tells the version.
  if (Options.Verbose && !Reader.hasInputs()) {
    errs() << T.version() << '\n';
    return 0;
  }
  if (Error E = Reader.settle())
    return T.finish(std::move(E));
  return std::nullopt;
}

} // namespace floey
