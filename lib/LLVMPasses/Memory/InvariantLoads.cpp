#include "InvariantLoads.h"

#include "Operations.h"

#include "llvm/Analysis/LoopIterator.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace floey::memory;
using namespace llvm;

/// Each costs a comparison before the loop.
static constexpr size_t MostPairs = 16;

Place Place::of(Value *Address, const DataLayout &Layout) {
  Place Found;
  for (; isa<GetElementPtrInst>(Address);
       Address = cast<GetElementPtrInst>(Address)->getPointerOperand()) {
    auto *Step = cast<GetElementPtrInst>(Address);
    Value *Index = Step->getOperand(Step->getNumOperands() - 1);
    if (Step->getNumIndices() != 1 || !Index->getType()->isIntegerTy(64))
      return {};
    const auto Scale = static_cast<int64_t>(
        Layout.getTypeAllocSize(Step->getSourceElementType()));
    if (isSmall(Index))
      Found.Constant += cast<ConstantInt>(Index)->getSExtValue() * Scale;
    else
      Found.Indices.emplace_back(Index, Scale);
  }
  if (auto *Taken = dyn_cast<memory::Address>(Address))
    Found.Pointer = Taken->pointer();
  return Found;
}

/// The pointer to the object that \p Write changes, if that is known.
static Value *pointerWrittenBy(Instruction &Write) {
  Value *Address = getLoadStorePointerOperand(&Write);
  if (auto *Block = dyn_cast<MemIntrinsic>(&Write))
    Address = Block->getRawDest();
  return Address ? Place::of(Address, Write.getDataLayout()).Pointer : nullptr;
}

Invariants floey::memory::findInvariants(Loop &L, LoopInfo &Loops,
                                         AAResults &Aliases) {
  LoopBlocksRPO Order(&L);
  Order.perform(&Loops);
  SmallVector<Instruction *> Candidates, Writes;
  for (BasicBlock *Block : Order)
    for (Instruction &I : *Block) {
      if (isa<PHINode>(I)
              ? Block == L.getHeader() &&
                    !L.isLoopInvariant(carriedBy(cast<PHINode>(I), L)) &&
                    I.getType()->isIntOrPtrTy()
          : isa<LoadInst>(I)
              ? Place::of(I.getOperand(0), I.getDataLayout()).Pointer != nullptr
              : !I.mayReadOrWriteMemory() && isSafeToSpeculativelyExecute(&I))
        Candidates.push_back(&I);
      if (I.mayWriteToMemory())
        Writes.push_back(&I);
    }

  // Hope for every load, and give up on those that a store may reach.
  for (;;) {
    Invariants Found;
    auto IsInvariant = [&](Value *V) {
      return L.isLoopInvariant(V) ||
             Found.Instructions.contains(cast<Instruction>(V));
    };
    for (bool HasGrown = true; std::exchange(HasGrown, false);)
      for (Instruction *I : Candidates)
        if (all_of(I->operands(), IsInvariant))
          HasGrown |= Found.Instructions.insert(I);
    auto MayChange = [&](Instruction *Load) {
      Value *Read =
          Place::of(Load->getOperand(0), Load->getDataLayout()).Pointer;
      return any_of(Writes, [&](Instruction *Write) {
        if (!isModSet(Aliases.getModRefInfo(Write, MemoryLocation::get(Load))))
          return false;
        Value *Written = pointerWrittenBy(*Write);
        if (!Written || Written == Read || !IsInvariant(Written))
          return true;
        Found.Apart.insert({Read, Written});
        return Found.Apart.size() > MostPairs;
      });
    };
    const size_t Before = Candidates.size();
    erase_if(Candidates, [&](Instruction *I) {
      return !Found.Instructions.contains(I) ||
             (isa<LoadInst>(I) && MayChange(I));
    });
    if (Candidates.size() == Before)
      return Found;
  }
}
