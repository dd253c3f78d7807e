#include "Passes.h"

#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/IR/IRBuilder.h"

using namespace llvm;

/// In instructions. Each phi is checked against all of them.
static constexpr unsigned MaxLoopSize = 200;
/// How many operations may lie between an address and the loop's counter.
static constexpr unsigned MaxAddressDepth = 5;

static bool mayChange(const LoadInst &Load, BasicBlock::iterator From,
                      AAResults &Aliases) {
  const auto Anywhere = MemoryLocation::getBeforeOrAfter(
      Load.getPointerOperand(), Load.getAAMetadata());
  return std::any_of(From, From->getParent()->end(), [&](Instruction &I) {
    return I.mayWriteToMemory() &&
           isModSet(Aliases.getModRefInfo(&I, Anywhere));
  });
}

/// Computes \p V once more where \p B stands, at the top of its loop. Gives
/// null if that takes more than simple arithmetic.
static Value *recompute(IRBuilder<> &B, Value *V, unsigned Depth) {
  auto *I = dyn_cast<Instruction>(V);
  if (!I || isa<PHINode>(I) || I->getParent() != B.GetInsertBlock())
    return V;
  if (Depth == 0 || I->isIntDivRem() ||
      !isa<GetElementPtrInst, BinaryOperator, CastInst>(I))
    return nullptr;
  SmallVector<Value *, 2> Operands;
  for (Value *Operand : I->operands())
    Operands.push_back(recompute(B, Operand, Depth - 1));
  if (is_contained(Operands, nullptr))
    return nullptr;
  Instruction *Copy = B.Insert(I->clone());
  for (auto [Index, Operand] : enumerate(Operands))
    Copy->setOperand(Index, Operand);
  Copy->dropPoisonGeneratingFlags();
  return Copy;
}

/// Puts a load in the place of \p Phi, if that holds the element before the one
/// that its loop, of one block, loads.
static bool reload(PHINode &Phi, const Loop &L, ScalarEvolution &Values,
                   AAResults &Aliases) {
  // With wider elements one shuffle does, which is faster than a load.
  if (Phi.getType()->isPointerTy() || Phi.getType()->getScalarSizeInBits() > 32)
    return false;
  BasicBlock *Body = L.getHeader(), *Before = L.getLoopPredecessor();
  auto *First = dyn_cast<LoadInst>(Phi.getIncomingValueForBlock(Before));
  auto *Next = dyn_cast<LoadInst>(Phi.getIncomingValueForBlock(Body));
  if (!First || !Next || First->getParent() != Before ||
      Next->getParent() != Body || !First->isSimple() || !Next->isSimple())
    return false;
  const auto *Address =
      dyn_cast<SCEVAddRecExpr>(Values.getSCEV(Next->getPointerOperand()));
  if (!Address || Address->getLoop() != &L || !Address->isAffine())
    return false;
  const auto *Step = dyn_cast<SCEVConstant>(Address->getOperand(1));
  if (!Step ||
      Values.getAddExpr(Values.getSCEV(First->getPointerOperand()), Step) !=
          Address->getStart() ||
      mayChange(*First, First->getIterator(), Aliases) ||
      mayChange(*First, Body->begin(), Aliases) ||
      mayChange(*Next, Body->begin(), Aliases))
    return false;

  IRBuilder<> B(Body, Body->getFirstInsertionPt());
  Value *Later = recompute(B, Next->getPointerOperand(), MaxAddressDepth);
  if (!Later)
    return false;
  LoadInst *Again = B.CreateAlignedLoad(
      Phi.getType(), B.CreatePtrAdd(Later, B.getInt(-Step->getAPInt())),
      std::min(First->getAlign(), Next->getAlign()));
  Again->setAAMetadata(Next->getAAMetadata().merge(First->getAAMetadata()));
  Values.forgetValue(&Phi);
  Phi.replaceAllUsesWith(Again);
  Phi.eraseFromParent();
  return true;
}

PreservedAnalyses
floey::ReloadRecurrences::run(Function &F, FunctionAnalysisManager &Analyses) {
  for (Loop *L : Analyses.getResult<LoopAnalysis>(F).getLoopsInPreorder()) {
    if (L->getNumBlocks() != 1 || !L->getLoopPredecessor() ||
        L->getHeader()->size() > MaxLoopSize ||
        findOptionMDForLoop(L, FallbackNote))
      continue;
    // The load that stands for one phi may be what another holds.
    while (any_of(L->getHeader()->phis(), [&](PHINode &Phi) {
      return reload(Phi, *L, Analyses.getResult<ScalarEvolutionAnalysis>(F),
                    Analyses.getResult<AAManager>(F));
    })) {
    }
  }
  return PreservedAnalyses::allInSet<CFGAnalyses>();
}
