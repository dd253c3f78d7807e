#include "floey/Analysis/ArraySet.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// Beyond this many arrays a set stops telling them apart.
static constexpr size_t MostTrackedArrays = 64;

void ArraySet::insert(ArrayId Id) {
  if (contains(Id))
    return;
  Members.insert(lower_bound(Members, Id), Id);
  if (Members.size() > MostTrackedArrays)
    insertAll();
}

void ArraySet::erase(ArrayId Id) { llvm::erase(Members, Id); }

void ArraySet::insertAll() {
  All = true;
  Members.clear();
}

void ArraySet::merge(const ArraySet &Other) {
  if (Other.All)
    insertAll();
  for (ArrayId Id : Other.Members)
    insert(Id);
}

bool ArraySet::contains(ArrayId Id) const {
  return All || binary_search(Members, Id);
}

bool ArraySet::intersects(const ArraySet &Other) const {
  if (All)
    return !Other.empty();
  return any_of(Members, [&](ArrayId Id) { return Other.contains(Id); });
}
