// The one reason besides effects to leave a decision alone. The back end
// updates a cell in place only for its last holder (docs/memory.md), so no pass
// may give it another, nor part the steps of an update:
//
//   t <- a[i].                     the load takes the value out of the array
//   case t of [Cons(h, r).         the match lends its cell
//     u <- Cons(h + 1, r).         the constructor is built in it
//     a[i] <- u. ... ]             the store is what lets the load take

#ifndef FLOEY_TRANSFORMS_UTILS_INPLACEUPDATES_H
#define FLOEY_TRANSFORMS_UTILS_INPLACEUPDATES_H

#include "floey/Transforms/PassContext.h"

#include "llvm/ADT/DenseSet.h"

namespace floey {

/// Whether \p D looks into cells, and so keeps them alive until it runs.
bool readsCells(const PassContext &Context, const Function &F,
                const Decision &D);
/// Whether \p D could build something in a cell that dies. What reads cells
/// stays ahead of that.
bool mayReuseCells(const PassContext &Context, const Function &F,
                   const Decision &D);

/// A snapshot. It knows statements by their results, so it holds while they
/// move; of a new block or variable it knows nothing.
class InPlaceUpdates {
public:
  /// Builds a flow graph, if it needs one and is given none.
  InPlaceUpdates(const PassContext &Context, const Function &F,
                 const FlowGraph *Graph = nullptr);

  /// Whether \p D is a step of an update: then it must not be hoisted, nor give
  /// way to a value that is at hand.
  bool isStep(const Decision &D) const;
  /// With a load that takes its element counted as a write, which it becomes.
  Effects effects(const Decision &D) const;
  /// Whether \p B takes an element that another block overwrites. No back edge
  /// may come between the two.
  bool leavesElementTaken(BlockId B) const { return Taking.contains(B); }
  /// Whether the `case` that ends \p B must stay even if its outcome is known:
  /// it lends the cell of a value that has been passed to a call.
  bool mustMatchAgain(BlockId B) const { return Rematching.contains(B); }
  /// Whether the `case` that ends \p B lends the cell of a record that a loop
  /// carries, and the loop would still have to build one if it carried the
  /// fields instead.
  bool lendsLoopVariable(BlockId B) const { return Carrying.contains(B); }
  /// The highest arm, at or above \p B, that lends its cell to a constructor
  /// that \p B dominates; or NoId.
  BlockId lenderFor(BlockId B) const {
    return B < Lenders.size() ? Lenders[B] : NoId;
  }

private:
  bool holdsCells(Atom A) const {
    return Context.Types.mayHoldCells(Context.M.typeOf(F, A));
  }
  void analyze(const FlowGraph &Graph);
  void findIfTaken(const FlowGraph &Graph, BlockId Home, size_t Index);
  void pairConstructors(const FlowGraph &Graph);
  void findRematches(const FlowGraph &Graph);
  void findCarriedCells(const FlowGraph &Graph);

  const PassContext &Context;
  const Function &F;
  /// The results of the loads that take, and of the constructors that borrow.
  llvm::DenseSet<VarId> Steps;
  /// The blocks whose `case` lends a cell are Lending.
  llvm::DenseSet<BlockId> Taking, Lending, Rematching, Carrying;
  std::vector<BlockId> Lenders;
};

} // namespace floey

#endif
