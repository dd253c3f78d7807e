#include "Passes.h"

#include "LLVMRemarks.h"

#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Bitcode/BitcodeWriter.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/Passes/PassBuilder.h"

using namespace floey;

static llvm::PipelineTuningOptions tuning(unsigned Level) {
  llvm::PipelineTuningOptions Tuning;
  Tuning.LoopVectorization = Tuning.SLPVectorization = Level > 1;
  Tuning.LoopInterleaving = Tuning.LoopUnrolling = Level > 1;
  Tuning.CallGraphProfile = false;
  return Tuning;
}

llvm::Error floey::runPasses(llvm::Module &Code, llvm::TargetMachine &Machine,
                             const CodeGenOptions &Options,
                             const DebugInfo *Positions) {
  llvm::PassInstrumentationCallbacks Callbacks;
  std::optional<RemarkForwarder> Remarks;
  if (Options.OnLLVMRemark)
    Remarks.emplace(Code, Callbacks, *Positions, Options.OnLLVMRemark);
  if (Options.Pipeline ? Options.Pipeline->empty() : Options.Level == 0)
    return llvm::Error::success();

  llvm::PassBuilder Builder(&Machine, tuning(Options.Level), std::nullopt,
                            &Callbacks);
  llvm::LoopAnalysisManager Loops;
  llvm::FunctionAnalysisManager Functions;
  llvm::CGSCCAnalysisManager Groups;
  llvm::ModuleAnalysisManager Modules;
  Builder.registerModuleAnalyses(Modules);
  Builder.registerCGSCCAnalyses(Groups);
  Builder.registerFunctionAnalyses(Functions);
  Builder.registerLoopAnalyses(Loops);
  Builder.crossRegisterProxies(Loops, Functions, Groups, Modules);

  llvm::ModulePassManager Passes;
  if (!Options.Pipeline)
    Passes = Builder.buildPerModuleDefaultPipeline(
        Options.Level == 1 ? llvm::OptimizationLevel::O1
                           : llvm::OptimizationLevel::O3);
  else if (llvm::Error E = Builder.parsePassPipeline(Passes, *Options.Pipeline))
    return E;
  Passes.run(Code, Modules);
  return llvm::Error::success();
}

llvm::Error floey::writeCode(llvm::Module &Code, llvm::TargetMachine &Machine,
                             CodeKind Kind, llvm::raw_pwrite_stream &Out) {
  if (Kind == CodeKind::LLVMText) {
    Code.print(Out, nullptr);
    return llvm::Error::success();
  }
  if (Kind == CodeKind::LLVMBitcode) {
    llvm::WriteBitcodeToFile(Code, Out);
    return llvm::Error::success();
  }
  llvm::legacy::PassManager Passes;
  Passes.add(new llvm::TargetLibraryInfoWrapperPass(Machine.getTargetTriple()));
  auto FileType = Kind == CodeKind::Assembly
                      ? llvm::CodeGenFileType::AssemblyFile
                      : llvm::CodeGenFileType::ObjectFile;
  if (Machine.addPassesToEmitFile(Passes, Out, nullptr, FileType))
    return llvm::createStringError("LLVM cannot write this kind of file");
  Passes.run(Code);
  return llvm::Error::success();
}
