// Chooses the dying cell that each constructor is built in, and explains the
// constructors that get none. See Reuse.h.

#include "Passes.h"
#include "Reuse.h"

#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace floey::data {

std::vector<uint32_t> unchangedFields(const Context &C, const Function &F,
                                      const Match &Old,
                                      const Decision &Construct) {
  if (Construct.Op.Code != Opcode::Construct)
    return {};
  ArrayRef<VarId> OldFields = F.Blocks[Old.Arm].Params;
  ArrayRef<uint32_t> OldOffsets =
      C.layoutOf(F, Old.Value).Constructors[Old.Tag].Offsets;
  ArrayRef<uint32_t> Offsets =
      C.layoutOf(F, Construct.Result).Constructors[Construct.Op.Id].Offsets;

  SmallDenseMap<uint32_t, Atom, 8> Held;
  for (auto [Offset, Field] : zip(OldOffsets, OldFields))
    Held[Offset] = Atom::ofVariable(Field);
  std::vector<uint32_t> Unchanged;
  for (auto [Field, Arg] : enumerate(Construct.Args))
    if (Held.lookup(Offsets[Field]) == Arg)
      Unchanged.push_back(Field);
  return Unchanged;
}

/// How far up the holders of a value are looked for. A mistake costs only a
/// copy, since Open tests the count.
constexpr unsigned MostHolders = 16;

VarId findLiveHolder(const FunctionFacts &Facts, BlockId B, unsigned Index,
                     VarId Var) {
  for (unsigned I = 0; I < MostHolders && Var < Ownership::Outside; ++I) {
    if (Facts.isUsedFrom(B, Index, Var))
      return Var;
    Var = Facts.parent(Var);
  }
  return NoId;
}

namespace {

/// How many matched cells are tracked at once; the newest win.
constexpr unsigned MostCells = 16;

/// What keeps a matched cell from being reused.
enum class Obstacle : uint8_t {
  None,
  Constant,
  InArray,
  PassedOn,
  UsedInLoop,
  TakenOnSomePath,
  UsedLater,
  MadeInLoop,
  OtherSize,
};

struct Cell {
  Match Matched;
  Obstacle Why = Obstacle::None;
  /// The variable that the obstacle concerns.
  VarId Culprit = NoId;
};

using Cells = SmallVector<Cell, 2>;

class Pairer {
public:
  Pairer(const Context &C, const Function &F, const FunctionFacts &Facts,
         bool Explain)
      : C(C), F(F), Facts(Facts), Explain(Explain && C.wantsRemarks()),
        AtEnd(F.Blocks.size()) {}
  ReusePairs run();

private:
  uint32_t sizeOf(const Match &M) const {
    return C.layoutOf(F, M.Value).Constructors[M.Tag].CellSize;
  }
  bool isPartOf(VarId Part, VarId Whole) const;
  Cells cellsEntering(BlockId B) const;
  void addMatch(Cells &Matched, const Match &M) const;
  void notePassing(Cells &Matched, const Decision &D) const;
  Cell judge(Cell Candidate, BlockId B, unsigned Index) const;
  void pair(Cells &Matched, BlockId B, unsigned Index);
  std::string explain(const Cell &Missed) const;

