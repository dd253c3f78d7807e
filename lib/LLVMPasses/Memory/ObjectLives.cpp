#include "ObjectLives.h"

#include "Operations.h"

#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"

using namespace floey;
using namespace floey::memory;
using namespace llvm;

bool ObjectLives::calls(const Instruction &I, const Functions &Set) {
  const auto *Call = dyn_cast<CallInst>(&I);
  return Call && !Call->doesNotReturn() && !Call->isInlineAsm() &&
         (!Call->getCalledFunction() ||
          Set.contains(Call->getCalledFunction()));
}

/// C code may call back into any export.
static bool mayCallBack(const Function &F) {
  return !F.isIntrinsic() && !F.hasFnAttribute(Attribute::NoCallback) &&
         !F.onlyAccessesInaccessibleMemOrArgMem() && !F.onlyReadsMemory();
}

static const Value *deallocatedBy(const Instruction &I) {
  const auto *Call = dyn_cast<CallInst>(&I);
  return Call && Call->hasFnAttr(DeallocatesNote)
             ? Call->getArgOperand(Call->arg_size() - 1)
             : nullptr;
}

/// Whether \p I frees an object that its own function has made, and nothing
/// there can free it again. Then no object of a caller's is affected.
static bool freesOwnObject(const Instruction &I) {
  constexpr size_t MostBlocks = 64;
  const Value *Object = deallocatedBy(I);
  if (!Object || !isAllocation(Object))
    return false;
  SmallPtrSet<const BasicBlock *, 8> Seen;
  SmallVector<const Instruction *> Work = {I.getNextNode()};
  while (!Work.empty()) {
    const Instruction *Next = Work.pop_back_val();
    if (deallocatedBy(*Next) == Object || Seen.size() > MostBlocks)
      return false;
    if (Next == Object)
      continue;
    if (!Next->isTerminator()) {
      Work.push_back(Next->getNextNode());
      continue;
    }
    for (const BasicBlock *Successor : successors(Next))
      if (Seen.insert(Successor).second)
        Work.push_back(&Successor->front());
  }
  return true;
}

ObjectLives::ObjectLives(const Module &Code) {
  for (Functions *Set : {&Freeing, &Resizing}) {
    SmallVector<const Function *> Work;
    auto Add = [&](const Function *F) {
      if (Set->insert(F).second)
        Work.push_back(F);
    };
    for (const Function &F : Code)
      if (F.hasFnAttribute(FreesNote) || F.hasFnAttribute(DeallocatesNote) ||
          (Set == &Resizing && F.hasFnAttribute(AllocatesNote)) ||
          (F.isDeclaration() && mayCallBack(F)) ||
          any_of(instructions(F),
                 [&](const Instruction &I) { return calls(I, {}); }))
        Add(&F);
    while (!Work.empty())
      for (const User *Caller : Work.pop_back_val()->users())
        if (const auto *I = dyn_cast<Instruction>(Caller);
            I && calls(*I, *Set) && !freesOwnObject(*I))
          Add(I->getFunction());
  }
}
