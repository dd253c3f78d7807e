#include "Placement.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::printer {
namespace {

/// Entries nest this deep before extra parameters are spent on flattening them.
constexpr unsigned ShallowNesting = 4;
/// From this depth on, flatness is worth long parameter lists.
constexpr unsigned DeepNesting = 16;
constexpr unsigned FewExtras = 6, ManyExtras = 24;

/// For each block, the variables bound last among those that it or what follows
/// it needs. Keeping only a few makes the search linear.
class LatestLive {
public:
  LatestLive(const CollectedFunction &F, const FlowGraph &Graph);

  /// The latest first.
  ArrayRef<VarId> at(BlockId B) const { return Live[B]; }

private:
  void spread(VarId V, BlockId Binder, SmallVectorImpl<BlockId> &Work);
  BlockId skipFull(BlockId B);

  const FlowGraph &Graph;
  std::vector<SmallVector<VarId, 4>> Live;
  std::vector<BlockId> BinderOf;
  /// For a full list, a dominator such that all lists on the way are full too.
  std::vector<BlockId> Skip;
};

LatestLive::LatestLive(const CollectedFunction &F, const FlowGraph &Graph)
    : Graph(Graph), Live(F.Code.Blocks.size()),
      BinderOf(F.Code.Variables.size()), Skip(F.Code.Blocks.size(), NoId) {
  std::vector<SmallVector<BlockId, 2>> Users(F.Code.Variables.size());
  for (BlockId Id : reverse(Graph.order())) {
    const Block &B = F.Code.Blocks[Id];
    forEachNode(B, [&](const Decision &D) {
      for (Atom A : D.Args)
        if (A.isVariable())
          Users[A.variable()].push_back(Id);
    });
    for (const Decision &D : reverse(B.Run))
      if (D.Result != NoId)
        spread(D.Result, Id, Users[D.Result]);
    for (VarId V : reverse(B.Params))
      spread(V, Id, Users[V]);
  }
}

// Back edges do not count: what a loop sees at its start, it sees throughout.
void LatestLive::spread(VarId V, BlockId Binder,
                        SmallVectorImpl<BlockId> &Work) {
  BinderOf[V] = Binder;
  while (!Work.empty()) {
    const BlockId B = skipFull(Work.pop_back_val());
    if (Graph.position(B) <= Graph.position(Binder) ||
        (!Live[B].empty() && Live[B].back() == V))
      continue;
    Live[B].push_back(V);
    if (Live[B].size() > ManyExtras)
      Skip[B] = BinderOf[Live[B].front()];
    for (BlockId From : Graph.predecessors(B))
      if (!Graph.isBackEdge(From, B))
        Work.push_back(From);
  }
}

BlockId LatestLive::skipFull(BlockId B) {
  BlockId Last = B;
  while (Skip[Last] != NoId)
    Last = Skip[Last];
  while (B != Last)
    B = std::exchange(Skip[B], Last);
  return Last;
}

/// Walks down the dominator tree with the stack of bodies around each block.
/// A body's depth is its place in that stack.
class Placer {
public:
  Placer(const CollectedFunction &Collected, const FlowGraph &Graph)
      : F(Collected.Code), Graph(Graph), Live(Collected, Graph),
        Result(F.Blocks.size()), Bodies(2 * F.Blocks.size() + 2),
        SeenFrom(F.Variables.size()), LeastHome(F.Blocks.size()),
        Home(F.Blocks.size()) {}

  std::vector<BlockPlacement> run();

private:
  struct Body {
    BlockPlacement::Entries *Entries = nullptr;
    bool HasExtras = false;
  };

  bool isEntry(BlockId B) const {
    return isLabel(F, Graph, B) && !isLoopInPlace(Graph, B);
  }
  void visitEntry(BlockId Entry);
  void visitLabel(BlockId B, unsigned Depth);
  void visitRun(BlockId B, unsigned Depth);
  unsigned chooseHome(BlockId Entry, unsigned Depth) const;
  void keepInside(BlockId From, BlockId Above, unsigned Depth);

