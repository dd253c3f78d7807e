// Puts the body of a function or control operation in the place of a call: if
// that is its only call, which shrinks the program; if the body is no larger
// than the call, which takes in eta-reduction; or if it is small and the budget
// allows. Recursive functions, and owners of local arrays, stay as they are.
// A function takes in only so many nodes and loops (Budgets.h).
//
// The early form leaves costly calls without effects alone, since the reduction
// moves one call more freely than the loops and tests that it comes to.

#include "Interprocedural/Roots.h"
#include "floey/IR/Edit.h"
#include "floey/IR/FlowGraph.h"
#include "floey/IR/Graft.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// The early form inlines a function without effects only up to this size.
static constexpr unsigned LargestEarlyPure = 12;
/// What one constant argument is expected to fold away.
static constexpr unsigned ConstantBonus = 4;

static unsigned countLoops(const Function &F) {
  return F.isExtern() ? 0 : FlowGraph(F).loops().size();
}

namespace {

class Inliner {
public:
  Inliner(PassContext &Context, bool IsEarly)
      : Context(Context), M(Context.M), IsEarly(IsEarly), Calls(M),
        Roots(findRoots(M)), Absorbed(M.Functions.size()),
        AddedNodes(M.Functions.size()), AddedLoops(M.Functions.size()) {
    for (const Function &F : M.Functions) {
      Sizes.push_back(Context.sizeOf(F));
      Loops.push_back(countLoops(F));
    }
  }
  bool run();

private:
  using Policy = bool (Inliner::*)(FunctionId, const Decision &);

  bool isEligible(FunctionId Callee) const;
  unsigned growthBy(FunctionId Callee) const;
  bool hasRoom(FunctionId Host, const Decision &Call);
  bool isOnlyCall(FunctionId Host, const Decision &Call);
  bool isSmall(FunctionId Host, const Decision &Call);
  bool forwardsOnce(FunctionId Callee) const;
  void inlineStatement(Function &Host, BlockId B, size_t Index);
  bool inlineInto(FunctionId Id, Policy ShouldInline, bool LooksInside);

  PassContext &Context;
  Module &M;
  bool IsEarly;
  CallGraph Calls;
  std::vector<bool> Roots;
  /// By function: whether its only call is gone.
  std::vector<bool> Absorbed;
  std::vector<unsigned> Sizes, Loops, AddedNodes, AddedLoops;
};

} // namespace

/// Whether \p Callee just passes on to another function, which does not.
bool Inliner::forwardsOnce(FunctionId Callee) const {
  auto TargetOf = [&](FunctionId Id) {
    const Function &F = M.Functions[Id];
    const Decision *Call = F.tailCall(F.Blocks[StartBlock]);
    return Call && F.Blocks[StartBlock].Run.size() == 1 ? Call->callee() : NoId;
  };
  return TargetOf(Callee) != NoId && TargetOf(TargetOf(Callee)) == NoId;
}

bool Inliner::isEligible(FunctionId Callee) const {
  if (!canBeMoved(M.Functions[Callee]))
    return false;
  if (Calls.isRecursive(Callee))
    return forwardsOnce(Callee);
  const Effects &Does = Context.effects(Callee);
  return !IsEarly || !Does.isRepeatable() ||
         (!Does.MayHang && Sizes[Callee] <= LargestEarlyPure);
}

/// The call and the return go.
unsigned Inliner::growthBy(FunctionId Callee) const {
  return Sizes[Callee] - std::min(Sizes[Callee], 2U);
}

bool Inliner::hasRoom(FunctionId Host, const Decision &Call) {
  FunctionId Callee = Call.callee();
  if (growthBy(Callee) == 0 ||
      (AddedNodes[Host] + growthBy(Callee) <= Budgets::MostInlinedNodes &&
       AddedLoops[Host] + Loops[Callee] <= Budgets::MostInlinedLoops))
    return true;
  if (!IsEarly)
    Context.remark(Remark::Kind::Missed, "inline", M.Functions[Host], Call,
                   "not inlined: '" + M.Functions[Host].Name +
                       "' would grow too large");
  return false;
}

