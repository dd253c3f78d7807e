// The instructions on arrays and strings as values, and on their headers
// (Runtime/Sequences.h).

#ifndef FLOEY_LIB_CODEGEN_DATA_SEQUENCES_H
#define FLOEY_LIB_CODEGEN_DATA_SEQUENCES_H

#include "Cells.h"

namespace floey::data {

/// The words of a value.
struct Sequence {
  llvm::Value *Elements, *Length, *Header;

  static Sequence of(Builder &B, llvm::Value *V);
  llvm::Value *pack(Builder &B) const;
};

/// In bytes, which is where the elements start.
uint64_t headerSize(unsigned Rank);

class Sequences {
public:
  using Value = llvm::Value;

  explicit Sequences(Cells &Heap) : Heap(Heap) {}

  /// For any \p Index but 0.
  Value *loadDimension(Builder &B, Value *Header, unsigned Rank,
                       unsigned Index) const;
  /// Each of these takes all the dimensions, the first too.
  void startStatic(Builder &B, Value *Header,
                   llvm::ArrayRef<Value *> Dimensions) const;
  /// The header of new storage. \p IsZeroed is an i1.
  Value *allocate(Builder &B, Value *Where, llvm::ArrayRef<Value *> Dimensions,
                  Value *Count, uint64_t ElementSize, Value *IsZeroed);
  /// A header, as an array of words, with \p Padding bytes before it.
  llvm::Constant *constantHeader(llvm::ArrayRef<Value *> Dimensions,
                                 uint64_t Padding) const;
  /// Of storage on the heap: how many elements it has.
  Value *loadLength(Builder &B, Value *Header) const;
  /// Under -fcheck-allocations, aborts if the storage has been freed.
  void check(Builder &B, Value *Header) { Heap.check(B, Header); }
  /// `==` on two arrays or strings.
  Value *equal(Builder &B, TypeId Type, Value *Left, Value *Right);

  // Strings.cpp
  /// All of a string that the runtime has just made.
  Value *wholeString(Builder &B, Value *Header) const;
  Value *newString(Builder &B, Value *Where, Value *Bytes, Value *Size);
  Value *concat(Builder &B, Value *Where, Value *Left, Value *Right);
  /// An Int that is to 0 as \p Left is to \p Right.
  Value *compareStrings(Builder &B, Value *Left, Value *Right);
  /// The character at \p Index, which is in range, or else its size.
  Value *charAt(Builder &B, Value *String, Value *Index, bool WantsSize);
  /// Calls the runtime for a control operation on strings: a FloeyOutcome.
  Value *callControl(Builder &B, llvm::StringRef Name, Value *Where,
                     llvm::ArrayRef<Value *> Strings);

private:
  void storeDimensions(Builder &B, Value *Header,
                       llvm::ArrayRef<Value *> Dimensions) const;
  Value *equalStrings(Builder &B, Sequence Left, Sequence Right);

  Cells &Heap;
};

} // namespace floey::data

#endif
