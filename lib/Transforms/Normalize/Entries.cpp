// Tidies the labels of a function:
//
// - An exit to a label that only passes values on goes straight to where they
//   end up. That is eta-reduction for an entry, and amalgamation for a loop
//   that starts with another loop (thesis 4.4.5).
// - A test without effects whose arms all do nothing but the same jump is that
//   jump (5.2.4).
// - A label with one way in is collected into the block that leads to it
//   (4.3.4). A loop that has lost its back edges is such a label (4.4.3).
//
// Renaming and promotion (4.3.1, 4.3.3) need no pass: labels are numbers, and
// stand in no body until they are printed.

#include "floey/IR/Edit.h"
#include "floey/IR/Tidy.h"
#include "floey/Transforms/Passes.h"

#include "floey/Analysis/Uses.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

static bool onlyJumps(const Block &B) {
  return B.Run.empty() && (B.End.isExit() || B.End.isLeave());
}

namespace {

class JumpShortener {
public:
  JumpShortener(Function &F, PassContext &Context)
      : F(F), Context(Context), Graph(F), Uses(F, Graph),
        UsedElsewhere(F.Variables.size()) {}
  bool run();

private:
  bool onlyPassesOn(BlockId Label) const;
  bool skipLabel(BlockId From);
  Atom commonOperand(const BlockEnd &End, unsigned Index) const;
  bool removeIdempotentTest(BlockEnd &End);

  Function &F;
  PassContext &Context;
  FlowGraph Graph;
  UseAnalysis Uses;
  /// By variable: whether a block other than its own uses it.
  std::vector<bool> UsedElsewhere;
};

} // namespace

bool JumpShortener::onlyPassesOn(BlockId Label) const {
  const Block &B = F.Blocks[Label];
  if (!onlyJumps(B))
    return false;
  return B.End.isLeave() ||
         (B.End.Target != Label &&
          none_of(B.Params, [&](VarId Var) { return UsedElsewhere[Var]; }));
}

bool JumpShortener::skipLabel(BlockId From) {
  BlockEnd &End = F.Blocks[From].End;
  if (!End.isExit() || End.Target == From || !onlyPassesOn(End.Target))
    return false;
  Context.count(Graph.isLoopHeader(End.Target) ? "entries: loop headers skipped"
                                               : "entries: empty ones skipped");
  bypassLabel(F, From);
  return true;
}

/// The one value that the jumps of all arms pass in a place, if there is one.
Atom JumpShortener::commonOperand(const BlockEnd &End, unsigned Index) const {
  auto OperandOf = [&](const Arm &A) {
    return F.Blocks[A.Target].End.Test.Args[Index];
  };
  Atom First = OperandOf(End.Arms[0]);
  if (all_equal(map_range(End.Arms, OperandOf)))
    return First.isVariable() &&
                   Uses.blockOf(First.variable()) == End.Arms[0].Target
               ? Atom()
               : First;
  if (!End.isCase())
    return {};
  // `case b of [True. return True | False. return False]` returns b.
  Atom Tested = End.Test.Args[0];
  auto PassesTested = [&](const Arm &A) {
    Atom Operand = OperandOf(A);
    if (Operand == Tested || A.IsDefault || Operand.isVariable())
      return Operand == Tested;
    const Constant &Value = Context.M.constant(Operand);
    return Value.Type == Context.M.typeOf(F, Tested) && Value.Bits == A.Value &&
           Value.Fields.empty();
  };
  return all_of(End.Arms, PassesTested) ? Tested : Atom();
}

bool JumpShortener::removeIdempotentTest(BlockEnd &End) {
  if (End.Arms.size() < 2)
    return false;
  BlockEnd Jump = F.Blocks[End.Arms[0].Target].End;
  auto JumpsAlike = [&](const Arm &A) {
    const Block &B = F.Blocks[A.Target];
    return onlyJumps(B) && B.End.Kind == Jump.Kind &&
           B.End.Target == Jump.Target && B.End.Branch == Jump.Branch;
  };
  if (!all_of(End.Arms, JumpsAlike) || Context.effects(F, End.Test).hasEffect())
    return false;
  for (auto [Index, Operand] : enumerate(Jump.Test.Args)) {
    Operand = commonOperand(End, Index);
    if (!Operand.isValid())
      return false;
  }
  Context.count("entries: idempotent tests removed");
  Context.remark(Remark::Kind::Passed, "reduce", F, End.Test,
                 "removed: its arms do the same");
  End = std::move(Jump);
  return true;
}

bool JumpShortener::run() {
  for (BlockId Id : Graph.order())
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      for (Atom Operand : D.Args)
        if (Operand.isVariable() && Uses.blockOf(Operand.variable()) != Id)
          UsedElsewhere[Operand.variable()] = true;
    });
  // From the bottom up, so that one step reaches the end of a chain.
  bool Changed = false;
  for (BlockId Id : reverse(Graph.order())) {
    Changed |= removeIdempotentTest(F.Blocks[Id].End);
    Changed |= skipLabel(Id);
  }
  return Changed;
}

static bool collectSingleUseLabels(Function &F, PassContext &Context) {
  FlowGraph Graph(F);
  unsigned Collected = mergeBlocks(F, Graph);
  Context.count("entries: collected", Collected);
  return Collected != 0 || Graph.order().size() != F.Blocks.size();
}

bool floey::collectEntries(Function &F, PassContext &Context) {
  bool Changed = JumpShortener(F, Context).run();
  Changed |= collectSingleUseLabels(F, Context);
  if (Changed)
    compact(F);
  return Changed;
}
