// Unswitching (thesis 5.3.2): an invariant test that the first trip is sure to
// make goes in front of the loop, and each of its arms gets a loop of its own.
//
//   loop l(i <- 0) {                 case c of
//     A. case c of                   [ True.  loop l(i <- 0) { A. B. ... }
//     [True. B | False. C]     =>    | False. loop l(i <- 0) { A. C. ... } ]
//     ... }

#include "Loops/LoopCopier.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

bool floey::unswitchLoop(Function &F, PassContext &Context,
                         const LoopFacts &Loops, const Invariant &I) {
  assert(I.IsTest && Loops.After.alwaysReaches(I.Header, I.At) &&
         "the test would be speculated");
  LoopCopier Copier(F, Context, Loops.Graph, I);
  unsigned Size = 0;
  for (unsigned Taken = 0; Taken != Copier.numVersions(); ++Taken)
    Size += Copier.sizeOf(Copier.reached(I.Header, Taken));
  if (!Copier.growTo(Size))
    return false;
  Context.count("unswitch: tests moved out");
  Context.remark(Remark::Kind::Passed, "unswitch", F, I.What,
                 "moved out of the loop", F.Blocks[I.Header].Loc);

  BlockId Preheader = preheaderOf(Loops.Graph, I.Header);
  assert(F.Blocks[Preheader].End.Target == I.Header && "no preheader");
  BlockEnd Test = F.Blocks[I.At].End;
  for (auto [Taken, A] : enumerate(Test.Arms)) {
    Block Entrance = {F.Blocks[A.Target].Params, {}, F.Blocks[Preheader].End};
    retarget(Entrance.End,
             Copier.copyTaking(Copier.reached(I.Header, Taken), Taken));
    A.Target = F.addBlock(std::move(Entrance));
  }
  F.Blocks[Preheader].End = std::move(Test);
  return true;
}

bool floey::unswitch(Function &F, PassContext &Context) {
  return removeOneInvariantEach(F, Context, {.Unswitch = true});
}
