#include "floey/IR/Graft.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

BlockId floey::graft(Function &Host, const Function &Callee,
                     ArrayRef<BlockId> Continuations) {
  VarId FirstVar = Host.Variables.nextId();
  BlockId FirstBlock = Host.Blocks.nextId();
  auto Shift = [&](VarId Var) { return VarId(Var + FirstVar); };
  append_range(Host.Variables, Callee.Variables);
  append_range(Host.Blocks, Callee.Blocks);
  for (Block &B : drop_begin(Host.Blocks, FirstBlock)) {
    for (VarId &Param : B.Params)
      Param = Shift(Param);
    forEachNode(B, [&](Decision &D) {
      for (Atom &Operand : D.Args)
        if (Operand.isVariable())
          Operand = Atom::ofVariable(Shift(Operand.variable()));
      if (D.Result != NoId)
        D.Result = Shift(D.Result);
    });
    forEachTarget(
        B.End, [&](BlockId &Target) { Target = BlockId(Target + FirstBlock); });
    if (B.End.isLeave() && !Continuations.empty())
      B.End = BlockEnd::exit(Continuations[B.End.Branch], B.End.Test.Args,
                             B.End.Test.Loc);
  }
  return FirstBlock;
}

SmallVector<BlockId, 2> floey::continuationsOf(Function &Host, BlockId B,
                                               const Function &Callee) {
  SmallVector<BlockId, 2> Continuations;
  for (auto [Index, Branch] : enumerate(Callee.Branches)) {
    Arm Taken = Host.Blocks[B].End.armFor(static_cast<int64_t>(Index));
    if (Taken.IsDefault) {
      Block Dropper;
      for (TypeId Type : Branch.Types)
        Dropper.Params.push_back(Host.addVariable({"", Type}));
      Dropper.End = BlockEnd::exit(Taken.Target, {});
      Taken.Target = Host.addBlock(std::move(Dropper));
    }
    if (Host.Blocks[Taken.Target].Name.empty())
      Host.Blocks[Taken.Target].Name = Branch.Name;
    Continuations.push_back(Taken.Target);
  }
  return Continuations;
}

BlockId floey::splitAfter(Function &F, BlockId B, size_t Index) {
  std::vector<Decision> &Run = F.Blocks[B].Run;
  Block Rest;
  Rest.Params = {Run[Index].Result};
  Rest.Loc = Run[Index].Loc;
  auto Later = drop_begin(Run, Index + 1);
  std::move(Later.begin(), Later.end(), std::back_inserter(Rest.Run));
  Rest.End = std::exchange(F.Blocks[B].End, BlockEnd());
  Run.resize(Index + 1);
  return F.addBlock(std::move(Rest));
}

void floey::inlineControl(Function &Host, BlockId B, const Function &Callee) {
  BlockId Start = graft(Host, Callee, continuationsOf(Host, B, Callee));
  BlockEnd &End = Host.Blocks[B].End;
  End = BlockEnd::exit(Start, End.Test.Args, End.Test.Loc);
}
