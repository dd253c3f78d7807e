// Every limit on how far the optimizer grows the code. Sizes are in nodes:
// decisions, exits and returns.

#ifndef FLOEY_TRANSFORMS_BUDGETS_H
#define FLOEY_TRANSFORMS_BUDGETS_H

#include <algorithm>
#include <cstdint>

namespace floey {

/// Each kind of growth draws on a pool of its own, so none starves another.
enum class Growth : uint8_t { Inline, Thread, Reduce, Sink, Loops, Unroll };
inline constexpr unsigned NumGrowthPools = 6;

struct Budgets {
  /// A pool holds PoolBase nodes and PoolPercent of the program's size.
  unsigned PoolBase = 0;
  unsigned PoolPercent = 0;
  /// What all merging, unswitching and peeling of one source loop may add.
  unsigned LoopGrowth = 0;
  /// What gains little gets only one part in so many of that.
  static constexpr unsigned SmallGainFraction = 12;
  /// The largest function that is inlined in several places.
  unsigned InlineSize = 0;
  /// What threading one test may copy.
  unsigned ThreadSize = 0;
  /// What turning one loop's state, or one group of functions, into jumps may
  /// copy.
  unsigned StateMachineSize = 0;
  /// How many places one decision may sink to.
  unsigned SinkCopies = 1;
  /// What reducing one tree may add.
  unsigned ReduceGrowth = 0;
  /// The size of a loop once it is unrolled, before folding.
  unsigned UnrollSize = 0;

  /// LLVM's time grows faster than a function's size, and than the number and
  /// the depth of its loops. So these hold at every level: what one pass of
  /// inlining may add to one function,
  static constexpr unsigned MostInlinedNodes = 600, MostInlinedLoops = 16;
  /// and what a group of functions may come to as one.
  static constexpr unsigned LargestMergedGroup = 2000, DeepestMergedGroup = 16;

  /// How often one pass, or one round of `invariants`, may go over a function
  /// of \p Size nodes. A very large one gets few turns.
  static unsigned turnsFor(unsigned Size) {
    constexpr unsigned Fewest = 2, Most = 64, NodesInAll = 100000;
    return std::clamp(NodesInAll / (Size + 1), Fewest, Most);
  }

  static Budgets forLevel(unsigned Level) {
    if (Level < 2)
      return {};
    if (Level == 2)
      return {4000, 50, 2500, 40, 40, 600, 8, 400, 300};
    return {16000, 150, 10000, 120, 120, 2400, 24, 1600, 1200};
  }
};

} // namespace floey

#endif
