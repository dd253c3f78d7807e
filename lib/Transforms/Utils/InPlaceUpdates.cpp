#include "Utils/InPlaceUpdates.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// As far as the back end looks: for a load's store, and for a cell to reuse.
static constexpr unsigned SearchSize = 1000, MostOpenMatches = 16;

static bool takesCells(const PassContext &Context, const Function &F,
                       const Decision &D) {
  return any_of(D.Args, [&](Atom A) {
    return A.isVariable() && Context.Types.mayHoldCells(Context.M.typeOf(F, A));
  });
}

bool floey::readsCells(const PassContext &Context, const Function &F,
                       const Decision &D) {
  return D.Op.Code != Opcode::Construct && D.Op.Code != Opcode::Copy &&
         takesCells(Context, F, D);
}

bool floey::mayReuseCells(const PassContext &Context, const Function &F,
                          const Decision &D) {
  if (!Context.buildsCells(F, D))
    return false;
  // A callee gets a cell as an argument, or takes it out of an array.
  return !D.isCall() || takesCells(Context, F, D) ||
         !Context.effects(D.callee()).Writes.empty();
}

InPlaceUpdates::InPlaceUpdates(const PassContext &Context, const Function &F,
                               const FlowGraph *Graph)
    : Context(Context), F(F) {
  if (none_of(F.Variables, [&](const Variable &Var) {
        return Context.Types.mayHoldCells(Var.Type);
      }))
    return;
  if (Graph)
    analyze(*Graph);
  else
    analyze(FlowGraph(F));
}

void InPlaceUpdates::analyze(const FlowGraph &Graph) {
  for (BlockId B : Graph.order())
    for (auto [Index, D] : enumerate(F.Blocks[B].Run))
      if (D.isLoad() && holdsCells(Atom::ofVariable(D.Result)))
        findIfTaken(Graph, B, Index);
  if (!Context.profit().prefersCellReuse())
    return;
  pairConstructors(Graph);
  if (Lending.empty())
    return;
  findRematches(Graph);
  findCarriedCells(Graph);
}

/// A load takes its element if on every path the array's next access is a
/// store. Indices are not compared, since a pass may yet find them equal.
void InPlaceUpdates::findIfTaken(const FlowGraph &Graph, BlockId Home,
                                 size_t Index) {
  const Decision &Load = F.Blocks[Home].Run[Index];
  ArraySet Storage = Context.effects(F, Load).Reads;
  unsigned Visited = 0;
  bool IsStored = false;
  auto Blocks = [&](const Decision &D) {
    return ++Visited > SearchSize ||
           Context.effects(F, D).Reads.intersects(Storage);
  };
  auto Stores = [&](const Decision &D) {
    return D.isStore() && Context.effects(F, D).Writes.intersects(Storage);
  };
  SmallDenseSet<BlockId, 8> Seen;
  SmallVector<BlockId, 8> Pending = {Home};
  while (!Pending.empty()) {
    BlockId Id = Pending.pop_back_val();
    const Block &B = F.Blocks[Id];
    ArrayRef<Decision> Rest = ArrayRef(B.Run)
                                  .drop_front(Id == Home ? Index + 1 : 0)
                                  .drop_until([&](const Decision &D) {
                                    return Stores(D) || Blocks(D);
                                  });
    if (!Rest.empty() && Stores(Rest.front())) {
      IsStored = true;
      continue;
    }
    bool Escapes = !Rest.empty() || B.End.isLeave() || Blocks(B.End.Test);
    forEachTarget(B.End, [&](BlockId To) {
      Escapes |= Graph.dominates(To, Home);
      if (Seen.insert(To).second)
        Pending.push_back(To);
    });
    if (Escapes)
      return;
  }
  if (!IsStored)
    return;
  Steps.insert(Load.Result);
  if (!Seen.empty())
    Taking.insert(Home);
}

