// What the values of each type can hold, at any depth.

#ifndef FLOEY_IR_TYPEFACTS_H
#define FLOEY_IR_TYPEFACTS_H

#include "floey/IR/Module.h"

namespace floey {

/// Larger data is kept in a cell. This much x86-64 can return in registers; a
/// larger result would go through memory, which costs a function its tail
/// calls.
inline constexpr uint32_t MostUnboxedIntegers = 4, MostUnboxedReals = 4;
/// LLVM walks all of a nested struct at each use.
inline constexpr uint32_t MostUnboxedNesting = 16;

/// A sequence is its first element's address, its length, and the address of
/// the counted header of its storage, which has the further dimensions.
inline constexpr uint32_t SequenceWords = 3;

class TypeFacts {
public:
  explicit TypeFacts(const Module &M);

  /// Whether a value can be of any size, not counting what sequences hold.
  bool isRecursive(TypeId Type) const { return Facts[Type].IsRecursive; }
  /// Whether a value can hold a Real outside any array, and so differ from
  /// itself.
  bool holdsReal(TypeId Type) const { return Facts[Type].HoldsReal; }
  /// Whether a value is or can hold an array; or an array or a string.
  bool holdsArray(TypeId Type) const { return Facts[Type].HoldsArray; }
  bool holdsSequence(TypeId Type) const { return Facts[Type].HoldsSequence; }
  /// Whether some array can hold itself, so that counting may leave garbage.
  bool allowsCycles() const { return AllowsCycles; }
  /// Whether a value may be or hold a cell on the heap. Errs towards yes.
  bool mayHoldCells(TypeId Type) const {
    const OfType &Of = Facts[Type];
    return Of.IsRecursive || Of.NumIntegers > MostUnboxedIntegers ||
           Of.NumReals > MostUnboxedReals || Of.Nesting > MostUnboxedNesting;
  }

private:
  struct OfType {
    bool IsRecursive = false, HoldsReal = false;
    bool HoldsArray = false, HoldsSequence = false;
    /// No less than an unboxed value would have; capped.
    uint8_t NumIntegers = 0, NumReals = 0, Nesting = 0;
  };
  void measure(const Module &M, TypeId Type);

  std::vector<OfType> Facts;
  bool AllowsCycles = false;
};

} // namespace floey

#endif
