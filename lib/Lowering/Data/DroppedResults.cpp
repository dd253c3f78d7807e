// A control operation hands over its branch's values even where the arm `_`
// binds nothing. Each such branch that holds cells gets an arm of its own here,
// so that there is a variable to release:
//
//   pop(s) of            pop(s) of
//   [ empty. A     =>    [ empty. A | top(x). exit b | _. exit b ]
//   | _. B ]             entry b { B }

#include "Passes.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/BitVector.h"

using namespace llvm;

namespace floey::data {

/// A new arm's block, which binds values of \p Types and passes none on.
static BlockId addDroppingArm(Function &F, BlockId Label,
                              ArrayRef<TypeId> Types) {
  BlockId Id = addForwarder(F, Label);
  for (TypeId Type : Types)
    F.Blocks[Id].Params.push_back(F.addVariable({.Type = Type}));
  return Id;
}

static void splitDefaultArm(const Context &C, Function &F, BlockId B) {
  SmallVector<Arm, 2> Arms = F.Blocks[B].End.Arms;
  ArrayRef<BranchSpec> Branches =
      C.M.Functions[F.Blocks[B].End.Test.callee()].Branches;
  BlockId Label = Arms.pop_back_val().Target;
  BitVector Uncovered(Branches.size(), true);
  for (const Arm &A : Arms)
    Uncovered.reset(A.Value);

  size_t NumBefore = Arms.size();
  for (unsigned Branch : Uncovered.set_bits())
    if (C.anyCounted(Branches[Branch].Types))
      Arms.push_back(
          {Branch, addDroppingArm(F, Label, Branches[Branch].Types)});
  if (Arms.size() == NumBefore)
    return;
  if (Arms.size() < Branches.size())
    Arms.push_back({0, addForwarder(F, Label), /*IsDefault=*/true});
  F.Blocks[B].End.Arms = std::move(Arms);
}

void bindDroppedResults(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  FlowGraph Flow(F);
  for (BlockId B : Flow.order()) {
    const BlockEnd &End = F.Blocks[B].End;
    if (End.isBranch() && End.Test.isCall() && End.Arms.back().IsDefault)
      splitDefaultArm(C, F, B);
  }
}

} // namespace floey::data
