// Recursive contification (notes, 5.2). A group of functions that call each
// other in tail position becomes labels:
//
//   fun even(n: Int): Bool {              loop even(n <- k) {
//     ... return odd(n - 1) }               ... exit odd(n - 1)
//   fun odd(n: Int): Bool {         =>      entry odd(n: Int) {
//     ... return even(n - 1) }                ... exit even(n - 1) }
//   ... return even(k)                    }
//
// If all other calls of the group go to one member, the group moves into that
// member; one function that calls itself is the simplest case. Otherwise, if
// they all stand in one function and return to one place, it moves there.

#include "Interprocedural/Roots.h"
#include "floey/IR/Edit.h"
#include "floey/IR/FlowGraph.h"
#include "floey/IR/Graft.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "floey/IR/Components.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// The control statement that ends \p B, if it leaves by whichever branch its
/// operation does, with the same values.
static const Decision *controlTailCall(const Module &M, const Function &F,
                                       const Block &B) {
  if (!F.IsControl || !B.End.Test.isCall() ||
      M.Functions[B.End.Test.callee()].Branches.size() != F.Branches.size())
    return nullptr;
  auto PassesOn = [&](const Arm &A) {
    const Block &Next = F.Blocks[A.Target];
    return !A.IsDefault && Next.Run.empty() && Next.End.isLeave() &&
           Next.End.Branch == A.Value &&
           ArrayRef(Next.End.Test.Args) == ArrayRef(atomsOf(Next.Params));
  };
  return all_of(B.End.Arms, PassesOn) ? &B.End.Test : nullptr;
}

static const Decision *tailCallOf(const Module &M, const Function &F,
                                  const Block &B) {
  const Decision *Call = F.IsControl ? controlTailCall(M, F, B) : F.tailCall(B);
  return Call && F.LocalArrays.empty() ? Call : nullptr;
}

/// The call whose result \p B passes at once, and alone, to a label.
static const Decision *callBeforeExit(const Block &B) {
  if (!B.End.isExit() || B.End.Test.Args.size() != 1 || B.Run.empty())
    return nullptr;
  const Decision &Last = B.Run.back();
  return Last.isCall() && B.End.Test.Args[0] == Atom::ofVariable(Last.Result)
             ? &Last
             : nullptr;
}

static unsigned deepestLoop(const Function &F) {
  FlowGraph Graph(F);
  unsigned Depth = 0;
  for (BlockId Header : Graph.loops())
    Depth = std::max(Depth, Graph.loopDepth(Header));
  return Depth;
}

namespace {

/// A call from outside a group, or one inside it that is no tail call.
struct Entrance {
  FunctionId Caller, Callee;
  /// The label that takes the result; or ToCaller, or Elsewhere.
  BlockId Continuation;
};
constexpr BlockId ToCaller = NoId, Elsewhere{NoId - 1};

class Contifier {
public:
  explicit Contifier(PassContext &Context);
  bool run();

private:
  void findEntrances();
  bool canMoveToCaller(ArrayRef<FunctionId> Group,
                       ArrayRef<Entrance> Ways) const;
  bool merge(ArrayRef<FunctionId> Group, FunctionId HostId,
             BlockId Continuation);

  PassContext &Context;
  Module &M;
  CallGraph Calls;
  std::vector<bool> Roots;
  std::vector<Component<FunctionId>> Groups;
  std::vector<unsigned> GroupOf;
  std::vector<SmallVector<Entrance, 1>> Entrances;
  /// By function: whether its blocks have changed since the calls were listed.
  std::vector<bool> Touched;
};

} // namespace

Contifier::Contifier(PassContext &Context)
    : Context(Context), M(Context.M), Calls(M), Roots(findRoots(M)),
      GroupOf(M.Functions.size()), Touched(M.Functions.size()) {
  std::vector<SmallVector<FunctionId, 2>> TailCallees(M.Functions.size());
  for (auto [F, Callees] : zip(M.Functions, TailCallees))
    for (const Block &B : F.Blocks)
      if (const Decision *Call = tailCallOf(M, F, B))
        Callees.push_back(Call->callee());
  Groups = findComponents(TailCallees);
  for (auto [Index, Group] : enumerate(Groups))
    for (FunctionId Id : Group.Members)
      GroupOf[Id] = Index;
  findEntrances();
}

void Contifier::findEntrances() {
  Entrances.resize(Groups.size());
  for (FunctionId Id : M.Functions.ids()) {
    const Function &F = M.Functions[Id];
    if (Roots[Id])
      Entrances[GroupOf[Id]].push_back({NoId, Id, Elsewhere});
    for (const Block &B : F.Blocks) {
      const Decision *Tail = tailCallOf(M, F, B);
      forEachNode(B, [&](const Decision &D) {
        if (!D.isCall() || (&D == Tail && GroupOf[D.callee()] == GroupOf[Id]))
          return;
        BlockId Continuation = &D == Tail                ? ToCaller
                               : &D == callBeforeExit(B) ? B.End.Target
                                                         : Elsewhere;
        Entrances[GroupOf[D.callee()]].push_back(
            {Id, D.callee(), Continuation});
      });
    }
  }
}

