// The stages from an optimized module to code.

#include "floey/CodeGen/LLVMModule.h"
#include "floey/Driver/Link.h"
#include "floey/Pipeline/Pipeline.h"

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

llvm::Expected<std::string> floey::emitBytes(Module &M,
                                             const SourceManager &Sources,
                                             const CodeGenOptions &Options) {
  Stopwatch Time(Options.Timing);
  if (llvm::Error E = lower(M, {.Level = Options.Level,
                                .DefinesMain = Options.DefineMain,
                                .Vectors = vectorRegistersOf(Options),
                                .OnRemark = Options.OnRemark,
                                .Timing = Options.Timing}))
    return E;
  Time.lap("lower");
  llvm::Expected<LLVMModule> Made = emitLLVM(M, Sources, Options);
  if (!Made)
    return Made.takeError();
  Time.lap("emit LLVM IR");

  const LLVMOptions Passes = {.Level = Options.Level,
                              .Pipeline = Options.Pipeline,
                              .Stock = Options.StockLLVM,
                              .OnRemark = Options.OnLLVMRemark,
                              .Locate = Made->Locate};
  if (llvm::Error E = runLLVMPasses(*Made->Code, *Made->Machine, Passes))
    return E;
  if (Options.DebugInfo)
    addDebugStops(*Made->Code, Options.Level > 0);
  Time.lap("LLVM's passes");
  llvm::SmallString<0> Bytes;
  llvm::raw_svector_ostream Out(Bytes);
  if (llvm::Error E =
          writeCode(*Made->Code, *Made->Machine, Passes, Options.Kind, Out))
    return E;
  Time.lap("write code");
  return std::string(Bytes);
}
