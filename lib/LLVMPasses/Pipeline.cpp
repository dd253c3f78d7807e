#include "InlineBounds.h"
#include "Passes.h"
#include "Remarks.h"
#include "Tuning.h"
#include "Workarounds.h"

#include "llvm/Passes/PassBuilder.h"
#include "llvm/Passes/StandardInstrumentations.h"
#include "llvm/Transforms/Scalar/Reassociate.h"
#include "llvm/Transforms/Scalar/SimpleLoopUnswitch.h"

using namespace floey;

/// As Clang has them.
static llvm::PipelineTuningOptions tuning(unsigned Level) {
  llvm::PipelineTuningOptions Tuning;
  Tuning.LoopVectorization = Tuning.SLPVectorization = Level > 1;
  Tuning.LoopInterleaving = Tuning.LoopUnrolling = Level > 1;
  return Tuning;
}

/// Lets a pipeline's text name \p Pass, which runs under a \p Manager.
template <typename Pass, typename Manager>
static void registerName(llvm::PassBuilder &Builder, llvm::StringRef Name) {
  Builder.registerPipelineParsingCallback(
      [Name](llvm::StringRef Text, Manager &Passes,
             llvm::ArrayRef<llvm::PassBuilder::PipelineElement> Inner) {
        if (Text != Name || !Inner.empty())
          return false;
        Passes.addPass(Pass());
        return true;
      });
}

static void registerNames(llvm::PassBuilder &Builder) {
  using OnModule = llvm::ModulePassManager;
  using OnFunction = llvm::FunctionPassManager;
  registerName<BranchOnInvariants, OnFunction>(Builder, "branch-on-invariants");
  registerName<ConvertClampedReals, OnFunction>(Builder,
                                                "convert-clamped-reals");
  registerName<CopyDispatch, OnFunction>(Builder, "copy-dispatch");
  registerName<ExposeAlikeArms, OnFunction>(Builder, "expose-alike-arms");
  registerName<SimplifyAccesses, OnFunction>(Builder, "simplify-accesses");
  registerName<OptimizeMemoryLoops, OnFunction>(Builder,
                                                "optimize-memory-loops");
  registerName<FuseRangeTests, OnFunction>(Builder, "fuse-range-tests");
  registerName<FuseSetTests, OnFunction>(Builder, "fuse-set-tests");
  registerName<InterleaveForBranches, OnFunction>(Builder,
                                                  "interleave-for-branches");
  registerName<KeepLoopsScalar, OnFunction>(Builder, "keep-loops-scalar");
  registerName<LocalizeGlobals, OnModule>(Builder, "localize-globals");
  registerName<RelaxTailCalls, OnModule>(Builder, "relax-tail-calls");
  registerName<NarrowArithmetic, OnFunction>(Builder, "narrow-arithmetic");
  registerName<NarrowByRange, OnFunction>(Builder, "narrow-by-range");
  registerName<PinShiftedIndices, OnFunction>(Builder, "pin-shifted-indices");
  registerName<ReloadRecurrences, OnFunction>(Builder, "reload-recurrences");
  registerName<SaturateRarely, OnFunction>(Builder, "saturate-rarely");
  registerName<ShareRecursiveCalls, OnModule>(Builder, "share-recursive-calls");
  registerName<SplitGiantFunctions, OnModule>(Builder, "split-giant-functions");
  registerName<UnrollRecursion, OnModule>(Builder, "unroll-recursion");
}

/// Keeps LLVM's unswitching, which heeds no note, off the fallback loops.
static void spareFallbacks(llvm::PassInstrumentationCallbacks &Callbacks) {
  Callbacks.registerShouldRunOptionalPassCallback(
      [](llvm::StringRef Pass, const llvm::Any &Unit) {
        return Pass != llvm::SimpleLoopUnswitchPass::name() ||
               !findOptionMDForLoop(llvm::any_cast<const llvm::Loop *>(Unit),
                                    FallbackNote);
      });
}

static void addOwnPasses(llvm::PassBuilder &Builder, unsigned Level) {
  Builder.registerPipelineStartEPCallback([Level](
                                              llvm::ModulePassManager &Passes,
                                              auto...) {
    Passes.addPass(llvm::createModuleToFunctionPassAdaptor(NarrowByRange()));
    Passes.addPass(llvm::createModuleToFunctionPassAdaptor(NarrowArithmetic()));
    Passes.addPass(llvm::createModuleToFunctionPassAdaptor(SimplifyAccesses()));
    Passes.addPass(SplitGiantFunctions());
    Passes.addPass(LocalizeGlobals());
    if (Level > 1)
      Passes.addPass(ShareRecursiveCalls());
    Passes.addPass(llvm::createModuleToFunctionPassAdaptor(ExposeAlikeArms()));
  });
  Builder.registerPeepholeEPCallback(
      [](llvm::FunctionPassManager &Passes, auto...) {
        Passes.addPass(FuseRangeTests());
        Passes.addPass(FuseSetTests());
        Passes.addPass(SimplifyAccesses());
        Passes.addPass(ConvertClampedReals());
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
        Passes.addPass(
            llvm::createModuleToFunctionPassAdaptor(OptimizeMemoryLoops()));
      });
  if (Level > 1)
    Builder.registerVectorizerStartEPCallback(
        [](llvm::FunctionPassManager &Passes, auto...) {
          Passes.addPass(ReloadRecurrences());
          Passes.addPass(InterleaveForBranches());
        });
  // Any earlier, LLVM would undo these.
  Builder.registerOptimizerLastEPCallback(
      [Level](llvm::ModulePassManager &Passes, auto...) {
        llvm::FunctionPassManager Last;
        Last.addPass(BranchOnInvariants());
        Last.addPass(PinShiftedIndices());
        Last.addPass(SaturateRarely());
        if (Level > 1)
          Last.addPass(CopyDispatch());
        Passes.addPass(
            llvm::createModuleToFunctionPassAdaptor(std::move(Last)));
      });
}

static llvm::Error optimize(llvm::Module &Code, llvm::TargetMachine &Machine,
                            const LLVMOptions &Options) {
  llvm::PassInstrumentationCallbacks Callbacks;
  std::optional<RemarkForwarder> Remarks;
  if (Options.OnRemark)
    Remarks.emplace(Code, Callbacks, Options.Locate, Options.OnRemark);
  if (Options.Pipeline ? Options.Pipeline->empty() : Options.Level == 0)
    return llvm::Error::success();

  tune(Code, Machine, Options);
  llvm::OptNoneInstrumentation SkipGiants(/*DebugLogging=*/false);
  SkipGiants.registerCallbacks(Callbacks);
  protectTailCalls(Callbacks);
  protectFromCRCTables(Callbacks);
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

  registerNames(Builder);
  adviseInliner(Modules, /*IsBounded=*/!Options.Stock);
  if (!Options.Stock && !Options.Pipeline) {
    spareFallbacks(Callbacks);
    addOwnPasses(Builder, Options.Level);
  }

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

llvm::Error floey::runLLVMPasses(llvm::Module &Code,
                                 llvm::TargetMachine &Machine,
                                 const LLVMOptions &Options) {
  if (llvm::Error E = optimize(Code, Machine, Options))
    return E;
  llvm::ModuleAnalysisManager None;
  ExpandMemory(Options.Level > 0).run(Code, None);
  RelaxTailCalls::run(Code, None);
  return llvm::Error::success();
}
