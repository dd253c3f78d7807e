// What only lowered code has. None of it can be written in source, since each
// part rests on a proof: where a claim is false, the program is undefined.
// The interpreter checks every one.

#ifndef FLOEY_IR_LOWERED_H
#define FLOEY_IR_LOWERED_H

#include "floey/IR/Interval.h"

#include <vector>

namespace floey {

/// The integers that \p Size holds.
Interval rangeOf(Width Size);
/// 64 for Full.
unsigned bitsOf(Width Size);
/// The narrowest width that holds \p Range, and the same among those of 32 bits
/// and more.
Width narrowestWidth(Interval Range);
Width width32(Interval Range);
/// \p Bits, an Int or a Real, as it is after being stored in \p Size.
int64_t wrapTo(Width Size, int64_t Bits);
/// As in `UInt16`; empty for Full.
llvm::StringRef sizedTypeName(Width Size);
/// As in `u16`; empty for Full.
llvm::StringRef nameOf(Width Size);

/// What is claimed of every value of a parameter, a result or an element.
struct Storage {
  Width Size = Width::Full;
  /// Of an Int or a Char.
  Interval Range;

  bool operator==(const Storage &) const = default;
};

/// What is claimed of every run of one decision.
struct Claims {
  static constexpr unsigned MaxIndices = 24;

  /// A bit for each index of an access that is in range.
  uint32_t InBounds : MaxIndices = 0;
  /// The arithmetic does not wrap. The cut, such as `wrap32`, changes nothing.
  uint32_t NoWrap : 1 = 0;
  /// No operand is negative.
  uint32_t NonNegative : 1 = 0;
  /// Each operand fits 32 bits: a float, or an integer that is unsigned with
  /// NonNegative and else signed.
  uint32_t Fits32 : 1 = 0;
  /// The divisor is not 0, the operand of `chr` is a code point, or the slice
  /// is in range.
  uint32_t NeverFails : 1 = 0;
  /// The division is not of the least value, of the width it needs, by -1.
  uint32_t NoOverflow : 1 = 0;
  /// The outcome of a comparison of integers.
  uint32_t AlwaysTrue : 1 = 0, AlwaysFalse : 1 = 0;
  /// The new array does not outlive the call, or the trip of its loop, and has
  /// the place Frame if its size is constant, else FrameIfSmall.
  uint32_t InFrame : 1 = 0;

  bool isInBounds(unsigned Index) const {
    return Index < MaxIndices && (InBounds >> Index & 1) != 0;
  }
  /// The width in which integer operands are taken.
  Width operandWidth() const {
    if (!Fits32)
      return Width::Full;
    return NonNegative ? Width::U32 : Width::I32;
  }
  bool operator==(const Claims &) const = default;
};

/// How much of LLVM's effort a loop deserves.
enum class LoopEffort : uint8_t {
  Full,
  /// One of many copies of a loop. It is not unrolled as well.
  NoUnrolling,
  /// The copy that runs only when a guard has failed.
  Fallback,
  /// What is left of a loop whose other trips run in copies inside it.
  Border,
  /// It runs the few trips that another has left over. It is neither unrolled
  /// nor vectorized.
  Remainder,
};

/// Where the elements of an array lie.
enum class Placement : uint8_t {
  Heap,
  /// Static, with its first values in the object file.
  Image,
  /// Static and zeroed; its first values are written as the program starts.
  Zeroed,
  Frame,
  /// In the frame if they turn out to fit SpareFrameBytes, else on the heap.
  FrameIfSmall,
};
inline constexpr uint64_t SpareFrameBytes = 512;

/// The operations on cells and their counts. A *blank* is a cell that holds no
/// value, and can be built in.
enum class DataOpcode : uint8_t {
  /// (value): adds a reference.
  Retain,
  /// (value): gives up a reference.
  Release,
  /// (value): retains Fields and releases a value that is known to be a Tag. A
  /// cell that is not shared hands them over without counting.
  Unpack,
  /// (value) -> blank: like Unpack, but keeps the cell, or a copy if it is
  /// shared. The blank still has the bits of the fields, but owns none of them.
  Open,
  /// () -> blank: a new one, of the size of a Tag.
  Allocate,
  /// (blank, fields...) -> value: constructs a Tag in a blank, which already
  /// holds Fields.
  Reuse,
  /// (blank): frees a blank that was a Tag.
  Discard,

  /// () -> address: a slot in the frame for the function's result.
  ResultSlot,
  /// () -> value: stands for a field that is filled in later.
  Placeholder,
  /// (cell) -> address: of the one field in Fields.
  FieldAddress,
  /// (address, value): stores a value where none was.
  Fill,
  /// (address) -> value: takes the value that was filled in.
  Take,
};

struct DataOperation {
  DataOpcode Code = DataOpcode::Retain;
  TypeId Type = NoId;
  uint32_t Tag = 0;
  /// Numbers of fields, in rising order.
  std::vector<uint32_t> Fields;
  /// For Reuse: the blank's tag is right already.
  bool KeepsTag = false;

  std::strong_ordering operator<=>(const DataOperation &) const = default;
  bool hasField(uint32_t Field) const {
    return std::binary_search(Fields.begin(), Fields.end(), Field);
  }
};

} // namespace floey

#endif
