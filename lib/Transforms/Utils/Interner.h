// Small numbers for sequences of words, so that comparing two operations, or
// two whole trees, is comparing integers.

#ifndef FLOEY_TRANSFORMS_UTILS_INTERNER_H
#define FLOEY_TRANSFORMS_UTILS_INTERNER_H

#include "floey/IR/Function.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/Allocator.h"

namespace floey {

using Words = llvm::SmallVector<uint32_t, 8>;

inline void appendWide(Words &Key, int64_t Value) {
  Key.push_back(static_cast<uint32_t>(Value));
  Key.push_back(static_cast<uint32_t>(Value >> 32));
}

/// Numbers count up from 0, in order of first sight.
class Interner {
public:
  unsigned idOf(llvm::ArrayRef<uint32_t> Key) {
    auto [It, IsNew] = Ids.try_emplace(Key, Ids.size());
    // The copy is equal, so the table stays in order.
    if (IsNew)
      It->first = Key.copy(Arena);
    return It->second;
  }
  /// NoId for a key not seen.
  unsigned find(llvm::ArrayRef<uint32_t> Key) const {
    auto It = Ids.find(Key);
    return It == Ids.end() ? NoId : It->second;
  }
  unsigned size() const { return Ids.size(); }

private:
  llvm::BumpPtrAllocator Arena;
  llvm::DenseMap<llvm::ArrayRef<uint32_t>, unsigned> Ids;
};

/// Equal for decisions that compute the same, such as `a > b` and `b < a`.
/// \p Type tells apart the constructors of different types.
Words keyOf(Operation Op, llvm::ArrayRef<Atom> Args, TypeId Type = NoId);
Words keyOf(const Function &F, const Decision &D);

} // namespace floey

#endif
