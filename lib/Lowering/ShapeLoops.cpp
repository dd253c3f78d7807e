// Gives loops the form in which LLVM does best with them: one latch where
// several back edges would make it see a nest, and no unrolling for a loop that
// the optimizer has copied many times already.

#include "floey/IR/Edit.h"
#include "floey/Transforms/Passes.h"

using namespace floey;
using llvm::ArrayRef;

static constexpr unsigned MaxUnrolledCopies = 8;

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

bool floey::shapeLoops(PassContext &Context) {
  bool Changed = false;
  for (Function &F : Context.M.Functions) {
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
