#include "Passes.h"

#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Instructions.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"

using namespace llvm;

/// Each copy has a table of its own, so their size grows with the square.
static constexpr unsigned FewestCases = 6, MostCases = 64;
/// In instructions, from where the handlers meet to the switch.
static constexpr unsigned MaxDispatchSize = 14;

using Path = SmallVector<BasicBlock *, 4>;

/// The blocks from where the handlers of \p Switch meet, round \p L and up to
/// the switch. Empty unless they are few, and fork only to leave the loop.
static Path dispatchOf(SwitchInst &Switch, const Loop &L) {
  Path Blocks;
  unsigned Size = 0;
  for (BasicBlock *Block = Switch.getParent();;) {
    Blocks.insert(Blocks.begin(), Block);
    Size += std::distance(Block->getFirstNonPHIIt(), Block->end());
    if (Size > MaxDispatchSize || any_of(*Block, IsaPred<CallBase>))
      return {};
    Path Before;
    copy_if(predecessors(Block), std::back_inserter(Before),
            [&](BasicBlock *From) { return L.contains(From); });
    if (Before.size() >= FewestCases / 2)
      return Blocks;
    if (Before.size() != 1 ||
        count_if(successors(Before[0]),
                 [&](BasicBlock *To) { return L.contains(To); }) != 1)
      return {};
    Block = Before[0];
  }
}

/// Leaves no value of \p Blocks that another block uses, and no phi in them or
/// just after them, so that they can be copied as they are.
static SmallVector<AllocaInst *> moveToStack(const Path &Blocks) {
  SmallSetVector<PHINode *, 16> Phis;
  for (BasicBlock *Block : Blocks) {
    for (PHINode &Phi : Block->phis())
      Phis.insert(&Phi);
    for (BasicBlock *To : successors(Block))
      for (PHINode &Phi : To->phis())
        Phis.insert(&Phi);
  }
  SmallVector<AllocaInst *> Slots;
  for (PHINode *Phi : Phis)
    Slots.push_back(DemotePHIToStack(Phi));
  SmallVector<Instruction *> Escaping;
  for (BasicBlock *Block : Blocks)
    for (Instruction &I : *Block)
      if (I.isUsedOutsideOfBlock(Block))
        Escaping.push_back(&I);
  for (Instruction *I : Escaping)
    Slots.push_back(DemoteRegToStack(*I));
  erase(Slots, nullptr);
  return Slots;
}

static void copyIntoHandlers(const Path &Blocks, Function &F) {
  SmallVector<AllocaInst *> Slots = moveToStack(Blocks);
  const SmallSetVector<BasicBlock *, 16> Ends(pred_begin(Blocks[0]),
                                              pred_end(Blocks[0]));
  for (BasicBlock *End : drop_begin(Ends)) {
    if (End == Blocks.back())
      continue;
    ValueToValueMapTy Copies;
    Path Copied;
    for (BasicBlock *Block : Blocks)
      Copied.push_back(CloneBasicBlock(Block, Copies, "", &F));
    // The switch may lead straight back to the first block, which stays.
    for (auto [Block, Copy] : drop_begin(zip_equal(Blocks, Copied)))
      Copies[Block] = Copy;
    remapInstructionsInBlocks(Copied, Copies);
    End->getTerminator()->replaceSuccessorWith(Blocks[0], Copied[0]);
  }
  DominatorTree Dominators(F);
  PromoteMemToReg(Slots, Dominators);
}

PreservedAnalyses floey::CopyDispatch::run(Function &F,
                                           FunctionAnalysisManager &Analyses) {
  if (F.getInstructionCount() > GiantFunction / 4)
    return PreservedAnalyses::all();
  const LoopInfo &Loops = Analyses.getResult<LoopAnalysis>(F);
  for (BasicBlock &Block : F) {
    auto *Switch = dyn_cast<SwitchInst>(Block.getTerminator());
    const Loop *L = Loops.getLoopFor(&Block);
    if (!Switch || !L || findOptionMDForLoop(L, FallbackNote) ||
        Switch->getNumCases() < FewestCases ||
        Switch->getNumCases() > MostCases)
      continue;
    if (const Path Blocks = dispatchOf(*Switch, *L); !Blocks.empty()) {
      copyIntoHandlers(Blocks, F);
      return PreservedAnalyses::none();
    }
  }
  return PreservedAnalyses::all();
}
