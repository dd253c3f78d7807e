// Chooses the tests that, made once before a loop, would remove checks in it.

#ifndef FLOEY_LIB_LOWERING_GUARDS_H
#define FLOEY_LIB_LOWERING_GUARDS_H

#include "floey/Analysis/Ranges.h"

namespace floey {

/// Holds if a sum of products, computed with wrapping, lies in Range.
struct Guard {
  struct Term {
    int64_t Coefficient = 1;
    llvm::SmallVector<Quantity, 2> Factors;
  };
  llvm::SmallVector<Term, 2> Terms;
  Interval Range;
};

/// Whether the check of an index, in a block's decision, is worth a guard.
using CheckFilter =
    llvm::function_ref<bool(BlockId, unsigned Decision, unsigned Index)>;

/// Claims on what is invariant in the loop \p Header, to which a walk of
/// \p Outer has come. They are a guess: only a walk that assumes them shows
/// what they prove.
std::vector<Polynomial> guessPreconditions(const RangeRegion &Outer,
                                           BlockId Header,
                                           CheckFilter IsWanted);

/// Assumes those of \p Preconditions that are new and can hold, and gives their
/// tests. With \p BoundAll, a symbol that needs one bound gets the other too.
/// If it gives none, what it assumed must be forgotten.
std::vector<Guard> assumeGuards(RangeState &State,
                                std::vector<Polynomial> Preconditions,
                                bool BoundAll);

/// By sequence, the decisions that read its dimensions for guards. They belong
/// right after its binding: by the time of a guard, it may have been released.
using DimensionReads = llvm::DenseMap<VarId, std::vector<Decision>>;

/// Puts into \p B the Reads of the sequences that it binds.
void insertReads(Block &B, const DimensionReads &Reads);

/// Appends to \p Run what computes \p P, with wrapping.
Atom emitPolynomial(Module &M, Function &F, const SymbolTable &Symbols,
                    const Polynomial &P, std::vector<Decision> &Run,
                    DimensionReads &Reads, SourceLoc Loc);

/// Appends to \p Run what computes whether all of \p Guards hold.
Atom emitGuards(Module &M, Function &F, llvm::ArrayRef<Guard> Guards,
                std::vector<Decision> &Run, DimensionReads &Reads,
                SourceLoc Loc);

} // namespace floey

#endif
