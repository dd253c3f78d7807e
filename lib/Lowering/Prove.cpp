// Writes what the range analysis can prove into the IR:
//
//   loop l(i <- 0) {                 loop l(i@(0..10) <- 0) {
//     case i < 10 of           =>      case (i < 10)@nonneg of
//     [ True. a[i] <- 0.               [ True. a[i]@unchecked <- 0.
//       exit l(i + 1) ...                exit l((i + 1)@nowrap) ...
//
// It adds and removes nothing, so the analysis stays valid.

#include "Proofs.h"

#include "floey/Transforms/Passes.h"

using namespace floey;

bool floey::prove(PassContext &Context) {
  Module &M = Context.M;
  RangeAnalysis &Ranges = Context.ranges();
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Size == Width::Full)
      A.Stored = storageFor(A.Element, Ranges.ofElements(Id));
  for (auto [Id, F] : M.Functions.entries()) {
    RangeRegion *Whole = Ranges.of(Id);
    if (!Whole)
      continue;
    for (const auto &[B, Found] : findProofs(*Whole))
      applyProofs(F, F.Blocks[B], Found);
    for (auto [I, Var] : llvm::enumerate(F.params()))
      F.Variables[Var].Stored =
          storageFor(F.Variables[Var].Type, Ranges.ofParameter(Id, I));
    for (auto [Number, Branch] : llvm::enumerate(F.Branches))
      for (auto [I, Type] : llvm::enumerate(Branch.Types))
        Branch.Stored.push_back(
            storageFor(Type, Ranges.ofResult(Id, Number, I)));
  }
  return true;
}
