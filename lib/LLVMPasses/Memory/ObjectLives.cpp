#include "ObjectLives.h"

#include "Operations.h"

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

ObjectLives::ObjectLives(const Module &Code) {
  for (Functions *Set : {&Freeing, &Resizing}) {
    SmallVector<const Function *> Work;
    auto Add = [&](const Function *F) {
      if (Set->insert(F).second)
        Work.push_back(F);
    };
    for (const Function &F : Code)
      if (F.hasFnAttribute(FreesNote) ||
          (Set == &Resizing && F.hasFnAttribute(AllocatesNote)) ||
          (F.isDeclaration() && mayCallBack(F)) ||
          any_of(instructions(F),
                 [&](const Instruction &I) { return calls(I, *Set); }))
        Add(&F);
    while (!Work.empty())
      for (const User *Caller : Work.pop_back_val()->users())
        if (const auto *I = dyn_cast<Instruction>(Caller); I && calls(*I, *Set))
          Add(I->getFunction());
  }
}
