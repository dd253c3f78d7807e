// Header flipping in its sound form (thesis 5.3.4, by way of 3.2.5). A loop
// that starts with another is merged with it, which makes each restart of the
// inner variables explicit. A loop is then split so that the back edges which
// keep some variables form an inner loop, in which what depends on those
// variables alone is invariant:
//
//   loop l(x <- a, y <- b) {            loop l(x <- a, y <- b) {
//     w <- f(y). ...                      loop inner(x <- x) {
//     exit l(x + w, y) ...         =>       w <- f(y). ...
//     exit l(x, y + 1) }                    exit inner(x + w) ...
//                                           exit l(x, y + 1) } }
//
// Where the ways that keep a variable meet the others before they go round, as
// after `if rare { y <- y + 1 }`, they first get their own copy of the rest of
// the trip.
//
// No step adds or removes a decision; `invariants` collects the gain.

#include "Loops/LoopFacts.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"
#include "floey/IR/SourceLoops.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

namespace {

/// One bit for each of a loop's first 63 variables, and one for all else that
/// varies.
using VariableSet = uint64_t;
constexpr unsigned MostVariables = 63;
constexpr VariableSet Varies = VariableSet{1} << MostVariables;
/// These keep the time linear. The size is in blocks.
constexpr size_t LargestInnerLoop = 64, MostJoinsTried = 4;

struct BackEdge {
  BlockId From;
  VariableSet Keeps;
};

/// By variable, those of the loop's that it is computed from.
using Dependence = DenseMap<VarId, std::optional<VariableSet>>;

/// A costly decision, or an inner loop.
struct Work {
  VariableSet Inputs;
  unsigned Cost;
  BlockId In;
};

class Flipper {
public:
  Flipper(Function &F, PassContext &Context)
      : F(F), Context(Context), Loops(Context, F), Graph(Loops.Graph) {}
  bool splitJoins();
  unsigned run();

private:
  /// \p Inner is the header of the loop that \p Outer starts with, or Outer.
  bool split(BlockId Outer, BlockId Inner);
  SmallVector<BackEdge, 4> findBackEdges(BlockId Outer, BlockId Inner) const;
  SmallVector<Work, 8> findWork(BlockId Outer, BlockId Inner,
                                Dependence DependsOn) const;
  bool splitJoin(BlockId Header, BlockId Latch, BlockId Join);
  VariableSet chooseKept(BlockId Outer, BlockId Inner,
                         ArrayRef<BackEdge> Edges);
  SmallVector<VarId, 8> variablesOf(BlockId Outer, BlockId Inner) const;
  AtomList mergedArgs(BlockId From, BlockId Outer, BlockId Inner) const;

  Function &F;
  PassContext &Context;
  LoopFacts Loops;
  const FlowGraph &Graph;
};

} // namespace

SmallVector<VarId, 8> Flipper::variablesOf(BlockId Outer, BlockId Inner) const {
  SmallVector<VarId, 8> All(ArrayRef(F.Blocks[Outer].Params));
  if (Inner != Outer)
    append_range(All, F.Blocks[Inner].Params);
  return All;
}

/// What a jump gives all the variables of the merged loop.
AtomList Flipper::mergedArgs(BlockId From, BlockId Outer, BlockId Inner) const {
  const BlockEnd &Jump = F.Blocks[From].End;
  AtomList Args;
  if (Jump.Target != Outer)
    Args = atomsOf(F.Blocks[Outer].Params);
  append_range(Args, Jump.Test.Args);
  if (Jump.Target != Inner)
    append_range(Args,
                 argsBeforeJump(F, F.Blocks[Outer].End.Test.Args, From, Outer));
  return Args;
}

SmallVector<BackEdge, 4> Flipper::findBackEdges(BlockId Outer,
                                                BlockId Inner) const {
  AtomList Variables = atomsOf(variablesOf(Outer, Inner));
  SmallVector<BackEdge, 4> Edges;
  auto Add = [&](BlockId Header) {
    for (BlockId From : Graph.predecessors(Header)) {
      if (!Graph.isBackEdge(From, Header))
        continue;
      Edges.push_back({From, 0});
      for (auto [Index, Value] : enumerate(mergedArgs(From, Outer, Inner)))
        if (Index < MostVariables && Value == Variables[Index])
          Edges.back().Keeps |= VariableSet{1} << Index;
    }
  };
  Add(Outer);
  if (Inner != Outer)
    Add(Inner);
  return Edges;
}

