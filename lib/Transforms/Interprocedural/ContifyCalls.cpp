// Contification of a function that is not recursive (notes, 5.1). If all its
// calls return to one place, it becomes an entry there. Nothing is copied, so
// its size does not matter:
//
//   [ True. exit k(f(x), 0)             [ True. exit f(x, 0)
//   | False. exit k(f(y), 1) ]    =>    | False. exit f(y, 1) ]
//                                       entry f(v, w: Int) { ... exit k(r, w) }
//
// What the jumps pass besides the result comes along as further parameters. For
// a control operation, each branch must lead to one place.

#include "Interprocedural/Roots.h"
#include "Utils/InPlaceUpdates.h"
#include "Utils/Interner.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Graft.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

/// How many statements may stand between a call and its jump.
static constexpr size_t MostStatementsAfter = 8;

namespace {

struct CallSite {
  FunctionId In;
  BlockId At;
  /// In the run; its length, for a control statement.
  size_t Index;
};

/// The jump that follows one branch of a call.
struct Continuation {
  BlockEnd Jump;
  SmallVector<VarId, 2> Results;

  /// Which result \p Operand is, or NoId.
  uint32_t resultIndex(Atom Operand) const {
    const VarId *It = Operand.isVariable() ? find(Results, Operand.variable())
                                           : Results.end();
    return It == Results.end() ? uint32_t{NoId} : It - Results.begin();
  }
};
/// By branch.
using Continuations = SmallVector<Continuation, 1>;

class CallContifier {
public:
  explicit CallContifier(PassContext &Context);
  bool run();

private:
  std::optional<Continuations> continuationsAt(const CallSite &Site,
                                               const Function &Callee) const;
  bool contify(FunctionId Id);

  PassContext &Context;
  Module &M;
  CallGraph Calls;
  /// By callee, where its calls stood at first.
  std::vector<SmallVector<CallSite, 2>> Sites;
  /// By function: the one that now holds its blocks, and where they start.
  std::vector<std::pair<FunctionId, BlockId>> Homes;
  /// By function, the nodes that it has taken in.
  std::vector<unsigned> Absorbed;
};

} // namespace

CallContifier::CallContifier(PassContext &Context)
    : Context(Context), M(Context.M), Calls(M), Sites(M.Functions.size()),
      Absorbed(M.Functions.size()) {
  for (auto [Id, F] : M.Functions.entries()) {
    Homes.emplace_back(Id, StartBlock);
    for (auto [At, B] : F.Blocks.entries()) {
      CallSite Site = {Id, At, 0};
      forEachNode(B, [&](const Decision &D) {
        if (D.isCall())
          Sites[D.callee()].push_back(Site);
        ++Site.Index;
      });
    }
  }
}

/// Nothing unless each branch just jumps, once the statements that follow the
/// call have been put ahead of it.
std::optional<Continuations>
CallContifier::continuationsAt(const CallSite &Site,
                               const Function &Callee) const {
  const Function &F = M.Functions[Site.In];
  const Block &B = F.Blocks[Site.At];
  Continuations Found;
  if (Callee.IsControl) {
    for (size_t Branch = 0; Branch != Callee.Branches.size(); ++Branch) {
      const Block &Arm = F.Blocks[B.End.armFor(int64_t(Branch)).Target];
      if (!Arm.Run.empty())
        return std::nullopt;
      Found.push_back({Arm.End, Arm.Params});
    }
  } else {
    const Decision &Call = B.Run[Site.Index];
    ArrayRef<Decision> After = ArrayRef(B.Run).drop_front(Site.Index + 1);
    auto MayGoFirst = [&](const Decision &D) {
      return !D.isCall() && !mayReuseCells(Context, F, D) &&
             !is_contained(D.Args, Atom::ofVariable(Call.Result)) &&
             Context.effects(F, D).mayRiseAbove(Context.effects(F, Call));
    };
    if (After.size() > MostStatementsAfter || !all_of(After, MayGoFirst))
      return std::nullopt;
    Found.push_back({B.End, {Call.Result}});
  }
  auto Jumps = [](const Continuation &C) {
    return C.Jump.isExit() || C.Jump.isLeave();
  };
  return all_of(Found, Jumps) ? std::optional(Found) : std::nullopt;
}

/// Equal for calls that return to one place. To enter a loop and to go round it
/// are not the same: the callee would become the loop's header.
static Words keyOf(const CallSite &Site, const Continuations &All) {
  Words Key = {Site.In};
  for (const Continuation &C : All) {
    // The blocks are in order, so only a back edge leads to an earlier one.
    Key.append({C.Jump.Target, C.Jump.Branch, C.Jump.Target <= Site.At});
    for (Atom Operand : C.Jump.Test.Args)
      Key.push_back(C.resultIndex(Operand));
  }
  return Key;
}

