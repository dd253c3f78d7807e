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
// Neither step adds or removes a decision; `invariants` collects the gain.

#include "Loops/LoopFacts.h"
#include "floey/IR/Edit.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {

/// One bit for each of a loop's first 63 variables, and one for all else that
/// varies.
using VariableSet = uint64_t;
constexpr unsigned MostVariables = 63;
constexpr VariableSet Varies = VariableSet{1} << MostVariables;

struct BackEdge {
  BlockId From;
  VariableSet Keeps;
};

class Flipper {
public:
  Flipper(Function &F, PassContext &Context)
      : F(F), Context(Context), Loops(Context, F), Graph(Loops.Graph) {}
  unsigned run();

private:
  /// \p Inner is the header of the loop that \p Outer starts with, or Outer.
  bool split(BlockId Outer, BlockId Inner);
  SmallVector<BackEdge, 4> findBackEdges(BlockId Outer, BlockId Inner) const;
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

/// The variables on which the costliest decisions depend that some back edges
/// would spare; none if there is no such decision, or the nest spares as much.
VariableSet Flipper::chooseKept(BlockId Outer, BlockId Inner,
                                ArrayRef<BackEdge> Edges) {
  DenseMap<VarId, std::optional<VariableSet>> DependsOn;
  VariableSet OfOuter = 0;
  for (auto [Index, Var] : enumerate(variablesOf(Outer, Inner))) {
    VariableSet Own = VariableSet{1} << std::min<size_t>(Index, MostVariables);
    DependsOn[Var] = Own;
    if (Inner != Outer && Index < F.Blocks[Outer].Params.size())
      OfOuter |= Own & ~Varies;
  }
  SmallVector<std::pair<VariableSet, unsigned>, 8> Costs;
  for (BlockId Id : Loops.members(Inner))
    if (Graph.loopOf(Id) == Inner)
      forEachNode(F.Blocks[Id], [&](const Decision &D) {
        VariableSet Inputs =
            Loops.repeatsIn(Context.effects(F, D), Outer) ? 0 : Varies;
        for (Atom A : D.Args)
          if (!Loops.isOutside(A, Outer))
            Inputs |= DependsOn.lookup(A.variable()).value_or(Varies);
        if (D.Result != NoId)
          DependsOn[D.Result] = Inputs;
        if (Inputs != 0 && D.Result != NoId && Loops.isOnEveryTrip(Id, Inner) &&
            Context.profit().isWorthCopying(F, D))
          Costs.push_back({Inputs, Context.profit().costOf(F, D)});
      });

  auto Spared = [&](VariableSet Kept) {
    unsigned Sum = 0;
    for (auto [Inputs, Cost] : Costs)
      Sum += (Inputs & ~Kept) == 0 ? Cost : 0;
    return Sum;
  };
  VariableSet Best = 0;
  unsigned Most = Spared(OfOuter);
  constexpr size_t MostEdgesTried = 16;
  for (const BackEdge &Edge : Edges.take_front(MostEdgesTried))
    if (Spared(Edge.Keeps) > Most) {
      Best = Edge.Keeps;
      Most = Spared(Best);
    }
  VariableSet Needed = 0;
  for (auto [Inputs, Cost] : Costs)
    Needed |= (Inputs & ~Best) == 0 ? Inputs : 0;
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
  if (FlowGraph(F).loops().empty())
    return false;
  unsigned Flipped = Flipper(F, Context).run();
  Context.count("flip: loops nested anew", Flipped);
  if (Flipped != 0)
    reduceBindings(F, Context);
  return Flipped != 0;
}