/// \p DependsOn may have variables that stand for the loop's.
SmallVector<Work, 8> Flipper::findWork(BlockId Outer, BlockId Inner,
                                       Dependence DependsOn) const {
  for (auto [Index, Var] : enumerate(variablesOf(Outer, Inner)))
    DependsOn[Var] = VariableSet{1} << std::min<size_t>(Index, MostVariables);
  auto InputsOf = [&](const Decision &D, BlockId Within) {
    VariableSet Inputs =
        Loops.repeatsIn(Context.effects(F, D), Outer) ? 0 : Varies;
    for (Atom A : D.Args)
      if (!Loops.isOutside(A, Outer) &&
          (Within == NoId || Loops.isOutside(A, Within)))
        Inputs |= DependsOn.lookup(A.variable()).value_or(Varies);
    return Inputs;
  };
  SmallVector<Work, 8> All;
  for (BlockId Id : Loops.members(Inner)) {
    if (Graph.loopOf(Id) == Inner) {
      for (const Decision &D : F.Blocks[Id].Run)
        if (D.Result != NoId) {
          const VariableSet Inputs = InputsOf(D, NoId);
          DependsOn[D.Result] = Inputs;
          if (Inputs != 0 && Context.profit().isWorthCopying(F, D))
            All.push_back({Inputs, Context.profit().costOf(F, D), Id});
        }
    } else if (Graph.loopBlocks(Id).size() <= LargestInnerLoop) {
      VariableSet Inputs = 0;
      for (BlockId From : Graph.predecessors(Id))
        Inputs |= InputsOf(F.Blocks[From].End.Test, Id);
      for (BlockId B : Graph.loopBlocks(Id))
        forEachNode(F.Blocks[B],
                    [&](const Decision &D) { Inputs |= InputsOf(D, Id); });
      if (Inputs != 0)
        All.push_back({Inputs, cost::Unbounded, Id});
    }
  }
  return All;
}

static unsigned sparedBy(VariableSet Kept, ArrayRef<Work> All) {
  unsigned Sum = 0;
  for (const Work &W : All)
    Sum += (W.Inputs & ~Kept) == 0 ? W.Cost : 0;
  return Sum;
}

/// Copies the trip from \p Join on, for the ways in that would spare the most.
bool Flipper::splitJoin(BlockId Header, BlockId Latch, BlockId Join) {
  const ArrayRef<VarId> Variables = F.Blocks[Header].Params;
  const ArrayRef<Atom> Next = F.Blocks[Latch].End.Test.Args;
  auto KeptBy = [&](BlockId From) {
    VariableSet Kept = 0;
    for (auto [Index, Value] : enumerate(argsBeforeJump(F, Next, From, Join)))
      if (Index < MostVariables && Value == Atom::ofVariable(Variables[Index]))
        Kept |= VariableSet{1} << Index;
    return Kept;
  };
  Dependence Joined;
  for (auto [Index, Value] : enumerate(Next.take_front(MostVariables)))
    if (Value.isVariable() &&
        is_contained(F.Blocks[Join].Params, Value.variable()))
      Joined[Value.variable()] = VariableSet{1} << Index;
  SmallVector<Work, 8> All = findWork(Header, Header, Joined);
  erase_if(All, [&](const Work &W) {
    return W.Cost < cost::Slow || !Graph.dominates(W.In, Latch);
  });
  auto Spared = [&](BlockId From) { return sparedBy(KeptBy(From), All); };
  const ArrayRef<BlockId> WaysIn = Graph.predecessors(Join);
  const SmallVector<unsigned> Gains(map_range(WaysIn, Spared));
  if (all_equal(Gains))
    return false;
  const unsigned Most = *max_element(Gains);

  SmallSetVector<BlockId, 8> Rest;
  Rest.insert(Join);
  for (size_t I = 0; I != Rest.size(); ++I)
    forEachTarget(F.Blocks[Rest[I]].End, [&](BlockId To) {
      if (To != Header && Graph.loopContains(Header, To))
        Rest.insert(To);
    });
  if (!Context.spendOnLoop(F.Blocks[Header],
                           Context.sizeOf(F, Rest.getArrayRef()),
                           Most < cost::Unbounded))
    return false;
  const BlockMap Copies = copyBlocks(F, Rest.getArrayRef());
  for (auto [From, Gain] : zip_equal(WaysIn, Gains))
    if (Gain == Most)
      retarget(F.Blocks[From].End, Copies);
  Context.count("flip: joins copied");
  return true;
}

/// The function then needs repair().
bool Flipper::splitJoins() {
  BlockId LastSplit = NoId;
  // Inner loops come first. One around a loop that was split is left alone.
  for (BlockId Header : reverse(Graph.loops())) {
    const SmallVector<BackEdge, 4> Edges = findBackEdges(Header, Header);
    if (Edges.size() != 1 ||
        (LastSplit != NoId && Graph.loopContains(Header, LastSplit)))
      continue;
    SmallSetVector<BlockId, 4> Joins;
    for (Atom Next : F.Blocks[Edges[0].From].End.Test.Args)
      if (Next.isVariable() && Joins.size() != MostJoinsTried)
        if (const BlockId Home = Loops.homeOf(Next.variable());
            Home != Header && Graph.loopOf(Home) == Header &&
            Graph.predecessors(Home).size() > 1)
          Joins.insert(Home);
    if (any_of(Joins, [&](BlockId Join) {
          return splitJoin(Header, Edges[0].From, Join);
        }))
      LastSplit = Header;
  }
  return LastSplit != NoId;
}

