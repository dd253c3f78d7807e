// Opens the cells that pairing chose, and builds in them. See Reuse.h.
//
// A cell is opened as late as possible, so that a path which will not reuse it
// copies nothing; but before anything takes data over, so that its fields are
// not shared by then. A blank reaches a join as a new parameter, and a path
// that turns out not to need it discards it.

#include "Passes.h"
#include "Reuse.h"

using namespace llvm;

namespace floey::data {
namespace {

/// A cell that some path from here reuses.
struct Wanted {
  BlockId Arm;
  /// NoId until it is opened.
  VarId Blank = NoId;
};

/// In the order of their matches, so a cell comes before its fields.
using WantedCells = SmallVector<Wanted, 2>;

class Placer {
public:
  Placer(Context &C, Function &F, const FunctionFacts &Facts,
         const ReusePairs &Pairs)
      : C(C), F(F), Facts(Facts), Pairs(Pairs), Blocks(F.Blocks.size()) {}
  void run();

private:
  struct BlockState {
    /// The arms whose cells are wanted once the block has started.
    SmallVector<BlockId, 2> WantedArms;
    WantedCells AtEnd;
    /// The blanks among its parameters.
    SmallVector<Atom, 0> AddedParams;
  };

  const Match &match(const Wanted &Cell) const {
    return *Facts.matchAt(Cell.Arm);
  }
  DataOperation onCell(DataOpcode Code, const Wanted &Cell) const {
    return {Code, F.Variables[match(Cell).Value].Type, match(Cell).Tag};
  }
  static Wanted &find(WantedCells &Cells, BlockId Arm) {
    return *find_if(Cells, [&](const Wanted &Cell) { return Cell.Arm == Arm; });
  }

  void markWanted(BlockId B, BlockId Arm);
  void open(Wanted &Cell, std::vector<Decision> &Run, SourceLoc Loc);
  void openDead(WantedCells &Cells, BlockId B, unsigned Index,
                std::vector<Decision> &Run, SourceLoc Loc);
  VarId joinBlanks(BlockId B, BlockId Arm);
  WantedCells enter(BlockId B, std::vector<Decision> &Run);
  Decision rebuild(const Decision &Construct, const Wanted &Cell);
  void rewrite(BlockId B);

