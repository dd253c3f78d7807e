// Finds what is true of the numbers in one function.
//
// A walk goes down the dominator tree. Each integer gets an interval and a
// polynomial that it equals, if need be just its own symbol; arithmetic gets a
// larger one only where it provably does not wrap. Tests and passed checks add
// facts for the blocks below. A loop's header assumes intervals and invariants
// that its edges must bear out, and the walk repeats, with wider intervals and
// fewer invariants, until they do.

#ifndef FLOEY_LIB_LOWERING_RANGEANALYSIS_H
#define FLOEY_LIB_LOWERING_RANGEANALYSIS_H

#include "Facts.h"
#include "Summaries.h"

#include "floey/IR/CallGraph.h"
#include "floey/IR/FlowGraph.h"
#include "floey/Lowering/ScalarPlan.h"

#include "llvm/ADT/DenseSet.h"

namespace floey {

struct GuardedLoop;

/// What holds for a function, or for the guarded copy of a loop.
struct Findings {
  llvm::DenseMap<const Decision *, uint32_t> Hints;
  /// Of the parameters of labels.
  llvm::DenseMap<VarId, Interval> Ranges;
  std::vector<GuardedLoop> Versions;
};

struct GuardedLoop {
  LoopVersion Version;
  Findings Found;
};

/// How many indices \p D checks under \p Hints.
unsigned numChecks(const Module &M, const Decision &D, uint32_t Hints);

class RangeAnalysis {
public:
  RangeAnalysis(const Module &M, FunctionId Id, const CallGraph &Calls,
                Summaries &Program);

  /// Solves the loops, and adds to the program's summaries.
  void visit();
  /// Proves what it can, once the summaries have stopped growing.
  Findings conclude();
  const FlowGraph &flow() const { return Flow; }

private:
  /// A claim, `Claim >= 0` or `Claim == 0`, on a loop's parameters.
  struct Invariant {
    Polynomial Claim;
    Facts::Kind How = Facts::Tight;
    bool IsEquality = false;
    /// It is likely to hold even where it cannot be proved.
    bool IsLikely = false;
    bool operator==(const Invariant &) const = default;
  };
  struct LoopState {
    /// For each parameter, what the back edges pass.
    llvm::SmallVector<Estimate, 2> Passed;
    /// For each parameter, whether a back edge passes arithmetic.
    llvm::SmallVector<bool, 2> Steps;
    std::vector<Invariant> Invariants;
    /// The first of the Conditions that the current turn has passed.
    size_t FirstCondition = 0;
  };
  /// What the edges to a label, but for back edges, have brought so far.
  struct Arrivals {
    llvm::SmallVector<Interval, 2> Ranges;
    /// For each of the label's anchors, its parameter less the anchor.
    llvm::SmallVector<WideInterval, 0> Offsets;
    /// What every way in knows of earlier symbols.
    llvm::SmallVector<std::pair<Symbol, Interval>, 0> Refined;
  };
  /// A value that a parameter of a join is worth comparing with.
  struct Anchor {
    unsigned Param;
    Atom To;
  };
  /// A test passed on the way: `Claim >= 0`, or `Claim != 0`.
  struct Condition {
    Polynomial Claim;
    bool IsDisequality;
  };
  struct Value {
    Polynomial Form;
    /// Of what may have wrapped: what it is congruent to, modulo 2^Bits.
    Polynomial Unwrapped;
    unsigned Bits = 0;
  };

  enum class Phase : uint8_t {
    Propose,  ///< Thinks up invariants.
    Verify,   ///< Widens and drops what the edges do not bear out.
    Report,   ///< Adds to the summaries.
    Conclude, ///< Sets hints.
    Plan,     ///< Collects what guards must say.
    Version,  ///< Gives loops their second copies.
  };
  /// The walks over a function, or over one loop.
  struct Run {
    explicit Run(BlockId Top = StartBlock, Run *Outer = nullptr)
        : Top(Top), Outer(Outer) {}

    BlockId Top;
    /// The run that has come to the loop.
    Run *Outer;
    /// Takes it that nothing wraps. Only guards come of that, never hints.
    bool IsHopeful = false;
    Phase Now = Phase::Propose;
    bool Changed = false;
    llvm::DenseMap<BlockId, LoopState> Loops;
    llvm::DenseMap<BlockId, Arrivals> Arrived;
    /// The parameters of loops that step by more than 1.
    llvm::DenseSet<Symbol> Strided;
    Findings Found;
    /// Claims that would remove checks, and ones that would help with that.
    std::vector<Polynomial> Needs, Aids;
    /// Whether some check would go if they held.
    bool HasHope = false;
  };

