// The merged code has one label for each combination of the arms' labels that
// it reaches. Its parameters are the arms' variables, with those that are equal
// on every way in identified: the thesis's substitutions for potential
// semi-essentials. They are found not by trying each pairing, but by optimistic
// value numbering: those that start equal are taken to stay so, and when a jump
// shows otherwise, their class is split and the search starts again.

#include "Loops/Lockstep.h"

#include "Loops/LoopFacts.h"
#include "Utils/Interner.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallBitVector.h"

#include <map>

using namespace floey;
using namespace llvm;

/// How many of an arm's pending statements are looked at for a match.
static constexpr size_t Lookahead = 16;

namespace {

/// A variable of one arm that is in scope at a label, with a jump's value.
struct Slot {
  unsigned Arm;
  VarId Var;
  Atom Value;
  bool IsParam;
};

struct MergedLabel {
  /// By slot, the first slot that is equal to it.
  SmallVector<unsigned, 8> Classes;
  /// NoId until this attempt reaches it.
  BlockId Block = NoId;
};

class Lockstep {
public:
  /// With \p KeepsPairs, a jump that gives the arms different values ends the
  /// merged code. Without, each arm gets a parameter of its own.
  Lockstep(Function &F, const PassContext &Context, const LockstepFacts &Facts,
           BlockId Test, size_t &Fuel, bool KeepsPairs)
      : F(F), Context(Context), Facts(Facts), Graph(Facts.Graph), Test(Test),
        Delayed(F.Blocks[Test].End.Test), Fuel(Fuel), KeepsPairs(KeepsPairs) {}
  std::optional<MergedArms> run();
  /// Whether a search without KeepsPairs could get further.
  bool RefusedJump = false;

private:
  const BlockEnd &endOf(const ArmState &A) const { return F.Blocks[A.At].End; }
  void burn(size_t Steps) { Fuel -= std::min(Fuel, Steps); }
  void enter(ArmState &A, BlockId B);
  Atom valueOf(const ArmState &A, Atom Operand) const;
  std::optional<Decision> translate(const ArmState &A, Decision D) const;
  bool mayDelay(const Decision &Earlier, const Decision &Later) const;
  bool mayGoNext(const ArmState &A, size_t Before, const Decision &D) const;
  bool isLast(const ArmState &A, const Decision &D) const;
  bool mergeStatement(OpenEnd &Open, size_t Index);
  void mergeRuns(OpenEnd &Open);
  bool skipEntries(OpenEnd &Open);
  bool mergeEnds(OpenEnd &Open);
  bool mergeTests(OpenEnd &Open, Decision Merged);
  std::optional<SmallVector<Slot, 16>> slotsOf(const OpenEnd &Open) const;
  bool mergeExits(OpenEnd &Open);
  bool jumpTo(MergedLabel &Label, OpenEnd &Open, ArrayRef<Slot> Slots);

  Function &F;
  const PassContext &Context;
  const LockstepFacts &Facts;
  const FlowGraph &Graph;
  BlockId Test;
  Decision Delayed;
  size_t &Fuel;
  bool KeepsPairs, MustRestart = false;
  std::map<SmallVector<BlockId, 2>, MergedLabel> Labels;
  std::vector<OpenEnd> Work;
  MergedArms Result;
};

} // namespace

void Lockstep::enter(ArmState &A, BlockId B) {
  A.At = B;
  append_range(A.Pending, F.Blocks[B].Run);
  Result.Covered.push_back(B);
  burn(1 + A.Pending.size() + A.Values.size());
}

/// Invalid for what the test binds, and for the result of a pending statement.
Atom Lockstep::valueOf(const ArmState &A, Atom Operand) const {
  if (Operand.isConstant() ||
      Graph.dominates(Facts.Uses.blockOf(Operand.variable()), Test))
    return Operand;
  return A.Values.lookup(Operand.variable());
}

std::optional<Decision> Lockstep::translate(const ArmState &A,
                                            Decision D) const {
  for (Atom &Operand : D.Args) {
    Operand = valueOf(A, Operand);
    if (!Operand.isValid())
      return std::nullopt;
  }
  return D;
}

bool Lockstep::mayDelay(const Decision &Earlier, const Decision &Later) const {
  return Facts.Updates.effects(Earlier).maySinkBelow(
             Facts.Updates.effects(Later)) &&
         !(readsCells(Context, F, Earlier) && mayReuseCells(Context, F, Later));
}

