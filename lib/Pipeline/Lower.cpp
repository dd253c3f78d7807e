// The lowering passes run once each, in the order of Passes.def. This file says
// why that order is right.

#include "Lower.h"

using namespace floey;
using namespace llvm;

namespace {
struct Precedence {
  Pass Before, After;
  /// After cannot run without Before.
  bool IsNeeded;
  const char *Why;
};
} // namespace

// clang-format off
static constexpr Precedence Precedences[] = {
  {Pass::widenCounters,       Pass::prove,           false, "a counter that wraps has no order"},
  {Pass::noteAliases,         Pass::loopUnderConstructors, false, "it cannot follow values through data operations"},
  {Pass::noteAliases,         Pass::widenCounters,   false, "it must be the first, as lowered code keeps the notes that it has"},
  {Pass::noteAliases,         Pass::hoistRows,       true,  "it asks what a loop stores to"},
  {Pass::hoistRows,           Pass::removeCountedCopies, false, "it leaves copies"},
  {Pass::bindDroppedResults,  Pass::placeCounts,     true,  "a dropped value needs a variable to be released"},
  {Pass::removeCountedCopies, Pass::restoreMatches,  true,  "each reference must have one name"},
  {Pass::removeCountedCopies, Pass::loopUnderConstructors, true, "each reference must have one name"},
  {Pass::removeCountedCopies, Pass::reuseCells,      true,  "each reference must have one name"},
  {Pass::removeCountedCopies, Pass::placeCounts,     true,  "each reference must have one name"},
  {Pass::makeConstantsStatic, Pass::reuseCells,      false, "constant data needs no cell"},
  {Pass::moveOutOfArrays,     Pass::placeCounts,     false, "the store that empties an element releases it"},
  {Pass::restoreMatches,      Pass::reuseCells,      false, "only a matched cell can be reused"},
  {Pass::loopUnderConstructors, Pass::reuseCells,    false, "it looks for constructors, which reuse replaces"},
  {Pass::reuseCells,          Pass::placeCounts,     false, "a parameter whose cell is reused must be owned"},
  {Pass::placeCounts,         Pass::specializeDrops, true,  "it fuses the counts"},
  {Pass::specializeDrops,     Pass::prove,           false, "the data passes add loads, and keep no claims"},
  {Pass::prove,               Pass::narrowArrays,    true,  "a width rests on a range"},
  {Pass::prove,               Pass::versionLoops,    true,  "a guard is only for the checks that no proof removes"},
  {Pass::narrowArrays,        Pass::versionLoops,    false, "the two copies of a loop would vote differently"},
  {Pass::noteAliases,         Pass::rewriteNests,    true,  "it asks which arrays may overlap"},
  {Pass::versionLoops,        Pass::rewriteNests,    true,  "only a nest without checks can be reordered"},
  {Pass::rewriteNests,        Pass::narrowValues,    false, "it makes new loops, whose variables need widths"},
  {Pass::rewriteNests,        Pass::splitRanges,     false, "a split loop is not counted, so no nest can hold it"},
  {Pass::versionLoops,        Pass::splitRanges,     true,  "only the guarded copy is split"},
  {Pass::noteAliases,         Pass::splitRanges,     true,  "it asks what a loop stores to"},
  {Pass::splitRanges,         Pass::invariantDivisors, false, "a piece may need no division"},
  {Pass::prove,               Pass::invariantDivisors, true, "it chooses by the claims"},
  {Pass::invariantDivisors,   Pass::narrowValues,    false, "they add arithmetic and parameters"},
  {Pass::noteAliases,         Pass::promoteElements, true,  "it asks what else a loop may touch"},
  {Pass::versionLoops,        Pass::promoteElements, false, "it leaves to LLVM the loops that have lost their checks"},
  {Pass::promoteElements,     Pass::narrowValues,    false, "its variables need widths"},
  {Pass::prove,               Pass::narrowValues,    true,  "a width rests on a range"},
  {Pass::versionLoops,        Pass::narrowValues,    false, "a guarded copy has ranges of its own"},
  {Pass::narrowValues,        Pass::shapeLoops,      false, "a latch takes over its header's widths"},
  {Pass::narrowArrays,        Pass::placeArrays,     false, "an array's place depends on its size"},
};
// clang-format on

static_assert(std::ranges::all_of(Precedences,
                                  [](const Precedence &Rule) {
                                    return Rule.Before < Rule.After;
                                  }),
              "Passes.def breaks a rule of precedence");

void floey::runLowering(PassRunner &Runner, ArrayRef<Pass> Wanted) {
  SmallVector<Pass, 16> Chosen(Wanted);
  for (size_t I = 0; I != Chosen.size(); ++I)
    for (const Precedence &Rule : Precedences)
      if (Rule.IsNeeded && Rule.After == Chosen[I] &&
          !is_contained(Chosen, Rule.Before))
        Chosen.push_back(Rule.Before);
  sort(Chosen);
  Chosen.erase(llvm::unique(Chosen), Chosen.end());
  for (Pass P : Chosen)
    Runner.run(P);
}

Error floey::lower(Module &M, const OptimizerOptions &Options) {
  PassRunner Runner(M, Options);
  runLowering(Runner, loweringPasses(Options.Level));
  return Runner.finish();
}
