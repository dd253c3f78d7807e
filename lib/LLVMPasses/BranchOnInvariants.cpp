#include "Passes.h"

#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/LoopUtils.h"

using namespace llvm;

/// A branch must spare so many instructions. Most processors have no cheaper
/// way to choose a vector, and do have one for a number.
static constexpr unsigned LeastForVectors = 1, LeastForScalars = 4;
/// In instructions: how far apart selects may stand and share a branch, and the
/// largest loop that is interleaved.
static constexpr unsigned MaxGap = 16, MaxInterleavedSize = 80;
static constexpr unsigned VectorsPerTrip = 4;

using Selects = SmallVector<SelectInst *, VectorsPerTrip>;
using Instructions = SmallSetVector<Instruction *, 16>;

static bool isInvariantSelect(const Instruction &I, const Loop &L) {
  const auto *Select = dyn_cast<SelectInst>(&I);
  return Select && Select->getCondition()->getType()->isIntegerTy() &&
         !I.getType()->isIntOrIntVectorTy(1) &&
         L.isLoopInvariant(Select->getCondition());
}

/// \p First and the selects after it on the same condition, as far as none of
/// them is used.
static Selects groupFrom(SelectInst &First) {
  Selects Group = {&First};
  unsigned Gap = 0;
  for (Instruction *I = First.getNextNode(); I && ++Gap <= MaxGap;
       I = I->getNextNode()) {
    if (any_of(I->operands(),
               [&](Value *Operand) { return is_contained(Group, Operand); }))
      break;
    if (auto *Select = dyn_cast<SelectInst>(I);
        Select && Select->getCondition() == First.getCondition()) {
      Group.push_back(Select);
      Gap = 0;
    }
  }
  return Group;
}

/// What the block computes for nothing but operand \p Side of the selects,
/// users first.
static Instructions neededOnlyBy(const Selects &Group, unsigned Side) {
  Instructions Only;
  auto IsInArm = [&](const Use &U) {
    auto *By = cast<Instruction>(U.getUser());
    return is_contained(Group, By) ? U.getOperandNo() == Side
                                   : Only.contains(By);
  };
  SmallVector<Value *, 16> Pending;
  for (SelectInst *Select : Group)
    Pending.push_back(Select->getOperand(Side));
  while (!Pending.empty()) {
    auto *I = dyn_cast<Instruction>(Pending.pop_back_val());
    if (I && I->getParent() == Group[0]->getParent() && !isa<PHINode>(I) &&
        !I->mayHaveSideEffects() && !I->mayReadFromMemory() &&
        all_of(I->uses(), IsInArm) && Only.insert(I))
      append_range(Pending, I->operands());
  }
  return Only;
}

static bool makeBranch(const Selects &Group, Loop &L) {
  const Instructions Needed[] = {neededOnlyBy(Group, 1),
                                 neededOnlyBy(Group, 2)};
  if (Needed[0].size() + Needed[1].size() <
      (Group[0]->getType()->isVectorTy() ? LeastForVectors : LeastForScalars))
    return false;

  // A select on poison is harmless, and a branch is not.
  Value *Condition = Group[0]->getCondition();
  BasicBlock *Outside = L.getLoopPredecessor();
  Condition = IRBuilder<>(Outside ? Outside->getTerminator() : Group.back())
                  .CreateFreeze(Condition);
  Instruction *Ends[2] = {};
  SplitBlockAndInsertIfThenElse(Condition, Group.back(), &Ends[0], &Ends[1]);
  for (auto [Arm, End] : zip_equal(Needed, Ends))
    for (Instruction *I : reverse(Arm))
      I->moveBefore(*End->getParent(), End->getIterator());

  BasicBlock *Join = Group.back()->getParent();
  for (SelectInst *Select : Group) {
    PHINode *Phi = PHINode::Create(Select->getType(), 2, "", Join->begin());
    Phi->addIncoming(Select->getTrueValue(), Ends[0]->getParent());
    Phi->addIncoming(Select->getFalseValue(), Ends[1]->getParent());
    Phi->setDebugLoc(Select->getDebugLoc());
    Select->replaceAllUsesWith(Phi);
    Select->eraseFromParent();
  }
  return true;
}

PreservedAnalyses
floey::BranchOnInvariants::run(Function &F, FunctionAnalysisManager &Analyses) {
  // Splitting blocks spoils the loops, so all is found first.
  SmallVector<std::pair<Selects, Loop *>> Groups;
  SmallPtrSet<Instruction *, 32> Grouped;
  for (Loop *L : Analyses.getResult<LoopAnalysis>(F).getLoopsInPreorder())
    if (L->isInnermost() && !findOptionMDForLoop(L, FallbackNote))
      for (BasicBlock *Block : L->blocks())
        for (Instruction &I : *Block)
          if (isInvariantSelect(I, *L) && !Grouped.contains(&I)) {
            Groups.push_back({groupFrom(cast<SelectInst>(I)), L});
            Grouped.insert(Groups.back().first.begin(),
                           Groups.back().first.end());
          }
  bool Changed = false;
  for (auto &[Group, L] : Groups)
    if (Group.front()->getParent() == Group.back()->getParent())
      Changed |= makeBranch(Group, *L);
  return Changed ? PreservedAnalyses::none() : PreservedAnalyses::all();
}

/// The vectorizer makes selects of branches too.
static bool isSmallWithInvariantChoice(const Loop &L) {
  size_t Size = 0;
  bool Chooses = false;
  for (BasicBlock *Block : L.blocks()) {
    Size += Block->size();
    const auto *Branch = dyn_cast<BranchInst>(Block->getTerminator());
    Chooses |=
        (Branch && Branch->isConditional() &&
         L.isLoopInvariant(Branch->getCondition())) ||
        any_of(*Block, [&](Instruction &I) { return isInvariantSelect(I, L); });
  }
  return Chooses && Size <= MaxInterleavedSize;
}

PreservedAnalyses
floey::InterleaveForBranches::run(Function &F,
                                  FunctionAnalysisManager &Analyses) {
  constexpr const char *Count = "llvm.loop.interleave.count";
  for (Loop *L : Analyses.getResult<LoopAnalysis>(F).getLoopsInPreorder())
    if (L->isInnermost() && L->getExitingBlock() &&
        !findOptionMDForLoop(L, FallbackNote) &&
        !findOptionMDForLoop(L, Count) && isSmallWithInvariantChoice(*L))
      addStringMetadataToLoop(L, Count, VectorsPerTrip);
  return PreservedAnalyses::all();
}
