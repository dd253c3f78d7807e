// What each statement computes, as a whole expression. Equal expressions get
// one number (value numbering), and an expression can be put in terms of the
// values that a jump passes (phi translation). With `exit l(i + 1)`, the
// `f(a[i])` of one trip is thus the `f(a[i + 1])` of the trip before.

#ifndef FLOEY_TRANSFORMS_REDUCE_EXPRESSIONS_H
#define FLOEY_TRANSFORMS_REDUCE_EXPRESSIONS_H

#include "Utils/Interner.h"
#include "floey/Transforms/PassContext.h"

#include "floey/Analysis/Uses.h"

#include <deque>

namespace floey {

struct Expression;
using ExpressionId = TypedId<Expression>;

struct Expression {
  /// The variable or constant that it is; else it is Op on Operands.
  Atom Leaf;
  Operation Op;
  TypeId Type = IntType;
  llvm::SmallVector<ExpressionId, 2> Operands;
  /// What Op itself reads, and all the parts, this one too, that read.
  ArraySet Reads;
  llvm::SmallVector<ExpressionId, 2> Readers;
  /// Where the last of its variables is bound.
  BlockId Home = StartBlock;
  bool IsBoundInRun = false;
  /// Only sums, products and cuts of Ints, as in an index.
  bool IsPolynomial = true;
  unsigned Depth = 0;
};

/// A snapshot. Int sums are in a normal form, with any constant added last.
class ExpressionTable {
public:
  ExpressionTable(Module &M, const Function &F, const FlowGraph &Graph,
                  const UseAnalysis &Uses)
      : M(M), F(F), Graph(Graph), Uses(Uses) {}

  /// Stays valid as more are made.
  const Expression &operator[](ExpressionId Id) const { return All[Id]; }
  ExpressionId leaf(Atom A);
  ExpressionId apply(Operation Op, llvm::ArrayRef<ExpressionId> Operands,
                     TypeId Type, const ArraySet &Reads = {});

  /// Whether two loads surely read different elements of one array.
  bool areApart(ExpressionId Load, ExpressionId Other);
  /// Whether \p A is known to lie in \p Range from the cuts that make it.
  bool liesIn(Atom A, Interval Range) const;

private:
  /// Base + Offset. A constant has no Base.
  struct Sum {
    ExpressionId Base = NoId;
    uint64_t Offset = 0;
  };

  ExpressionId intern(Operation Op, llvm::ArrayRef<ExpressionId> Operands,
                      TypeId Type = IntType, const ArraySet &Reads = {});
  Sum asSum(ExpressionId Id) const;
  ExpressionId fromSum(Sum S);
  ExpressionId arithmetic(Operation Op, ExpressionId X, ExpressionId Y);
  std::optional<Interval> cutRange(Operation Op,
                                   llvm::ArrayRef<ExpressionId> Operands) const;
  ExpressionId withoutCuts(ExpressionId Id, uint64_t Mask, unsigned Depth);
  ExpressionId cut(Operation Op, llvm::ArrayRef<ExpressionId> Operands,
                   Interval Into);

  Module &M;
  const Function &F;
  const FlowGraph &Graph;
  const UseAnalysis &Uses;
  Interner Keys;
  std::deque<Expression> All;
};

} // namespace floey

#endif
