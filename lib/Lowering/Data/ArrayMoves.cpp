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

/// With \p FollowsLabels, a parameter that is passed an index stands for it, as
/// where the optimizer has copied the load.
static bool isOverwrittenUnread(const Context &C, const Function &F,
                                const FlowGraph &Flow, BlockId Start,
                                unsigned Index, bool FollowsLabels) {
  const Decision &Load = F.Blocks[Start].Run[Index];
  unsigned Budget = SearchBudget;
  auto Blocks = [&](const Decision &D) {
    Effects Of = C.Effect.of(F, D);
    // `quit` runs C's exit handlers, which may call an exported function.
    return Budget-- == 0 ||
           Of.Reads.intersects(C.Effect.aliases().storageOf(F, Load.array())) ||
           (Of.MayStop && C.HasExports);
  };
  // Without a store, the new one would give the function an effect.
  bool FoundStore = false;
  SmallDenseMap<VarId, Atom> Passed;
  auto Original = [&](Atom A) {
    auto It = A.isVariable() ? Passed.find(A.variable()) : Passed.end();
    return It == Passed.end() ? A : It->second;
  };
  auto Overwrites = [&](Decision D) {
    transform(D.Args, D.Args.begin(), Original);
    return overwrites(D, Load);
  };

  SmallVector<std::pair<BlockId, unsigned>> Work = {{Start, Index + 1}};
  SmallDenseSet<BlockId> Seen;
  while (!Work.empty()) {
    auto [Id, At] = Work.pop_back_val();
    const Block &B = F.Blocks[Id];
    for (; At < B.Run.size() && !Overwrites(B.Run[At]); ++At)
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
      bool IsNew = Seen.insert(Next).second;
      if (IsNew)
        Work.push_back({Next, 0});
      if (!FollowsLabels || !B.End.isExit() || Flow.isLoopHeader(Next))
        continue;
      for (auto [Param, Arg] : zip(F.Blocks[Next].Params, B.End.Test.Args)) {
        Atom Value = Original(Arg);
        if (IsNew && is_contained(Load.Args, Value))
          Passed[Param] = Value;
        else if (Passed.contains(Param) && Passed.at(Param) != Value)
          return false;
      }
    }
  }
  return FoundStore;
}

/// Any constant of the element type does. Invalid if none is at hand.
static Atom standInFor(Module &M, const Function &F, const Decision &Load) {
  if (const Array *A = M.declaration(Load.array());
      A && (A->Fill.isValid() || !A->Leading.empty()))
    return A->Fill.isValid() ? A->Fill : A->Leading.front();
  const TypeId Type = F.Variables[Load.Result].Type;
  if (M.isSequence(Type))
    return M.getEmpty(Type);
  for (auto [Tag, C] : enumerate(M.Types[Type].Constructors))
    if (C.Fields.empty())
      return M.getScalar(Type, static_cast<int64_t>(Tag));
  return {};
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
      // Any call or new cell may exhaust memory, which a host may survive.
      if (C.Effect.seenAfterFailure().intersects(
              C.Effect.aliases().storageOf(F, D.array())))
        continue;
      if (!isOverwrittenUnread(C, F, Flow, B, Index, /*FollowsLabels=*/false) &&
          !isOverwrittenUnread(C, F, Flow, B, Index, /*FollowsLabels=*/true))
        continue;
      if (Atom StandIn = standInFor(C.M, F, D); StandIn.isValid()) {
        Run.push_back({{Opcode::Store}, D.Args, NoId, D.Loc});
        Run.back().Args.push_back(StandIn);
      }
    }
    F.Blocks[B].Run = std::move(Run);
  }
}

} // namespace floey::data
