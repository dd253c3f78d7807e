// Node splitting. In a cycle with several ways in, one becomes the header, and
// what the others reach before they come to it is copied in front of the
// cycle. The header is the one that leaves least to copy.

#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"

#include "floey/IR/Components.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

namespace {

using BlockList = SmallVector<BlockId, 0>;
using SizeFn = function_ref<unsigned(const Block &)>;

class Splitter {
public:
  Splitter(Function &F, SizeFn SizeOf, const FlowGraph &Graph, unsigned Budget);
  std::optional<unsigned> run();

private:
  BlockList reachedBefore(BlockId Header, ArrayRef<BlockId> WaysIn,
                          const DenseSet<BlockId> &Cycle) const;
  void copyInFront(ArrayRef<BlockId> Blocks, const DenseSet<BlockId> &Cycle);
  bool chooseHeader(BlockList Blocks);
  bool work(size_t Steps) {
    Fuel -= static_cast<int64_t>(Steps);
    return Fuel >= 0;
  }

  Function &F;
  SizeFn SizeOf;
  unsigned Budget, Added = 0;
  /// Deep nests are searched once a level.
  int64_t Fuel;
  std::vector<SmallVector<BlockId, 2>> Predecessors;
  /// Sets of blocks whose cycles are still to be looked at.
  std::vector<BlockList> Pending;
};

} // namespace

Splitter::Splitter(Function &F, SizeFn SizeOf, const FlowGraph &Graph,
                   unsigned Budget)
    : F(F), SizeOf(SizeOf), Budget(Budget),
      Fuel(64 * static_cast<int64_t>(F.Blocks.size() + Budget)),
      Predecessors(F.Blocks.size()), Pending{BlockList(Graph.order())} {
  for (BlockId B : Graph.order())
    append_range(Predecessors[B], Graph.predecessors(B));
}

BlockList Splitter::reachedBefore(BlockId Header, ArrayRef<BlockId> WaysIn,
                                  const DenseSet<BlockId> &Cycle) const {
  SetVector<BlockId> Reached;
  auto Visit = [&](BlockId B) {
    if (B != Header && Cycle.contains(B))
      Reached.insert(B);
  };
  for_each(WaysIn, Visit);
  for (size_t I = 0; I != Reached.size(); ++I)
    forEachTarget(F.Blocks[Reached[I]].End, Visit);
  return Reached.takeVector();
}

void Splitter::copyInFront(ArrayRef<BlockId> Blocks,
                           const DenseSet<BlockId> &Cycle) {
  BlockMap Copies = copyBlocks(F, Blocks);
  Predecessors.resize(F.Blocks.size());
  auto IsOutside = [&](BlockId B) { return !Cycle.contains(B); };
  for (BlockId B : Blocks) {
    for (BlockId From : make_filter_range(Predecessors[B], IsOutside)) {
      retarget(F.Blocks[From].End, Copies);
      Predecessors[Copies[B]].push_back(From);
    }
    erase_if(Predecessors[B], IsOutside);
  }
  BlockList &New = Pending.emplace_back();
  for (BlockId B : Blocks) {
    New.push_back(Copies[B]);
    forEachTarget(F.Blocks[New.back()].End,
                  [&](BlockId To) { Predecessors[To].push_back(New.back()); });
  }
}

bool Splitter::chooseHeader(BlockList Blocks) {
  DenseSet<BlockId> Cycle(Blocks.begin(), Blocks.end());
  BlockList WaysIn;
  for (BlockId B : Blocks)
    if (any_of(Predecessors[B], [&](BlockId P) { return !Cycle.contains(P); }))
      WaysIn.push_back(B);
  if (!work(Blocks.size() * WaysIn.size()))
    return false;

  BlockId Header = NoId;
  BlockList ToCopy;
  unsigned Least = UINT32_MAX;
  for (BlockId Candidate : WaysIn) {
    BlockList Reached = reachedBefore(Candidate, WaysIn, Cycle);
    unsigned Size = 0;
    for (BlockId B : Reached)
      Size += SizeOf(F.Blocks[B]);
    if (Size < Least) {
      Header = Candidate;
      ToCopy = std::move(Reached);
      Least = Size;
    }
  }
  Added += Least;
  if (Added > Budget)
    return false;
  copyInFront(ToCopy, Cycle);
  erase(Blocks, Header);
  Pending.push_back(std::move(Blocks));
  return true;
}

std::optional<unsigned> Splitter::run() {
  while (!Pending.empty()) {
    BlockList Blocks = std::move(Pending.back());
    Pending.pop_back();
    for (BlockList &Cycle : cyclesAmong(F, Blocks))
      if (!chooseHeader(std::move(Cycle)))
        return std::nullopt;
  }
  return Added;
}

std::optional<unsigned> floey::makeReducible(Function &F, unsigned Budget,
                                             SizeFn SizeOf) {
  FlowGraph Graph(F);
  if (Graph.isReducible())
    return 0;
  return Splitter(F, SizeOf, Graph, Budget).run();
}
