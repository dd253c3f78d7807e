#include "floey/Driver/Options.h"

#include "floey/Tool/Tool.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace floey {

static constexpr StringRef Usage = "[options] <file>...\n"
                                   "[options] --run <file> [<argument>...]";

static constexpr StringRef Description =
    R"(Compiles Floey programs to native code.

A file is Floey source, or an object file, archive or shared library to link
with; `-` is source on standard input. Each source is compiled by itself, with
the files that it imports. The default is an executable, optimized as by -O2.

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
  Error settle();

private:
  void passToLinker(const Twine &Argument);
  Error sortInputs();
  Error addInput(const std::string &Path);
  Error chooseStage();
  Error checkOutputNames() const;

  Tool &T;
  CommandLine &Line;
  DriverOptions &Options;
  bool Object = false, Assembly = false, LLVM = false, SyntaxOnly = false;
  bool Run = false, Static = false, Shared = false;
  /// Each with the number of files that came before it.
  std::vector<std::pair<size_t, std::string>> LinkerFlags;
};

} // namespace

void OptionReader::addStageOptions() {
  Line.add("-o <file>", "Write to <file>, or to standard output if it is `-`",
           Options.Output);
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
    return [this, Prefix](StringRef Value) {
      passToLinker(Prefix + Value);
      return Error::success();
    };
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
  Line.add("-MT <target>", "Name that rule's target", Rule.Target);
  Line.add("-MP", "Add an empty rule for each imported file", Rule.PhonyRules);
}

static bool isForLinker(const std::string &Path) {
  StringRef Extension = sys::path::extension(Path);
  if (Extension == ".o" || Extension == ".a" || Extension == ".so")
    return true;
  // Looking into a pipe would use up the source in it.
  file_magic Kind;
  return Extension != ".fly" && sys::fs::is_regular_file(Path) &&
         !identify_magic(Path, Kind) &&
         (Kind == file_magic::elf_relocatable ||
          Kind == file_magic::elf_shared_object || Kind == file_magic::archive);
}

Error OptionReader::addInput(const std::string &Path) {
  StringRef Extension = sys::path::extension(Path);
  if (Extension == ".c")
    return createStringError("'" + Path +
                             "' is C: compile it with 'cc -c' and give the "
                             "object file, or translate it with floey-from-c");
  if (Extension == ".h")
    return createStringError("'" + Path +
                             "' is a C header; to write one, use "
                             "--emit-header=" +
                             Path);
  if (Path == "-" || !isForLinker(Path)) {
    Options.Sources.push_back(Path);
    return Error::success();
  }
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
  if (Files.empty())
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

Error OptionReader::settle() {
  if (Error E = sortInputs())
    return E;
  if (Error E = chooseStage())
    return E;
  if (Error E = checkOutputNames())
    return E;

  Options.Frontend.CheckOnly = Options.Last < Stage::Compile;
  Options.Optimizer.BeforeLLVM = true;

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
  return checkTarget(Code);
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
  if (Options.Verbose && T.Options.Operands.empty()) {
    errs() << T.version() << '\n';
    return 0;
  }
  if (Error E = Reader.settle())
    return T.finish(std::move(E));
  return std::nullopt;
}

} // namespace floey
