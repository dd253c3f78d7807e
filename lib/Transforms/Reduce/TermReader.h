// Cuts a function's decision trees into pieces of bounded size, and reads a
// piece as a term.

#ifndef FLOEY_TRANSFORMS_REDUCE_TERMREADER_H
#define FLOEY_TRANSFORMS_REDUCE_TERMREADER_H

#include "Reduce/Terms.h"
#include "Utils/InPlaceUpdates.h"
#include "floey/Transforms/PassContext.h"

#include "floey/Analysis/Uses.h"

namespace floey {

/// A piece starts at the start block, at a label, or at an arm that did not fit
/// into the piece above.
class Pieces {
public:
  Pieces(const PassContext &Context, const Function &F, const FlowGraph &Graph);

  /// The block that starts the piece of \p B.
  BlockId of(BlockId B) const { return Roots[B]; }
  unsigned size(BlockId Root) const { return Sizes[Root]; }
  /// Whether a block of another piece uses \p Var.
  bool escapes(VarId Var) const { return Escapes[Var]; }

  const UseAnalysis Uses;
  const InPlaceUpdates Updates;

private:
  void grow(const Function &F, BlockId Root);

  std::vector<BlockId> Roots;
  std::vector<unsigned> Sizes;
  std::vector<bool> Escapes;
};

class TermReader {
public:
  using Scope = llvm::ArrayRef<std::pair<VarId, ValueId>>;
  /// Is handed each test, after those below it, with the variables in scope
  /// there; gives the term that is to stand for it.
  using TestVisitor = llvm::function_ref<TermId(BlockId, TermId, Scope)>;

  TermReader(const PassContext &Context, const Function &F,
             const FlowGraph &Graph, const Pieces &Cut, TermTable &Table)
      : Context(Context), F(F), Graph(Graph), Cut(Cut), Table(Table) {}

  /// Reads from the test that ends \p Root.
  void read(BlockId Root, TestVisitor Visit);
  /// The piece that \p Leaf exits to, in the leaf's place.
  TermId unfold(const Value &Leaf);

private:
  /// What a path has passed.
  struct Trail {
    /// The state after the last ordered decision, and after the last that
    /// could have ended the program.
    ValueId Ordered = NoId, Stopping = NoId;
    /// Loads not yet made sure of.
    llvm::SmallVector<ValueId, 4> Loads;
  };

  ValueId valueOf(Atom A);
  void bind(VarId Var, ValueId Id);
  Value describe(ValueKind Kind, const Decision &D, const Trail &So);
  ValueId internOrdered(Value V, Trail &So);
  void passArm(ValueId Head, int64_t ArmValue, Trail &So);
  TermId readLeaf(const BlockEnd &End, const Trail &So);
  TermId readTest(BlockId B, Trail So, TestVisitor Visit);
  TermId readBlock(BlockId B, Trail So, TestVisitor Visit);
  void findLoads(ValueId Id, Trail &So) const;

  const PassContext &Context;
  const Function &F;
  const FlowGraph &Graph;
  const Pieces &Cut;
  TermTable &Table;
  llvm::DenseMap<VarId, ValueId> Values;
  llvm::SmallVector<std::pair<VarId, ValueId>, 16> Path;
};

} // namespace floey

#endif
