// Places Retain and Release, so that each cell is freed as soon as nothing can
// reach it, and no count is emitted that another would cancel.
//
// At each point some variables are owners: they hold one reference each. Any
// other lives on loan, a field from the value that it was matched in, a row
// from its array, and gets a reference only when it outlasts its lender or
// something takes it over. An owner's last use is a move. Who owns follows from
// what is live, so the paths into a label agree.
//
//   case l of Cons(h, t).            case l of Cons(h, t).
//   case h < 0 of                    case h < 0 of
//   [ True. return Nil        =>     [ True. Release(l). return Nil
//   | False. return f(t) ]           | False. Retain(t). Release(l). ...
//
// As here, a dead owner lingers over a few tests while it still lends, since
// they may show that fewer of its fields are needed.

#include "FunctionFacts.h"
#include "Passes.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SparseBitVector.h"

using namespace llvm;

namespace floey::data {
namespace {

/// Bounds on lingering, which copies a release into each arm.
constexpr unsigned MostLingering = 4, MostTestsLingered = 6;
/// How many dead cells in a row may hand a live field down without counting.
constexpr unsigned MostHandovers = 3;

/// An owner that nothing will use again.
struct DeadOwner {
  VarId Var;
  unsigned TestsLingered = 0, Handovers = 0;
};

struct Holdings {
  SparseBitVector<> Owners;
  SmallVector<DeadOwner, 0> Dead;
};

class Counter {
public:
  Counter(Context &C, FunctionId Id, bool Optimize);
  void run();

private:
  using NeededFn = function_ref<bool(VarId)>;

  bool isOwned(VarId Var) const {
    return C.layoutOf(F, Var).IsCounted && Facts.parent(Var) == NoId &&
           C.ownership(Id, Var).Lender == NoId;
  }
  auto usedFrom(unsigned Index) const {
    return [this, Index](VarId Var) {
      return Facts.isUsedFrom(Current, Index, Var);
    };
  }
  auto borrowers(VarId Lender) const {
    return make_filter_range(Borrowers[Lender], [this](VarId Var) {
      return Facts.Flow.dominates(Facts.definingBlock(Var), Current) &&
             !Unbound.contains(Var);
    });
  }
  void emit(DataOpcode Code, VarId Var) {
    Run.push_back(
        C.lowered({Code, F.Variables[Var].Type}, Atom::ofVariable(Var), Loc));
  }

  bool lends(VarId Lender, NeededFn IsNeeded) const;
  void secureBorrowers(VarId Lender, NeededFn IsNeeded, unsigned Handovers);
  void noteIfDead(VarId Var, unsigned Index);
  void releaseDead(unsigned Index, bool MayLinger);
  std::optional<Ownership> receiver(const Decision &D, unsigned Arg) const;
  void remarkOnSharing(const Decision &D, VarId Var, bool IsOwner) const;
  void passArguments(const Decision &D, unsigned Index);
  void rewriteDecision(const Decision &D, unsigned Index);
  void rewriteEnd();

  Context &C;
  FunctionId Id;
  Function &F;
  bool Optimize;
  const FunctionFacts Facts;
  std::vector<SmallVector<VarId, 2>> Borrowers;
  /// The borrowers that a decision binds, until it has been passed.
  DenseSet<VarId> Unbound;
  /// What each block starts with, but for its parameters.
  std::vector<std::optional<Holdings>> Entering;

