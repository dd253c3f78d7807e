// Chooses the elements that a loop may keep in variables: those whose place is
// invariant, and that nothing else in the loop touches, bar a rare call.

#ifndef FLOEY_LIB_LOWERING_LOOPACCESSES_H
#define FLOEY_LIB_LOWERING_LOOPACCESSES_H

#include "floey/IR/Edit.h"
#include "floey/Transforms/PassContext.h"

namespace floey {

/// Whether an index of \p Access may still be out of range.
bool isChecked(const Decision &Access);

/// An element that a loop stores to.
struct Element {
  Decision Store;
  ArraySet Storage;

  /// The array and indices, as they are computed before the loop.
  AtomList Place;
  /// Whether they are in range; invalid if they are known to be.
  Atom Fits;
  /// These two are bound anew all through the loop. IsDirty says whether it has
  /// stored, where no store may be made up.
  VarId Value = NoId, IsDirty = NoId;
};

/// What the loops of one function do to their elements.
class LoopAccesses {
public:
  LoopAccesses(PassContext &Context, const Function &F, const FlowGraph &Flow);

  bool isOutside(Atom A, BlockId Header) const {
    return !A.isVariable() || !Flow.loopContains(Header, Homes[A.variable()]);
  }
  const Decision &definition(Atom A) const {
    return Definitions.at(A.variable());
  }
  bool accesses(const Decision &D, const Element &E, BlockId Header) const {
    return (D.isLoad() || D.isStore()) &&
           areSame(D.element(), E.Store.element(), Header, MostSteps);
  }
  /// Whether \p D, which is no access of \p E itself, may read or write it.
  bool disturbs(const Decision &D, const Element &E) const;
  llvm::SmallVector<Element, 2> choose(BlockId Header);

private:
  /// Each step to an index takes a level of recursion.
  static constexpr unsigned MostSteps = 6;

  bool isInvariant(Atom A, BlockId Header, unsigned Steps) const;
  bool areSame(llvm::ArrayRef<Atom> A, llvm::ArrayRef<Atom> B, BlockId Header,
               unsigned Steps) const;
  bool areApart(const Decision &A, const Decision &B) const;
  bool isWorthKeeping(const Element &E, BlockId Header) const;

  PassContext &Context;
  const Module &M;
  const Function &F;
  const FlowGraph &Flow;
  std::vector<BlockId> Homes;
  /// Copies, as the runs change. Only of what could be computed early.
  llvm::DenseMap<VarId, Decision> Definitions;
  /// Of the loop at hand.
  ArraySet Written;
};

} // namespace floey

#endif
