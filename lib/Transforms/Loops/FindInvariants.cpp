// Finds the invariants that `hoist` has left, and the cheapest way to remove
// each (thesis 5.3.1).

#include "Loops/Invariant.h"
#include "Utils/InPlaceUpdates.h"
#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {

class InvariantFinder {
public:
  InvariantFinder(const Function &F, PassContext &Context,
                  const LoopFacts &Loops)
      : F(F), Context(Context), Profit(Context.profit()), Loops(Loops),
        Graph(Loops.Graph), Updates(Context, F, &Graph),
        InvariantIn(F.Variables.size(), NoId) {
    for (BlockId Header : Graph.loops())
      ++NumCopies[F.Blocks[Header].SourceLoop];
  }

  void searchLoop(BlockId Header, InvariantList &Found);
  void findDelayable(DenseMap<BlockId, InvariantList> &Found) const;

private:
  bool mayRotate(const Invariant &I) const;
  Removal chooseRemoval(const Invariant &I, const Effects &Before) const;
  bool isSelect(const Invariant &I) const;
  bool isWorthIt(const Invariant &I, Unswitching Loop) const;
  bool isInvariant(const Decision &D, const Effects &Does, BlockId Header);
  bool canDelay(const Decision &D, BlockId Home, BlockId User,
                const Effects &Later) const;

  const Function &F;
  PassContext &Context;
  const ProfitAnalysis &Profit;
  const LoopFacts &Loops;
  const FlowGraph &Graph;
  InPlaceUpdates Updates;
  /// By variable, the loop that binds it, if it is the same in each trip.
  std::vector<BlockId> InvariantIn;
  DenseMap<SourceLoopId, unsigned> NumCopies;
  /// The first block of the loop at hand that leaves an element taken.
  BlockId FirstTaking = NoId;
};

} // namespace

bool InvariantFinder::mayRotate(const Invariant &I) const {
  // A load and its store would end up in different trips.
  return Loops.isOnEveryTrip(I.At, I.Header) &&
         (FirstTaking == NoId ||
          Graph.position(FirstTaking) >=
              Graph.position(Loops.firstSureToReach(I.At)));
}

Removal InvariantFinder::chooseRemoval(const Invariant &I,
                                       const Effects &Before) const {
  if (!Context.effects(F, I.What).mayRiseAbove(Before))
    return Removal::Peel;
  if (!Loops.After.alwaysReaches(I.Header, I.At))
    return mayRotate(I) ? Removal::Rotate : Removal::Peel;
  auto IsOutside = [&](Atom A) { return Loops.isOutside(A, I.Header); };
  return I.IsTest && all_of(I.What.Args, IsOutside) ? Removal::Unswitch
                                                    : Removal::Peel;
}

bool InvariantFinder::isInvariant(const Decision &D, const Effects &Does,
                                  BlockId Header) {
  if (Updates.isStep(D) || !all_of(D.Args, [&](Atom A) {
        return Loops.isOutside(A, Header) ||
               InvariantIn[A.variable()] == Header;
      }))
    return false;
  if (Loops.repeatsIn(Does, Header))
    return true;
  if (Does.isRepeatable() || D.isCall())
    Context.remark(Remark::Kind::Missed, "hoist", F, D,
                   Does.isRepeatable()
                       ? "stays: the loop stores to what it reads"
                       : "stays: it has effects",
                   F.Blocks[Header].Loc);
  return false;
}

/// Whether \p I is a `case` with two arms that only compute values.
bool InvariantFinder::isSelect(const Invariant &I) const {
  constexpr unsigned MostBlocks = 16;
  const BlockEnd &Test = F.Blocks[I.At].End;
  if (I.What.Op.Code != Opcode::Case || Test.Arms.size() != 2)
    return false;
  SmallVector<BlockId, MostBlocks> Blocks = {Test.Arms[0].Target,
                                             Test.Arms[1].Target};
  for (size_t Next = 0; Next != Blocks.size(); ++Next) {
    const BlockId B = Blocks[Next];
    if (Graph.loopOf(B) != I.Header || Blocks.size() > MostBlocks ||
        any_of(F.Blocks[B].Run, [&](const Decision &D) {
          return D.isAccess() || !Profit.isCheap(F, D);
        }))
      return false;
    append_range(Blocks, Graph.dominated(B));
  }
  return true;
}

bool InvariantFinder::isWorthIt(const Invariant &I, Unswitching Loop) const {
  if (I.What.Op.Code != Opcode::Case)
    return Profit.isWorthCopying(F, I.What);
  Loop.IsGuarded = I.How == Removal::Peel;
  Loop.IsVectorSelect &= isSelect(I);
  return Profit.isWorthUnswitching(F.Blocks[I.At].End, Loop);
}