  BlockId Current = NoId;
  Holdings Held;
  std::vector<Decision> Run;
  SourceLoc Loc;
};

Counter::Counter(Context &C, FunctionId Id, bool Optimize)
    : C(C), Id(Id), F(C.M.Functions[Id]), Optimize(Optimize), Facts(C, F),
      Borrowers(F.Variables.size()), Entering(F.Blocks.size()) {
  for (BlockId B : Facts.Flow.order()) {
    for (VarId Param : F.Blocks[B].Params) {
      VarId Lender = Facts.parent(Param) != NoId
                         ? Facts.parent(Param)
                         : C.ownership(Id, Param).Lender;
      if (Lender < Ownership::Outside && C.layoutOf(F, Param).IsCounted)
        Borrowers[Lender].push_back(Param);
    }
    for (const Decision &D : F.Blocks[B].Run)
      if (D.Result != NoId &&
          C.ownership(Id, D.Result).Lender < Ownership::Outside) {
        Borrowers[C.ownership(Id, D.Result).Lender].push_back(D.Result);
        Unbound.insert(D.Result);
      }
  }
}

bool Counter::lends(VarId Lender, NeededFn IsNeeded) const {
  return any_of(borrowers(Lender), [&](VarId Var) {
    return IsNeeded(Var) || lends(Var, IsNeeded);
  });
}

/// Gives a reference to what still lives on \p Lender, which is about to go. A
/// dead field on the way may get one too, so that it can be unpacked in turn.
void Counter::secureBorrowers(VarId Lender, NeededFn IsNeeded,
                              unsigned Handovers) {
  for (VarId Var : borrowers(Lender)) {
    if (!IsNeeded(Var)) {
      if (Handovers >= MostHandovers || Facts.parent(Var) != Lender ||
          !lends(Var, IsNeeded)) {
        secureBorrowers(Var, IsNeeded, MostHandovers);
        continue;
      }
      Held.Dead.push_back({Var, 0, Handovers + 1});
    }
    emit(DataOpcode::Retain, Var);
    Held.Owners.set(Var);
  }
}

void Counter::noteIfDead(VarId Var, unsigned Index) {
  if (Held.Owners.test(Var) && !Facts.isUsedFrom(Current, Index, Var) &&
      none_of(Held.Dead, [&](const DeadOwner &D) { return D.Var == Var; }))
    Held.Dead.push_back({Var});
}

void Counter::releaseDead(unsigned Index, bool MayLinger) {
  SmallVector<DeadOwner, 0> Lingering;
  while (!Held.Dead.empty()) {
    DeadOwner Dead = Held.Dead.pop_back_val();
    if (MayLinger && Optimize && Lingering.size() < MostLingering &&
        Dead.TestsLingered < MostTestsLingered &&
        lends(Dead.Var, usedFrom(Index))) {
      Lingering.push_back(Dead);
      continue;
    }
    secureBorrowers(Dead.Var, usedFrom(Index),
                    Optimize ? Dead.Handovers : MostHandovers);
    emit(DataOpcode::Release, Dead.Var);
    Held.Owners.reset(Dead.Var);
  }
  Held.Dead = std::move(Lingering);
}

/// What takes over argument \p Arg of \p D; nothing if it is only lent.
std::optional<Ownership> Counter::receiver(const Decision &D,
                                           unsigned Arg) const {
  const BlockEnd &End = F.Blocks[Current].End;
  Ownership Receiver;
  if (&D == &End.Test && End.isExit())
    Receiver = C.ownership(Id, F.Blocks[End.Target].Params[Arg]);
  else if (D.isCall())
    Receiver = C.parameter(D.callee(), Arg);
  else if (C.onlyReads(F, D) || !Context::mayTake(D, Arg))
    return std::nullopt;
  return Receiver.Lender == NoId ? std::optional(Receiver) : std::nullopt;
}

void Counter::remarkOnSharing(const Decision &D, VarId Var,
                              bool IsOwner) const {
  std::string Copier = D.isCall()
                           ? ("'" + C.M.Functions[D.callee()].Name + "'").str()
                           : "the code that follows";
  C.remark(Remark::Kind::Missed, "reuse", Loc,
           Copier + " must copy the cells of " + describe(F, Var) + ": " +
               (IsOwner ? "it is still needed"
                        : "it is part of something that is still needed"));
}

/// Moves or retains each argument that \p D takes over.
void Counter::passArguments(const Decision &D, unsigned Index) {
  bool IsExit =
      Index == F.Blocks[Current].Run.size() && F.Blocks[Current].End.isExit();
  SmallVector<std::pair<VarId, Ownership>> Taken;
  SmallDenseSet<VarId> Lent;
  for (auto [Position, Arg] : enumerate(D.Args)) {
    if (!C.isCounted(F, Arg))
      continue;
    if (std::optional<Ownership> Receiver = receiver(D, Position))
      Taken.push_back({Arg.variable(), *Receiver});
    else if (!IsExit)
      Lent.insert(Arg.variable());
  }
  auto IsNeeded = [&](VarId Var) {
    return Lent.contains(Var) || Facts.isUsedFrom(Current, Index + 1, Var);
  };

  SmallVector<VarId> Moved;
  for (auto [Var, Receiver] : Taken) {
    if (Held.Owners.test(Var) && !IsNeeded(Var)) {
      Held.Owners.reset(Var);
      Moved.push_back(Var);
      continue;
    }
    emit(DataOpcode::Retain, Var);
    if (Receiver.IsReused && C.wantsRemarks())
      remarkOnSharing(D, Var, Held.Owners.test(Var));
  }
  for (VarId Var : Moved)
    secureBorrowers(Var, IsNeeded,
                    C.M.is(D.Op, DataOpcode::Open) ? 0 : MostHandovers);
}

void Counter::rewriteDecision(const Decision &D, unsigned Index) {
  Loc = D.Loc;
  releaseDead(Index, C.onlyReads(F, D) && &D != F.tailCall(F.Blocks[Current]));
  passArguments(D, Index);

  VarId Overwritten = NoId;
  if (D.isStore() && C.layout(C.M.shapeOf(F, D.array()).Element).IsCounted) {
    Overwritten = F.addVariable({.Type = C.M.shapeOf(F, D.array()).Element});
    Run.push_back({{Opcode::Load}, D.Args, Overwritten, D.Loc});
    Run.back().Args.pop_back();
  }
  Run.push_back(D);
  if (Overwritten != NoId)
    emit(DataOpcode::Release, Overwritten);

  if (D.Result != NoId)
    Unbound.erase(D.Result);
  if (D.Result != NoId && isOwned(D.Result)) {
    if (D.isLoad() || C.givesView(F, D) || D.Op.is(Primitive::Slice))
      emit(DataOpcode::Retain, D.Result);
    Held.Owners.set(D.Result);
    noteIfDead(D.Result, Index + 1);
  }
  for (Atom Arg : D.Args)
    if (Arg.isVariable())
      noteIfDead(Arg.variable(), Index + 1);
}

void Counter::rewriteEnd() {
  const BlockEnd &End = F.Blocks[Current].End;
  if (End.Kind == EndKind::Stop)
    return;
  unsigned Index = F.Blocks[Current].Run.size();
  if (End.Test.Loc.isValid())
    Loc = End.Test.Loc;
  releaseDead(Index, End.isCase());
  passArguments(End.Test, Index);
  assert((!End.isLeave() || Held.Owners.empty()) && "a reference is lost");

  for (DeadOwner &Dead : Held.Dead)
    ++Dead.TestsLingered;
  for (unsigned I = 0; I < End.numSuccessors(); ++I) {
    std::optional<Holdings> &Next = Entering[End.successor(I)];
    assert((!Next || Next->Owners == Held.Owners) && "paths disagree");
    if (!Next)
      Next = Held;
  }
}

void Counter::run() {
  Entering[StartBlock].emplace();
  for (BlockId B : Facts.Flow.order()) {
    Current = B;
    Held = *Entering[B];
    if (!Facts.Flow.isLoopHeader(B))
      Entering[B].reset();
    for (VarId Param : F.Blocks[B].Params)
      if (isOwned(Param))
        Held.Owners.set(Param);
    for (unsigned Owner : Held.Owners)
      noteIfDead(VarId(Owner), 0);

    Loc = F.Blocks[B].Loc;
    for (auto [Index, D] : enumerate(F.Blocks[B].Run))
      rewriteDecision(D, Index);
    rewriteEnd();
    F.Blocks[B].Run = std::exchange(Run, {});
  }
}

} // namespace

void placeCounts(Context &C, FunctionId Id, bool Optimize) {
  Counter(C, Id, Optimize).run();
}

} // namespace floey::data
