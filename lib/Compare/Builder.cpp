#include "Builder.h"

#include "LoopLedger.h"
#include "floey/Driver/Link.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Tool/Process.h"

#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/FileSystem.h"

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
      {"gcc", "gcc -O3", "GCC, on the same."},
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

Expected<Executable> install(Way How, StringRef Program,
                             ArrayRef<std::string> Objects,
                             double CompileSeconds) {
  Build Figures = {.How = How, .CompileSeconds = CompileSeconds};
  for (const std::string &Object : Objects) {
    Expected<uint64_t> Bytes = codeBytes(Object);
    if (!Bytes)
      return Bytes.takeError();
    Figures.CodeBytes += *Bytes;
  }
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
  if (Ledger)
    Ledger->traceMadeLoops(**M);
  Expected<std::string> Object =
      emitBytes(**M, Sources,
                {.Processor = Settings.Processor,
                 .Level = How == Way::Unoptimized ? 0U : 3U,
                 .Pipeline = loopPipeline(How),
                 .StockLLVM = How != Way::Together,
                 .OnLLVMRemark = Ledger ? Ledger->llvmRemarks(How) : nullptr});
  if (Ledger)
    Ledger->traceMadeLoops(**M);
  return Object;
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

} // namespace floey::compare