/// Each constructor borrows from the nearest match of its type and number of
/// fields that has not lent its cell on that path.
void InPlaceUpdates::pairConstructors(const FlowGraph &Graph) {
  auto MatchOf = [&](BlockId Arm) -> const BlockEnd & {
    return F.Blocks[Graph.dominator(Arm)].End;
  };
  Lenders.assign(F.Blocks.size(), NoId);
  auto Raise = [&](BlockId B, BlockId Arm) {
    if (Lenders[B] == NoId || Graph.dominates(Arm, Lenders[B]))
      Lenders[B] = Arm;
  };
  std::vector<SmallVector<BlockId, 2>> Open(F.Blocks.size());
  for (BlockId B : drop_begin(Graph.order())) {
    auto &Arms = Open[B] = Open[Graph.dominator(B)];
    if (!isLabel(F, Graph, B) && MatchOf(B).isCase() &&
        holdsCells(MatchOf(B).Test.Args[0]) && !F.Blocks[B].Params.empty())
      Arms.insert(Arms.begin(), B);
    Arms.truncate(std::min<size_t>(Arms.size(), MostOpenMatches));
    for (const Decision &D : F.Blocks[B].Run) {
      if (D.Op.Code != Opcode::Construct)
        continue;
      BlockId *Arm = find_if(Arms, [&](BlockId A) {
        return F.Blocks[A].Params.size() == D.Args.size() &&
               Context.M.typeOf(F, MatchOf(A).Test.Args[0]) ==
                   F.Variables[D.Result].Type;
      });
      if (Arm == Arms.end())
        continue;
      // To rebuild the matched value is no update: it may stand for itself.
      if (MatchOf(*Arm).armFor(D.Op.Id).Target != *Arm ||
          ArrayRef(D.Args) != ArrayRef(atomsOf(F.Blocks[*Arm].Params)))
        Steps.insert(D.Result);
      Lending.insert(Graph.dominator(*Arm));
      Raise(B, *Arm);
      Arms.erase(Arm);
    }
  }
  for (BlockId B : reverse(Graph.order()))
    if (Lenders[B] != NoId && Lenders[B] != B)
      Raise(Graph.dominator(B), Lenders[B]);
}

void InPlaceUpdates::findRematches(const FlowGraph &Graph) {
  // Just after inlining, one value has several names.
  Substitution Original(F);
  DenseSet<VarId> Passed;
  for (BlockId Id : Graph.order()) {
    const Block &B = F.Blocks[Id];
    if (isLabel(F, Graph, Id) && Graph.predecessors(Id).size() == 1)
      for (auto [Param, Value] :
           zip(B.Params, F.Blocks[Graph.dominator(Id)].End.Test.Args))
        Original.set(Param, Original(Value));
    forEachNode(B, [&](const Decision &D) {
      if (D.Op.Code == Opcode::Copy && D.Result != NoId)
        Original.set(D.Result, Original(D.Args[0]));
      if (D.isCall() || D.Op.Code == Opcode::Primitive)
        for (Atom Operand : D.Args)
          if (Original(Operand).isVariable() && holdsCells(Operand))
            Passed.insert(Original(Operand).variable());
    });
    if (Lending.contains(Id))
      if (Atom Matched = Original(B.End.Test.Args[0]);
          Matched.isVariable() && Passed.contains(Matched.variable()))
        Rematching.insert(Id);
  }
}

void InPlaceUpdates::findCarriedCells(const FlowGraph &Graph) {
  // What is only matched, or made just for a jump, needs no cell at all.
  DenseSet<VarId> UsedWhole;
  DenseSet<TypeId> Built;
  for (BlockId Id : Graph.order())
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      for (Atom Operand : D.Args) {
        if (!Operand.isVariable() || D.Op.Code == Opcode::Case ||
            !holdsCells(Operand))
          continue;
        UsedWhole.insert(Operand.variable());
        if (D.Op.Code != Opcode::Copy && Steps.contains(Operand.variable()))
          Built.insert(Context.M.typeOf(F, Operand));
      }
    });
  for (BlockId B : Lending) {
    Atom Matched = F.Blocks[B].End.Test.Args[0];
    BlockId Loop = Graph.loopOf(B);
    // A loop over a list or tree gains more from knowing the constructor.
    if (Loop != NoId && Matched.isVariable() &&
        !Context.Types.isRecursive(Context.M.typeOf(F, Matched)) &&
        is_contained(F.Blocks[Loop].Params, Matched.variable()) &&
        (UsedWhole.contains(Matched.variable()) ||
         Built.contains(Context.M.typeOf(F, Matched))))
      Carrying.insert(B);
  }
}

bool InPlaceUpdates::isStep(const Decision &D) const {
  if (D.isStore())
    return holdsCells(D.Args.back());
  return D.Result != NoId && Steps.contains(D.Result);
}

Effects InPlaceUpdates::effects(const Decision &D) const {
  Effects Does = Context.effects(F, D);
  if (D.isLoad() && isStep(D))
    Does.Writes = Does.Reads;
  return Does;
}
