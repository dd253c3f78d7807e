// Finds one piece of a loop's range, by a walk that picks an outcome for the
// tests on counters as it meets them, and assumes it from there on.

#ifndef FLOEY_LIB_LOWERING_SPLITTING_PIECEFINDER_H
#define FLOEY_LIB_LOWERING_SPLITTING_PIECEFINDER_H

#include "Outcomes.h"

namespace floey::splitting {

using Conditions = std::optional<std::vector<Polynomial>>;

/// What a walk is to do at the seams, and what it met.
struct Seams {
  /// Whether to go above each. The walk adds to it, up to Most.
  llvm::SmallVector<bool> Above;
  unsigned Most = 0;
  /// If not empty, every seam is taken to lie near an end of the range. These
  /// are the symbols of those ends.
  llvm::SmallVector<Symbol> Ends;
  bool MetLower = false, MetUpper = false;
};

class PieceFinder : public RangeObserver {
public:
  PieceFinder(RangeRegion &Region, const Counters &Steps, Module &M,
              Seams &Chosen);

  void enterBlock(BlockId Id) override;
  void afterDecision(const Decision &D) override;
  void atEnd(const BlockEnd &End) override;
  void atExit(BlockId Label, llvm::ArrayRef<Atom> Args,
              bool IsBackEdge) override;

  Piece Found;
  bool IsPossible = true;
  /// The conditions that keep the loop going.
  std::vector<Polynomial> Limits;

private:
  bool isLoopParameter(Symbol S) const {
    const VarId Var = Symbols.quantity(S).Variable;
    return Var != NoId && Flow.isLoopHeader(Symbols.binder(S)) &&
           !Symbols.definition(Atom::ofVariable(Var)) &&
           Flow.loopContains(Symbols.binder(S), Current);
  }
  bool hasCounter(const Polynomial &P) const {
    return mentions(P, [&](Symbol S) { return isLoopParameter(S); });
  }
  bool leaves(const Arm &A) const {
    return !Flow.loopContains(Flow.loopOf(Current), A.Target);
  }
  bool isNearlyAlways(const Conditions &All) const {
    return All && llvm::all_of(*All, [&](const Polynomial &P) {
             return State.Known.prove(P + FewTrips);
           });
  }
  bool isCandidate(const Fork &Test) const;
  bool isAboveInMiddle(const Fork &Test);
  std::optional<bool> chooseSide(const Decision &D, const Fork &Test,
                                 const Conditions &Below,
                                 const Conditions &Above);
  bool decideUnequal(const Polynomial &Gap);
  const Outcome *decide(const Decision &D, const Fork &Test);
  void require(llvm::ArrayRef<Polynomial> All);
  bool endsTrip(BlockId Arm) const;
  bool decideExit(const BlockEnd &End, BlockId Stay);
  std::optional<bool> valueOf(Atom Tested) const;
  BlockId decideCase(const BlockEnd &End);

  RangeState &State;
  const SymbolTable &Symbols;
  const Function &F;
  const FlowGraph &Flow;
  const Counters &Steps;
  Module &M;
  Seams &Chosen;
  const BlockId Header;
  /// Beside a long inner loop, the tests of this one cost nothing.
  bool HoldsLongLoop;
  BlockId Current = NoId;
  unsigned NumSeams = 0;
  /// The blocks that the piece reaches, and what all ways in pass to a label.
  llvm::DenseMap<BlockId, llvm::SmallVector<Polynomial, 2>> Reached;
};

} // namespace floey::splitting

#endif
