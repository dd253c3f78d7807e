#include "Passes.h"

#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

/// How large a function may grow by inlining itself, and how often it may.
static constexpr unsigned MaxUnrolledSize = 160, MaxUnrollings = 2;

namespace {
/// A function without the copies of loops that keep their checks.
struct UsualPath {
  unsigned Size = 0;
  /// Empty if the function is not fit to be unrolled.
  SmallVector<CallInst *> RecursiveCalls;
};
} // namespace

static bool isFallback(const Loop *L) {
  return L && (findOptionMDForLoop(L, floey::FallbackNote) ||
               isFallback(L->getParentLoop()));
}

static UsualPath usualPath(Function &F) {
  LoopInfo Loops{DominatorTree(F)};
  UsualPath Path;
  for (BasicBlock &Block : F) {
    bool IsUsual = !isFallback(Loops.getLoopFor(&Block));
    for (Instruction &I : Block) {
      auto *Call = dyn_cast<CallInst>(&I);
      if (isa<AllocaInst>(I) || (Call && Call->isMustTailCall()))
        return {};
      Path.Size += IsUsual ? 1 : 0;
      if (IsUsual && Call && Call->getCalledFunction() == &F)
        Path.RecursiveCalls.push_back(Call);
    }
  }
  return Path;
}

static bool unroll(Function &F) {
  if (F.getInstructionCount() > MaxUnrolledSize)
    return false;
  UsualPath Path = usualPath(F);
  unsigned Size = Path.Size;
  auto CanGrow = [&] {
    return !Path.RecursiveCalls.empty() &&
           Path.Size + Path.RecursiveCalls.size() * Size <= MaxUnrolledSize;
  };
  if (!CanGrow())
    return false;
  ValueToValueMapTy Copies;
  Function *Original = CloneFunction(&F, Copies);
  for (unsigned Round = 0; Round < MaxUnrollings && CanGrow(); ++Round) {
    for (CallInst *Call : Path.RecursiveCalls) {
      Call->setCalledFunction(Original);
      InlineFunctionInfo Info;
      if (!InlineFunction(*Call, Info).isSuccess())
        Call->setCalledFunction(&F);
    }
    Path = usualPath(F);
  }
  Original->eraseFromParent();
  return true;
}

PreservedAnalyses floey::UnrollRecursion::run(Module &Code,
                                              ModuleAnalysisManager &) {
  bool Changed = false;
  for (Function &F : make_early_inc_range(Code))
    if (!F.isDeclaration() && !F.hasFnAttribute(Attribute::NoInline) &&
        !F.hasFnAttribute(Attribute::Cold))
      Changed |= unroll(F);
  return Changed ? PreservedAnalyses::none() : PreservedAnalyses::all();
}