/// The variables on which the costliest decisions depend that some back edges
/// would spare; none if there is no such decision, or the nest spares as much.
VariableSet Flipper::chooseKept(BlockId Outer, BlockId Inner,
                                ArrayRef<BackEdge> Edges) {
  const size_t NumOuter = Inner == Outer ? 0 : F.Blocks[Outer].Params.size();
  const auto OfOuter =
      maskTrailingOnes<VariableSet>(std::min<size_t>(NumOuter, MostVariables));
  constexpr size_t MostEdgesTried = 16;
  const ArrayRef<BackEdge> Tried = Edges.take_front(MostEdgesTried);
  // Every trip must do the work; if it is slow, every trip that would stay.
  SmallVector<Work, 8> All = findWork(Outer, Inner, Dependence());
  erase_if(All, [&](const Work &W) {
    return !Loops.isOnEveryTrip(W.In, Inner) &&
           (W.Cost < cost::Slow || any_of(
                                       Tried,
                                       [&](const BackEdge &Edge) {
                                         return (W.Inputs & ~Edge.Keeps) == 0 &&
                                                !Graph.dominates(W.In,
                                                                 Edge.From);
                                       }));
  });
  auto Spared = [&](VariableSet Kept) { return sparedBy(Kept, All); };
  VariableSet Best = 0;
  unsigned Most = Spared(OfOuter);
  for (const BackEdge &Edge : Tried)
    if (Spared(Edge.Keeps) > Most) {
      Best = Edge.Keeps;
      Most = Spared(Best);
    }
  VariableSet Needed = 0;
  for (const Work &W : All)
    Needed |= (W.Inputs & ~Best) == 0 ? W.Inputs : 0;
  return Needed;
}

bool Flipper::split(BlockId Outer, BlockId Inner) {
  SmallVector<BackEdge, 4> Edges = findBackEdges(Outer, Inner);
  VariableSet Kept = Edges.size() > 1 ? chooseKept(Outer, Inner, Edges) : 0;
  auto Keeps = [&](const BackEdge &E) { return (Kept & ~E.Keeps) == 0; };
  if (all_of(Edges, Keeps))
    return false;

  SmallVector<std::pair<BlockId, bool>, 4> Jumps;
  for (BlockId From : Graph.predecessors(Outer))
    if (!Graph.isBackEdge(From, Outer))
      Jumps.push_back({From, false});
  for (const BackEdge &Edge : Edges)
    Jumps.push_back({Edge.From, Keeps(Edge)});
  for (auto [From, Stays] : Jumps) {
    AtomList Args = mergedArgs(From, Outer, Inner);
    F.Blocks[From].End.Test.Args.assign(Args.begin(), Args.end());
  }
  // Both headers take all variables; `bindings` drops the kept ones inside.
  SmallVector<VarId, 8> All = variablesOf(Outer, Inner);
  F.Blocks[Inner].Params.assign(All.begin(), All.end());
  BlockId NewOuter = addForwarder(F, Inner);
  F.Blocks[NewOuter].Name = F.Blocks[Outer].Name;
  F.Blocks[NewOuter].SourceLoop = F.Blocks[Inner].SourceLoop;
  for (auto [From, Stays] : Jumps)
    F.Blocks[From].End.Target = Stays ? Inner : NewOuter;
  Context.remark(Remark::Kind::Passed, "flip", F.Blocks[Outer].Loc,
                 "loop nested by the variables that its back edges keep",
                 F.Blocks[Outer].Loc);
  return true;
}

unsigned Flipper::run() {
  unsigned Flipped = 0;
  std::vector<bool> Done(F.Blocks.size());
  for (BlockId Outer : Graph.loops()) {
    const Block &B = F.Blocks[Outer];
    bool StartsWithLoop = B.Run.empty() && B.End.isExit() &&
                          B.End.Target != Outer &&
                          Graph.isLoopHeader(B.End.Target);
    BlockId Inner = StartsWithLoop ? B.End.Target : Outer;
    if (Done[Outer] || !split(Outer, Inner))
      continue;
    Done[Inner] = true;
    ++Flipped;
  }
  return Flipped;
}

bool floey::flipHeaders(Function &F, PassContext &Context) {
  const FlowGraph Graph(F);
  if (Graph.loops().empty())
    return false;
  numberLoops(Context.M, F, Graph);
  const bool Copied = Flipper(F, Context).splitJoins();
  if (Copied) {
    repair(F);
    normalize(F, Context);
  }
  unsigned Flipped = Flipper(F, Context).run();
  Context.count("flip: loops nested anew", Flipped);
  if (Flipped != 0)
    reduceBindings(F, Context);
  return Copied || Flipped != 0;
}