/// Whether \p D may run ahead of the test and of the first \p Before pending
/// statements.
bool Lockstep::mayGoNext(const ArmState &A, size_t Before,
                         const Decision &D) const {
  // Alias analysis knows an array by the place that makes it.
  return mayDelay(Delayed, D) && !Context.effects(F, D).MakesArray &&
         all_of(ArrayRef(A.Pending).take_front(Before),
                [&](const Decision &Earlier) { return mayDelay(Earlier, D); });
}

/// Whether nothing may come after \p D: it is a tail call, or a block stops at
/// it.
bool Lockstep::isLast(const ArmState &A, const Decision &D) const {
  const Block &B = F.Blocks[A.At];
  const Decision *Last =
      B.End.Kind == EndKind::Stop ? &B.Run.back() : F.tailCall(B);
  return Last && Last->Result == D.Result;
}

/// Runs the first arm's pending statement \p Index, if every arm has it.
bool Lockstep::mergeStatement(OpenEnd &Open, size_t Index) {
  const ArmState &First = Open.Arms[0];
  std::optional<Decision> Merged = translate(First, First.Pending[Index]);
  if (!Merged)
    return false;
  Words Key = keyOf(F, *Merged);
  SmallVector<size_t, 2> Places;
  for (const ArmState &A : Open.Arms) {
    ArrayRef<Decision> Near = ArrayRef(A.Pending).take_front(Lookahead);
    const Decision *Match = find_if(Near, [&](const Decision &D) {
      std::optional<Decision> Own = translate(A, D);
      return Own && keyOf(F, *Own) == Key;
    });
    Places.push_back(Match - Near.begin());
    burn(1);
    if (Match == Near.end() || !mayGoNext(A, Places.back(), *Match) ||
        isLast(A, *Match) != isLast(First, *Merged))
      return false;
  }
  if (Merged->Result != NoId)
    Merged->Result = cloneVariable(F, Merged->Result);
  for (auto [A, Place] : zip(Open.Arms, Places)) {
    auto Own = std::next(A.Pending.begin(), std::ptrdiff_t(Place));
    if (Own->Result != NoId)
      A.Values[Own->Result] = Atom::ofVariable(Merged->Result);
    A.Pending.erase(Own);
  }
  Result.Does.merge(Context.effects(F, *Merged));
  F.Blocks[Open.Block].Run.push_back(std::move(*Merged));
  return true;
}

void Lockstep::mergeRuns(OpenEnd &Open) {
  for (bool Progress = true; Progress && Fuel != 0;) {
    Progress = false;
    for (ArmState &A : Open.Arms)
      erase_if(A.Pending, [&](const Decision &D) {
        if (D.Op.Code != Opcode::Copy || !valueOf(A, D.Args[0]).isValid())
          return false;
        Atom Value = valueOf(A, D.Args[0]);
        A.Values[D.Result] = Value;
        return true;
      });
    for (size_t I = 0; I < std::min(Open.Arms[0].Pending.size(), Lookahead);)
      if (mergeStatement(Open, I))
        Progress = true;
      else
        ++I;
  }
}

/// Lets the arms that jump to an entry go on into it, unless all do.
bool Lockstep::skipEntries(OpenEnd &Open) {
  auto JumpsToEntry = [&](const ArmState &A) {
    return endOf(A).isExit() && !Graph.isLoopHeader(endOf(A).Target);
  };
  if (all_of(Open.Arms, JumpsToEntry) || none_of(Open.Arms, JumpsToEntry))
    return false;
  for (ArmState &A : make_filter_range(Open.Arms, JumpsToEntry)) {
    const BlockEnd &End = endOf(A);
    for (auto [Param, Value] : zip(F.Blocks[End.Target].Params, End.Test.Args))
      A.Pending.push_back(makeCopy(Param, Value));
    enter(A, End.Target);
  }
  return true;
}

