#include "Passes.h"

#include "AlikeArms.h"
#include "LLVMRemarks.h"
#include "OwnPasses.h"
#include "RangeTests.h"
#include "SetTests.h"
#include "Workarounds.h"

#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Bitcode/BitcodeWriter.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Passes/StandardInstrumentations.h"
#include "llvm/Transforms/Scalar/Reassociate.h"

using namespace floey;

static llvm::PipelineTuningOptions tuning(unsigned Level) {
  llvm::PipelineTuningOptions Tuning;
  Tuning.LoopVectorization = Tuning.SLPVectorization = Level > 1;
  Tuning.LoopInterleaving = Tuning.LoopUnrolling = Level > 1;
  Tuning.CallGraphProfile = false;
  return Tuning;
}

static llvm::ModulePassManager buildPipeline(llvm::PassBuilder &Builder,
                                             unsigned Level) {
  Builder.registerPipelineStartEPCallback([](llvm::ModulePassManager &Passes,
                                             auto...) {
    Passes.addPass(SplitGiantFunctions());
    Passes.addPass(llvm::createModuleToFunctionPassAdaptor(ExposeAlikeArms()));
  });
  Builder.registerPeepholeEPCallback(
      [](llvm::FunctionPassManager &Passes, auto...) {
        Passes.addPass(FuseRangeTests());
        Passes.addPass(FuseSetTests());
      });
  // Operands in the order of the rotated loops need fewer copies of registers.
  Builder.registerScalarOptimizerLateEPCallback(
      [](llvm::FunctionPassManager &Passes, auto...) {
        Passes.addPass(llvm::ReassociatePass());
      });
  // Here inlining is done, and tail recursion has become loops.
  Builder.registerOptimizerEarlyEPCallback(
      [Level](llvm::ModulePassManager &Passes, auto...) {
        Passes.addPass(SplitGiantFunctions());
        if (Level > 1)
          Passes.addPass(UnrollRecursion());
      });
  return Builder.buildPerModuleDefaultPipeline(
      Level == 1 ? llvm::OptimizationLevel::O1 : llvm::OptimizationLevel::O3);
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

  llvm::OptNoneInstrumentation SkipGiants(/*DebugLogging=*/false);
  SkipGiants.registerCallbacks(Callbacks);
  protectTailCalls(Callbacks);
  protectFromCRCTables(Callbacks);
  if (!Options.Pipeline)
    spareFallbacks(Callbacks);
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
  protectFromVectorizer(Callbacks, Functions);

  llvm::ModulePassManager Passes;
  if (!Options.Pipeline)
    Passes = buildPipeline(Builder, Options.Level);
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
