#include "../Passes.h"
#include "Loops.h"
#include "Operations.h"

#include "llvm/Transforms/InstCombine/InstCombine.h"
#include "llvm/Transforms/Scalar/EarlyCSE.h"
#include "llvm/Transforms/Scalar/IndVarSimplify.h"
#include "llvm/Transforms/Scalar/LICM.h"
#include "llvm/Transforms/Scalar/LoopIdiomRecognize.h"
#include "llvm/Transforms/Scalar/LoopPassManager.h"

using namespace floey;
using namespace llvm;

PreservedAnalyses OptimizeMemoryLoops::run(Function &F,
                                           FunctionAnalysisManager &Analyses) {
  if (!memory::usesOperations(*F.getParent()))
    return PreservedAnalyses::all();
  memory::tracePointers(F, Analyses.getResult<DominatorTreeAnalysis>(F));
  Analyses.invalidate(F, PreservedAnalyses::allInSet<CFGAnalyses>());
  const bool HasVersions = memory::versionLoops(F, Analyses);
  Analyses.invalidate(F, PreservedAnalyses::none());

  // LLVM's passes on loops have had their turn while the checks were in the
  // way.
  FunctionPassManager Again;
  Again.addPass(EarlyCSEPass());
  if (HasVersions) {
    Again.addPass(InstCombinePass());
    Again.addPass(createFunctionToLoopPassAdaptor(LICMPass(LICMOptions()),
                                                  /*UseMemorySSA=*/true));
    LoopPassManager OnLoops;
    OnLoops.addPass(IndVarSimplifyPass());
    OnLoops.addPass(LoopIdiomRecognizePass());
    Again.addPass(createFunctionToLoopPassAdaptor(std::move(OnLoops)));
  }
  Again.run(F, Analyses);
  return PreservedAnalyses::none();
}
