#include "OwnPasses.h"

#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Scalar/SimpleLoopUnswitch.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/CodeExtractor.h"

using namespace llvm;

/// In instructions. A loop is worth more of the compiler's time.
static constexpr unsigned GiantFunction = 12000, GiantLoop = 40000,
                          MaxBlockLength = 250;
/// How large a function may grow by inlining itself, and how often it may.
static constexpr unsigned MaxUnrolledSize = 160, MaxUnrollings = 2;

static constexpr StringLiteral OutlinedLoop = "floey-outlined-loop";

using Blocks = std::vector<BasicBlock *>;

/// The outermost loops that are not giant, each with its failure paths.
static void collectLoops(ArrayRef<Loop *> Loops, std::vector<Blocks> &Regions) {
  for (Loop *L : Loops) {
    size_t Size = 0;
    for (BasicBlock *Block : L->blocks())
      Size += Block->size();
    if (Size > GiantLoop) {
      collectLoops(L->getSubLoops(), Regions);
      continue;
    }
    Blocks &Region = Regions.emplace_back(L->block_begin(), L->block_end());
    SmallVector<BasicBlock *> Exits;
    L->getUniqueExitBlocks(Exits);
    for (BasicBlock *Exit : Exits)
      if (Exit->getSinglePredecessor() &&
          isa<UnreachableInst>(Exit->getTerminator()))
        Region.push_back(Exit);
  }
}

/// Cuts \p Block from its end, which moves each instruction once.
static void shorten(BasicBlock &Block) {
  SmallVector<Instruction *> Cuts;
  unsigned Length = 0;
  for (Instruction &I : reverse(Block)) {
    if (isa<PHINode, AllocaInst>(I))
      break;
    if (++Length % MaxBlockLength == 0)
      Cuts.push_back(&I);
  }
  for (Instruction *Cut : Cuts)
    Block.splitBasicBlock(Cut);
}

static void split(Function &F) {
  std::vector<Blocks> Regions;
  {
    DominatorTree Dominators(F);
    LoopInfo Loops(Dominators);
    collectLoops(Loops.getTopLevelLoops(), Regions);
  }
  CodeExtractorAnalysisCache Cache(F);
  for (const Blocks &Region : Regions)
    if (Function *Outlined = CodeExtractor(Region).extractCodeRegion(Cache))
      Outlined->addFnAttr(OutlinedLoop);
  for (BasicBlock &Block : make_early_inc_range(F))
    shorten(Block);
  F.addFnAttr(Attribute::OptimizeNone);
  F.addFnAttr(Attribute::NoInline);
}

PreservedAnalyses floey::SplitGiantFunctions::run(Module &Code,
                                                  ModuleAnalysisManager &) {
  SmallVector<Function *> Giants;
  for (Function &F : Code)
    if (!F.hasOptNone() && !F.hasFnAttribute(OutlinedLoop) &&
        !F.hasFnAttribute(Attribute::AlwaysInline) &&
        F.getInstructionCount() > GiantFunction)
      Giants.push_back(&F);
  for (Function *F : Giants)
    split(*F);
  return Giants.empty() ? PreservedAnalyses::all() : PreservedAnalyses::none();
}

/// The calls of \p F in itself, if it is fit to be unrolled.
static SmallVector<CallInst *> recursiveCalls(Function &F) {
  SmallVector<CallInst *> Calls;
  for (Instruction &I : instructions(F)) {
    auto *Call = dyn_cast<CallInst>(&I);
    if (isa<AllocaInst>(I) || (Call && Call->isMustTailCall()))
      return {};
    if (Call && Call->getCalledFunction() == &F)
      Calls.push_back(Call);
  }
  return Calls;
}

static bool unroll(Function &F) {
  unsigned Size = F.getInstructionCount();
  auto NextCalls = [&] {
    SmallVector<CallInst *> Calls = recursiveCalls(F);
    if (F.getInstructionCount() + Calls.size() * Size > MaxUnrolledSize)
      Calls.clear();
    return Calls;
  };
  if (NextCalls().empty())
    return false;
  ValueToValueMapTy Copies;
  Function *Original = CloneFunction(&F, Copies);
  for (unsigned Round = 0; Round < MaxUnrollings; ++Round)
    for (CallInst *Call : NextCalls()) {
      Call->setCalledFunction(Original);
      InlineFunctionInfo Info;
      if (!InlineFunction(*Call, Info).isSuccess())
        Call->setCalledFunction(&F);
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

void floey::spareFallbacks(PassInstrumentationCallbacks &Callbacks) {
  Callbacks.registerShouldRunOptionalPassCallback(
      [](StringRef Pass, const Any &Unit) {
        return Pass != SimpleLoopUnswitchPass::name() ||
               !findOptionMDForLoop(any_cast<const Loop *>(Unit), FallbackNote);
      });
}
