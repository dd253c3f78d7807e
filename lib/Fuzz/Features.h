// What one generated program is made of. A bug needs a few things to meet, and
// they meet far more often in a program that has little else.

#ifndef FLOEY_LIB_FUZZ_FEATURES_H
#define FLOEY_LIB_FUZZ_FEATURES_H

#include "Vocabulary.h"

#include <vector>

namespace floey::fuzz {

struct Features {
  /// Weights are multiplied by these, so 0 turns a feature off.
  unsigned Loops = 0, Joins = 0, Calls = 0, Data = 0, Stores = 0, Effects = 0,
           Failures = 0, Bits = 0, Sweeps = 0, Steps = 0, Slices = 0,
           Strings = 0;
  /// How many stand at the top level.
  unsigned Arrays = 0;
  /// C functions take arrays and strings.
  bool LendsToC = false;
  /// Most loads and stores go to the same two elements.
  bool HasHotElements = false;
  /// Within how many loops the main function may store. A store that the
  /// compiler overlooks shows only if no plainer one stands beside it.
  unsigned StoreDepth = 0;
  /// The size of all arrays, give or take; if 0, each has a small one of its
  /// own.
  int Length = 0;
  /// Of arrays, those of Int whatever the other types, those whose elements
  /// stay narrow, and those that start with elements all different.
  unsigned IntArrayPercent = 50, NarrowPercent = 10, FillPercent = 20;
  /// Of assignments, those that load.
  unsigned LoadPercent = 15;
  /// Of control expressions and calls, those that show a load again.
  unsigned ReloadPercent = 0;
  /// Of indices, those that may be out of range by one.
  unsigned SlipPercent = 0;
  /// Of functions, those that are called through C, and those that print
  /// nothing just to show their variables.
  unsigned ForeignPercent = 0, TersePercent = 20;

  /// Of constants, those that are extreme.
  unsigned ExtremePercent = 0;
  /// Of expressions, those written before, and those that a loop cannot change.
  unsigned RepeatPercent = 0, InvariantPercent = 0;
  /// Of a loop's variables, those that a back edge leaves as they are.
  unsigned KeepPercent = 0;
  /// Of functions and statements, those without effects.
  unsigned QuietPercent = 0;
  /// Of jumps, those that `quit` or `fail` first.
  unsigned StopPercent = 0;

  /// With repeats, to make some likelier. The main function takes the last.
  std::vector<Type> ValueTypes;
};

/// \p Theme picks what the program concentrates on.
Features chooseFeatures(Random &Rng, uint64_t Theme);

} // namespace floey::fuzz

#endif
