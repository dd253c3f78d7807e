// A cycle with several ways in gets a header that picks one:
//
//   goto b;                 exit dispatch(2)
//   a: …                    loop dispatch(entrance) {
//   b: …; goto a;             case entrance of [1. … exit b | _. exit b]
//                             entry b { … exit dispatch(1) } }
//
// Of the jumps inside the cycle only those to its first label go through the
// header, so going round costs one test. Nothing is copied.

#include "floey/IR/Repair.h"

#include "floey/IR/Components.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Module.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

using BlockList = SmallVector<BlockId, 0>;

/// The cycles among \p Blocks that have more than one block, each sorted.
static std::vector<BlockList> findCycles(const Function &F,
                                         ArrayRef<BlockId> Blocks) {
  std::vector<BlockList> Cycles = cyclesAmong(F, Blocks);
  std::erase_if(Cycles, [](const BlockList &C) { return C.size() == 1; });
  for (BlockList &Cycle : Cycles)
    llvm::sort(Cycle);
  return Cycles;
}

/// Makes sure that \p Cycle, which is sorted, is entered at one place. Gives
/// the block of it that then lies on no inner cycle.
static BlockId giveOneHeader(Module &M, Function &F, const BlockList &Cycle) {
  auto IsInside = [&](BlockId Id) { return binary_search(Cycle, Id); };
  BlockList Entrances, Jumps;
  for (auto [Id, B] : F.Blocks.entries())
    if (B.End.isExit() && !IsInside(Id) && IsInside(B.End.Target)) {
      Entrances.push_back(B.End.Target);
      Jumps.push_back(Id);
    }
  llvm::sort(Entrances);
  Entrances.erase(llvm::unique(Entrances), Entrances.end());
  BlockId First = Entrances[0];
  if (Entrances.size() == 1)
    return First;
  for (BlockId Id : Cycle)
    if (F.Blocks[Id].End.isExit() && F.Blocks[Id].End.Target == First)
      Jumps.push_back(Id);

  VarId Choice = F.addVariable({"entrance", IntType});
  BlockId Header = F.addBlock();
  F.Blocks[Header].Name = "dispatch";
  for (BlockId Id : Jumps) {
    Block &B = F.Blocks[Id];
    Atom Number =
        M.getInt(lower_bound(Entrances, B.End.Target) - Entrances.begin());
    B.Run.push_back(makeCopy(Choice, Number));
    B.End.Target = Header;
  }
  SmallVector<Arm> Arms;
  for (auto [Number, Label] : enumerate(Entrances)) {
    Arms.push_back({static_cast<int64_t>(Number), F.addBlock()});
    F.Blocks.back().End = BlockEnd::exit(Label, {});
  }
  Arms.back().IsDefault = true;
  F.Blocks[Header].End =
      BlockEnd::branch({{Opcode::Case}, {Atom::ofVariable(Choice)}}, Arms);
  return First;
}

void floey::addDispatchHeaders(Module &M, Function &F) {
  // An exit that cannot be reached is no way in.
  FlowGraph Graph(F);
  for (auto [Id, B] : F.Blocks.entries())
    if (!Graph.isReachable(Id))
      B = {};
  std::vector<BlockList> Work = findCycles(F, Graph.order());
  while (!Work.empty()) {
    BlockList Cycle = std::move(Work.back());
    Work.pop_back();
    llvm::erase(Cycle, giveOneHeader(M, F, Cycle));
    append_range(Work, findCycles(F, Cycle));
  }
}
