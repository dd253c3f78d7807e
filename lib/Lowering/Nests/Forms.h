// The integers of a nest as polynomials in its counters and invariants.

#ifndef FLOEY_LIB_LOWERING_NESTS_FORMS_H
#define FLOEY_LIB_LOWERING_NESTS_FORMS_H

#include "Nest.h"

#include "floey/Analysis/Uses.h"
#include "floey/IR/Edit.h"

namespace floey::nests {

/// An array from outside the nest, and the indices that lead to a part of it.
struct ArrayPath {
  Atom Array;
  AtomList Indices;
};

/// Only arithmetic that is claimed not to wrap has a form, so each is exact.
class Forms {
public:
  Forms(Nest &N, const FlowGraph &Flow, const UseAnalysis &Uses)
      : N(N), M(N.M), F(N.F), Flow(Flow), Uses(Uses) {}

  /// Invalid if it has none.
  Polynomial of(Atom A, unsigned Depth = 0);
  /// \p A as one symbol, if it is invariant.
  Polynomial asSymbol(Atom A);
  /// The one form of what the ways into a label, or those round a loop, pass
  /// to its parameter \p Index.
  Polynomial passedTo(BlockId Label, size_t Index, bool ByBackEdges,
                      unsigned Depth = 0);

  /// Gives a loop's parameter a form, or with an invalid one takes it away.
  void bind(VarId Param, const Polynomial &Form);

  /// Looks through rows and references. The array is invalid if it changes in
  /// the nest.
  ArrayPath pathTo(Atom Array) const;
  /// How few bits would hold \p A.
  Storage storageOf(Atom A, unsigned Depth = 0) const;
  bool isInside(Atom A) const {
    return A.isVariable() && Uses.blockOf(A.variable()) != NoId &&
           Flow.loopContains(N.Header, Uses.blockOf(A.variable()));
  }

private:
  Polynomial compute(Atom A, unsigned Depth);
  Atom hoist(Atom A, unsigned Depth);
  bool canRunEarly(const Decision &D) const;
  bool isOuterCounter(Atom A) const;

  Nest &N;
  Module &M;
  Function &F;
  const FlowGraph &Flow;
  const UseAnalysis &Uses;
  llvm::DenseMap<VarId, Polynomial> Bound, Known;
  /// What has each invariant's value before the nest, and how it is computed.
  llvm::DenseMap<VarId, Atom> Hoisted;
  std::vector<Decision> Computed;
};

/// Whether \p D only computes a number or a Bool from others, and cannot fail.
bool isArithmetic(const Module &M, const Function &F, const Decision &D);
inline bool isScalar(TypeId Type) {
  return Type == IntType || Type == RealType || Type == CharType ||
         Type == BoolType;
}

} // namespace floey::nests

#endif
