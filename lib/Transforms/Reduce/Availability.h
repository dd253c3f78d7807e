// Where the value of a statement has been computed before. The search goes
// backwards from the statement, through jumps and round loops, until every way
// has met an equal expression or a store of the element.

#ifndef FLOEY_TRANSFORMS_REDUCE_AVAILABILITY_H
#define FLOEY_TRANSFORMS_REDUCE_AVAILABILITY_H

#include "Reduce/Expressions.h"
#include "Utils/InPlaceUpdates.h"

namespace floey {

/// How a value gets from where it was computed to where it is wanted.
struct Sources {
  /// A value at hand, or the one that meets at a label; or neither, on the way
  /// into a loop whose first trips are to be peeled.
  struct Way {
    Atom Value;
    unsigned Meeting = NoId;
  };
  struct Meeting {
    BlockId Label;
    ExpressionId Wanted;
    unsigned Trips;
    /// One for each predecessor.
    llvm::SmallVector<Way, 2> WaysIn;
  };

  Way Last;
  std::vector<Meeting> Meetings;
  llvm::SmallVector<Atom, 2> Values;
  /// How many trips ago the oldest of Values was computed; and whether there is
  /// no bound on that, as some trips do not compute it.
  unsigned Trips = 0;
  bool SkipsTrips = false;
  /// Whether those trips spelled the expression otherwise, as `a[i + 1]` for
  /// `a[i]`.
  bool IsShifted = false;

  /// Adds a parameter like \p Model to each label on the way, and gives the
  /// value.
  Atom bring(Function &F, const FlowGraph &Graph, VarId Model) const;
};

/// A snapshot.
class Availability {
public:
  /// The most trips that a value is carried for.
  static constexpr unsigned MostTrips = 4;

  Availability(const Function &F, PassContext &Context, const FlowGraph &Graph);

  const UseAnalysis Uses;
  const InPlaceUpdates Updates;

  /// Whether \p D could give way to a value at hand.
  bool isReplaceable(const Decision &D) const {
    return D.Result != NoId && !D.isFree() && Forms[D.Result].Whole != NoId;
  }
  const Expression &expressionOf(const Decision &D) const {
    return Table[Forms[D.Result].Whole];
  }
  /// A quick test that rules out most statements.
  bool mayHaveSources(const Decision &D) const;

  /// For the statement \p D. With \p Peeled, the loop of \p D, the ways into
  /// that loop need not have the value.
  std::optional<Sources> find(const Decision &D, BlockId Peeled = NoId);
  /// For \p D as it would be at the end of \p From, which jumps to \p Join.
  /// Nothing between \p Join and \p D may store to what it reads.
  std::optional<Sources> findBeforeJump(const Decision &D, BlockId From,
                                        BlockId Join);

  /// Whether at least one path to the end of \p From has computed it.
  bool isPartlyKnown(const Decision &D, BlockId From, BlockId Join);

  using Statements = llvm::SmallVector<const Decision *, 8>;
  /// \p D, last, and the statements at or below \p Top that make its operands,
  /// in order. Empty if there are too many, or one has an effect.
  Statements treeOf(const Decision &D, BlockId Top) const;
  /// The work of \p Tree, as it would be spared in \p B.
  Sparing sparing(llvm::ArrayRef<const Decision *> Tree, BlockId B);
  /// Whether it pays to bring \p Found round the loop of \p D.
  bool isWorthCarrying(const Decision &D, const Sources &Found,
                       bool CopiesLoops = false);

private:
  /// An operand that was loaded may stand for the load, while no store comes
  /// between, or for itself. Each finds what the other cannot.
  struct Form {
    ExpressionId Whole = NoId, AboveLoads = NoId;
  };
  using Spelling = ExpressionId Form::*;
  struct Writer {
    unsigned Time;
    ArraySet Writes;
    /// The load of the element, if it is a store.
    ExpressionId Element = NoId;
  };
  struct Provider {
    unsigned Time = 0;
    Atom Value;
    bool IsStore = false;
  };
  class Search;

  unsigned endOf(BlockId B) const { return Starts[B] + F.Blocks[B].Run.size(); }
  bool isOverwritten(ExpressionId E, unsigned From, unsigned To);
  ExpressionId operand(Atom A, Spelling How, BlockId B, unsigned Time);
  ExpressionId spell(const Decision &D, Spelling How, BlockId B, unsigned Time,
                     const ArraySet &Reads);
  void addStore(const Decision &D, BlockId B, unsigned Time);
  void addStatement(const Decision &D, BlockId B, unsigned Time);
  void provide(ExpressionId E, BlockId B, Provider Given);
  /// How many trips ago the loop of \p D stored what it loads, if it walks
  /// along an array and that is a few; else 0.
  unsigned tripsSinceStore(const Decision &D);
  bool isBoundBefore(ExpressionId E, BlockId Join) const;
  ExpressionId beforeJump(ExpressionId E, Spelling How, BlockId From,
                          BlockId To);

  const Function &F;
  PassContext &Context;
  const FlowGraph &Graph;
  ExpressionTable Table;
  /// The nodes are numbered in the graph's order; those are their times.
  std::vector<unsigned> Starts, Times;
  /// By variable.
  std::vector<Form> Forms;
  std::vector<Writer> Writers;
  ArraySet Written;
  /// The last node in each block that gives an expression.
  llvm::DenseMap<std::pair<ExpressionId, BlockId>, Provider> Providers;
  llvm::DenseMap<ExpressionId, unsigned> NumProviders;
  llvm::DenseMap<std::pair<ExpressionId, BlockId>, Form> BeforeJumps;
  llvm::DenseMap<BlockId, bool> MayVectorize;
  int64_t Fuel = 0;
};

} // namespace floey

#endif
