// Writes a random program around one or two nests of loops over arrays.
//
// The general generator seldom writes a nest that is worth reordering. Here
// each nest is of a kind that a rewrite looks for, or has random statements. In
// half of them a few subscripts, operands and bounds are then changed, so that
// a dependence may forbid the rewrite.
//
// The nests come first. Each access notes how large its array must be, in terms
// of the sizes on the command line, and the arrays and inputs are made to fit.

#ifndef FLOEY_LIB_FUZZ_NESTS_NESTGENERATOR_H
#define FLOEY_LIB_FUZZ_NESTS_NESTGENERATOR_H

#include "../Random.h"
#include "Extent.h"

#include "floey/Fuzz/TestCase.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"

#include <deque>

namespace floey::fuzz {

class NestGenerator {
public:
  explicit NestGenerator(uint64_t Seed);

  TestCase generate();

private:
  using Text = std::string;

  /// It stays in Margin .. Size - Margin - 1.
  struct Counter {
    Text Name;
    Extent Size;
    int Margin = 0;
    bool CountsDown = false;
  };
  using Counters = std::vector<Counter>;
  /// Unless it is meant to fail, it stays in 0 .. Needs - 1.
  struct Subscript {
    Text Spelling;
    Extent Needs;
  };
  struct Array {
    Text Name, Element;
    std::vector<Dimension> Dimensions;
    /// It has one dimension, and is indexed as in `a[i * width + j]`.
    bool IsFlat = false;
    /// At the top level; otherwise it is a parameter.
    bool IsDeclared = false;
    /// On some inputs this parameter is a part of Host.
    Array *Host = nullptr;
    bool IsHost = false;
    bool IsWritten = false;
    /// The nest being written stores to it, or an earlier one used it.
    bool IsReusable = false;

    size_t rank() const { return IsFlat ? 1 : Dimensions.size(); }
    Text type() const;
    /// The variable that holds a dimension of a flat array.
    Text width(size_t Number) const;
  };

  // NestProgram.cpp: what stands around the nests.
  Text kernel(const Text &Nests);
  void chooseOverlaps();
  std::vector<Text> usedDimensions(const Array &A) const;
  Text declaration(const Array &A, llvm::ArrayRef<Sizes> Runs);
  Text argument(const Array &A) const;
  Text mainFunction();
  Text helpers() const;
  /// About how many trips a run makes.
  int64_t work(const Sizes &Given) const;
  Sizes fit(Sizes Wanted, int64_t MostWork, Sizes Least);
  std::vector<Sizes> chooseSizes();
  std::vector<Text> arguments(const Sizes &Given);

  // NestKinds.cpp.
  Text nest();
  Text orderedSums();
  Text updates();
  Text transposition();
  Text columnRecurrence();
  Text shortestPaths();
  Text relaxation();
  Text randomNest(int Depth);
  Text randomStatement();
  Text factor(const Counters &Outer, const Counters &Inner);

  // NestParts.cpp: loops, accesses and values.
  bool strays() { return Rng.percent(StrayPercent); }
  Text fresh(const char *Stem) { return Stem + std::to_string(++Names); }
  Extent anySize();
  Counter counter(const Extent &Size, int Margin = 0);
  Counters counters(int Count, int Margin = 0);
  /// \p Body gets the counters, whose sizes a triangular bound may change.
  Text loops(const Counters &Nested,
             llvm::function_ref<Text(const Counters &)> Body);
  Text loop(Counter C, llvm::function_ref<Text(const Counter &)> Body);
  std::array<Text, 2> bounds(Counter &C);
  Text repeated(llvm::function_ref<Text()> Body);
  Array &newArray(size_t Rank);
  Array &output(size_t Rank);
  Array &input(size_t Rank);
  static Subscript shifted(const Counter &C, int Offset = 0);
  static std::vector<Subscript> plain(const Counters &Indices);
  Subscript anySubscript();
  Text at(Array &A, std::vector<Subscript> Subscripts);
  Text anyElement(Array &A);
  Text combine(const Text &Left, const Text &Right);
  Text accumulate(const Text &Sum, const Text &Term);
  Text damp(const Text &Value);
  Text constant();
  Text condition();
  /// `To <- Value.`, at times under a test.
  Text assign(const Text &To, const Text &Value);
  /// As a rule nothing; else a statement that makes the nest imperfect.
  Text interruption();

  Random Rng;
  bool IsReal;
  /// The element type of most arrays.
  Text Element;
  unsigned FlatPercent, DeclaredPercent;
  /// Loops and subscripts are written as floey-from-c writes them.
  bool WrapsCounters;
  /// All loops have one size.
  bool IsSquare;
  /// In the nest being written: of its parts, those that stray from its kind;
  /// of its loops, those that count down, and those with a triangular bound.
  unsigned StrayPercent = 0, DownPercent = 0, TriangularPercent = 0;

  unsigned Names = 0, SizesDrawn = 0;
  std::deque<Array> Arrays;
  /// On some inputs this one is too small.
  const Array *Lacking = nullptr;
  /// What the nest being written stores to.
  std::vector<Array *> Written;
  /// The counters and the variables in scope.
  Counters Open;
  std::vector<Text> Scalars;
  /// The sizes of the loops around here, and of those around each loop's body.
  std::vector<Extent> Enclosing;
  std::vector<std::vector<Extent>> Bodies;
};

} // namespace floey::fuzz

#endif
