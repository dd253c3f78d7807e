// Plain words, and the storage of arrays and strings.

#ifndef FLOEY_LIB_INTERPRETER_MEMORY_H
#define FLOEY_LIB_INTERPRETER_MEMORY_H

#include "floey/IR/Lowered.h"

#include "llvm/ADT/ArrayRef.h"

#include <cstdlib>
#include <memory>

namespace floey::interpreter {

/// An Int, a Real's bits, a code point, the number of a constructor without
/// fields, or the complement of a cell's place in the heap.
using Value = int64_t;

/// Memory that can be refused without ending the process, and that costs
/// nothing until it is touched.
class Words {
public:
  /// Replaces the contents by zeros.
  [[nodiscard]] bool allocate(size_t Count);
  /// Keeps the contents.
  [[nodiscard]] bool resize(size_t Count);

  Value *data() const { return Data.get(); }
  size_t size() const { return Size; }

private:
  struct Free {
    void operator()(Value *Memory) const { std::free(Memory); }
  };
  std::unique_ptr<Value, Free> Data;
  size_t Size = 0;
};

/// A string that ends at Used can be continued in place, since no other string
/// looks that far.
struct Extent {
  Words Memory;
  size_t Used = 0;

  char *begin() const { return reinterpret_cast<char *>(Memory.data()); }
  size_t room() const { return Memory.size() * sizeof(Value) - Used; }
};

/// The storage of one array or string. Numbers lie as they would in C.
struct Allocation {
  Shape Of;
  llvm::SmallVector<int64_t, 2> Dimensions;
  /// A string shares it with those that were made by appending to it.
  std::shared_ptr<Extent> Bytes;
  /// The first element.
  char *Data = nullptr;
  bool IsMarked = false;
  /// Whether any value has referred to it.
  bool IsViewed = false;

  /// The rest is for lowered code (Counts.h).
  Value Count = 0;
  /// It lay in a frame, which has been left or used again.
  bool HasExpired = false;
  /// Those that every variable that referred to it has allowed; empty for any.
  llvm::SmallVector<ArrayId, 2> Sites;
};

/// An array or a string: a stretch of the rows of an allocation.
struct View {
  Allocation *Storage;
  /// Counts elements.
  uint64_t Offset;
  int64_t Length;
  unsigned Rank;
  /// It came from C, so it holds no reference and counting it does nothing.
  bool IsLent = false;

  static View ofAll(Allocation &A) {
    return {&A, 0, A.Dimensions.front(), A.Of.Rank};
  }

  int64_t dimension(unsigned I) const {
    return I == 0 ? Length : Storage->Dimensions[Storage->Of.Rank - Rank + I];
  }
  /// The number of elements.
  uint64_t size() const { return Length * stride(); }

  bool hasSlice(int64_t From, int64_t To) const {
    return From >= 0 && From <= To && To <= Length;
  }
  /// These two check nothing. A row of rank 0 is one element.
  View row(int64_t Index) const {
    return {Storage, Offset + Index * stride(), Rank > 1 ? dimension(1) : 1,
            Rank - 1, IsLent};
  }
  View slice(int64_t From, int64_t To) const {
    return {Storage, Offset + From * stride(), To - From, Rank, IsLent};
  }

  /// These two count elements row by row.
  Value load(uint64_t I) const;
  void store(uint64_t I, Value V) const;

  char *data() const { return Storage->Data + Offset * elementSize(); }
  llvm::StringRef bytes() const { return {data(), size() * elementSize()}; }
  /// Of elements that are not sized.
  llvm::MutableArrayRef<Value> values() const {
    return {reinterpret_cast<Value *>(data()), size()};
  }

private:
  size_t elementSize() const { return bitsOf(Storage->Of.Size) / 8; }
  /// It can overflow only in an empty array, where it is multiplied by 0.
  uint64_t stride() const {
    uint64_t Product = 1;
    for (unsigned I = 1; I < Rank; ++I)
      Product *= dimension(I);
    return Product;
  }
};

} // namespace floey::interpreter

#endif