  Context &C;
  Function &F;
  const FunctionFacts &Facts;
  const ReusePairs &Pairs;
  std::vector<BlockState> Blocks;
};

/// Marks the blocks from \p B back up to the match.
void Placer::markWanted(BlockId B, BlockId Arm) {
  SmallVector<BlockId> Work = {B};
  while (!Work.empty()) {
    BlockId Next = Work.pop_back_val();
    if (is_contained(Blocks[Next].WantedArms, Arm))
      continue;
    Blocks[Next].WantedArms.push_back(Arm);
    if (Next != Arm)
      append_range(Work, Facts.Flow.predecessors(Next));
  }
}

void Placer::open(Wanted &Cell, std::vector<Decision> &Run, SourceLoc Loc) {
  if (Cell.Blank != NoId)
    return;
  Cell.Blank = C.addAddress(F);
  Run.push_back(C.lowered(onCell(DataOpcode::Open, Cell),
                          Atom::ofVariable(match(Cell).Value), Loc,
                          Cell.Blank));
}

void Placer::openDead(WantedCells &Cells, BlockId B, unsigned Index,
                      std::vector<Decision> &Run, SourceLoc Loc) {
  for (Wanted &Cell : Cells)
    if (findLiveHolder(Facts, B, Index, match(Cell).Value) == NoId)
      open(Cell, Run, Loc);
}

/// The one name that the blank of \p Arm has in \p B, or NoId if it need not be
/// opened yet.
VarId Placer::joinBlanks(BlockId B, BlockId Arm) {
  SmallVector<BlockId> Sources;
  SmallVector<VarId> Blanks;
  for (BlockId Before : Facts.Flow.predecessors(B)) {
    if (Facts.Flow.isBackEdge(Before, B))
      continue;
    Sources.push_back(Before);
    Blanks.push_back(find(Blocks[Before].AtEnd, Arm).Blank);
  }
  if (all_equal(Blanks))
    return Blanks.front();

  for (BlockId Before : Sources) {
    Block &Source = F.Blocks[Before];
    Wanted &Cell = find(Blocks[Before].AtEnd, Arm);
    open(Cell, Source.Run, Source.End.Test.Loc);
    Source.End.Test.Args.push_back(Atom::ofVariable(Cell.Blank));
  }
  VarId Joined = C.addAddress(F);
  F.Blocks[B].Params.push_back(Joined);
  Blocks[B].AddedParams.push_back(Atom::ofVariable(Joined));
  return Joined;
}

WantedCells Placer::enter(BlockId B, std::vector<Decision> &Run) {
  SmallVector<BlockId, 2> &Arms = Blocks[B].WantedArms;
  sort(Arms, [&](BlockId X, BlockId Y) {
    return Facts.Flow.position(X) < Facts.Flow.position(Y);
  });
  WantedCells Cells;
  for (BlockId Arm : Arms)
    Cells.push_back({Arm, Arm == B ? NoId : joinBlanks(B, Arm)});

  // Only a branch can lead to a block that wants fewer cells.
  if (ArrayRef<BlockId> Before = Facts.Flow.predecessors(B); Before.size() == 1)
    for (const Wanted &Cell : Blocks[Before.front()].AtEnd)
      if (Cell.Blank != NoId && !is_contained(Arms, Cell.Arm))
        Run.push_back(C.lowered(onCell(DataOpcode::Discard, Cell),
                                Atom::ofVariable(Cell.Blank), F.Blocks[B].Loc));
  return Cells;
}

Decision Placer::rebuild(const Decision &Construct, const Wanted &Cell) {
  if (Construct.Op.Code != Opcode::Construct)
    return {{Opcode::Copy},
            {Atom::ofVariable(Cell.Blank)},
            Construct.Result,
            Construct.Loc};
  const Match &Old = match(Cell);
  TypeId Type = F.Variables[Construct.Result].Type;
  DataOperation Op{DataOpcode::Reuse, Type, Construct.Op.Id,
                   unchangedFields(C, F, Old, Construct),
                   Type == F.Variables[Old.Value].Type &&
                       Construct.Op.Id == Old.Tag};
  Decision Reuse = C.lowered(Op, Atom::ofVariable(Cell.Blank), Construct.Loc,
                             Construct.Result);
  append_range(Reuse.Args, Construct.Args);
  return Reuse;
}

void Placer::rewrite(BlockId B) {
  std::vector<Decision> Run;
  WantedCells Cells = enter(B, Run);
  Block &Body = F.Blocks[B];
  for (auto [Index, D] : enumerate(Body.Run)) {
    if (!C.onlyReads(F, D))
      openDead(Cells, B, Index, Run, D.Loc);
    auto Pair = D.Result == NoId ? Pairs.end() : Pairs.find(D.Result);
    if (Pair == Pairs.end()) {
      Run.push_back(D);
      continue;
    }
    Wanted &Cell = find(Cells, Pair->second);
    Run.push_back(rebuild(D, Cell));
    Cells.erase(&Cell);
  }

  Decision &Test = Body.End.Test;
  bool ToLoop = Body.End.isExit() && Facts.Flow.isLoopHeader(Body.End.Target);
  if (ToLoop || !C.onlyReads(F, Test))
    openDead(Cells, B, Body.Run.size(), Run, Test.Loc);
  if (ToLoop && Facts.Flow.isBackEdge(B, Body.End.Target))
    append_range(Test.Args, Blocks[Body.End.Target].AddedParams);
  Body.Run = std::move(Run);
  Blocks[B].AtEnd = std::move(Cells);
}

void Placer::run() {
  for (BlockId B : Facts.Flow.order())
    for (const Decision &D : F.Blocks[B].Run)
      if (D.Result != NoId && Pairs.contains(D.Result))
        markWanted(B, Pairs.lookup(D.Result));
  for (BlockId B : Facts.Flow.order())
    rewrite(B);
}

} // namespace

void reuseCells(Context &C, FunctionId Id, bool Explain) {
  Function &F = C.M.Functions[Id];
  FunctionFacts Facts(C, F);
  ReusePairs Pairs = pairCells(C, F, Facts, Explain);
  if (!Pairs.empty())
    Placer(C, F, Facts, Pairs).run();
}

} // namespace floey::data
