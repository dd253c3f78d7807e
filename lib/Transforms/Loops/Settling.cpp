#include "Loops/Settling.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {

/// Goes over the loop once for each trip, and gathers what is invariant from
/// that trip on.
class SettlingFinder {
public:
  SettlingFinder(const Function &F, const PassContext &Context,
                 const LoopFacts &Loops, const UseAnalysis &Uses,
                 BlockId Header)
      : F(F), Context(Context), Loops(Loops), Graph(Loops.Graph), Uses(Uses),
        Header(Header) {}
  Settling run(ArrayRef<VarId> SettledLoads, unsigned MostTrips);

private:
  bool isSettled(Atom A) const {
    return Loops.isOutside(A, Header) || Settled.contains(A.variable());
  }
  bool areSettled(ArrayRef<Atom> Atoms) const {
    return all_of(Atoms, [&](Atom A) { return isSettled(A); });
  }
  bool isInvariant(const Decision &D) const {
    return areSettled(D.Args) && Loops.repeatsIn(Context.effects(F, D), Header);
  }
  bool isIdempotent(Atom Next, VarId Param) const;
  SmallVector<VarId> nextToSettle();
  void spare(const Decision &D, unsigned Time);
  bool settleInnerLoop(BlockId Inner);
  void settleBlock(BlockId Id);
  void walk();

  const Function &F;
  const PassContext &Context;
  const LoopFacts &Loops;
  const FlowGraph &Graph;
  const UseAnalysis &Uses;
  const BlockId Header;
  DenseSet<VarId> Settled;
  DenseSet<BlockId> SettledTests;
  /// Of the walk at hand: the position of the last test that varies.
  unsigned LastVarying = 0;
  unsigned Spared = 0, Longest = 0;
  Settling Found;
};

} // namespace

bool SettlingFinder::isIdempotent(Atom Next, VarId Param) const {
  const Decision *D = Uses.definition(Next);
  if (!D || D->Op.Code != Opcode::Primitive)
    return false;
  using enum Primitive;
  const Atom Old = Atom::ofVariable(Param);
  return is_contained({Min, Max, BitAnd, BitOr, Abs, Floor, Ceil, Modulo,
                       UnsignedModulo},
                      D->Op.primitive()) &&
         D->Args[0] == Old && all_of(drop_begin(D->Args), [&](Atom A) {
           return Loops.isOutside(A, Header);
         });
}

/// The parameters to which every back edge gives one value that has settled.
SmallVector<VarId> SettlingFinder::nextToSettle() {
  SmallVector<VarId> Params;
  for (auto [I, Param] : enumerate(F.Blocks[Header].Params)) {
    AtomList Next;
    for (BlockId From : Graph.predecessors(Header))
      if (Graph.isBackEdge(From, Header))
        Next.push_back(F.Blocks[From].End.Test.Args[I]);
    if (Settled.contains(Param) || !all_equal(Next))
      continue;
    if (isIdempotent(Next[0], Param))
      Found.Kept.push_back(I);
    else if (!isSettled(Next[0]))
      continue;
    Params.push_back(Param);
  }
  return Params;
}

void SettlingFinder::spare(const Decision &D, unsigned Time) {
  Spared += Time;
  if (Time > Longest) {
    Longest = Time;
    Found.Costliest = D;
  }
}

bool SettlingFinder::settleInnerLoop(BlockId Inner) {
  if (SettledTests.contains(Inner) &&
      areSettled(atomsOf(F.Blocks[Inner].Params)))
    return true;
  bool Settles = Loops.repeatsIn(Loops.effects(Inner), Header);
  for (BlockId From : Graph.predecessors(Inner))
    Settles &= Graph.isBackEdge(From, Inner) ||
               areSettled(F.Blocks[From].End.Test.Args);
  for (BlockId Id : Graph.loopBlocks(Inner))
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      Settles = Settles && all_of(D.Args, [&](Atom A) {
                  return isSettled(A) || !Loops.isOutside(A, Inner);
                });
    });
  if (!Settles)
    return false;
  for (BlockId Id : Graph.loopBlocks(Inner)) {
    const Block &B = F.Blocks[Id];
    SettledTests.insert(Id);
    Settled.insert(B.Params.begin(), B.Params.end());
    for (const Decision &D : B.Run)
      if (D.Result != NoId)
        Settled.insert(D.Result);
    if (B.End.isBranch())
      spare(B.End.Test, cost::Unbounded);
  }
  return true;
}

void SettlingFinder::settleBlock(BlockId Id) {
  const Block &B = F.Blocks[Id];
  // The tests since the dominator choose among the values of a join.
  if (!Graph.isLoopHeader(Id) &&
      (Graph.predecessors(Id).size() == 1 ||
       LastVarying < Graph.position(Graph.dominator(Id))))
    for (auto [I, Param] : enumerate(B.Params))
      if (all_of(Graph.predecessors(Id), [&, I = I](BlockId From) {
            const BlockEnd &End = F.Blocks[From].End;
            return End.isExit() ? isSettled(End.Test.Args[I])
                                : SettledTests.contains(From);
          }))
        Settled.insert(Param);
  for (const Decision &D : B.Run)
    if (D.Result != NoId && isInvariant(D) && Settled.insert(D.Result).second)
      spare(D, Context.timeOf(F, D));
  if (!B.End.isBranch())
    return;
  if (!isInvariant(B.End.Test))
    LastVarying = Graph.position(Id);
  else if (SettledTests.insert(Id).second)
    spare(B.End.Test, Context.timeOf(F, B.End.Test));
}

void SettlingFinder::walk() {
  LastVarying = 0;
  for (ArrayRef<BlockId> Rest = Graph.loopBlocks(Header); !Rest.empty();) {
    const BlockId Id = Rest.front();
    const bool IsWhole = Graph.isLoopHeader(Id) &&
                         Graph.parentLoop(Id) == Header && settleInnerLoop(Id);
    if (!IsWhole)
      settleBlock(Id);
    Rest = Rest.drop_front(IsWhole ? Graph.loopBlocks(Id).size() : 1);
  }
}

Settling SettlingFinder::run(ArrayRef<VarId> SettledLoads, unsigned MostTrips) {
  // What is invariant from the start is no reason to peel.
  walk();
  Spared = Longest = 0;
  for (unsigned Trips = 1; Trips <= MostTrips; ++Trips) {
    SmallVector<VarId> New = nextToSettle();
    if (Trips == 1)
      append_range(New, SettledLoads);
    if (New.empty())
      break;
    Settled.insert(New.begin(), New.end());
    walk();
    if (Context.profit().isWorthSparing(
            {.Time = Spared, .CopiesLoops = !Graph.isInnermost(Header)})) {
      Found.Trips = Trips;
      Spared = 0;
    }
  }
  return std::move(Found);
}

Settling floey::findSettling(const Function &F, const PassContext &Context,
                             const LoopFacts &Loops, const UseAnalysis &Uses,
                             BlockId Header, ArrayRef<VarId> SettledLoads,
                             unsigned MostTrips) {
  return SettlingFinder(F, Context, Loops, Uses, Header)
      .run(SettledLoads, MostTrips);
}
