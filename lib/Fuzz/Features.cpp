#include "Features.h"

#include <array>

namespace floey::fuzz {

using enum Type;

static void addTypes(Features &Has, Random &Rng) {
  auto Offer = [&](unsigned Chance, Type T, unsigned Times) {
    if (Rng.percent(Chance))
      Has.ValueTypes.insert(Has.ValueTypes.end(), Times, T);
  };
  Offer(30, Bool, 3);
  Offer(25, Real, 3);
  Offer(10, Char, 1);
  Offer(20, Mode, 2);
  if (Has.Data == 0)
    return;
  for (Type T : {Shape, Chain, IntPair, ListPair})
    Offer(20, T, 2);
  Offer(40, Tree, 2 * Has.Data);
  Offer(80, List, 3 * Has.Data);
}

static void mixEverything(Features &Has, Random &Rng) {
  for (auto [Weight, Chance] : {std::pair{&Has.Data, 45},
                                {&Has.Arrays, 50},
                                {&Has.Effects, 65},
                                {&Has.Failures, 35},
                                {&Has.Bits, 55}})
    *Weight = Rng.percent(Chance) ? Rng.between(1, 2) : 0;
  Has.Stores = Has.Arrays;
  Has.StopPercent = Has.Effects + Has.Failures;
  addTypes(Has, Rng);
}

/// Often leaves the stores to inner loops, or to callees.
static void buryStores(Features &Has, Random &Rng) {
  constexpr unsigned Never = 99;
  Has.StoreDepth = Rng.from(std::array{0U, 0U, 1U, 2U, Never, Never});
  Has.ReloadPercent = Has.StoreDepth == 0 ? 10 : 50;
  if (Has.StoreDepth == Never) {
    Has.Calls = Rng.between(2, 3);
  } else if (Has.StoreDepth != 0) {
    Has.Loops = 5;
    Has.Calls = 0;
  }
}

static void focusOnStores(Features &Has, Random &Rng) {
  Has.Arrays = Rng.percent(80) ? 1 : 2;
  Has.Stores = Rng.between(2, 4);
  Has.HasHotElements = true;
  Has.IntArrayPercent = 85;
  Has.LoadPercent = Has.TersePercent = 60;
  Has.Calls = Rng.between(0, 3);
  Has.ValueTypes = {Int};
  Has.KeepPercent = 10;
  Has.QuietPercent = 15;
  buryStores(Has, Rng);
}

static void focusOnSweeps(Features &Has, Random &Rng) {
  Has.Loops = 5;
  Has.Sweeps = 4;
  Has.Arrays = Rng.between(1, 3);
  Has.Stores = Rng.between(3, 6);
  Has.Calls = Rng.percent(50) ? 0 : Rng.between(1, 2);
  Has.Bits = Rng.between(0, 1);
  Has.Failures = Rng.percent(15) ? 1 : 0;
  Has.Length = Rng.from(std::array{8, 9, 12, 13, 20, 24, 37, 40});
  Has.SlipPercent = Rng.percent(25) ? 10 : 0;
  Has.ValueTypes = {Int};
  if (Rng.percent(25))
    Has.ValueTypes = {Int, Real, Real, Real};
  else if (Rng.percent(15))
    Has.ValueTypes = {Bool, Char, Int, Int};
  Has.IntArrayPercent = 20;
  Has.NarrowPercent = 40;
  Has.FillPercent = Has.TersePercent = 90;
  Has.LoadPercent = 60;
  Has.KeepPercent = 10;
  Has.QuietPercent = 8;
}

static void focusOnStoredData(Features &Has, Random &Rng) {
  Has.Data = Rng.between(2, 3);
  Has.Arrays = Rng.between(1, 2);
  Has.Stores = Rng.between(2, 4);
  Has.Calls = Rng.between(0, 2);
  Has.Effects = Rng.between(0, 1);
  Has.Sweeps = Rng.between(0, 1);
  Has.HasHotElements = Rng.percent(50);
  const Type Stored =
      Rng.from(std::array{List, List, List, Tree, Shape, Chain, ListPair});
  Has.ValueTypes = {Int, Stored == Tree ? Tree : List, Stored, Stored, Stored};
  Has.IntArrayPercent = 0;
  Has.FillPercent = 80;
  Has.LoadPercent = Has.TersePercent = 50;
  Has.QuietPercent = 15;
  buryStores(Has, Rng);
}

/// Calls of C among stores of numbers or of data.
static void focusOnC(Features &Has, Random &Rng) {
  (Rng.percent(50) ? focusOnStores : focusOnStoredData)(Has, Rng);
  Has.Calls = Rng.between(2, 3);
  Has.Effects = Rng.between(0, 1);
  Has.ForeignPercent = 85;
  Has.ValueTypes.insert(Has.ValueTypes.begin(),
                        {Int, Rng.from(std::array{Int, Bool, Char, Real})});
}

static void focusOnEndings(Features &Has, Random &Rng) {
  Has.Effects = Rng.between(2, 4);
  Has.Failures = Rng.between(0, 4);
  Has.StopPercent = Has.Failures < 2 ? 20 : 3;
  Has.Calls += Has.Failures < 2 ? 2 : 0;
  Has.InvariantPercent += 25;
  Has.ValueTypes = {Int};
  Has.KeepPercent = 10;
  Has.QuietPercent = 15;
}

static void focusOnReals(Features &Has, Random &Rng) {
  Has.Effects = 1;
  Has.ValueTypes = {Bool, Bool, Rng.percent(25) ? Shape : Real,
                    Real, Real, Real};
}

static void focusOnLoops(Features &Has, Random &Rng) {
  Has.Loops = Rng.between(3, 5);
  Has.Calls = Rng.between(0, 1);
  Has.Effects = Rng.between(0, 1);
  Has.Stores = Has.Arrays = Rng.between(0, 1);
  Has.Bits = Rng.between(0, 2);
  Has.Failures = Rng.between(0, 1);
}

static void focusOnData(Features &Has, Random &Rng) {
  Has.Data = Rng.between(2, 3);
  Has.Calls = Rng.between(1, 3);
  Has.Effects = Rng.between(0, 1);
  Has.Stores = Has.Arrays = Rng.between(0, 2);
  addTypes(Has, Rng);
}

/// What the themes of array values have in common.
static void useArrayValues(Features &Has, Random &Rng) {
  Has.Steps = Rng.between(1, 3);
  Has.Slices = Rng.between(1, 3);
  Has.Stores = Rng.between(2, 4);
  Has.Arrays = Rng.between(0, 1);
  Has.Calls = Rng.between(0, 3);
  Has.Effects = Rng.between(0, 1);
  Has.Failures = Rng.percent(20) ? 1 : 0;
  Has.SlipPercent = 10 * Has.Failures;
  Has.IntArrayPercent = 10;
  Has.FillPercent = 80;
  Has.LoadPercent = Has.TersePercent = 45;
  Has.ReloadPercent = 25;
  Has.KeepPercent = Has.QuietPercent = 15;
}

/// Arrays of numbers that overlap: in long loops, or in a few elements.
static void focusOnSlices(Features &Has, Random &Rng) {
  useArrayValues(Has, Rng);
  Type Sliced = Rng.from(std::array{IntArray, IntArray, IntArray, IntArray,
                                    IntGrid, IntGrid, RealArray, ByteGrid});
  if (Rng.percent(25))
    Sliced = Rng.from(std::array{ByteArray, ByteArray, Int8Array, Int16Array,
                                 UInt16Array, Int32Array, UInt32Array,
                                 Real32Array, BoolArray});
  const ArrayType &Of = arrayTypeOf(Sliced);
  const Type Row = Of.Row.value_or(Sliced);
  Has.ValueTypes = {Int, Of.Element, Of.Element, Row, Row, Sliced};
  if (Of.SizedName)
    Has.ExtremePercent = 30;
  Has.Bits = Rng.between(0, 1);
  Has.HasHotElements = Rng.percent(45);
  if (!Has.HasHotElements) {
    Has.Sweeps = Rng.between(1, 2);
    Has.Length = Rng.from(std::array{8, 9, 13, 20, 37, 70});
  } else if (Rng.percent(40)) {
    buryStores(Has, Rng);
  }
}

/// Arrays in data and in arrays, and data in array values.
static void focusOnHeldArrays(Features &Has, Random &Rng) {
  useArrayValues(Has, Rng);
  Has.Data = Rng.between(1, 2);
  Has.HasHotElements = Rng.percent(65);
  Has.ValueTypes = Rng.from(std::array<std::vector<Type>, 7>{
      {{Int, IntArray, IntArray, Jagged, Jagged},
       {Int, IntGrid, IntArray, IntArray, Jagged},
       {Int, IntArray, Span, Span},
       {Int, IntArray, Span, Span, SpanArray},
       {Int, IntArray, Pile, Pile},
       {Int, IntArray, Span, Pile, Jagged},
       {Int, List, List, ListArray, ListArray}}});
}

static void focusOnStrings(Features &Has, Random &Rng) {
  useArrayValues(Has, Rng);
  Has.Strings = Rng.between(1, 3);
  Has.Effects = Rng.between(1, 2);
  Has.StopPercent = 2;
  Has.HasHotElements = true;
  const Type Other =
      Rng.from(std::array{String, Char, Note, Note, StringArray, ByteArray});
  Has.ValueTypes = {Int, Other, Other, String, String, String};
  Has.Data = Other == Note ? 2 : 0;
  if (!isArray(Other)) {
    Has.Slices = 0;
    Has.Stores = Has.Arrays;
  }
}

static void focusOnLoans(Features &Has, Random &Rng) {
  useArrayValues(Has, Rng);
  Has.LendsToC = true;
  Has.ForeignPercent = 85;
  Has.Calls = Rng.between(1, 2);
  Has.IntArrayPercent = 100;
  Has.HasHotElements = Rng.percent(60);
  Has.Strings = Rng.percent(30) ? 1 : 0;
  if (Has.Strings != 0)
    Has.ValueTypes = {Int, Int, String, String, ByteArray};
  else
    Has.ValueTypes = {Int, Int, IntArray, Rng.percent(30) ? IntGrid : IntArray};
}

Features chooseFeatures(Random &Rng, uint64_t Theme) {
  Features Has;
  for (auto [Weight, Chance] : {std::pair{&Has.Loops, 75},
                                {&Has.Joins, 80},
                                {&Has.Calls, 50},
                                {&Has.Steps, 50}})
    *Weight = Rng.percent(Chance) ? Rng.between(1, 2) : 0;
  Has.ExtremePercent = Rng.percent(30) ? 30 : 2;
  Has.RepeatPercent = Rng.between(10, 45);
  Has.InvariantPercent = Rng.between(15, 60);
  Has.KeepPercent = Rng.between(10, 60);
  Has.QuietPercent = 45;
  Has.ForeignPercent = Rng.percent(15) ? 40 : 0;
  Has.ValueTypes = {Bool, Int, Int, Int};
  auto Focus = [&](auto *On) { return [&, On] { On(Has, Rng); }; };
  Random(Theme).choose(3, Focus(mixEverything),     //
                       1, Focus(focusOnStores),     //
                       2, Focus(focusOnEndings),    //
                       1, Focus(focusOnReals),      //
                       1, Focus(focusOnLoops),      //
                       2, Focus(focusOnData),       //
                       4, Focus(focusOnSweeps),     //
                       2, Focus(focusOnStoredData), //
                       2, Focus(focusOnC),          //
                       9, Focus(focusOnSlices),     //
                       6, Focus(focusOnHeldArrays), //
                       5, Focus(focusOnStrings),    //
                       2, Focus(focusOnLoans));
  return Has;
}

} // namespace floey::fuzz
