#include "floey/Driver/Driver.h"

#include "CHeader.h"
#include "DependencyFile.h"
#include "LinkerArguments.h"
#include "floey/IR/CNames.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/Process.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/Path.h"

#include <chrono>

using namespace llvm;

namespace floey {

static std::string stemOf(StringRef Source) {
  return Source == "-" ? "stdin" : sys::path::stem(Source).str();
}

static std::string withExtension(StringRef Path, StringRef Extension) {
  SmallString<128> Changed(Path);
  sys::path::replace_extension(Changed, Extension);
  return std::string(Changed);
}

static StringRef extensionOf(CodeKind Kind) {
  switch (Kind) {
  case CodeKind::LLVMText:
    return ".ll";
  case CodeKind::LLVMBitcode:
    return ".bc";
  case CodeKind::Assembly:
    return ".s";
  case CodeKind::Object:
    return ".o";
  }
  llvm_unreachable("unknown kind of code");
}

static void checkTryNames(const Module &M, DiagnosticEngine &Diags) {
  StringMap<StringRef> Exports;
  for (const Function &F : M.Functions)
    if (F.Link == Linkage::Export)
      Exports[tryName(F.Name)] = F.Name;
  for (const Function &F : M.Functions)
    if (F.Link != Linkage::Internal && Exports.contains(F.Name))
      Diags.error(F.Loc, "-frecover needs the name '" + F.Name +
                             "' for the export '" + Exports[F.Name] + "'");
}

namespace {

struct Output {
  std::string Path, Bytes;
  FileMode Mode = FileMode::Plain;
};

class Driver {
public:
  Driver(const DriverOptions &Options, DiagnosticEngine &Diags)
      : Options(Options), Diags(Diags) {}

  /// Succeeds after errors in the source, which Diags has.
  Error run();

private:
  Error compile(const std::string &Source);
  Error noteMain(const Module &M, const std::string &Source);
  Expected<std::string> generateCode(Module &M);
  Error linkAll();
  void addDependencyRule(StringRef Target);
  Error writeOutputs() const;

  std::string codePath(StringRef Source) const;
  std::string headerPath(StringRef Source) const;

  /// Does \p Work, and tells of it under -v and --time-passes.
  template <typename Action> auto step(const Twine &Name, Action Work) const {
    auto Start = std::chrono::steady_clock::now();
    auto Result = Work();
    std::chrono::duration<double, std::milli> Time =
        std::chrono::steady_clock::now() - Start;
    if (Options.Verbose || Options.Optimizer.Timing)
      errs() << format("%9.1f ms  ", Time.count()) << Name << '\n';
    return Result;
  }

