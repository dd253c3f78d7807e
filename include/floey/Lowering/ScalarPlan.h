// What Lowering proves about numbers and arrays, for CodeGen to use.

#ifndef FLOEY_LOWERING_SCALARPLAN_H
#define FLOEY_LOWERING_SCALARPLAN_H

#include "floey/Basic/Remark.h"
#include "floey/IR/Module.h"
#include "floey/Lowering/Interval.h"

#include "llvm/ADT/DenseMap.h"

namespace floey {

/// The greatest that \p Dimension of \p A can be once the array exists. More
/// than 2^48 exhausts memory, unless another dimension leaves the array empty.
inline int64_t maxDimension(const Module &M, const Array &A, Atom Dimension) {
  bool MayBeEmpty = llvm::any_of(A.Dimensions, [&](Atom Other) {
    return Other != Dimension &&
           (Other.isVariable() || M.constant(Other).Bits == 0);
  });
  return MayBeEmpty ? INT64_MAX : int64_t{1} << 48;
}

/// The bits of Decision::Hints.
namespace hint {
/// The arithmetic does not wrap.
inline constexpr uint32_t NoWrap = 1 << 0;
/// The result is the first operand.
inline constexpr uint32_t Identity = 1 << 1;
/// No operand is negative.
inline constexpr uint32_t NonNegative = 1 << 2;
/// Each operand fits 32 bits: unsigned with NonNegative, else signed. Of
/// `roundSingle`: floats hold the operands of the operator that it rounds.
inline constexpr uint32_t Fits32 = 1 << 3;
/// The divisor is not 0, or the operand of `chr` is a code point.
inline constexpr uint32_t NeverFails = 1 << 4;
/// The division is not of the least value, of the width it needs, by -1.
inline constexpr uint32_t NoOverflow = 1 << 5;
/// The outcome of a comparison of integers.
inline constexpr uint32_t AlwaysTrue = 1 << 6, AlwaysFalse = 1 << 7;

/// That index of a load or store is in range. Past the last bit, none is.
inline uint32_t inBounds(unsigned Index) {
  return Index < 24 ? uint32_t{1} << (8 + Index) : 0;
}
} // namespace hint

/// A smaller machine type that holds every value of a variable or an array.
enum class Width : uint8_t { Full, I8, U8, I16, U16, I32, U32, Single };

struct Storage {
  Width Size = Width::Full;
  /// Of an Int or a Char.
  Interval Range;
};

/// A variable, or else a dimension of an array of an enclosing function.
struct Quantity {
  VarId Variable = NoId;
  ArrayId Array = NoId;
  unsigned Dimension = 0;
};

/// Holds if a sum of products, computed with wrapping, lies in Range.
struct Guard {
  struct Term {
    int64_t Coefficient = 1;
    llvm::SmallVector<Quantity, 2> Factors;
  };
  llvm::SmallVector<Term, 2> Terms;
  Interval Range;
};

/// A second copy of a loop, with fewer checks, which runs in its place when all
/// the guards hold on entry.
struct LoopVersion {
  BlockId Header = NoId;
  std::vector<Guard> Guards;
  /// For the decisions and the labels' parameters of the loop.
  llvm::DenseMap<const Decision *, uint32_t> Hints;
  llvm::DenseMap<VarId, Width> Widths;
  /// The loops of this copy that have a second copy in turn.
  std::vector<LoopVersion> Inner;
};

struct FunctionPlan {
  llvm::SmallVector<Storage, 2> Params;
  /// For each branch, each value.
  llvm::SmallVector<llvm::SmallVector<Storage, 1>, 1> Results;
  /// The parameters of labels that are narrow.
  llvm::DenseMap<VarId, Width> Widths;
  /// None holds another.
  std::vector<LoopVersion> Versions;
};

/// Points into the module, which must not change afterwards.
struct ScalarPlan {
  std::vector<FunctionPlan> Functions;
  std::vector<Storage> Arrays;
};

/// Sets the hints of \p M. Without \p Optimize, it proves nothing.
ScalarPlan lowerScalars(Module &M, bool Optimize,
                        const RemarkHandler &OnRemark = {});

} // namespace floey

#endif
