#include "floey/CodeGen/CodeGen.h"

#include "ModuleContext.h"
#include "Target.h"
#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/IR/Verifier.h"
#include "llvm/Support/Format.h"

#include <chrono>

using namespace floey;

namespace {

/// Reports the time since the last report.
class Stopwatch {
public:
  explicit Stopwatch(llvm::raw_ostream *Out) : Out(Out) {}

  void lap(const char *Stage) {
    Clock::time_point Now = Clock::now();
    std::chrono::duration<double, std::milli> Taken = Now - Start;
    if (Out)
      *Out << llvm::format("%10.2f ms  %s\n", Taken.count(), Stage);
    Start = Now;
  }

private:
  using Clock = std::chrono::steady_clock;
  llvm::raw_ostream *Out;
  Clock::time_point Start = Clock::now();
};

} // namespace

static void emitModule(const Module &M, const DataPlan &Layout,
                       const ScalarPlan &Plan, const SourceManager &Sources,
                       const CodeGenOptions &Options, DebugInfo *Debug,
                       llvm::Module &Out) {
  CallGraph Calls(M);
  StackUse Stack(M, Calls);
  const bool DefinesMain = M.Main != NoId && Options.DefineMain;
  DataEmitter Data(M, Layout, Out,
                   {Options.CountAllocations, Options.CheckAllocations});
  RuntimeCalls Runtime(Out, Sources);
  ArrayStorage Arrays(M, Plan, Data, Runtime, Out, DefinesMain);
  std::vector<Signature> Signatures =
      declareFunctions(M, Calls, Stack, Plan, Data, Out);
  ModuleContext Context{M,    Calls,   Stack,  Plan,       Options, Out,
                        Data, Runtime, Arrays, Signatures, Debug};

  // The exports come first, so that nothing else takes their names.
  for (auto [Id, F] : M.Functions.entries())
    if (F.Link == Linkage::Export)
      emitExport(Context, Id);
  for (FunctionId Id : M.Functions.ids())
    if (Signatures[Id].Code)
      emitFunction(Context, Id);
  if (DefinesMain)
    emitMain(Context);
  Arrays.finish();
  if (Debug)
    Debug->finish();
}

static llvm::Error verify(const llvm::Module &Code) {
  std::string Problems;
  llvm::raw_string_ostream Stream(Problems);
  if (llvm::verifyModule(Code, &Stream))
    return llvm::createStringError(
        "internal error: the back end made invalid LLVM IR: " + Problems);
  return llvm::Error::success();
}

llvm::Error floey::emitCode(Module &M, const SourceManager &Sources,
                            const CodeGenOptions &Options,
                            llvm::raw_pwrite_stream &Out) {
  Stopwatch Time(Options.Timing);
  auto Machine = createMachine(Options);
  if (!Machine)
    return Machine.takeError();

  bool Optimize = Options.Level > 0;
  std::shared_ptr<const DataPlan> Layout =
      lowerData(M, Optimize, Options.OnRemark);
  Time.lap("lower data");
  ScalarPlan Plan = lowerScalars(M, Optimize, Options.OnRemark);
  Time.lap("lower numbers and arrays");

  llvm::LLVMContext Context;
  Context.setDiscardValueNames(Options.Kind != CodeKind::LLVMText &&
                               !Options.OnLLVMRemark);
  llvm::Module Code(Sources.files().empty() ? "floey"
                                            : Sources.files().front().Name,
                    Context);
  describeTarget(Code, **Machine, Options);
  std::unique_ptr<DebugInfo> Debug;
  if (Options.DebugInfo || Options.OnLLVMRemark)
    Debug = std::make_unique<DebugInfo>(M, Sources, Code, Options);
  emitModule(M, *Layout, Plan, Sources, Options, Debug.get(), Code);
  addTargetAttributes(Code, **Machine, Options);
  if (llvm::Error E = verify(Code))
    return E;
  Time.lap("emit LLVM IR");

  LLVMOptions Passes = {.Level = Options.Level,
                        .Pipeline = Options.Pipeline,
                        .Stock = Options.StockLLVM,
                        .OnRemark = Options.OnLLVMRemark,
                        .Locate =
                            std::bind_front(&DebugInfo::originOf, Debug.get())};
  if (llvm::Error E = runLLVMPasses(Code, **Machine, Passes))
    return E;
  if (Options.Kind == CodeKind::Assembly || Options.Kind == CodeKind::Object)
    lowerRounding(Code, **Machine);
  Time.lap("LLVM's passes");
  llvm::Error Result = writeCode(Code, **Machine, Passes, Options.Kind, Out);
  Time.lap("write code");
  return Result;
}
