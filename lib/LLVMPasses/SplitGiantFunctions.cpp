#include "Passes.h"

#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/CodeExtractor.h"

using namespace llvm;

/// In instructions. A loop is worth more of the compiler's time.
static constexpr unsigned GiantLoop = 40000, MaxBlockLength = 250;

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