/// A block that takes a branch's values and makes the jump \p C. Its other
/// operands are new variables, which are added to \p Carriers.
static BlockId addLanding(const Module &M, Function &Host, Continuation C,
                          const BranchSpec &Branch,
                          SmallVectorImpl<VarId> &Carriers) {
  Block Landing;
  for (TypeId Type : Branch.Types)
    Landing.Params.push_back(Host.addVariable({"", Type}));
  for (Atom &Operand : C.Jump.Test.Args) {
    uint32_t Index = C.resultIndex(Operand);
    if (Index == NoId)
      Carriers.push_back(Host.addVariable({"", M.typeOf(Host, Operand)}));
    Operand = Atom::ofVariable(Index == NoId ? Carriers.back()
                                             : Landing.Params[Index]);
  }
  Landing.End = std::move(C.Jump);
  return Host.addBlock(std::move(Landing));
}

static void replaceByJump(Block &B, size_t Index, const Continuations &All,
                          ArrayRef<VarId> Carriers, BlockId Label) {
  Decision Call = Index == B.Run.size() ? B.End.Test : B.Run[Index];
  if (Index != B.Run.size())
    B.Run.erase(std::next(B.Run.begin(), std::ptrdiff_t(Index)));
  for (const Continuation &C : All)
    for (Atom Operand : C.Jump.Test.Args)
      if (C.resultIndex(Operand) == NoId) {
        B.Run.push_back(makeCopy(Carriers.front(), Operand));
        Carriers = Carriers.drop_front();
      }
  assert(Carriers.empty() && "the calls return to different places");
  B.End = BlockEnd::exit(Label, Call.Args, Call.Loc);
}

bool CallContifier::contify(FunctionId Id) {
  const Function &Callee = M.Functions[Id];
  SmallVector<Continuations, 2> Returns;
  for (CallSite &Site : Sites[Id]) {
    auto [Home, First] = Homes[Site.In];
    Site = {Home, BlockId(First + Site.At), Site.Index};
    std::optional<Continuations> Found = continuationsAt(Site, Callee);
    if (!Found || (!Returns.empty() &&
                   keyOf(Site, *Found) != keyOf(Sites[Id][0], Returns[0])))
      return false;
    Returns.push_back(std::move(*Found));
  }
  // One callee may be of any size, but a chain of them must end somewhere.
  FunctionId HostId = Sites[Id][0].In;
  if (Absorbed[HostId] > Budgets::LargestMergedGroup)
    return false;
  Absorbed[HostId] += Context.sizeOf(Callee);

  Function &Host = M.Functions[HostId];
  const Continuation &First = Returns[0][0];
  bool AreTailCalls = !Host.IsControl && !Callee.IsControl &&
                      First.Jump.isLeave() &&
                      First.resultIndex(First.Jump.Test.Args[0]) == 0;
  SmallVector<BlockId, 2> Landings;
  SmallVector<VarId, 4> Carriers;
  if (!AreTailCalls)
    for (auto [C, Branch] : zip(Returns[0], Callee.Branches))
      Landings.push_back(addLanding(M, Host, C, Branch, Carriers));
  BlockId Label = graft(Host, Callee, Landings);
  Host.Blocks[Label].Name = Callee.Name;
  Host.Blocks[Label].Loc = Callee.Loc;
  Homes[Id] = {HostId, Label};
  for (auto [Site, All] : zip(Sites[Id], Returns))
    replaceByJump(Host.Blocks[Site.At], Site.Index, All, Carriers, Label);
  Context.count("contify: functions made labels");
  Context.remark(Remark::Kind::Passed, "contify", Callee.Loc,
                 "calls of '" + Callee.Name + "' became jumps");
  return true;
}

bool CallContifier::run() {
  std::vector<bool> Roots = findRoots(M);
  SetVector<FunctionId> Hosts;
  // Callers first, so that each function of a chain moves once. A lone call is
  // left to inlining.
  for (const auto &Group : reverse(Calls.groups()))
    if (FunctionId Id = Group[0]; !Calls.isRecursive(Id) && !Roots[Id] &&
                                  canBeMoved(M.Functions[Id]) &&
                                  Sites[Id].size() > 1 && contify(Id))
      Hosts.insert(Homes[Id].first);
  for (FunctionId Id : Hosts)
    repair(M.Functions[Id]);
  return !Hosts.empty();
}

bool floey::contify(PassContext &Context) {
  bool Changed = contifyRecursive(Context);
  if (!Context.Options.Inline)
    return Changed;
  for (Function &F : Context.M.Functions)
    compact(F);
  return CallContifier(Context).run() || Changed;
}