bool Inliner::isOnlyCall(FunctionId Host, const Decision &Call) {
  FunctionId Callee = Call.callee();
  if (Calls.numCalls(Callee) != 1 || Roots[Callee] ||
      Calls.isRecursive(Callee) || !isEligible(Callee) || !hasRoom(Host, Call))
    return false;
  Absorbed[Callee] = true;
  return true;
}

bool Inliner::isSmall(FunctionId Host, const Decision &Call) {
  FunctionId Callee = Call.callee();
  if (Callee == Host || !isEligible(Callee) || !hasRoom(Host, Call))
    return false;
  unsigned Added = growthBy(Callee);
  unsigned Bonus =
      ConstantBonus * count_if(Call.Args, std::mem_fn(&Atom::isConstant));
  if (Added <= Context.Limits.InlineSize + Bonus &&
      Context.spend(Growth::Inline, Added))
    return true;
  if (!IsEarly)
    Context.remark(Remark::Kind::Missed, "inline", M.Functions[Host], Call,
                   "not inlined: its " + Twine(Sizes[Callee]) +
                       " nodes are more than the budget allows");
  return false;
}

void Inliner::inlineStatement(Function &Host, BlockId B, size_t Index) {
  // A tail call's returns become the host's, so the callee's stay tail calls.
  SmallVector<BlockId, 1> Continuation;
  if (Host.tailCall(Host.Blocks[B]) != &Host.Blocks[B].Run[Index])
    Continuation.push_back(splitAfter(Host, B, Index));
  Decision Call = std::move(Host.Blocks[B].Run[Index]);
  Host.Blocks[B].Run.resize(Index);
  BlockId Start = graft(Host, M.Functions[Call.callee()], Continuation);
  Host.Blocks[B].End = BlockEnd::exit(Start, Call.Args, Call.Loc);
}

bool Inliner::inlineInto(FunctionId Id, Policy ShouldInline, bool LooksInside) {
  Function &Host = M.Functions[Id];
  auto Chosen = [&](const Decision &D) {
    if (!D.isCall() || !(this->*ShouldInline)(Id, D))
      return false;
    AddedNodes[Id] += growthBy(D.callee());
    AddedLoops[Id] += Loops[D.callee()];
    Context.count("inline: calls inlined");
    Context.remark(Remark::Kind::Passed, "inline", Host, D, "inlined");
    return true;
  };
  size_t OwnBlocks = Host.Blocks.size();
  for (BlockId B{0}; B != (LooksInside ? Host.Blocks.size() : OwnBlocks); ++B) {
    if (Chosen(Host.Blocks[B].End.Test))
      inlineControl(Host, B, M.Functions[Host.Blocks[B].End.Test.callee()]);
    // From the last, so that each statement is moved once. What splitAfter()
    // cuts off has been looked at, and holds no call that is chosen again.
    for (size_t Index = Host.Blocks[B].Run.size(); Index-- != 0;)
      if (Chosen(Host.Blocks[B].Run[Index]))
        inlineStatement(Host, B, Index);
  }
  if (Host.Blocks.size() == OwnBlocks)
    return false;
  normalize(Host, Context);
  Sizes[Id] = Context.sizeOf(Host);
  Loops[Id] = countLoops(Host);
  return true;
}

bool Inliner::run() {
  bool Changed = false;
  // Callers first, so that a chain of single calls is copied once.
  for (const auto &Group : reverse(Calls.groups()))
    for (FunctionId Id : Group)
      if (!Absorbed[Id])
        Changed |= inlineInto(Id, &Inliner::isOnlyCall, /*LooksInside=*/true);
  // Callees first, so that sizes are final when they are judged.
  for (const auto &Group : Calls.groups())
    for (FunctionId Id : Group)
      if (!Absorbed[Id])
        Changed |= inlineInto(Id, &Inliner::isSmall, /*LooksInside=*/false);
  return Changed;
}

static bool inlineAll(PassContext &Context, bool IsEarly) {
  // Calls are counted, and blocks copied, whether or not they can be reached.
  for (Function &F : Context.M.Functions)
    compact(F);
  return Inliner(Context, IsEarly).run();
}

bool floey::inlineEarly(PassContext &Context) {
  return inlineAll(Context, /*IsEarly=*/true);
}

bool floey::inlineCalls(PassContext &Context) {
  return inlineAll(Context, /*IsEarly=*/false);
}
