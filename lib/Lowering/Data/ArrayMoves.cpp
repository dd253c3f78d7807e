// Empties an array element that is read and then overwritten, so that the
// array's own reference does not force a copy:
//
//   t <- a[i].                        t <- a[i].  a[i] <- Leaf.
//   u <- insert(t, k).        =>      u <- insert(t, k).
//   a[i] <- u.                        a[i] <- u.
//
// Every path must reach the store, or end the program, without reading the
// array.

#include "Passes.h"

#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace floey::data {

bool overwrites(const Decision &Later, const Decision &Load) {
  return Later.isStore() && AliasAnalysis::mustAlias(Later, Load);
}

/// How many nodes one search may visit.
constexpr unsigned SearchBudget = 1000;

static bool isOverwrittenUnread(const Context &C, const Function &F,
                                const FlowGraph &Flow, BlockId Start,
                                unsigned Index) {
  const Decision &Load = F.Blocks[Start].Run[Index];
  unsigned Budget = SearchBudget;
  auto Blocks = [&](const Decision &D) {
    Effects Of = C.Effect.of(F, D);
    // `quit` runs C's exit handlers, which may call an exported function.
    return Budget-- == 0 ||
           Of.Reads.intersects(C.Effect.aliases().storageOf(Load)) ||
           (Of.MayStop && C.HasExports);
  };
  // Without a store, the new one would give the function an effect.
  bool FoundStore = false;

  SmallVector<std::pair<BlockId, unsigned>> Work = {{Start, Index + 1}};
  SmallDenseSet<BlockId> Seen;
  while (!Work.empty()) {
    auto [Id, At] = Work.pop_back_val();
    const Block &B = F.Blocks[Id];
    for (; At < B.Run.size() && !overwrites(B.Run[At], Load); ++At)
      if (Blocks(B.Run[At]))
        return false;
    if (At < B.Run.size()) {
      FoundStore = true;
      continue;
    }
    if (B.End.isLeave() || Blocks(B.End.Test))
      return false;
    for (unsigned I = 0; I < B.End.numSuccessors(); ++I) {
      BlockId Next = B.End.successor(I);
      // Above the load, the indices may be bound anew.
      if (Flow.dominates(Next, Start))
        return false;
      if (Seen.insert(Next).second)
        Work.push_back({Next, 0});
    }
  }
  return FoundStore;
}

/// Any constant of the element type does.
static Decision emptyingStore(const Array &A, const Decision &Load) {
  Decision Store{{Opcode::Store}, Load.Args, NoId, Load.Loc};
  Store.Args.push_back(A.Fill.isValid() ? A.Fill : A.Leading.front());
  return Store;
}

void moveOutOfArrays(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  FlowGraph Flow(F);
  for (BlockId B : Flow.order()) {
    std::vector<Decision> Run;
    for (auto [Index, D] : enumerate(F.Blocks[B].Run)) {
      Run.push_back(D);
      if (D.Op.Code != Opcode::Load || !C.layoutOf(F, D.Result).IsCounted)
        continue;
      const Array &A = C.M.arrayOf(D);
      if ((A.Fill.isValid() || !A.Leading.empty()) &&
          isOverwrittenUnread(C, F, Flow, B, Index))
        Run.push_back(emptyingStore(A, D));
    }
    F.Blocks[B].Run = std::move(Run);
  }
}

} // namespace floey::data
