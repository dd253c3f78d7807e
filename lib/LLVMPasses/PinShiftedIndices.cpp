#include "Passes.h"

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

static bool isSharedShift(Value *Index) {
  Value *Shift = isa<SExtInst, ZExtInst>(Index)
                     ? cast<CastInst>(Index)->getOperand(0)
                     : Index;
  return match(Shift, m_Shr(m_Value(), m_ConstantInt())) &&
         (Shift->hasNUsesOrMore(2) || Index->hasNUsesOrMore(2));
}

PreservedAnalyses floey::PinShiftedIndices::run(Function &F,
                                                FunctionAnalysisManager &) {
  for (Instruction &I : instructions(F))
    if (auto *Address = dyn_cast<GetElementPtrInst>(&I);
        Address && Address->getNumIndices() == 1 &&
        !Address->getSourceElementType()->isIntegerTy(8) &&
        isSharedShift(Address->getOperand(1)))
      I.setOperand(1, IRBuilder<>(&I).CreateFreeze(I.getOperand(1)));
  return PreservedAnalyses::allInSet<CFGAnalyses>();
}