bool Lockstep::mergeTests(OpenEnd &Open, Decision Merged) {
  SmallVector<Arm, 2> Arms = endOf(Open.Arms[0]).Arms;
  auto ArmLike = [&](const ArmState &A, const Arm &Like) -> const Arm & {
    return Like.IsDefault ? endOf(A).Arms.back() : endOf(A).armFor(Like.Value);
  };
  for (const ArmState &A : Open.Arms)
    if (endOf(A).Arms.size() != Arms.size() ||
        any_of(Arms, [&](const Arm &Like) {
          const Arm &Own = ArmLike(A, Like);
          return Own.IsDefault != Like.IsDefault ||
                 (!Own.IsDefault && Own.Value != Like.Value);
        }))
      return false;
  for (Arm &Taken : Arms) {
    Block Below = {F.Blocks[Taken.Target].Params};
    for (VarId &Param : Below.Params)
      Param = cloneVariable(F, Param);
    OpenEnd Next = {F.addBlock(Below), Open.Arms};
    for (ArmState &A : Next.Arms) {
      BlockId Own = ArmLike(A, Taken).Target;
      for (auto [Param, Value] : zip(F.Blocks[Own].Params, Below.Params))
        A.Values[Param] = Atom::ofVariable(Value);
      enter(A, Own);
    }
    Taken.Target = Next.Block;
    Work.push_back(std::move(Next));
  }
  Result.Does.merge(Context.effects(F, Merged));
  F.Blocks[Open.Block].End = BlockEnd::branch(std::move(Merged), Arms);
  return true;
}

/// Nothing if a label may need the result of a pending statement.
std::optional<SmallVector<Slot, 16>>
Lockstep::slotsOf(const OpenEnd &Open) const {
  SmallVector<Slot, 16> Slots;
  for (unsigned Index = 0; Index != Open.Arms.size(); ++Index) {
    const ArmState &A = Open.Arms[Index];
    const BlockEnd &End = endOf(A);
    auto IsInScope = [&](VarId Var) {
      BlockId Home = Facts.Uses.blockOf(Var);
      return Home != End.Target && Graph.dominates(Home, End.Target);
    };
    if (any_of(A.Pending,
               [&](const Decision &D) { return IsInScope(D.Result); }))
      return std::nullopt;
    size_t First = Slots.size();
    for (auto [Param, Value] : zip(F.Blocks[End.Target].Params, End.Test.Args))
      Slots.push_back({Index, Param, valueOf(A, Value), /*IsParam=*/true});
    for (auto [Var, Value] : A.Values)
      if (IsInScope(Var))
        Slots.push_back({Index, Var, Value, /*IsParam=*/false});
    sort(drop_begin(Slots, First),
         [](const Slot &X, const Slot &Y) { return X.Var < Y.Var; });
  }
  return Slots;
}

/// By class, whether each arm has a slot in it.
static SmallBitVector findPaired(ArrayRef<unsigned> Classes,
                                 ArrayRef<Slot> Slots, size_t NumArms) {
  // The slots are in the order of the arms.
  SmallVector<unsigned, 16> NextArm(Slots.size());
  for (auto [Class, S] : zip(Classes, Slots))
    NextArm[Class] += NextArm[Class] == S.Arm ? 1 : 0;
  SmallBitVector Paired(Slots.size());
  for (auto [Class, Count] : enumerate(NextArm))
    Paired[Class] = Count == NumArms;
  return Paired;
}

bool Lockstep::jumpTo(MergedLabel &Label, OpenEnd &Open, ArrayRef<Slot> Slots) {
  BlockId Target = endOf(Open.Arms[0]).Target;
  bool IsNew = Label.Classes.empty();
  assert((IsNew || Label.Classes.size() == Slots.size()) && "scopes differ");
  SmallVector<unsigned, 8> Classes;
  DenseMap<std::pair<unsigned, uint32_t>, unsigned> FirstWith;
  for (auto [Index, S] : enumerate(Slots))
    Classes.push_back(
        FirstWith
            .try_emplace({IsNew ? 0 : Label.Classes[Index], S.Value.key()},
                         Index)
            .first->second);

  // Loops may start from different values.
  if (KeepsPairs && !(IsNew && Graph.isLoopHeader(Target))) {
    SmallBitVector Was = findPaired(Label.Classes, Slots, Open.Arms.size());
    SmallBitVector Is = findPaired(Classes, Slots, Open.Arms.size());
    for (auto [Index, S] : enumerate(Slots))
      if (S.IsParam && !Is[Classes[Index]] &&
          (IsNew || Was[Label.Classes[Index]])) {
        RefusedJump = true;
        return false;
      }
  }
  MustRestart |= Label.Block != NoId && Classes != Label.Classes;
  Label.Classes = Classes;

  AtomList Args;
  for (auto [Index, S] : enumerate(Slots))
    if (Classes[Index] == Index)
      Args.push_back(S.Value);
  if (Label.Block == NoId) {
    OpenEnd Next = {F.addBlock()};
    Next.Arms.resize(Open.Arms.size());
    Label.Block = Next.Block;
    inheritLoop(F.Blocks[Label.Block], F.Blocks[Target]);
    SmallVector<VarId, 16> Params(Slots.size());
    for (auto [Index, S] : enumerate(Slots)) {
      if (Classes[Index] == Index) {
        Params[Index] = cloneVariable(F, S.Var);
        F.Blocks[Label.Block].Params.push_back(Params[Index]);
      }
      Next.Arms[S.Arm].Values[S.Var] = Atom::ofVariable(Params[Classes[Index]]);
    }
    for (auto [A, Old] : zip(Next.Arms, Open.Arms))
      enter(A, endOf(Old).Target);
    Work.push_back(std::move(Next));
  } else if (Graph.isBackEdge(Open.Arms[0].At, Target)) {
    Result.Loop = Target;
  }
  F.Blocks[Open.Block].End =
      BlockEnd::exit(Label.Block, Args, endOf(Open.Arms[0]).Test.Loc);
  return true;
}

