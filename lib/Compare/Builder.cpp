#include "Builder.h"

#include "LoopLedger.h"
#include "floey/Driver/Link.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Tool/Process.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

using namespace llvm;

namespace floey::compare {

const WayInfo &describe(Way How) {
  static const WayInfo Ways[] = {
      {"unoptimized", "no optimization", "As floey-cc -O0 builds it."},
      {"licm", "LLVM LICM",
       "The shared inlining and clean-up, with LLVM's LICM."},
      {"unswitch", "LLVM LICM + unswitching",
       "The same, with LLVM's non-trivial unswitching too."},
      {"reduction", "Floey reduction",
       "The shared inlining and clean-up, with Floey's reduction.", true},
      {"llvm", "LLVM -O3",
       "LLVM's stock pipeline and tuning, and no pass of Floey's."},
      {"together", "Floey + LLVM -O3",
       "Floey's whole optimizer, then LLVM's whole pipeline.", true},
      {"clang", "clang -O3", "Clang, on the C program as it was written."},
  };
  return Ways[static_cast<size_t>(How)];
}

/// LLVM's passes for the ways that differ only in who moves code out of loops.
static std::optional<std::string> loopPipeline(Way How) {
  std::string LoopPasses = "loop-rotate";
  if (How == Way::LICM)
    LoopPasses += ",licm";
  else if (How == Way::Unswitch)
    LoopPasses += ",licm,simple-loop-unswitch<nontrivial>";
  else if (How != Way::Reduction)
    return std::nullopt;
  std::string CleanUp = "early-cse,instcombine<no-verify-fixpoint>,simplifycfg";
  return "always-inline,function(mem2reg," + CleanUp + ",loop-mssa(" +
         LoopPasses + ")," + CleanUp + "),globaldce";
}

static Expected<uint64_t> codeBytes(StringRef Object) {
  auto File = object::ObjectFile::createObjectFile({Object, "object"});
  if (!File)
    return File.takeError();
  uint64_t Bytes = 0;
  for (const object::SectionRef &Section : (*File)->sections())
    Bytes += Section.isText() ? Section.getSize() : 0;
  return Bytes;
}

static Expected<Executable> install(Way How, StringRef Program,
                                    StringRef Object, double CompileSeconds) {
  Build Figures = {.How = How, .CompileSeconds = CompileSeconds};
  if (Error E = codeBytes(Object).moveInto(Figures.CodeBytes))
    return E;
  Expected<TemporaryFile> File = TemporaryFile::create("", Program);
  if (!File)
    return File.takeError();
  if (auto Failure = sys::fs::setPermissions(File->path(), sys::fs::owner_all))
    return createFileError(File->path(), Failure);
  return Executable{std::move(*File), std::move(Figures)};
}

Expected<std::unique_ptr<Module>>
FloeyBuilder::optimized(Way How, const RemarkHandler &OnRemark) const {
  std::unique_ptr<Module> M = Source.clone();
  bool IsLoopsOnly = loopPipeline(How).has_value();
  if (IsLoopsOnly)
    if (Error E = optimize(*M, {.Level = Settings.Level, .InlineOnly = true}))
      return E;
  if (describe(How).Reduces)
    if (Error E = optimize(*M, {.Level = Settings.Level,
                                .Inline = !IsLoopsOnly,
                                .Profit = IsLoopsOnly ? ProfitModel::Decisions
                                                      : ProfitModel::Machine,
                                .OnRemark = OnRemark}))
      return E;
  return M;
}

Expected<std::string> FloeyBuilder::compile(Way How, LoopLedger *Ledger) const {
  auto M = optimized(How, Ledger ? Ledger->floeyRemarks(How) : nullptr);
  if (!M)
    return M.takeError();
  return emitBytes(
      **M, Sources,
      {.Processor = Settings.Processor,
       .Level = How == Way::Unoptimized ? 0U : 3U,
       .Pipeline = loopPipeline(How),
       .StockLLVM = How != Way::Together,
       .OnLLVMRemark = Ledger ? Ledger->llvmRemarks(How) : nullptr});
}

Error FloeyBuilder::observe(Way How, LoopLedger &Ledger) const {
  return compile(How, &Ledger).takeError();
}

Expected<Executable> FloeyBuilder::build(Way How) const {
  double Start = secondsUsed();
  Expected<std::string> Object = compile(How, nullptr);
  if (!Object)
    return Object.takeError();
  Expected<std::string> Program =
      link(*Object, {.Arguments = Settings.LinkArguments});
  if (!Program)
    return Program.takeError();
  return install(How, *Program, *Object,
                 FrontEndSeconds + secondsUsed() - Start);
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

static Expected<std::string> runTranslator(StringRef Path,
                                           const Options &Settings,
                                           ArrayRef<std::string> Flags) {
  SmallString<128> Translator(sys::fs::getMainExecutable("", nullptr));
  sys::path::remove_filename(Translator);
  sys::path::append(Translator, "floey-from-c");
  if (!sys::fs::can_execute(Translator))
    return createStringError("C input needs '" + Translator +
                             "', which is built where Clang's libraries are "
                             "installed (libclang-dev)");
  Command Translate = {Translator.c_str(), {"floey-from-c", asOperand(Path)}};
  append_range(Translate.Arguments, Flags);
  Translate.Arguments.emplace_back("--");
  append_range(Translate.Arguments, cFlags(Settings));
  return commandOutput(Translate);
}

Expected<std::string> translateC(StringRef Path, const Options &Settings) {
  return runTranslator(Path, Settings, {});
}

Expected<std::vector<std::string>> inputsOfC(StringRef Path,
                                             const Options &Settings) {
  Expected<std::string> Lines =
      runTranslator(Path, Settings, {"--list-inputs"});
  if (!Lines)
    return Lines.takeError();
  std::vector<std::string> Inputs;
  for (StringRef Line : split(StringRef(*Lines).drop_back(), '\n'))
    Inputs.push_back(Line.str());
  return Inputs;
}

std::string findClang(const Options &Settings) {
  std::vector<std::string> Names = {Settings.Clang};
  if (Settings.Clang.empty())
    Names = {"clang-" + std::to_string(LLVM_VERSION_MAJOR), "clang"};
  for (const std::string &Name : Names)
    if (ErrorOr<std::string> Found = sys::findProgramByName(Name))
      return *Found;
  return Settings.Clang;
}

/// The bytes of the file that \p Compile writes, given \p More arguments.
static Expected<std::string> clangOutput(Command Compile,
                                         ArrayRef<std::string> More) {
  Expected<TemporaryFile> Output = TemporaryFile::create("");
  if (!Output)
    return Output.takeError();
  append_range(Compile.Arguments, More);
  Compile.Arguments.insert(Compile.Arguments.end(), {"-o", Output->path()});
  if (Error E = commandOutput(Compile).takeError())
    return E;
  return readFile(Output->path());
}

Expected<Executable> buildWithClang(const std::string &Clang, StringRef Path,
                                    const Options &Settings) {
  // Floey neither fuses operations on reals nor sets errno.
  Command Compile = {
      Clang,
      {Clang, "-O3", "-ffp-contract=off", "-fno-math-errno", asOperand(Path)}};
  append_range(Compile.Arguments, cFlags(Settings));
  if (!Settings.Processor.empty())
    Compile.Arguments.push_back("-march=" + Settings.Processor);
  Expected<std::string> Object = clangOutput(Compile, {"-c"});
  if (!Object)
    return Object.takeError();

  append_range(Compile.Arguments, Settings.LinkArguments);
  double Start = secondsUsed();
  Expected<std::string> Program = clangOutput(Compile, {"-lm"});
  if (!Program)
    return Program.takeError();
  return install(Way::Clang, *Program, *Object, secondsUsed() - Start);
}

} // namespace floey::compare
