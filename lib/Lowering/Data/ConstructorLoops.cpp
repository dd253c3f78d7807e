// Turns recursion under a constructor into a loop (tail recursion modulo cons).
// The cell is built first, with a hole where the result of the call belongs,
// and the next round fills the hole:
//
//   fun map(l) {                    slot <- ResultSlot.
//     case l of                     loop go(l <- l, hole <- slot) { case l of
//     [ Nil. return Nil       =>    [ Nil. Fill(hole, Nil). return Take(slot)
//     | Cons(h, t).                 | Cons(h, t). c <- Cons(h + 1, ?).
//       return Cons(h + 1, map(t))    Fill(hole, c). exit go(t, &c.tail) ] }
//
// Whatever else follows the call must be able to rise above it. A function
// that tail-calls another of its group is left alone, since filling the hole
// would cost that call its tail position.

#include "Passes.h"

#include "llvm/ADT/DenseMap.h"

#include <map>

using namespace llvm;

namespace floey::data {
namespace {

/// Bounds on the code that is copied from the entries between a call and the
/// return.
constexpr unsigned MostEntriesCopied = 4, MostDecisionsCopied = 16;

class LoopMaker {
public:
  LoopMaker(Context &C, FunctionId Id) : C(C), Id(Id), F(C.M.Functions[Id]) {}
  void run();

private:
  /// A block that returns the result of a recursive call inside constructors.
  struct Site {
    Block Body;
    unsigned Call = 0;
    /// The constructors, innermost first. None, for a plain tail call.
    SmallVector<unsigned, 1> Wrappers;
  };

  bool tailCallsItsGroup(const Block &B) const;
  void appendEntry(Block &B, DenseMap<VarId, Atom> &Renamed);
  std::optional<Site> findSite(const Block &B);
  bool findWrappers(Site &S) const;
  void makeHeader();
  Block loopBack(const Site &S);
  void fillAndReturn(Block &B);

