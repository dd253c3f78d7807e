// What is to be done to one loop: which stretches of its range get a copy of
// their own, and which loads leave it.

#ifndef FLOEY_LIB_LOWERING_SPLITTING_PLAN_H
#define FLOEY_LIB_LOWERING_SPLITTING_PLAN_H

#include "../Guards.h"
#include "Counters.h"

#include "floey/IR/Edit.h"
#include "floey/Transforms/PassContext.h"

namespace floey::splitting {

/// Holds on a trip if either polynomial is not 0.
struct Disequality {
  /// It falls from trip to trip, or is the constant 0.
  Polynomial Moving;
  /// It is the same on every trip.
  Polynomial Fixed;
  /// If valid, the distance between these two arrays is added to Moving.
  Atom From, To;

  bool operator==(const Disequality &) const = default;
};

/// The trips on which some tests have known outcomes.
struct Piece {
  /// These are not negative on any of the trips. Each has a slope.
  std::vector<Polynomial> Conditions;
  std::vector<Disequality> Disequalities;
  /// The loop's counter in its exit test, or 0 if no piece can be made.
  Symbol Counter = 0;

  /// By its result, what a decision comes to.
  llvm::DenseMap<VarId, Decision> Simplified;
  /// By its block, the arm that a `case` takes.
  BlockMap Taken;
  /// The blocks of Taken whose test ends a trip. It is known to let the loop go
  /// on only as long as the next trip is of the piece too.
  llvm::SmallVector<BlockId, 1> BottomTests;
  /// How many tests the piece spares that would run on every trip.
  unsigned NumTests = 0;
};

/// An element that is the same on every trip.
struct InvariantLoad {
  Atom Array;
  llvm::SmallVector<Polynomial, 2> Indices;
  /// Of the loads that give it.
  llvm::SmallVector<VarId, 1> Results;
  /// No store changes it on the trips on which all these hold.
  std::vector<Disequality> Unchanged;
};

struct Plan {
  BlockId Header;
  Counters Steps;
  /// What every piece assumes.
  std::vector<Guard> Guards;
  std::vector<Piece> Pieces;
  /// They go before each piece, or before the loop if it has none.
  std::vector<InvariantLoad> Loads;
};

/// Lists the loops that may gain, and says whether it changed one to that end.
bool prepareCandidates(const Module &M, Function &F,
                       llvm::SmallVectorImpl<BlockId> &Headers);

/// The pieces of the loop that \p Region stands for: none if its exits do not
/// allow any, and else at least one, though it may spare no test.
std::vector<Piece> findPieces(RangeRegion &Region, const Counters &Steps,
                              Module &M, unsigned MaxPieces);

/// The loads that only stores to other elements keep in the loop. Of the
/// polynomials \p NonZero, that is known before it.
std::vector<InvariantLoad>
findInvariantLoads(RangeRegion &Region, const Counters &Steps,
                   llvm::ArrayRef<Polynomial> NonZero);

/// Carries out \p Plans, which speak of \p Symbols. Gives for the header of
/// each piece the arm that is taken when the piece cannot run.
BlockMap applyPlans(Module &M, Function &F, const SymbolTable &Symbols,
                    llvm::ArrayRef<Plan> Plans);

/// Makes conditional stores in \p Pieces unconditional, where that changes
/// nothing.
void speculateStores(const Module &M, Function &F, const BlockMap &Pieces);

/// Removes the checks in \p Pieces, from applyPlans(), that a proof or a guard
/// can.
void provePieces(Module &M, Function &F, RangeRegion &Whole,
                 const BlockMap &Pieces);

} // namespace floey::splitting

#endif
