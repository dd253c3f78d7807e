// Gives loops the form in which LLVM does best with them: one latch where
// several back edges would make it see a nest, a join for each choice of
// values, one branch for a chain of tests on flags, and no unrolling for a loop
// that the optimizer has copied many times already.

#include "FuseFlagTests.h"

#include "floey/IR/Edit.h"
#include "floey/Transforms/Passes.h"

using namespace floey;
using llvm::ArrayRef;

static constexpr unsigned MaxUnrolledCopies = 8;
/// The most statements in an arm that is to become part of a select.
static constexpr unsigned MaxChoiceSize = 2;

/// LLVM makes a nest of a loop in which one back edge keeps a variable that
/// another changes. It then makes no vectors or selects of an innermost loop,
/// and neither unrolls nor counts by the counter of any: a variable that starts
/// as a constant, and that every back edge changes.
static bool needsLatch(const Function &F, const FlowGraph &Flow,
                       BlockId Header) {
  llvm::SmallVector<ArrayRef<Atom>> Entering, Returning;
  for (BlockId From : Flow.predecessors(Header))
    (Flow.isBackEdge(From, Header) ? Returning : Entering)
        .push_back(F.Blocks[From].End.Test.Args);
  if (Returning.size() < 2)
    return false;
  if (Flow.isInnermost(Header))
    return true;
  ArrayRef<VarId> Params = F.Blocks[Header].Params;
  return llvm::any_of(llvm::seq(Params.size()), [&](size_t I) {
    return Entering[0][I].isConstant() &&
           llvm::none_of(Returning, [&](ArrayRef<Atom> Args) {
             return Args[I] == Atom::ofVariable(Params[I]);
           });
  });
}

static void addLatch(Function &F, const FlowGraph &Flow, BlockId Header) {
  BlockId Latch = addForwarder(F, Header);
  F.Blocks[Latch].Name = "again";
  // A debugger is to show the header's variables, and not these twins.
  for (VarId Param : F.Blocks[Latch].Params)
    F.Variables[Param].Name = {};
  for (BlockId From : Flow.predecessors(Header))
    if (Flow.isBackEdge(From, Header)) {
      F.Blocks[From].End.Target = Latch;
      F.Blocks[Latch].Loc = F.Blocks[Latch].End.Test.Loc =
          F.Blocks[From].End.Test.Loc;
    }
}

/// LLVM makes selects only of a join with two ways in, and the optimizer has
/// merged those of nested choices. So each choice gets its own again; but not
/// in a join of three, where LLVM then sees a clamp no longer.
static bool nestJoins(Function &F) {
  const FlowGraph Flow(F);
  // By block that only chooses values for a label: the block that then jumps.
  llvm::DenseMap<BlockId, BlockId> Jumps;
  llvm::DenseMap<BlockId, unsigned> Merged;
  bool Changed = false;
  for (BlockId Id : llvm::reverse(Flow.order())) {
    const BlockId Loop = Flow.loopOf(Id);
    if (Loop == NoId || F.Blocks[Id].Effort == LoopEffort::Fallback)
      continue;
    BlockId Jump = F.Blocks[Id].End.isExit() ? Id : BlockId(NoId);
    if (const BlockEnd &End = F.Blocks[Id].End;
        End.isCase() && End.Arms.size() == 2 &&
        Jumps.contains(End.Arms[0].Target) &&
        Jumps.contains(End.Arms[1].Target)) {
      const BlockId Left = Jumps.at(End.Arms[0].Target),
                    Right = Jumps.at(End.Arms[1].Target),
                    Label = F.Blocks[Left].End.Target;
      if (Label != F.Blocks[Right].End.Target || Flow.isLoopHeader(Label) ||
          F.Blocks[Label].Params.empty() ||
          Flow.predecessors(Label).size() <= 3 ||
          Flow.predecessors(Label).size() - Merged[Label] <= 2)
        continue;
      ++Merged[Label];
      Jump = addForwarder(F, Label);
      for (VarId Param : F.Blocks[Jump].Params)
        F.Variables[Param].Name = {};
      F.Blocks[Left].End.Target = F.Blocks[Right].End.Target = Jump;
      Changed = true;
    }
    if (Jump != NoId && F.Blocks[Id].Run.size() <= MaxChoiceSize &&
        llvm::all_of(F.Blocks[Id].Run, [](const Decision &D) {
          return D.Op.Code == Opcode::Primitive &&
                 primitiveInfo(D.Op.primitive()).Behaviour ==
                     PrimitiveBehaviour::Pure;
        }))
      Jumps[Id] = Jump;
  }
  return Changed;
}

bool floey::shapeLoops(PassContext &Context) {
  bool Changed = false;
  for (Function &F : Context.M.Functions) {
    Changed |= fuseFlagTests(Context.M, F);
    Changed |= nestJoins(F);
    const FlowGraph Flow(F);
    llvm::DenseMap<SourceLoopId, llvm::SmallVector<BlockId>> Copies;
    for (BlockId Header : Flow.loops()) {
      if (const Block &B = F.Blocks[Header];
          B.Effort == LoopEffort::Full && B.SourceLoop != NoId)
        Copies[B.SourceLoop].push_back(Header);
      if (needsLatch(F, Flow, Header)) {
        addLatch(F, Flow, Header);
        Changed = true;
      }
    }
    for (ArrayRef<BlockId> Headers : llvm::make_second_range(Copies))
      if (Headers.size() > MaxUnrolledCopies) {
        for (BlockId Header : Headers)
          F.Blocks[Header].Effort = LoopEffort::NoUnrolling;
        Changed = true;
      }
  }
  return Changed;
}
