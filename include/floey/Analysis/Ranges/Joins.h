// What a label may assume of all the edges that lead forward to it.

#ifndef FLOEY_ANALYSIS_RANGES_JOINS_H
#define FLOEY_ANALYSIS_RANGES_JOINS_H

#include "floey/Analysis/Ranges/State.h"
#include "floey/Analysis/Ranges/Summaries.h"

namespace floey {

/// The values that the parameters of joins are worth comparing with. A relation
/// to any other is lost at the join.
class Anchors {
public:
  struct Anchor {
    unsigned Param;
    Atom To;
    bool operator==(const Anchor &) const = default;
  };

  explicit Anchors(const SymbolTable &Symbols);
  llvm::ArrayRef<Anchor> of(BlockId Label) const;

private:
  void anchorToTests(const SymbolTable &Symbols, BlockId From);

  llvm::DenseMap<BlockId, llvm::SmallVector<Anchor, 2>> ByLabel;
};

/// What the edges that a walk has passed have brought to each label.
class Arrivals {
public:
  Arrivals(RangeState &State, const Anchors &Compared)
      : State(State), Compared(Compared) {}

  const Anchors &anchors() const { return Compared; }
  void clear() { ByLabel.clear(); }
  /// Takes in the exit that ends \p From.
  void add(BlockId From);
  void takeOver(const Arrivals &Other, BlockId Label) {
    ByLabel[Label] = Other.ByLabel.at(Label);
  }
  /// Binds the parameters. \p Returning has what a loop's back edges pass.
  void enter(BlockId Label, llvm::ArrayRef<Estimate> Returning);

private:
  struct Brought {
    llvm::SmallVector<Interval, 2> Ranges;
    /// For each of the label's anchors, its parameter less the anchor.
    llvm::SmallVector<WideInterval, 0> Offsets;
    /// For each parameter, the one or two polynomials that it gets; or an
    /// invalid one.
    llvm::SmallVector<llvm::SmallVector<Polynomial, 0>, 0> Choices;
    /// What every way in knows of earlier symbols.
    llvm::SmallVector<std::pair<Symbol, Interval>, 0> Refined;
  };

  WideInterval offsetOf(Atom A, Atom From) const;
  void addChoices(Brought &All, BlockId Label, llvm::ArrayRef<Atom> Args) const;
  void assumeBetween(VarId Param, llvm::ArrayRef<Polynomial> Choices);

  RangeState &State;
  const Anchors &Compared;
  llvm::DenseMap<BlockId, Brought> ByLabel;
};

} // namespace floey

#endif
