#include "../Passes.h"
#include "ModuleParts.h"
#include "Operations.h"

#include "floey/Runtime/Memory.h"

#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/ModRef.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace floey;
using namespace floey::memory;
using namespace llvm;

static void expand(Function &F, ModuleParts &Parts) {
  SmallVector<Instruction *> Work;
  for (Instruction &I : instructions(F))
    if (isa<Check, Address, Move>(I))
      Work.push_back(&I);
  for (Instruction *I : reverse(Work)) {
    IRBuilder<> B(I);
    Value *Pointer = I->getOperand(0);
    if (auto *Moved = dyn_cast<Move>(I)) {
      Value *Sum = B.CreateAdd(Pointer, Moved->offset());
      auto IsSmall = [&](Value *V) {
        return B.CreateICmpULE(
            B.CreateAdd(B.CreateAShr(V, FloeyObjectShift), B.getInt64(1)),
            B.getInt64(1));
      };
      Value *Stays =
          B.CreateIsNull(B.CreateLShr(B.CreateXor(Sum, Pointer), 32));
      I->replaceAllUsesWith(B.CreateSelect(
          B.CreateOr(Stays, B.CreateAnd(IsSmall(Pointer), IsSmall(Sum))), Sum,
          B.getInt64(FLOEY_STRAY_POINTER)));
    } else if (auto *Checked = dyn_cast<Check>(I)) {
      Value *Index = B.CreateLShr(Pointer, FloeyObjectShift);
      Value *Size = B.CreateZExt(
          B.CreateLoad(
              B.getInt32Ty(),
              B.CreateGEP(B.getInt32Ty(),
                          B.CreatePtrAdd(Parts.loadBase(B),
                                         B.getInt64(-FloeySizeTableBytes)),
                          Index)),
          B.getInt64Ty());
      Value *At = B.CreateAdd(
          B.CreateSub(B.CreateAnd(Pointer, UINT32_MAX), B.CreateShl(Index, 4)),
          Checked->offset());
      Value *Fails = B.CreateICmpUGE(
          At, B.CreateBinaryIntrinsic(Intrinsic::usub_sat, Size,
                                      B.getInt64(Checked->count() - 1)));
      Instruction *End =
          SplitBlockAndInsertIfThen(Fails, I->getIterator(), true);
      B.SetInsertPoint(End);
      Parts.emitFailure(B, Pointer, Checked->offset(),
                        {{0, Checked->count(), Checked->where()}});
      End->eraseFromParent();
    } else {
      I->replaceAllUsesWith(
          B.CreatePtrAdd(Parts.loadBase(B), B.CreateAnd(Pointer, UINT32_MAX)));
    }
    I->eraseFromParent();
  }
}

PreservedAnalyses ExpandMemory::run(Module &Code, ModuleAnalysisManager &) {
  const std::array<Function *, 3> Operations = {Code.getFunction(CheckName),
                                                Code.getFunction(AddressName),
                                                Code.getFunction(MoveName)};
  if (count(Operations, nullptr) == Operations.size())
    return PreservedAnalyses::all();
  ModuleParts Parts(Code);
  for (Function &F : Code)
    if (!F.isDeclaration())
      expand(F, Parts);
  Parts.finish();
  for (Function *Operation : Operations)
    if (Operation)
      Operation->eraseFromParent();
  return PreservedAnalyses::none();
}
