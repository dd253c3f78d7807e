// Which storage an array operand may stand for. Every question of whether two
// accesses may touch one element comes here.

#ifndef FLOEY_ANALYSIS_ALIASES_H
#define FLOEY_ANALYSIS_ALIASES_H

#include "floey/Analysis/ArraySet.h"
#include "floey/IR/CallGraph.h"
#include "floey/IR/TypeFacts.h"

#include "llvm/ADT/DenseSet.h"

namespace floey {

class PointsTo;

class AliasAnalysis {
public:
  /// Notes in each array variable what it may refer to, where copies of the
  /// variable keep it. A lowered module keeps the notes that it has.
  AliasAnalysis(Module &M, const CallGraph &Calls);

  /// The storage that \p Array, a value or a name, may stand for. None for a
  /// string, which never changes.
  static ArraySet storageOf(const Module &M, const Function &F, Atom Array);
  ArraySet storageOf(const Function &F, Atom Array) const {
    return storageOf(M, F, Array);
  }
  /// That, and all else that printing \p Value would read.
  ArraySet reachedFrom(const Function &F, Atom Value) const;
  /// Whether the storage of \p Site that a call of \p F touches is made in that
  /// call and gone after it.
  bool isPrivate(FunctionId F, ArrayId Site) const;
  /// The storage that is still there when an export has been left: what the
  /// top-level arrays reach, and what C has lent.
  ArraySet lasting() const;
  const TypeFacts &types() const { return Types; }

  /// Whether two accesses surely touch one element, given that no operand was
  /// bound anew in between.
  static bool mustAlias(const Decision &A, const Decision &B) {
    return A.element() == B.element();
  }

private:
  using SiteSet = llvm::DenseSet<ArrayId>;
  void findShared(const PointsTo &Flow, const CallGraph &Calls);

  const Module &M;
  const TypeFacts Types;
  /// What every function can reach, and what each can besides: through its
  /// parameters, results and outer arrays. Nothing stands for anything.
  std::optional<SiteSet> Global;
  std::vector<std::optional<SiteSet>> Shared;
};

} // namespace floey

#endif
