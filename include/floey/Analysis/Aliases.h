// Which storage an array operand may stand for. Every question of whether two
// accesses may touch one element comes here.

#ifndef FLOEY_ANALYSIS_ALIASES_H
#define FLOEY_ANALYSIS_ALIASES_H

#include "floey/IR/Module.h"

namespace floey {

/// A set of arrays. One that grows large becomes "all", to keep costs linear.
class ArraySet {
public:
  void insert(ArrayId Id);
  void erase(ArrayId Id);
  void insertAll();
  void merge(const ArraySet &Other);

  bool empty() const { return !All && Members.empty(); }
  bool isAll() const { return All; }
  bool contains(ArrayId Id) const;
  bool intersects(const ArraySet &Other) const;
  /// Sorted; empty when isAll().
  llvm::ArrayRef<ArrayId> members() const { return Members; }
  bool operator==(const ArraySet &) const = default;

private:
  llvm::SmallVector<ArrayId, 2> Members;
  bool All = false;
};

class AliasAnalysis {
public:
  explicit AliasAnalysis(const Module &M) : M(M) {}

  /// The arrays whose elements the load or store \p Access may touch.
  ArraySet storageOf(const Decision &Access) const;
  /// Whether two accesses surely touch one element, given that no operand was
  /// bound anew in between.
  static bool mustAlias(const Decision &A, const Decision &B) {
    return A.element() == B.element();
  }

private:
  const Module &M;
};

} // namespace floey

#endif