  const DriverOptions &Options;
  DiagnosticEngine &Diags;
  std::vector<std::string> Objects;
  /// The files that have been read since the last dependency rule.
  std::vector<std::string> Read;
  /// The source that has the `main:`.
  std::string MainSource;
  std::vector<Output> Outputs;
};

} // namespace

std::string Driver::codePath(StringRef Source) const {
  if (!Options.Output.empty())
    return Options.Output;
  if (Options.Last >= Stage::Link)
    return "a.out";
  CodeKind Kind = Options.Code.Kind;
  if (Source == "-" &&
      (Kind == CodeKind::Assembly || Kind == CodeKind::LLVMText))
    return "-";
  return stemOf(Source) + extensionOf(Kind).str();
}

std::string Driver::headerPath(StringRef Source) const {
  if (!Options.Header->empty())
    return *Options.Header;
  SmallString<128> Path(sys::path::parent_path(Options.Output));
  sys::path::append(Path, stemOf(Source) + ".h");
  return std::string(Path);
}

void Driver::addDependencyRule(StringRef Target) {
  const DependencyOptions &Rule = Options.Dependencies;
  if (Rule.Wanted) {
    std::string Path = Rule.File;
    if (Path.empty())
      Path = withExtension(Target == "-" ? "stdout" : Target, ".d");
    Outputs.push_back({Path, writeDependencyRule(Target, Read, Rule)});
  }
  Read.clear();
}

Error Driver::noteMain(const Module &M, const std::string &Source) {
  if (M.Main == NoId || !Options.Code.DefineMain)
    return Error::success();
  if (!MainSource.empty())
    return createStringError("both '" + MainSource + "' and '" + Source +
                             "' have a 'main:'");
  MainSource = Source;
  return Error::success();
}

Expected<std::string> Driver::generateCode(Module &M) {
  if (Options.Reduce)
    if (Error E =
            step("optimize", [&] { return optimize(M, Options.Optimizer); }))
      return E;
  Expected<std::string> Code = step("generate code", [&] {
    return emitBytes(M, Diags.sources(), Options.Code);
  });
  // With no runtime for the target, the object is still of use elsewhere.
  if (!Code || Options.Last != Stage::Compile ||
      Options.Code.Kind != CodeKind::Object || !hasRuntime(Options.Code.Triple))
    return Code;
  return step("add the runtime", [&] {
    LinkOptions Partial = Options.Link;
    Partial.Arguments.clear();
    return link(*Code, Partial);
  });
}

Error Driver::compile(const std::string &Source) {
  size_t Known = Diags.sources().files().size();
  std::unique_ptr<Module> M = step("check " + Source, [&] {
    return compileFile(Source, Options.Frontend, Diags);
  });
  if (M && Options.Recoverable) {
    M->IsRecoverable = true;
    checkTryNames(*M, Diags);
  }
  if (!M || Diags.hasErrors())
    return Error::success();
  for (const SourceFile &File : drop_begin(Diags.sources().files(), Known))
    if (File.IsOnDisk)
      Read.push_back(File.Name);

  if (Options.Header)
    Outputs.push_back({headerPath(Source), writeCHeader(*M, stemOf(Source))});
  if (Options.Last < Stage::Compile) {
    addDependencyRule(Options.Header ? headerPath(Source) : codePath(Source));
    return Error::success();
  }
  if (Options.Last >= Stage::Link)
    if (Error E = noteMain(*M, Source))
      return E;

  Expected<std::string> Code = generateCode(*M);
  if (!Code)
    return Code.takeError();
  if (Options.Last >= Stage::Link) {
    Objects.push_back(std::move(*Code));
  } else {
    addDependencyRule(codePath(Source));
    Outputs.push_back({codePath(Source), std::move(*Code)});
  }
  return Error::success();
}

Error Driver::linkAll() {
  // Anything else that is linked may bring C's main.
  bool OnlySources = all_of(Options.Link.Arguments, [](StringRef Argument) {
    return Argument == "-lm" || Argument.starts_with("-L");
  });
  if (Options.Code.DefineMain && MainSource.empty() && OnlySources &&
      !Options.Sources.empty())
    return createStringError(
        "'" + Options.Sources.front() +
        "' has no 'main:' to name the function to start with; for a library, "
        "use -c or -shared");

  Expected<std::string> Program =
      step("link", [&] { return link(Objects, Options.Link); });
  if (!Program)
    return Program.takeError();
  if (Program->empty())
    return Options.Last == Stage::Run
               ? createStringError("the linker wrote no program to run")
               : Error::success();
  std::string Path = codePath(MainSource);
  addDependencyRule(Path);
  if (Options.Last == Stage::Link)
    Outputs.push_back({Path, std::move(*Program), FileMode::Executable});
  if (Error E = writeOutputs(); E || Options.Last == Stage::Link)
    return E;
  std::vector<std::string> Arguments = {
      MainSource.empty() ? Path : stemOf(MainSource)};
  append_range(Arguments, Options.ProgramArguments);
  return executeFromMemory(*Program, Arguments);
}

Error Driver::writeOutputs() const {
  std::vector<std::string> Inputs = indirectInputs(Options.Link.Arguments);
  append_range(Inputs, Options.LinkFiles);
  append_range(Inputs, Options.ResponseFiles);
  for (auto [Index, File] : enumerate(Outputs)) {
    for (const Output &Earlier : ArrayRef(Outputs).take_front(Index))
      if (isSameOutput(Earlier.Path, File.Path))
        return createStringError("two outputs would be written to '" +
                                 File.Path + "'");
    if (Error E = checkNotInput(File.Path, Diags.sources()))
      return E;
    for (const std::string &Input : Inputs)
      if (Error E = checkNotInput(File.Path, Input))
        return E;
  }
  for (const Output &File : Outputs)
    if (Error E = writeOutput(File.Path, File.Bytes, File.Mode))
      return E;
  return Error::success();
}

Error Driver::run() {
  for (const std::string &Source : Options.Sources)
    if (Error E = compile(Source))
      return E;
  if (Diags.hasErrors())
    return Error::success();
  return Options.Last >= Stage::Link ? linkAll() : writeOutputs();
}

int runDriver(const DriverOptions &Options, DiagnosticEngine &Diags) {
  if (Error E = Driver(Options, Diags).run())
    Diags.error({}, toString(std::move(E)));
  return Diags.hasErrors() ? 1 : 0;
}

} // namespace floey
