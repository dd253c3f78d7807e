// Sets of declared arrays, and of the places in a program that make arrays.

#ifndef FLOEY_ANALYSIS_ARRAYSET_H
#define FLOEY_ANALYSIS_ARRAYSET_H

#include "floey/IR/Ids.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"

namespace floey {

/// Stands for all of checked memory, as if that were one top-level array.
inline constexpr ArrayId CheckedStorage{UINT32_MAX - 1};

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

} // namespace floey

#endif