  Context &C;
  FunctionId Id;
  Function &F;
  BlockId Header = NoId;
  Atom Slot, Hole;
};

bool LoopMaker::tailCallsItsGroup(const Block &B) const {
  const Decision *Call = F.tailCall(B);
  return Call && Call->callee() != Id &&
         C.Calls.groupOf(Call->callee()) == C.Calls.groupOf(Id);
}

/// Replaces the exit that ends \p B by a copy of its target.
void LoopMaker::appendEntry(Block &B, DenseMap<VarId, Atom> &Renamed) {
  Block Entry = F.Blocks[B.End.Target];
  for (auto [Param, Arg] : zip(Entry.Params, B.End.Test.Args))
    Renamed[Param] = Arg;
  forEachNode(Entry, [&](Decision &D) {
    for (Atom &Arg : D.Args)
      if (Arg.isVariable() && Renamed.contains(Arg.variable()))
        Arg = Renamed[Arg.variable()];
    if (D.Result == NoId)
      return;
    VarId Fresh = F.addVariable(F.Variables[D.Result]);
    Renamed[std::exchange(D.Result, Fresh)] = Atom::ofVariable(Fresh);
  });
  append_range(B.Run, Entry.Run);
  B.End = Entry.End;
}

std::optional<LoopMaker::Site> LoopMaker::findSite(const Block &B) {
  auto IsSelfCall = [&](const Decision &D) {
    return D.Op == Operation::call(Id);
  };
  if (none_of(B.Run, IsSelfCall))
    return std::nullopt;

  Site S{B};
  DenseMap<VarId, Atom> Renamed;
  for (unsigned I = 0; I < MostEntriesCopied && S.Body.End.isExit(); ++I) {
    const Block &Entry = F.Blocks[S.Body.End.Target];
    if (Entry.Run.size() > MostDecisionsCopied || Entry.End.isBranch())
      return std::nullopt;
    appendEntry(S.Body, Renamed);
  }
  S.Call = S.Body.Run.size() - 1;
  while (!IsSelfCall(S.Body.Run[S.Call]))
    --S.Call;
  if (!S.Body.End.isLeave() || !findWrappers(S))
    return std::nullopt;
  return S;
}

bool LoopMaker::findWrappers(Site &S) const {
  ArrayRef<Decision> Run = S.Body.Run;
  Effects OfCall = C.Effect.of(F, Run[S.Call]);
  // The values that hold the hole; only the last may be used again, once.
  SmallVector<Atom> Holders = {Atom::ofVariable(Run[S.Call].Result)};
  for (unsigned I = S.Call + 1; I < Run.size(); ++I) {
    const Decision &D = Run[I];
    auto Uses =
        count_if(D.Args, [&](Atom A) { return is_contained(Holders, A); });
    if (Uses == 0) {
      if (!C.Effect.of(F, D).mayRiseAbove(OfCall))
        return false;
      continue;
    }
    if (Uses > 1 || !is_contained(D.Args, Holders.back()) || !C.makesCell(F, D))
      return false;
    S.Wrappers.push_back(I);
    Holders.push_back(Atom::ofVariable(D.Result));
  }
  return S.Body.End.Test.Args[0] == Holders.back();
}

/// Moves the start block into a loop that also carries the hole.
void LoopMaker::makeHeader() {
  Header = F.addBlock();
  std::swap(F.Blocks[Header], F.Blocks[StartBlock]);
  Block &Start = F.Blocks[StartBlock];
  Start.Loc = F.Blocks[Header].Loc = F.Loc;

  SmallVector<Atom> Args;
  for (VarId Param : F.Blocks[Header].Params) {
    Start.Params.push_back(F.addVariable(F.Variables[Param]));
    Args.push_back(Atom::ofVariable(Start.Params.back()));
  }
  Slot = Atom::ofVariable(C.addAddress(F));
  Hole = Atom::ofVariable(C.addAddress(F));
  Args.push_back(Slot);
  F.Blocks[Header].Params.push_back(Hole.variable());
  Start.Run.push_back(C.lowered({DataOpcode::ResultSlot, F.resultType()}, {},
                                F.Loc, Slot.variable()));
  Start.End = BlockEnd::exit(Header, Args, F.Loc);
}

Block LoopMaker::loopBack(const Site &S) {
  const Decision &Call = S.Body.Run[S.Call];
  Block B;
  Atom NextHole = Hole;
  for (auto [Index, D] : enumerate(S.Body.Run)) {
    if (Index == S.Call)
      continue;
    if (S.Wrappers.empty() || Index != S.Wrappers.front()) {
      B.Run.push_back(D);
      continue;
    }
    uint32_t Field =
        find(D.Args, Atom::ofVariable(Call.Result)) - D.Args.begin();
    NextHole = Atom::ofVariable(C.addAddress(F));
    B.Run.push_back(C.lowered({DataOpcode::Placeholder, F.resultType()}, {},
                              D.Loc, Call.Result));
    B.Run.push_back(D);
    B.Run.push_back(C.lowered({DataOpcode::FieldAddress,
                               F.Variables[D.Result].Type,
                               D.Op.Id,
                               {Field}},
                              Atom::ofVariable(D.Result), D.Loc,
                              NextHole.variable()));
  }
  if (!S.Wrappers.empty()) {
    B.Run.push_back(C.lowered({DataOpcode::Fill, F.resultType()},
                              {Hole, S.Body.End.Test.Args[0]}, Call.Loc));
    C.remark(Remark::Kind::Passed, "constructor-loop", Call.Loc,
             "turned the recursion under a constructor into a loop");
  }
  B.End = BlockEnd::exit(Header, Call.Args, Call.Loc);
  B.End.Test.Args.push_back(NextHole);
  return B;
}

void LoopMaker::fillAndReturn(Block &B) {
  Atom &Returned = B.End.Test.Args[0];
  SourceLoc Loc = B.End.Test.Loc;
  VarId Whole = F.addVariable({.Type = F.resultType()});
  B.Run.push_back(
      C.lowered({DataOpcode::Fill, F.resultType()}, {Hole, Returned}, Loc));
  B.Run.push_back(
      C.lowered({DataOpcode::Take, F.resultType()}, Slot, Loc, Whole));
  Returned = Atom::ofVariable(Whole);
}

void LoopMaker::run() {
  if (F.IsControl || !F.LocalArrays.empty() || !C.Calls.isRecursive(Id) ||
      !C.layout(F.resultType()).isBoxed())
    return;
  FlowGraph Flow(F);
  std::map<BlockId, Site> Sites;
  for (BlockId B : Flow.order()) {
    if (tailCallsItsGroup(F.Blocks[B]))
      return;
    if (std::optional<Site> S = findSite(F.Blocks[B]))
      Sites.emplace(B, std::move(*S));
  }
  if (all_of(Sites, [](auto &Entry) { return Entry.second.Wrappers.empty(); }))
    return;

  makeHeader();
  for (BlockId Old : Flow.order()) {
    Block &B = F.Blocks[Old == StartBlock ? Header : Old];
    if (auto Found = Sites.find(Old); Found != Sites.end()) {
      Block Looping = loopBack(Found->second);
      B.Run = std::move(Looping.Run);
      B.End = std::move(Looping.End);
    } else if (B.End.isLeave()) {
      fillAndReturn(B);
    }
  }
}

} // namespace

void loopUnderConstructors(Context &C, FunctionId Id) {
  LoopMaker(C, Id).run();
}

} // namespace floey::data