  const Function &F;
  const FlowGraph &Graph;
  const LatestLive Live;
  std::vector<BlockPlacement> Result;
  std::vector<Body> Bodies;
  /// For a live variable, the outermost body whose entries see it. A later
  /// variable is never seen from farther out than an earlier one.
  std::vector<unsigned> SeenFrom;
  /// For an entry, the outermost body that sees the labels that it needs.
  std::vector<unsigned> LeastHome;
  std::vector<unsigned> Home;
};

std::vector<BlockPlacement> Placer::run() {
  Bodies[0].Entries = &Result[StartBlock].OfBody;
  visitRun(StartBlock, 0);
  for (BlockPlacement &Place : Result)
    for (auto *Entries : {&Place.OfBody, &Place.OfLoop, &Place.OfScope})
      sort(*Entries, [&](BlockId A, BlockId B) {
        return Graph.position(A) < Graph.position(B);
      });
  return std::move(Result);
}

void Placer::visitEntry(BlockId Entry) {
  BlockPlacement &Place = Result[Entry];
  const unsigned Depth = Home[Entry] + 1;
  SaveAndRestore Opened(Bodies[Depth],
                        Body{&Place.OfBody, !Place.Extras.empty()});
  SmallVector<unsigned, FewExtras> Earlier;
  for (VarId V : Place.Extras)
    Earlier.push_back(std::exchange(SeenFrom[V], Depth));
  visitLabel(Entry, Depth);
  for (auto [V, Seen] : zip(Place.Extras, Earlier))
    SeenFrom[V] = Seen;
}

void Placer::visitLabel(BlockId B, unsigned Depth) {
  const bool IsLoop = Graph.isLoopHeader(B);
  for (VarId V : F.Blocks[B].Params)
    SeenFrom[V] = IsLoop ? Depth + 1 : Depth;
  if (!IsLoop)
    return visitRun(B, Depth);
  SaveAndRestore Opened(Bodies[Depth + 1], Body{&Result[B].OfLoop});
  for (BlockId From : Graph.predecessors(B))
    if (Graph.isBackEdge(From, B))
      keepInside(From, B, Depth + 1);
  visitRun(B, Depth + 1);
}

void Placer::visitRun(BlockId B, unsigned Depth) {
  for (const Decision &D : F.Blocks[B].Run)
    if (D.Result != NoId)
      SeenFrom[D.Result] = Depth + 1;

  // The last first, as the earlier ones must be able to see it.
  SaveAndRestore Scope(Bodies[Depth + 1], Body{&Result[B].OfScope});
  for (BlockId Entry : reverse(Graph.dominated(B))) {
    if (!isEntry(Entry))
      continue;
    Home[Entry] = chooseHome(Entry, Depth);
    Bodies[Home[Entry]].Entries->push_back(Entry);
    for (VarId V : reverse(Live.at(Entry)))
      if (SeenFrom[V] > Home[Entry])
        Result[Entry].Extras.push_back(V);
    for (BlockId From : Graph.predecessors(Entry))
      if (!Graph.isBackEdge(From, Entry))
        keepInside(From, B, Home[Entry]);
  }

  const unsigned Inner = Result[B].OfScope.empty() ? Depth : Depth + 1;
  for (BlockId Below : Graph.dominated(B)) {
    if (isEntry(Below)) {
      visitEntry(Below);
    } else if (Graph.isLoopHeader(Below)) {
      visitLabel(Below, Inner);
    } else {
      for (VarId V : F.Blocks[Below].Params)
        SeenFrom[V] = Inner + 1;
      visitRun(Below, Inner);
    }
  }
}

/// Gives Depth + 1 where a new body has to be opened.
unsigned Placer::chooseHome(BlockId Entry, unsigned Depth) const {
  const ArrayRef<VarId> Needed = Live.at(Entry);
  const unsigned Nesting = Depth - std::min(Depth, LeastHome[Entry]);
  size_t Allowed = Nesting < DeepNesting ? FewExtras : ManyExtras;
  if (Nesting < ShallowNesting && !Bodies[Depth].HasExtras)
    Allowed = std::min<size_t>(Allowed, count_if(Needed, [&](VarId V) {
                                 return SeenFrom[V] > Depth;
                               }));
  return std::max(LeastHome[Entry],
                  Allowed < Needed.size() ? SeenFrom[Needed[Allowed]] : 0);
}

/// Keeps \p From and its dominators below \p Above inside the body at \p Depth.
void Placer::keepInside(BlockId From, BlockId Above, unsigned Depth) {
  // Earlier marks came from higher up, so they reach at least as far.
  for (; From != Above && LeastHome[From] < Depth; From = Graph.dominator(From))
    LeastHome[From] = Depth;
}

} // namespace

std::vector<BlockPlacement> placeEntries(const CollectedFunction &F,
                                         const FlowGraph &Graph) {
  return Placer(F, Graph).run();
}

} // namespace floey::printer
