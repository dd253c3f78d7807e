// Removes the invariants that `hoist` cannot, by copying the loop. One call
// takes each loop's costliest, within the budget, in the cheapest way that
// fits:
//
// - unswitch (thesis 5.3.2): a test that the first iteration is sure to make
//   goes in front, with a loop under each arm.
// - rotate: what only the loop's exit tests keep from being sure is made so, by
//   copying those tests in front. It is then hoisted or unswitched.
// - peel (5.3.3): the loop runs until it first meets the invariant, and then
//   goes on as a copy that knows the outcome.
//
// A statement in front of a loop that only some iterations need is an invariant
// too (5.2.6, table 5.13): it moves to its use, and the loop is peeled there.

#include "Loops/Peel.h"
#include "Loops/LoopCopier.h"
#include "Loops/LoopFacts.h"
#include "Passes.h"
#include "Utils/Cost.h"
#include "Utils/Ordering.h"
#include "floey/IR/Repair.h"

#include "floey/Analysis/Uses.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// How many of a loop's invariants are tried before it is left alone.
static constexpr size_t MostTries = 8;
/// Before LLVM, a larger loop gains too little from losing one `case`.
static constexpr unsigned LargestForOneTest = 250;

/// What gains little gets only one part in so many of the loop's budget.
static constexpr unsigned SmallGainFraction = 12;

namespace {

enum class Method : uint8_t { Unswitch, Rotate, Peel, PeelAtUse };

struct Invariant {
  BlockId At = NoId;
  /// A copy, since blocks move as the function grows.
  Decision What;
  bool IsTest = false;
  unsigned Cost = 0;
  Method How = Method::Peel;
};

class Peeler {
public:
  Peeler(Function &F, PassContext &Context, PeelMethods Allowed)
      : F(F), Context(Context), Allowed(Allowed), Loops(Context, F),
        Graph(Loops.Graph), InvariantIn(F.Variables.size(), NoId) {}
  bool run();

private:
  using InvariantList = SmallVector<Invariant, 4>;

  void chooseMethod(Invariant &I, BlockId Header, const Effects &Before) const;
  BlockId pivotFor(BlockId At, BlockId Header) const;
  bool isWorthIt(const Invariant &I, bool LoopIsTight) const;
  bool isInvariant(const Decision &D, const Effects &Does, BlockId Header);
  void findInvariants(BlockId Header, InvariantList &Found);
  bool canPutOff(const Decision &D, BlockId Home, BlockId User,
                 const Effects &Later) const;
  void findPrematureStatements(DenseMap<BlockId, InvariantList> &Found) const;
  void moveToUse(const Invariant &I, LoopCopier &Copier);
  bool gainsLittle(const Invariant &I, BlockId Header) const;
  bool remove(const Invariant &I, BlockId Header);
  bool removeOneOf(InvariantList &Found, BlockId Header);

  Function &F;
  PassContext &Context;
  PeelMethods Allowed;
  LoopFacts Loops;
  const FlowGraph &Graph;
  /// By variable, the loop that binds it, if it is the same in each iteration.
  std::vector<BlockId> InvariantIn;
};

} // namespace

void Peeler::chooseMethod(Invariant &I, BlockId Header,
                          const Effects &Before) const {
  bool MayRise = Context.effects(F, I.What).mayRiseAbove(Before);
  if (Loops.After.alwaysReaches(Header, I.At)) {
    if (I.IsTest && MayRise &&
        all_of(I.What.Args, [&](Atom A) { return Loops.isOutside(A, Header); }))
      I.How = Method::Unswitch;
    return;
  }
  if (MayRise && Loops.isOnEveryRound(I.At, Header))
    I.How = Method::Rotate;
}

/// The first block of the loop, outside its inner loops, from which \p At is
/// sure to be reached.
BlockId Peeler::pivotFor(BlockId At, BlockId Header) const {
  BlockId Pivot = At;
  for (BlockId Up = At; Loops.After.alwaysReaches(Up, At);
       Up = Graph.dominator(Up))
    if (Graph.loopOf(Up) == Header)
      Pivot = Up;
  return Pivot;
}

