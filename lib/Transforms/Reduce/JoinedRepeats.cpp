// Removes a statement of an entry when every way in has computed it, each in a
// place of its own. The value comes along as a new parameter:
//
//   [ True.  a[i] <- x. exit e(i)          [ True.  a[i] <- x. exit e(x)
//   | False. print(a[j]).             =>   | False. t <- a[j]. print(t).
//     exit e(j) ]                            exit e(t) ]
//   entry e(k: Int) { return a[k] }        entry e(v: Int) { return v }

#include "Utils/InPlaceUpdates.h"
#include "Utils/Interner.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "floey/Analysis/Uses.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// How many blocks the search for one statement's sources may visit.
static constexpr unsigned SearchSize = 24;
/// How far from its end a run is searched.
static constexpr size_t SearchedRunLength = 64;

namespace {

/// A block at whose end the wanted value is at hand.
struct Source {
  BlockId In;
  Atom Value;
};

struct Repeat {
  BlockId In;
  unsigned Index;
  SmallVector<Source, 2> Sources;
};

class RepeatFinder {
public:
  RepeatFinder(const Function &F, PassContext &Context)
      : F(F), Context(Context), Graph(F), Uses(F, Graph),
        Updates(Context, F, &Graph) {}
  std::vector<Repeat> run();

private:
  enum class Search : uint8_t { Found, Blocked, Open };

  Search searchRun(BlockId B, const Decision &Wanted, const ArraySet &Reads,
                   Atom &Value) const;
  bool findSources(Repeat &R, const ArraySet &Reads) const;
  bool bindsOperand(BlockId B, ArrayRef<Atom> Args) const {
    return any_of(Args, [&](Atom A) { return Uses.isBoundInRun(A, B); });
  }

  const Function &F;
  PassContext &Context;
  FlowGraph Graph;
  UseAnalysis Uses;
  InPlaceUpdates Updates;
};

} // namespace

RepeatFinder::Search RepeatFinder::searchRun(BlockId B, const Decision &Wanted,
                                             const ArraySet &Reads,
                                             Atom &Value) const {
  auto Overwrites = [&](const Decision &D) {
    return !Reads.empty() && Reads.intersects(Context.effects(F, D).Writes);
  };
  if (Overwrites(F.Blocks[B].End.Test))
    return Search::Blocked;
  ArrayRef<Decision> Run = F.Blocks[B].Run;
  Words Key = keyOf(F, Wanted);
  for (const Decision &D : reverse(Run.take_back(SearchedRunLength))) {
    if (D.Op.Code == Wanted.Op.Code && keyOf(F, D) == Key) {
      Value = Atom::ofVariable(D.Result);
      return Search::Found;
    }
    if (Context.M.storesExactly(F, D) &&
        keyOf({Opcode::Load}, D.element()) == Key) {
      Value = D.Args.back();
      return Search::Found;
    }
    if (Overwrites(D))
      return Search::Blocked;
  }
  return Run.size() > SearchedRunLength || bindsOperand(B, Wanted.Args)
             ? Search::Blocked
             : Search::Open;
}

bool RepeatFinder::findSources(Repeat &R, const ArraySet &Reads) const {
  Decision Wanted = F.Blocks[R.In].Run[R.Index];
  // The operands as they are called at the end of each block visited.
  SmallDenseMap<BlockId, AtomList, 8> Asked;
  SmallVector<std::pair<BlockId, AtomList>, 8> Pending;
  Pending.emplace_back(R.In, AtomList(ArrayRef(Wanted.Args)));
  while (!Pending.empty()) {
    auto [B, Args] = Pending.pop_back_val();
    bool ArmBindsOperand =
        !isLabel(F, Graph, B) && any_of(Args, [&, B = B](Atom A) {
          return A.isVariable() && Uses.blockOf(A.variable()) == B;
        });
    if (B == StartBlock || ArmBindsOperand || Asked.size() > SearchSize ||
        Graph.predecessors(B).size() > SearchSize)
      return false;
    for (BlockId From : Graph.predecessors(B)) {
      AtomList Before = argsBeforeJump(F, Args, From, B);
      auto [It, IsNew] = Asked.try_emplace(From, Before);
      if (!IsNew && It->second != Before)
        return false;
      if (!IsNew)
        continue;
      Wanted.Args.assign(Before.begin(), Before.end());
      Atom Value;
      Search Result = searchRun(From, Wanted, Reads, Value);
      if (Result == Search::Blocked || (Result == Search::Open && From == R.In))
        return false;
      if (Result == Search::Found)
        R.Sources.push_back({From, Value});
      else
        Pending.emplace_back(From, Before);
    }
  }
  return true;
}

std::vector<Repeat> RepeatFinder::run() {
  std::vector<Repeat> Found;
  std::vector<bool> FollowsLabel(F.Blocks.size());
  for (BlockId B : drop_begin(Graph.order())) {
    FollowsLabel[B] = isLabel(F, Graph, B) || FollowsLabel[Graph.dominator(B)];
    if (!FollowsLabel[B])
      continue;
    ArraySet Written;
    ArrayRef<Decision> Run = F.Blocks[B].Run;
    for (auto [Index, D] : enumerate(Run.take_front(SearchedRunLength))) {
      Effects Does = Context.effects(F, D);
      Written.merge(Does.Writes);
      Repeat R = {B, static_cast<unsigned>(Index)};
      if (D.Op.Code != Opcode::Copy && Does.isRepeatable() &&
          !Updates.isStep(D) && !Does.Reads.intersects(Written) &&
          !bindsOperand(B, D.Args) && findSources(R, Does.Reads))
        Found.push_back(std::move(R));
    }
  }
  return Found;
}

bool floey::reduceJoinedRepeats(Function &F, PassContext &Context) {
  std::vector<Repeat> Repeats = RepeatFinder(F, Context).run();
  for (const Repeat &R : Repeats) {
    Decision &D = F.Blocks[R.In].Run[R.Index];
    Context.remark(Remark::Kind::Passed, "join-repeat", F, D,
                   "removed: every way here has its value");
    VarId Carrier = cloneVariable(F, D.Result);
    D = makeCopy(D.Result, Atom::ofVariable(Carrier), D.Loc);
    for (const Source &S : R.Sources)
      F.Blocks[S.In].Run.push_back(makeCopy(Carrier, S.Value));
  }
  Context.count("join-repeat: statements removed", Repeats.size());
  if (!Repeats.empty())
    repair(F);
  return !Repeats.empty();
}
