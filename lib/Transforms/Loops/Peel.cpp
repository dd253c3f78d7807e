// Peeling (thesis 5.3.3), for an invariant that only some trips reach. The loop
// runs as it is until it first gets there. It ends that trip in a copy, and
// goes on as a second loop that knows the outcome; as one for each arm, if the
// invariant is a test.
//
//   loop l(i <- 0) {                  loop l(i <- 0) {
//     case rare(i) of                   case rare(i) of
//     [ True. print(n / d). ...   =>    [ True. q <- n / d. print(q).
//     | False. ... ] }                    loop l'(...) { ... print(q). ... }
//                                       | False. ... ] }
//
// A statement in front of a loop that only some trips need moves to its use,
// and the loop is peeled there (5.2.6, table 5.13).
//
// Where only exit tests stand before the invariant, the loop is rotated: just
// they are copied in front, after which it can be hoisted or unswitched.

#include "Loops/LoopCopier.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

bool floey::peelLoop(Function &F, PassContext &Context, const LoopFacts &Loops,
                     const Invariant &I) {
  LoopCopier Copier(F, Context, Loops.Graph, I);
  unsigned Size = Copier.sizeOf(Copier.reached(I.Header, 0, I.At));
  for (unsigned Taken = 0; Taken != Copier.numVersions(); ++Taken)
    Size += Copier.sizeOf(Copier.reached(I.At, Taken)) +
            Copier.sizeOf(Copier.reached(I.Header, Taken));
  if (!Copier.growTo(Size))
    return false;
  Context.count("peel: loops peeled");
  Context.remark(Remark::Kind::Passed, "peel", F, I.What,
                 I.How == Removal::Delay
                     ? "is put off until the loop first needs it"
                     : "runs once: the loop is peeled up to its first run",
                 F.Blocks[I.Header].Loc);

  BlockEnd First = F.Blocks[I.At].End;
  for (unsigned Taken = 0; Taken != Copier.numVersions(); ++Taken) {
    BlockMap Loop = Copier.copyTaking(Copier.reached(I.Header, Taken), Taken);
    LoopCopier::BlockList Rest = Copier.reached(I.At, Taken);
    Rest.erase(Rest.begin());
    BlockMap Tail = copyBlocks(F, Rest);
    for (BlockId B : Rest)
      retarget(F.Blocks[Tail[B]].End, {{I.Header, Loop[I.Header]}});
    Tail[I.Header] = Loop[I.Header];
    if (!I.IsTest)
      retarget(First, Tail);
    else if (auto It = Tail.find(First.Arms[Taken].Target); It != Tail.end())
      First.Arms[Taken].Target = It->second;
  }
  F.Blocks[I.At].End = std::move(First);

  // Last, so that only the first loop has the statement.
  if (I.How == Removal::Delay) {
    erase_if(F.Blocks[Loops.homeOf(I.What.Result)].Run,
             [&](const Decision &D) { return D.Result == I.What.Result; });
    F.Blocks[I.At].Run.insert(F.Blocks[I.At].Run.begin(), I.What);
  }
  return true;
}

bool floey::rotateLoop(Function &F, PassContext &Context,
                       const LoopFacts &Loops, const Invariant &I) {
  assert(Loops.isOnEveryTrip(I.At, I.Header) && "a trip would go round it");
  Invariant Pivot = {I.Header, Loops.firstSureToReach(I.At), I.What};
  LoopCopier Copier(F, Context, Loops.Graph, Pivot);
  LoopCopier::BlockList Before = Copier.reached(I.Header, 0, Pivot.At);
  if (!Copier.growTo(Copier.loopSize() + Copier.sizeOf(Before)))
    return false;
  Context.count("peel: loops rotated");
  BlockMap Copies = copyBlocks(F, Before);
  retarget(F.Blocks[preheaderOf(Loops.Graph, I.Header)].End, Copies);
  inheritLoop(F.Blocks[Pivot.At], F.Blocks[I.Header]);
  return true;
}

bool floey::peel(Function &F, PassContext &Context) {
  if (!removeOneInvariantEach(F, Context, {.Peel = true}))
    return false;
  reduceRepeats(F, Context);
  return true;
}