bool Peeler::isInvariant(const Decision &D, const Effects &Does,
                         BlockId Header) {
  if (!all_of(D.Args, [&](Atom A) {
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

bool Peeler::isWorthIt(const Invariant &I, bool LoopIsTight) const {
  if (!Context.Options.BeforeLLVM || I.What.Op.Code != Opcode::Case)
    return isWorthCopying(Context, F, I.What);
  // LLVM unswitches a guarded `case` by testing it early, which leaves no first
  // loop that cannot be vectorized.
  return LoopIsTight && I.How != Method::Peel &&
         F.Blocks[I.At].End.Arms.size() > 1;
}

void Peeler::findInvariants(BlockId Header, InvariantList &Found) {
  bool IsTight =
      Graph.isInnermost(Header) &&
      Context.sizeOf(F, Graph.loopBlocks(Header)) <= LargestForOneTest;
  Effects Before;
  for (BlockId Id : Loops.members(Header)) {
    if (Graph.loopOf(Id) != Header) {
      Before.merge(Loops.effects(Id));
      continue;
    }
    const Block &B = F.Blocks[Id];
    forEachNode(B, [&](const Decision &D) {
      bool IsTest = &D == &B.End.Test;
      Effects Does = Context.effects(F, D);
      if ((IsTest && !B.End.isBranch()) || !isInvariant(D, Does, Header)) {
        Before.merge(Does);
        return;
      }
      Invariant I = {Id, D, IsTest, costOf(Context, F, D)};
      chooseMethod(I, Header, Before);
      if (isWorthIt(I, IsTight))
        Found.push_back(I);
      // What rotation lets rise will be out of the way by then.
      if (I.How != Method::Rotate)
        Before.merge(Does);
      if (!IsTest)
        InvariantIn[D.Result] = Header;
      else
        for (const Arm &A : B.End.Arms)
          for (VarId Param : F.Blocks[A.Target].Params)
            InvariantIn[Param] = Header;
    });
  }
}

/// \p Later is what follows \p D in the run of \p Home.
bool Peeler::canPutOff(const Decision &D, BlockId Home, BlockId User,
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
         !readsCells(Context, F, D) && isWorthCopying(Context, F, D) &&
         !(Context.Options.BeforeLLVM && Loops.isOnEveryRound(User, Header));
}

void Peeler::findPrematureStatements(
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
          canPutOff(D, Home, User, Later))
        Found[Graph.loopOf(User)].push_back({User, D, /*IsTest=*/false,
                                             costOf(Context, F, D),
                                             Method::PeelAtUse});
      Later.merge(Context.effects(F, D));
    }
  }
}

/// The second loop is copied first, so only the first has the statement.
void Peeler::moveToUse(const Invariant &I, LoopCopier &Copier) {
  Copier.peel();
  erase_if(F.Blocks[Loops.homeOf(I.What.Result)].Run,
           [&](const Decision &D) { return D.Result == I.What.Result; });
  F.Blocks[I.At].Run.insert(F.Blocks[I.At].Run.begin(), I.What);
}

bool Peeler::gainsLittle(const Invariant &I, BlockId Header) const {
  if (isCheap(Context, F, I.What))
    return true;
  // LLVM would unroll and vectorize each copy of the inner loops.
  return !Graph.isInnermost(Header) &&
         (I.What.Op.Code == Opcode::Case ||
          (Context.Options.BeforeLLVM && takesBoundedTime(Context, F, I.What)));
}

bool Peeler::remove(const Invariant &I, BlockId Header) {
  SourceLoc Loop = F.Blocks[Header].Loc;
  bool Rotates = I.How == Method::Rotate;
  LoopCopier Copier(F, Context, Graph, Header,
                    Rotates ? pivotFor(I.At, Header) : I.At,
                    I.IsTest && !Rotates);
  unsigned Growth = I.How == Method::Unswitch ? Copier.unswitchGrowth()
                    : Rotates                 ? Copier.rotateGrowth()
                                              : Copier.peelGrowth();
  if (!Context.spendOnLoop(Loop, Growth,
                           gainsLittle(I, Header) ? SmallGainFraction : 1))
    return false;
  auto Report = [&](StringRef Pass, StringRef Count, StringRef Happened) {
    Context.count(Count);
    Context.remark(Remark::Kind::Passed, Pass, F, I.What, Happened, Loop);
  };
  switch (I.How) {
  case Method::Unswitch:
    Report("unswitch", "unswitch: tests moved out", "moved out of the loop");
    Copier.unswitch();
    break;
  case Method::Rotate:
    Context.count("peel: loops rotated");
    Copier.rotate();
    break;
  case Method::Peel:
    Report("peel", "peel: loops peeled",
           "runs once: the loop is peeled up to its first run");
    Copier.peel();
    break;
  case Method::PeelAtUse:
    Report("peel", "peel: loops peeled",
           "is put off until the loop first needs it");
    moveToUse(I, Copier);
    break;
  }
  return true;
}

bool Peeler::removeOneOf(InvariantList &Found, BlockId Header) {
  erase_if(Found, [&](const Invariant &I) {
    return !(I.How == Method::Unswitch ? Allowed.Unswitch : Allowed.Peel);
  });
  // Rotating copies least, and may spare a peeling.
  stable_sort(Found, [](const Invariant &A, const Invariant &B) {
    auto Rank = [](const Invariant &I) {
      return std::pair(I.How == Method::Rotate, I.Cost);
    };
    return Rank(A) > Rank(B);
  });
  for (const Invariant &I : ArrayRef(Found).take_front(MostTries))
    if (!Allowed.OnlyReports && remove(I, Header))
      return true;
  for (const Invariant &I : Found)
    if (I.How != Method::PeelAtUse)
      Context.remark(Remark::Kind::Missed, I.IsTest ? "unswitch" : "peel", F,
                     I.What,
                     "is invariant, but stays: moving it would copy more of "
                     "the loop than the budget allows",
                     F.Blocks[Header].Loc);
  return false;
}

bool Peeler::run() {
  DenseMap<BlockId, InvariantList> Found;
  for (BlockId Header : Graph.loops())
    findInvariants(Header, Found[Header]);
  findPrematureStatements(Found);

  // The deepest loops run most, and so are served first. A loop waits for the
  // next call if one inside it changed.
  SmallVector<BlockId, 8> Headers(Graph.loops());
  stable_sort(Headers, [&](BlockId A, BlockId B) {
    return Graph.loopDepth(A) > Graph.loopDepth(B);
  });
  std::vector<bool> Waits(F.Blocks.size());
  bool Changed = false;
  for (BlockId Header : Headers)
    if (Waits[Header] || removeOneOf(Found[Header], Header)) {
      Changed = true;
      if (Graph.parentLoop(Header) != NoId)
        Waits[Graph.parentLoop(Header)] = true;
    }
  return Changed;
}

bool floey::copyLoops(Function &F, PassContext &Context, PeelMethods Allowed) {
  FlowGraph Graph(F);
  if (Graph.loops().empty())
    return false;
  bool Added = addPreheaders(F, Graph);
  if (Peeler(F, Context, Allowed).run()) {
    repair(F);
    return true;
  }
  if (Added)
    collectEntries(F, Context);
  return false;
}

bool floey::unswitch(Function &F, PassContext &Context) {
  return copyLoops(F, Context, {.Unswitch = true});
}

bool floey::peel(Function &F, PassContext &Context) {
  if (!copyLoops(F, Context, {.Peel = true}))
    return false;
  reduceRepeats(F, Context);
  return true;
}
