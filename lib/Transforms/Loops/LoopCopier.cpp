#include "Loops/LoopCopier.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

LoopCopier::LoopCopier(Function &F, const PassContext &Context,
                       const FlowGraph &Graph, BlockId Header, BlockId At,
                       bool IsTest)
    : F(F), Context(Context), Graph(Graph), Header(Header), At(At),
      IsTest(IsTest), Test(F.Blocks[At].End) {}

LoopCopier::BlockList LoopCopier::reached(BlockId From, unsigned Taken,
                                          BlockId Barrier) const {
  SmallSetVector<BlockId, 16> Reached;
  auto Visit = [&](BlockId B) {
    if (B != Barrier && Graph.loopContains(Header, B) &&
        (B != Header || Reached.empty()))
      Reached.insert(B);
  };
  Visit(From);
  for (size_t I = 0; I != Reached.size(); ++I)
    if (Reached[I] == At && IsTest)
      Visit(Test.Arms[Taken].Target);
    else
      forEachTarget(F.Blocks[Reached[I]].End, Visit);
  return Reached.takeVector();
}

BlockMap LoopCopier::copyTaking(ArrayRef<BlockId> Blocks, unsigned Taken) {
  BlockMap Copies = copyBlocks(F, Blocks);
  if (IsTest && Copies.contains(At)) {
    // The arm's variables still hold what the one real test bound.
    BlockId Arm = Test.Arms[Taken].Target;
    BlockEnd &End = F.Blocks[Copies[At]].End;
    End = BlockEnd::exit(Arm, atomsOf(F.Blocks[Arm].Params), Test.Test.Loc);
    retarget(End, Copies);
  }
  return Copies;
}

unsigned LoopCopier::unswitchGrowth() const {
  unsigned Size = 0, Old = sizeOf(Graph.loopBlocks(Header));
  for (unsigned Taken = 0; Taken != numVersions(); ++Taken)
    Size += sizeOf(reached(Header, Taken));
  return Size - std::min(Size, Old);
}

void LoopCopier::unswitch() {
  BlockId Preheader = preheaderOf(Graph, Header);
  BlockEnd Outer = Test;
  for (auto [Taken, A] : enumerate(Outer.Arms)) {
    Block Entrance = {F.Blocks[A.Target].Params, {}, F.Blocks[Preheader].End};
    retarget(Entrance.End, copyTaking(reached(Header, Taken), Taken));
    A.Target = F.addBlock(std::move(Entrance));
  }
  F.Blocks[Preheader].End = std::move(Outer);
}

unsigned LoopCopier::peelGrowth() const {
  unsigned Size = sizeOf(reached(Header, 0, At));
  for (unsigned Taken = 0; Taken != numVersions(); ++Taken)
    Size += sizeOf(reached(At, Taken)) + sizeOf(reached(Header, Taken));
  return Size - std::min(Size, sizeOf(Graph.loopBlocks(Header)));
}

void LoopCopier::peel() {
  BlockEnd First = Test;
  for (unsigned Taken = 0; Taken != numVersions(); ++Taken) {
    BlockMap Loop = copyTaking(reached(Header, Taken), Taken);
    BlockList Rest = reached(At, Taken);
    Rest.erase(Rest.begin());
    BlockMap Tail = copyBlocks(F, Rest);
    for (BlockId B : Rest)
      retarget(F.Blocks[Tail[B]].End, {{Header, Loop[Header]}});
    Tail[Header] = Loop[Header];
    if (!IsTest)
      retarget(First, Tail);
    else if (auto It = Tail.find(Test.Arms[Taken].Target); It != Tail.end())
      First.Arms[Taken].Target = It->second;
  }
  F.Blocks[At].End = std::move(First);
}

unsigned LoopCopier::rotateGrowth() const {
  return sizeOf(reached(Header, 0, At));
}

void LoopCopier::rotate() {
  BlockMap Copies = copyBlocks(F, reached(Header, 0, At));
  retarget(F.Blocks[preheaderOf(Graph, Header)].End, Copies);
  F.Blocks[At].Name = F.Blocks[Header].Name;
  F.Blocks[At].Loc = F.Blocks[Header].Loc;
}