/// Whether a loop loads elements, and neither shifts nor divides Ints that it
/// never cuts: vectors of 64 bits have no instruction for that.
static bool suitsVectors(const Module &M, const Function &F,
                         ArrayRef<BlockId> Body) {
  bool Loads = false, Cuts = false, Divides = false;
  for (BlockId B : Body)
    for (const Decision &D : F.Blocks[B].Run) {
      Loads |= D.isLoad();
      Cuts |= D.Op.is(Primitive::Wrap32);
      Divides |=
          D.Op.Code == Opcode::Primitive &&
          (D.Op.is(Primitive::ShiftRight) || isDivision(D.Op.primitive())) &&
          M.typeOf(F, D.Args[0]) == IntType;
    }
  return Loads && (Cuts || !Divides);
}

void InvariantFinder::searchLoop(BlockId Header, InvariantList &Found) {
  Unswitching Loop = {.IsInnermost = Graph.isInnermost(Header),
                      .NumCopies = NumCopies[F.Blocks[Header].SourceLoop]};
  if (Loop.IsInnermost) {
    Loop.LoopSize = Context.sizeOf(F, Graph.loopBlocks(Header));
    Loop.IsVectorSelect = Profit.mayVectorize(F, Graph.loopBlocks(Header)) &&
                          suitsVectors(Context.M, F, Graph.loopBlocks(Header));
  }
  Effects Before;
  FirstTaking = NoId;
  for (BlockId Id : Loops.members(Header)) {
    if (Graph.loopOf(Id) != Header) {
      Before.merge(Loops.effects(Id));
      continue;
    }
    if (FirstTaking == NoId && Updates.leavesElementTaken(Id))
      FirstTaking = Id;
    const Block &B = F.Blocks[Id];
    forEachNode(B, [&](const Decision &D) {
      bool IsTest = &D == &B.End.Test;
      Effects Does = Context.effects(F, D);
      if ((IsTest && !B.End.isBranch()) || !isInvariant(D, Does, Header)) {
        Before.merge(Does);
        return;
      }
      Invariant I = {Header, Id, D, IsTest};
      I.How = chooseRemoval(I, Before);
      Found.push_back(I);
      // What rotation lets rise will be out of the way by then.
      if (I.How != Removal::Rotate)
        Before.merge(Does);
      if (!IsTest)
        InvariantIn[D.Result] = Header;
      else
        for (const Arm &A : B.End.Arms)
          for (VarId Param : F.Blocks[A.Target].Params)
            InvariantIn[Param] = Header;
    });
  }
  Loop.NumSelects =
      count_if(Found, [&](const Invariant &I) { return isSelect(I); });
  erase_if(Found, [&](const Invariant &I) { return !isWorthIt(I, Loop); });
}

/// \p Later is what follows \p D in the run of \p Home.
bool InvariantFinder::canDelay(const Decision &D, BlockId Home, BlockId User,
                               const Effects &Later) const {
  BlockId Header = Graph.loopOf(User);
  // Within an outer loop that Home is not in, it would run again and again.
  if (Header == NoId || Graph.loopContains(Header, Home) ||
      Graph.parentLoop(Header) != Graph.loopOf(Home) ||
      Loops.After.alwaysReaches(Header, User))
    return false;
  Effects Does = Context.effects(F, D);
  return Does.maySinkBelow(Later) && Does.maySinkBelow(Loops.effects(Header)) &&
         (Does.Reads.empty() || Home == preheaderOf(Graph, Header)) &&
         !readsCells(Context, F, D) && Profit.isWorthCopying(F, D) &&
         Profit.isWorthDelaying(D, Loops.isOnEveryTrip(User, Header));
}

void InvariantFinder::findDelayable(
    DenseMap<BlockId, InvariantList> &Found) const {
  std::vector<BlockId> FirstUser(F.Variables.size(), NoId);
  std::vector<bool> DominatesOthers(F.Variables.size(), true);
  for (BlockId B : Graph.order())
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (Atom A : make_filter_range(D.Args, std::mem_fn(&Atom::isVariable))) {
        BlockId &First = FirstUser[A.variable()];
        First = First == NoId ? B : First;
        if (!Graph.dominates(First, B))
          DominatesOthers[A.variable()] = false;
      }
    });
  for (BlockId Home : Graph.order()) {
    Effects Later;
    for (const Decision &D : reverse(F.Blocks[Home].Run)) {
      BlockId User = D.Result == NoId ? NoId : FirstUser[D.Result];
      if (User != NoId && DominatesOthers[D.Result] &&
          canDelay(D, Home, User, Later))
        Found[Graph.loopOf(User)].push_back(
            {Graph.loopOf(User), User, D, /*IsTest=*/false, Removal::Delay});
      Later.merge(Updates.effects(D));
    }
  }
}

DenseMap<BlockId, InvariantList> floey::findInvariants(const Function &F,
                                                       PassContext &Context,
                                                       const LoopFacts &Loops) {
  InvariantFinder Finder(F, Context, Loops);
  DenseMap<BlockId, InvariantList> Found;
  for (BlockId Header : Loops.Graph.loops())
    Finder.searchLoop(Header, Found[Header]);
  Finder.findDelayable(Found);
  return Found;
}