bool Contifier::canMoveToCaller(ArrayRef<FunctionId> Group,
                                ArrayRef<Entrance> Ways) const {
  const Entrance &First = Ways.front();
  auto ReturnsAlike = [&](const Entrance &E) {
    return E.Caller == First.Caller && E.Continuation == First.Continuation;
  };
  if (First.Continuation == Elsewhere || !all_of(Ways, ReturnsAlike) ||
      GroupOf[First.Caller] == GroupOf[Group[0]] || Touched[First.Caller])
    return false;
  // The group's other tail calls would be none any more.
  return First.Continuation == ToCaller ||
         Calls.groupOf(First.Caller) != Calls.groupOf(Group[0]);
}

bool Contifier::merge(ArrayRef<FunctionId> Group, FunctionId HostId,
                      BlockId Continuation) {
  Function Host = M.Functions[HostId];
  DenseMap<FunctionId, BlockId> Labels;
  // The calls to redirect: a block, and the call's place in its run or past it.
  SmallVector<std::pair<BlockId, size_t>, 4> Jumps;
  auto NoteCall = [&](const Block &B, BlockId Id, const Decision *Call) {
    if (Call && GroupOf[Call->callee()] == GroupOf[Group[0]])
      Jumps.push_back(
          {Id, Call == &B.End.Test ? B.Run.size() : Call - B.Run.data()});
  };

  if (is_contained(Group, HostId)) {
    Block Start = {Host.Blocks[StartBlock].Params};
    Labels[HostId] = Host.addBlock(std::move(Host.Blocks[StartBlock]));
    Start.End = BlockEnd::exit(Labels[HostId], atomsOf(Start.Params), Host.Loc);
    Host.Blocks[StartBlock] = std::move(Start);
  }
  for (auto [Id, B] : Host.Blocks.entries())
    NoteCall(B, Id,
             Continuation == ToCaller ? tailCallOf(M, Host, B)
                                      : callBeforeExit(B));
  for (FunctionId Member : Group) {
    const Function &F = M.Functions[Member];
    if (Member != HostId) {
      for (auto [Id, B] : F.Blocks.entries())
        NoteCall(B, BlockId(Host.Blocks.size() + Id), tailCallOf(M, F, B));
      Labels[Member] =
          graft(Host, F,
                Continuation == ToCaller ? ArrayRef<BlockId>() : Continuation);
    }
    Host.Blocks[Labels[Member]].Name = F.Name;
    Host.Blocks[Labels[Member]].Loc = F.Loc;
  }
  for (auto [Id, Index] : Jumps) {
    Block &B = Host.Blocks[Id];
    Decision Call = Index == B.Run.size() ? B.End.Test : B.Run[Index];
    B.Run.resize(Index);
    B.End = BlockEnd::exit(Labels[Call.callee()], Call.Args, Call.Loc);
  }

  bool IsAlone = Group.size() == 1;
  std::optional<unsigned> Copied;
  if (IsAlone || Context.sizeOf(Host) <= Budgets::LargestMergedGroup)
    Copied = Context.makeReducible(Host,
                                   std::min(Context.Limits.StateMachineSize,
                                            Context.remaining(Growth::Inline)));
  if (Copied && !IsAlone && deepestLoop(Host) > Budgets::DeepestMergedGroup)
    Copied.reset();
  for (FunctionId Member : Group)
    Context.remark(Copied ? Remark::Kind::Passed : Remark::Kind::Missed,
                   "contify", M.Functions[Member].Loc,
                   "tail calls of '" + M.Functions[Member].Name +
                       (Copied ? "' became jumps"
                               : "' stay calls: as jumps they would need more "
                                 "code than the budget allows"));
  if (!Copied)
    return false;
  Context.spend(Growth::Inline, *Copied);
  Context.count("contify: functions made labels", Group.size());
  repair(Host);
  M.Functions[HostId] = std::move(Host);
  Touched[HostId] = true;
  for (FunctionId Member : Group)
    Touched[Member] = true;
  return true;
}

bool Contifier::run() {
  bool Changed = false;
  for (auto [Group, Ways] : zip(Groups, Entrances)) {
    ArrayRef<FunctionId> Members = Group.Members;
    if (!Group.HasCycle || Ways.empty() ||
        any_of(Members, [&](FunctionId Id) { return Touched[Id]; }))
      continue;
    bool Merged = false;
    if (all_equal(map_range(Ways, std::mem_fn(&Entrance::Callee))))
      Merged = merge(Members, Ways[0].Callee, ToCaller);
    else if (canMoveToCaller(Members, Ways))
      Merged = merge(Members, Ways[0].Caller, Ways[0].Continuation);
    Changed |= Merged;
    if (Merged || Members.size() == 1)
      continue;
    // The members stay functions, but each can loop on its own.
    for (FunctionId Id : Members)
      GroupOf[Id] = NoId - Id;
    for (FunctionId Id : Members)
      if (const Function &F = M.Functions[Id];
          any_of(F.Blocks, [&](const Block &B) {
            const Decision *Call = tailCallOf(M, F, B);
            return Call && Call->callee() == Id;
          }))
        Changed |= merge(Id, Id, ToCaller);
  }
  return Changed;
}

bool floey::contifyRecursive(PassContext &Context) {
  for (Function &F : Context.M.Functions)
    compact(F);
  return Contifier(Context).run();
}
