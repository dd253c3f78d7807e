// The unknowns of one function's polynomials: a symbol for each number that it
// binds, and for each dimension of a sequence or of an enclosing function's
// array.

#ifndef FLOEY_ANALYSIS_RANGES_SYMBOLS_H
#define FLOEY_ANALYSIS_RANGES_SYMBOLS_H

#include "floey/Analysis/Ranges/Polynomial.h"
#include "floey/IR/CallGraph.h"
#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"

namespace floey {

/// What a symbol stands for: a number, or a dimension of a sequence or of a
/// declared array.
struct Quantity {
  VarId Variable = NoId;
  ArrayId Array = NoId;
  unsigned Dimension = 0;
};

/// A snapshot. It points into the function's runs.
class SymbolTable {
public:
  SymbolTable(const Module &M, FunctionId Id, const CallGraph &Calls);

  const Module &M;
  const FunctionId Self;
  const Function &F;
  const FlowGraph Flow;

  /// One more than the last symbol.
  unsigned size() const { return Quantities.size(); }
  /// 0 if \p Var is no number.
  Symbol of(VarId Var) const { return SymbolOf[Var]; }
  /// The symbol of the first dimension of a sequence, or 0.
  Symbol dimensionsOf(VarId Var) const { return Dimensions[Var]; }
  const Quantity &quantity(Symbol S) const { return Quantities[S]; }
  BlockId binder(Symbol S) const { return Binders[S]; }
  /// The first symbol that is not bound before \p B. Those before a header's
  /// are invariant in its loop.
  Symbol firstIn(BlockId B) const { return FirstSymbol[B]; }
  /// For each outer array, the symbol of its first dimension.
  const llvm::DenseMap<ArrayId, Symbol> &outerDimensions() const {
    return OuterDimensions;
  }

  /// The decision that binds \p A, or null.
  const Decision *definition(Atom A) const {
    return A.isVariable() ? Definitions[A.variable()] : nullptr;
  }
  /// The arm that leads to \p B, or null.
  const Arm *armOf(BlockId B) const { return Arms[B]; }
  bool isInteger(Atom A) const;
  bool isIntegerTest(const Decision &D) const;
  /// The value that \p A is a few additions, subtractions or cuts away from.
  Atom baseOf(Atom A) const;
  /// Whether \p A is a loop's parameter on which a test for leaving it turns.
  bool isCounter(Atom A) const {
    return A.isVariable() && Counters.contains(A.variable());
  }
  /// Whether \p Var is computed from a counter, and is its next value.
  bool stepsCounter(VarId Var) const { return Steps.contains(Var); }

  /// The decisions and ends in a stretch of the flow graph's order.
  unsigned numNodes(llvm::ArrayRef<BlockId> Stretch) const {
    const unsigned Start = Flow.position(Stretch.front());
    return NodesBefore[Start + Stretch.size()] - NodesBefore[Start];
  }

private:
  void findCounters();

  llvm::DenseSet<VarId> Counters, Steps;
  std::vector<Symbol> SymbolOf, Dimensions, FirstSymbol;
  std::vector<Quantity> Quantities;
  std::vector<BlockId> Binders;
  llvm::DenseMap<ArrayId, Symbol> OuterDimensions;
  std::vector<const Decision *> Definitions;
  std::vector<const Arm *> Arms;
  std::vector<unsigned> NodesBefore;
};

} // namespace floey

#endif