bool Lockstep::mergeExits(OpenEnd &Open) {
  std::optional<SmallVector<Slot, 16>> Slots = slotsOf(Open);
  if (!Slots)
    return false;
  SmallVector<BlockId, 2> Targets;
  for (const ArmState &A : Open.Arms)
    Targets.push_back(endOf(A).Target);
  if (all_equal(Targets)) {
    size_t PerArm = Slots->size() / Open.Arms.size();
    for (auto [Index, S] : enumerate(*Slots))
      if (S.Var != (*Slots)[Index % PerArm].Var ||
          S.Value != (*Slots)[Index % PerArm].Value)
        return false;
    Result.Joins.push_back(std::move(Open));
    return true;
  }
  // Round a loop that holds the test, the test is a new one.
  return none_of(Targets,
                 [&](BlockId B) { return Graph.dominates(B, Test); }) &&
         jumpTo(Labels[Targets], Open, *Slots);
}

bool Lockstep::mergeEnds(OpenEnd &Open) {
  const BlockEnd &First = endOf(Open.Arms[0]);
  std::optional<Decision> Merged = translate(Open.Arms[0], First.Test);
  for (const ArmState &A : Open.Arms) {
    const BlockEnd &End = endOf(A);
    std::optional<Decision> Own = translate(A, End.Test);
    if (!Own || End.Kind != First.Kind ||
        (End.isLeave() && End.Branch != First.Branch) ||
        !mayGoNext(A, A.Pending.size(), End.Test) ||
        (!End.isExit() && keyOf(F, *Own) != keyOf(F, *Merged)))
      return false;
  }
  if (First.isBranch())
    return mergeTests(Open, std::move(*Merged));
  if (First.isExit())
    return mergeExits(Open);
  BlockEnd Last = First;
  Last.Test = std::move(*Merged);
  Result.Leaves |= Last.isLeave();
  F.Blocks[Open.Block].End = std::move(Last);
  return true;
}

std::optional<MergedArms> Lockstep::run() {
  size_t NumBlocks = F.Blocks.size(), NumVariables = F.Variables.size();
  do {
    MustRestart = false;
    Result = {F.addBlock()};
    Work = {{Result.Start}};
    for (const Arm &A : F.Blocks[Test].End.Arms)
      enter(Work[0].Arms.emplace_back(), A.Target);
    while (!Work.empty() && !MustRestart && Fuel != 0) {
      OpenEnd Open = std::move(Work.back());
      Work.pop_back();
      do
        mergeRuns(Open);
      while (Fuel != 0 && skipEntries(Open));
      if (!mergeEnds(Open))
        Result.Divergences.push_back(std::move(Open));
    }
    if (!MustRestart && Fuel != 0 && Result.Loop != NoId &&
        (Result.Leaves || !Result.Joins.empty()))
      return std::move(Result);
    F.Blocks.resize(NumBlocks);
    F.Variables.resize(NumVariables);
    for (auto &Entry : Labels)
      Entry.second.Block = NoId;
  } while (MustRestart && Fuel != 0);
  return std::nullopt;
}

std::optional<MergedArms> floey::mergeArms(Function &F,
                                           const PassContext &Context,
                                           const LockstepFacts &Facts,
                                           BlockId Test, size_t &Fuel) {
  Lockstep Paired(F, Context, Facts, Test, Fuel, /*KeepsPairs=*/true);
  std::optional<MergedArms> Merged = Paired.run();
  if (Merged || !Paired.RefusedJump)
    return Merged;
  return Lockstep(F, Context, Facts, Test, Fuel, /*KeepsPairs=*/false).run();
}