  // RangeAnalysis.cpp: the walk.
  void numberSymbols();
  void solve();
  void walk(Phase Now);
  void visitBlock(BlockId Id);
  void enterFunction();
  void enterArm(BlockId Id, const BlockEnd &From);
  void assumeBool(Atom Tested, bool Holds);
  void assumeComparison(Primitive P, Atom Left, Atom Right, bool Holds);
  void assumeLess(Atom Left, Atom Right, bool OrEqual);
  void assumeDifferent(const Polynomial &NonZero);
  Facts::Kind kindOfLimit(const Polynomial &Claim) const;
  void assumeCondition(const Polynomial &Claim);
  void assumeWithin(Atom A, Interval Limit);
  void call(const Decision &D);
  void report(Summaries::Cell &To, Atom A);

  Symbol symbolOf(VarId Var) const { return SymbolOf[Var]; }
  bool isInteger(Atom A) const { return floey::isInteger(M.typeOf(F, A)); }
  Polynomial formOf(Atom A) const;
  Interval rangeOf(Atom A) const;
  Polynomial dimensionOf(ArrayId Id, unsigned I) const;
  /// \p Var is known only by its range.
  Polynomial bind(VarId Var, Interval Range);
  void bind(VarId Var, Interval Range, Polynomial Form);

  // RangeValues.cpp: decisions.
  bool isIntegerTest(const Decision &D) const;
  uint32_t evaluate(const Decision &D);
  uint32_t evaluateTest(const Decision &D) const;
  uint32_t checkIndices(const Decision &D);
  bool isOnSingles(Atom A) const;
  uint32_t evaluateReal(const Decision &D);
  uint32_t evaluateInteger(const Decision &D);
  bool bindUnlessWrapped(VarId Result, WideInterval Exact, Polynomial Form,
                         Interval Into, unsigned Bits);
  uint32_t evaluateArithmetic(const Decision &D);
  bool isOnElements(Atom A) const;
  uint32_t evaluateCut(const Decision &D, Interval Into);
  uint32_t evaluateDivision(const Decision &D);
  uint32_t evaluateOther(const Decision &D);
  void assumeQuotient(const Polynomial &Result, Atom Dividend, int64_t Divisor);

  // RangeLabels.cpp: joins and loops.
  Atom baseOf(Atom A) const;
  void anchorToTest(BlockId Join, llvm::ArrayRef<Atom> Args);
  void findAnchors();
  llvm::ArrayRef<Anchor> anchorsOf(BlockId Label) const;
  void exitTo(BlockId Label, llvm::ArrayRef<Atom> Args, bool IsBackEdge);
  void arrive(BlockId Label, llvm::ArrayRef<Atom> Args);
  WideInterval offsetOf(Atom A, Atom From) const;
  void enterLabel(BlockId Id);
  LoopState &stateOf(BlockId Header);
  void checkInvariants(BlockId Header, llvm::ArrayRef<Atom> Args);

  // RangeInvariants.cpp: the claims worth trying.
  class Proposer;
  void proposeInvariants(BlockId Header, llvm::ArrayRef<Atom> Args);
  /// The one edge by which \p Header is entered, or NoId.
  BlockId onlyEntry(BlockId Header) const;

  // Versioning.cpp
  void enterFromOuterRun();
  std::vector<Polynomial> planGuards(BlockId Header);

  void tryVersion(BlockId Header);
  std::vector<Guard> assumeGuards(std::vector<Polynomial> Needs, bool BoundAll);
  GuardedLoop analyzeGuarded(BlockId Header, llvm::ArrayRef<Polynomial> Needs,
                             bool BoundAll, Phase Last);
  unsigned countChecks(BlockId Header, const Findings &Found) const;
  bool isWorthRemoving(BlockId Id) const;

  const Module &M;
  FunctionId Self;
  const Function &F;
  const CallGraph &Calls;
  Summaries &Program;
  FlowGraph Flow;

  std::vector<Symbol> SymbolOf;
  /// What each symbol stands for, and the block that binds it.
  std::vector<Quantity> Quantities;
  std::vector<BlockId> Binders;
  /// For each block, the first symbol that is not bound before it.
  std::vector<Symbol> FirstSymbol;
  /// For each outer array, the symbol of its first dimension.
  llvm::DenseMap<ArrayId, Symbol> OuterDimensions;
  std::vector<const Decision *> Definitions;
  /// For each block that is an arm, the arm.
  std::vector<const Arm *> ArmOf;
  llvm::DenseMap<BlockId, llvm::SmallVector<Anchor, 2>> Anchors;
  /// How many nodes stand before each position of the flow graph's order.
  std::vector<unsigned> SizeBefore;
  /// The loops that print or read in their own blocks.
  llvm::DenseSet<BlockId> TalkingLoops;

  std::optional<Facts> Known;
  std::vector<Value> Values;
  std::vector<Condition> Conditions;
  Run Whole{StartBlock, nullptr};
  Run *Active = &Whole;
  BlockId Current = StartBlock;
  /// How many more nodes versioning may copy.
  unsigned CopyBudget = 0;
};

} // namespace floey

#endif
