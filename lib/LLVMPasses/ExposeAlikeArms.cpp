#include "Passes.h"

#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace {

/// The check that ends an arm in which nothing has happened yet.
struct LeadingCheck {
  BranchInst *Branch;
  ICmpInst *Test;
  /// Which of the branch's successors reports the failure.
  unsigned Failing;

  BasicBlock *failure() const { return Branch->getSuccessor(Failing); }
  void remove() const {
    IRBuilder<>(Branch).CreateBr(Branch->getSuccessor(1 - Failing));
    Branch->eraseFromParent();
  }
};

} // namespace

static bool readsFrom(const Instruction &User, const BasicBlock &Block) {
  return any_of(User.operands(), [&](const Value *Operand) {
    const auto *Source = dyn_cast<Instruction>(Operand);
    return Source && Source->getParent() == &Block;
  });
}

/// Whether \p Block only stops the program, with nothing computed in \p Arm.
static bool isMovableFailure(const BasicBlock &Block, const BasicBlock &Arm) {
  return isa<UnreachableInst>(Block.getTerminator()) &&
         Block.getSinglePredecessor() && Block.phis().empty() &&
         none_of(Block,
                 [&](const Instruction &I) { return readsFrom(I, Arm); });
}

static std::optional<LeadingCheck> leadingCheck(BasicBlock &Arm) {
  auto *Branch = dyn_cast<BranchInst>(Arm.getTerminator());
  if (!Arm.getSinglePredecessor() || !Branch || !Branch->isConditional())
    return std::nullopt;
  auto *Test = dyn_cast<ICmpInst>(Branch->getCondition());
  if (!Test || readsFrom(*Test, Arm) ||
      any_of(Arm, std::mem_fn(&Instruction::mayHaveSideEffects)))
    return std::nullopt;
  for (unsigned Failing : {0, 1})
    if (isMovableFailure(*Branch->getSuccessor(Failing), Arm))
      return LeadingCheck{Branch, Test, Failing};
  return std::nullopt;
}

static bool shareCheck(BranchInst &Choice) {
  auto OnTrue = leadingCheck(*Choice.getSuccessor(0)),
       OnFalse = leadingCheck(*Choice.getSuccessor(1));
  if (!OnTrue || !OnFalse || OnTrue->Failing != OnFalse->Failing ||
      !OnTrue->Test->isIdenticalToWhenDefined(OnFalse->Test))
    return false;

  BasicBlock *Head = Choice.getParent();
  BasicBlock *Passed = Head->splitBasicBlock(&Choice, "ok");
  BasicBlock *Failed =
      BasicBlock::Create(Head->getContext(), "fail", Head->getParent());
  IRBuilder<>(Failed).CreateCondBr(Choice.getCondition(), OnTrue->failure(),
                                   OnFalse->failure());
  Head->getTerminator()->eraseFromParent();
  IRBuilder<> B(Head);
  B.SetCurrentDebugLocation(Choice.getDebugLoc());
  const ICmpInst &Test = *OnTrue->Test;
  BasicBlock *Targets[] = {Passed, Passed};
  Targets[OnTrue->Failing] = Failed;
  B.CreateCondBr(
      B.CreateICmp(Test.getPredicate(), Test.getOperand(0), Test.getOperand(1)),
      Targets[0], Targets[1]);
  OnTrue->remove();
  OnFalse->remove();
  return true;
}

/// LLVM compares the ways into a join from their ends, up to a difference.
static bool moveStoreToEnd(BasicBlock &Block) {
  Instruction *End = Block.getTerminator(), *Last = End->getPrevNode();
  while (Last && !Last->mayReadOrWriteMemory() && !Last->mayHaveSideEffects())
    Last = Last->getPrevNode();
  auto *Store = dyn_cast_or_null<StoreInst>(Last);
  if (!Store || Store->getNextNode() == End)
    return false;
  auto *Address = dyn_cast<GetElementPtrInst>(Store->getPointerOperand());
  if (Address && Address->hasOneUse() && Address->getParent() == &Block)
    Address->moveBefore(Block, End->getIterator());
  Store->moveBefore(Block, End->getIterator());
  return true;
}

/// Whether \p Block is like the little that is left to do where `a && b` fails.
static bool isSharedSmallArm(const BasicBlock &Block,
                             const DominatorTree &Dominators) {
  constexpr unsigned MaxSize = 4;
  const BasicBlock *Join = Block.getSingleSuccessor();
  return Join && !Join->phis().empty() && !Dominators.dominates(Join, &Block) &&
         Block.hasNPredecessors(2) && !Block.getUniquePredecessor() &&
         Block.sizeWithoutDebug() <= MaxSize &&
         all_of(Block, [&](const Instruction &I) {
           return (isa<BinaryOperator>(I) || I.isTerminator()) &&
                  !I.isUsedOutsideOfBlock(&Block);
         });
}

static void unshare(BasicBlock &Arm) {
  ValueToValueMapTy Copies;
  BasicBlock *Copy = CloneBasicBlock(&Arm, Copies, "", Arm.getParent());
  remapInstructionsInBlocks(Copy, Copies);
  for (PHINode &Phi : Arm.getSingleSuccessor()->phis()) {
    Value *Passed = Phi.getIncomingValueForBlock(&Arm);
    Value *Copied = Copies.lookup(Passed);
    Phi.addIncoming(Copied ? Copied : Passed, Copy);
  }
  (*pred_begin(&Arm))->getTerminator()->replaceSuccessorWith(&Arm, Copy);
}

PreservedAnalyses
floey::ExposeAlikeArms::run(Function &F, FunctionAnalysisManager &Analyses) {
  const auto &Dominators = Analyses.getResult<DominatorTreeAnalysis>(F);
  SmallVector<BasicBlock *> Blocks(make_pointer_range(F));
  SmallVector<BasicBlock *> Shared(
      make_filter_range(Blocks, [&](BasicBlock *Block) {
        return isSharedSmallArm(*Block, Dominators);
      }));
  for (BasicBlock *Arm : Shared)
    unshare(*Arm);
  bool Changed = !Shared.empty();
  for (BasicBlock *Block : Blocks)
    if (auto *Branch = dyn_cast<BranchInst>(Block->getTerminator()))
      Changed |= Branch->isConditional() ? shareCheck(*Branch)
                                         : moveStoreToEnd(*Block);
  return Changed ? PreservedAnalyses::none() : PreservedAnalyses::all();
}