  const Context &C;
  const Function &F;
  const FunctionFacts &Facts;
  bool Explain;
  std::vector<Cells> AtEnd;
  /// Loaded from an element that keeps its reference.
  DenseSet<VarId> InArrays;
  ReusePairs Pairs;
};

bool Pairer::isPartOf(VarId Part, VarId Whole) const {
  for (unsigned I = 0; I < MostHolders && Part < Ownership::Outside; ++I) {
    if (Part == Whole)
      return true;
    Part = Facts.parent(Part);
  }
  return false;
}

/// The cells that were matched on every way into \p B.
Cells Pairer::cellsEntering(BlockId B) const {
  Cells Matched;
  bool IsFirst = true;
  for (BlockId Before : Facts.Flow.predecessors(B)) {
    if (Facts.Flow.isBackEdge(Before, B))
      continue;
    if (std::exchange(IsFirst, false))
      Matched = AtEnd[Before];
    erase_if(Matched, [&](const Cell &Mine) {
      return none_of(AtEnd[Before], [&](const Cell &Theirs) {
        return Theirs.Matched.Arm == Mine.Matched.Arm;
      });
    });
    for (Cell &Mine : Matched)
      for (const Cell &Theirs : AtEnd[Before])
        if (Theirs.Matched.Arm == Mine.Matched.Arm &&
            Mine.Why == Obstacle::None)
          Mine = Theirs;
  }
  // A cell must be opened before a loop, lest it be opened in every round.
  if (Facts.Flow.isLoopHeader(B))
    for (Cell &Mine : Matched)
      if (VarId Holder = findLiveHolder(Facts, B, 0, Mine.Matched.Value);
          Holder != NoId && Mine.Why == Obstacle::None)
        Mine = {Mine.Matched, Obstacle::UsedInLoop, Holder};
  return Matched;
}

void Pairer::addMatch(Cells &Matched, const Match &M) const {
  // What is matched again after a call may well have come back unshared.
  erase_if(Matched, [&](const Cell &Old) {
    return Old.Matched.Value == M.Value && Old.Why == Obstacle::PassedOn;
  });
  if (!C.layoutOf(F, M.Value).isBoxed() || sizeOf(M) == 0 ||
      any_of(Matched,
             [&](const Cell &Old) { return Old.Matched.Value == M.Value; }))
    return;
  Cell New{M, Obstacle::None, M.Value};
  VarId Root = M.Value;
  for (unsigned I = 0;
       I < MostHolders && Facts.parent(Root) < Ownership::Outside; ++I)
    Root = Facts.parent(Root);
  if (Facts.parent(Root) == Ownership::Outside)
    New.Why = Obstacle::Constant;
  else if (InArrays.contains(Root))
    New = {M, Obstacle::InArray, Root};
  if (Matched.size() == MostCells)
    Matched.erase(Matched.begin());
  Matched.push_back(New);
}

/// To reuse a cell after it was passed on, one would have to share it.
void Pairer::notePassing(Cells &Matched, const Decision &D) const {
  if (C.M.is(D.Op, DataOpcode::Open)) {
    for (Cell &Mine : Matched)
      if (D.Args[0] == Atom::ofVariable(Mine.Matched.Value))
        Mine.Why = Obstacle::TakenOnSomePath;
    return;
  }
  if (Matched.empty() || C.onlyReads(F, D))
    return;
  for (Atom Arg : D.Args)
    for (Cell &Mine : Matched)
      if (Mine.Why == Obstacle::None && Arg.isVariable() &&
          isPartOf(Mine.Matched.Value, Arg.variable()))
        Mine = {Mine.Matched, Obstacle::PassedOn, Arg.variable()};
}

/// Adds the obstacles that hold just for the constructor at this place.
Cell Pairer::judge(Cell Candidate, BlockId B, unsigned Index) const {
  const Decision &D = F.Blocks[B].Run[Index];
  const Match &M = Candidate.Matched;
  if (sizeOf(M) != C.Layouts.cellSize(*C.allocation(F, D)))
    return {M, Obstacle::OtherSize, M.Value};
  if (Candidate.Why != Obstacle::None)
    return Candidate;
  if (VarId Holder = findLiveHolder(Facts, B, Index, M.Value); Holder != NoId)
    return {M, Obstacle::UsedLater, Holder};
  BlockId Loop = Facts.Flow.loopOf(B);
  if (Loop != NoId && !Facts.Flow.loopContains(Loop, M.Arm))
    return {M, Obstacle::MadeInLoop, M.Value};
  return Candidate;
}

std::string Pairer::explain(const Cell &Missed) const {
  std::string Subject = Missed.Culprit == Missed.Matched.Value
                            ? "it"
                            : describe(F, Missed.Culprit) + ", which holds it,";
  switch (Missed.Why) {
  case Obstacle::Constant:
    return "it is constant data";
  case Obstacle::InArray:
    return Subject + " is still in an array";
  case Obstacle::PassedOn:
    return Subject + " has been stored or passed on";
  case Obstacle::UsedInLoop:
    return Subject + " is used in or after a loop that comes between";

  case Obstacle::UsedLater:
    return Subject + " is still needed";
  case Obstacle::MadeInLoop:
    return "it was matched outside this loop";
  case Obstacle::OtherSize:
    return "its size differs";
  case Obstacle::None:
  case Obstacle::TakenOnSomePath:
    break;
  }
  llvm_unreachable("the cell was not missed");
}

/// Prefers the cell in which most stays as it is, and then the newest.
void Pairer::pair(Cells &Matched, BlockId B, unsigned Index) {
  const Decision &D = F.Blocks[B].Run[Index];
  Cell *Best = nullptr;
  size_t BestScore = 0;
  std::optional<Cell> Nearest;
  for (Cell &Candidate : Matched) {
    Cell Judged = judge(Candidate, B, Index);
    if (Judged.Why == Obstacle::None) {
      size_t Score = unchangedFields(C, F, Candidate.Matched, D).size();
      if (Score >= BestScore)
        std::tie(Best, BestScore) = std::pair(&Candidate, Score);
    } else if (Candidate.Why != Obstacle::TakenOnSomePath &&
               (!Nearest || Judged.Why != Obstacle::OtherSize)) {
      Nearest = Judged;
    }
  }

  DataOperation Made = *C.allocation(F, D);
  StringRef Name = C.M.Types[Made.Type].Constructors[Made.Tag].Name;
  if (Best) {
    Best->Why = Obstacle::TakenOnSomePath;
    Pairs[D.Result] = Best->Matched.Arm;
    C.remark(Remark::Kind::Passed, "reuse", D.Loc,
             "'" + Name + "' reuses the cell of " +
                 describe(F, Best->Matched.Value));
  } else if (Nearest && Explain) {
    C.remark(Remark::Kind::Missed, "reuse", D.Loc,
             "'" + Name + "' cannot reuse the cell of " +
                 describe(F, Nearest->Matched.Value) + ": " + explain(*Nearest),
             D.Result);
  }
}

ReusePairs Pairer::run() {
  for (BlockId B : Facts.Flow.order()) {
    Cells Matched = cellsEntering(B);
    if (Facts.matchAt(B))
      addMatch(Matched, *Facts.matchAt(B));
    ArrayRef<Decision> Run = F.Blocks[B].Run;
    for (auto [Index, D] : enumerate(Run)) {
      if (C.allocation(F, D))
        pair(Matched, B, Index);
      if (D.isLoad() &&
          (Index + 1 == Run.size() || !overwrites(Run[Index + 1], D)))
        InArrays.insert(D.Result);
      notePassing(Matched, D);
    }
    notePassing(Matched, F.Blocks[B].End.Test);
    AtEnd[B] = std::move(Matched);
  }
  return std::move(Pairs);
}

} // namespace

ReusePairs pairCells(const Context &C, const Function &F,
                     const FunctionFacts &Facts, bool Explain) {
  return Pairer(C, F, Facts, Explain).run();
}

} // namespace floey::data
