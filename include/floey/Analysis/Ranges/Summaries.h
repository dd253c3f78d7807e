// The ranges that cross functions: of parameters, results, and the elements and
// dimensions of arrays. Each starts empty and grows until no function adds to
// it.

#ifndef FLOEY_ANALYSIS_RANGES_SUMMARIES_H
#define FLOEY_ANALYSIS_RANGES_SUMMARIES_H

#include "floey/IR/Interval.h"
#include "floey/IR/Module.h"

#include "llvm/ADT/SetVector.h"

#include <deque>

namespace floey {

/// The range of a Real says how it was made; only its upper end counts.
namespace precision {
/// A constant that a float holds exactly.
inline constexpr Interval Literal = {0, 0};
/// Rounded to a float.
inline constexpr Interval Single = {0, 1};
inline constexpr Interval Double = {0, 2};
} // namespace precision

inline bool isInteger(TypeId Type) {
  return Type == IntType || Type == CharType;
}
inline bool hasRange(TypeId Type) {
  return isInteger(Type) || Type == RealType;
}
/// C code may hand over any 32 bits as a Char.
Interval rangeOfType(TypeId Type);
Interval rangeOfConstant(const Constant &C);

/// A range on its way to a fixed point.
struct Estimate {
  Interval Assumed = Interval::none();
  /// What the code gave under the assumptions.
  Interval Seen = Interval::none();
  unsigned Growths = 0;

  /// Takes in Seen: the first \p ExactGrowths times as it is, and then by
  /// moving each end that must move out to one of \p Thresholds, or its mirror
  /// image. Tells whether anything changed.
  bool grow(unsigned ExactGrowths, llvm::ArrayRef<int64_t> Thresholds);
};

class Summaries {
public:
  struct Cell : Estimate {
    llvm::SmallSetVector<FunctionId, 2> Readers;
  };

  explicit Summaries(const Module &M);

  Cell &param(FunctionId F, unsigned I) { return Functions[F].Params[I]; }
  Cell &result(FunctionId F, unsigned Branch, unsigned I) {
    return Functions[F].Results[Branch][I];
  }
  Cell &element(ArrayId Id) { return Arrays[Id].Element; }
  Cell &dimension(ArrayId Id, unsigned I) { return Arrays[Id].Dimensions[I]; }

  /// \p Reader is visited again if the answer grows.
  Interval read(Cell &C, FunctionId Reader);
  void add(Cell &C, Interval Range);
  void reach(FunctionId F);
  bool isReached(FunctionId F) const { return Functions[F].IsReached; }

  /// Whether the last visit of \p F may have read a range that grew later.
  bool isStale(FunctionId F) const;

  /// The next function to visit, or NoId at the fixed point.
  FunctionId next();
  /// Empties each Seen but for what comes from outside. After one more visit of
  /// each function it is then a true range, and often a smaller one.
  void startOver();

private:
  struct FunctionCells {
    std::vector<Cell> Params;
    std::vector<std::vector<Cell>> Results;
    bool IsReached = false, IsQueued = false;
    unsigned Visits = 0;
  };
  struct ArrayCells {
    Cell Element;
    std::vector<Cell> Dimensions;
  };

  void addOutsideValues();
  void enqueue(FunctionId F);

  const Module &M;
  std::vector<FunctionCells> Functions;
  std::vector<ArrayCells> Arrays;
  std::deque<FunctionId> Queue;
  std::vector<Cell *> Touched;
  /// The function being visited has had all its visits, and adds everything.
  bool IsLastVisit = false;
};

} // namespace floey

#endif
