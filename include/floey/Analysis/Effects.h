// What a decision may do besides giving its result. This one analysis answers
// every "may these swap?", "is this a repeat?" and "may this go?".

#ifndef FLOEY_ANALYSIS_EFFECTS_H
#define FLOEY_ANALYSIS_EFFECTS_H

#include "floey/Analysis/Aliases.h"
#include "floey/IR/CallGraph.h"
#include "floey/IR/FlowGraph.h"

namespace floey {

struct Effects {
  ArraySet Reads, Writes;
  /// Prints, reads input, or calls C code that is not `pure`.
  bool InputOutput = false;
  /// Calls `fail`, `quit` or `abort`.
  bool MayStop = false;
  /// A run-time error other than `fail` and running out of memory.
  bool MayFail = false;
  /// Recursion, or a loop not known to end.
  bool MayHang = false;
  /// Gives an array that is new each time. That is no effect, but no repeat.
  bool MakesArray = false;

  void merge(const Effects &Other);
  bool operator==(const Effects &) const = default;

  /// Without any, it may be dropped or delayed when its result is not needed.
  bool hasEffect() const { return InputOutput || MayStop || !Writes.empty(); }
  /// Whether a second run, on unchanged arrays, only repeats the first. What
  /// did not stop the program the first time will not the second.
  bool isRepeatable() const {
    return !InputOutput && !MakesArray && Writes.empty();
  }
  /// Whether it can move from after \p Earlier to before it.
  bool mayRiseAbove(const Effects &Earlier) const;
  /// Whether it can move from before \p Later to after it.
  bool maySinkBelow(const Effects &Later) const {
    return !hasEffect() && !Reads.intersects(Later.Writes);
  }
};

/// Infers the effects of every function over the call graph. Optimizing a
/// function never adds effects, so the answers stay safe.
class EffectAnalysis {
public:
  EffectAnalysis(Module &M, const CallGraph &Calls);

  /// As its callers see it: without the arrays that are private to it.
  const Effects &ofFunction(FunctionId F) const { return Summaries[F]; }
  /// Of a decision in \p F, or of the Test of any block's end.
  Effects of(const Function &F, const Decision &D) const;
  Effects ofBlock(const Function &F, const Block &B) const;

  const AliasAnalysis &aliases() const { return Aliases; }
  /// What C can read after a run-time error: nothing, unless it survives one.
  const ArraySet &seenAfterFailure() const { return SeenAfterFailure; }

  /// Takes in a function cut out of another, which may reuse an old id.
  void addFunction(FunctionId Id);

private:
  Effects ofPrimitive(const Function &F, const Decision &D) const;
  Effects ofOperation(const Function &F, const Decision &D) const;
  Effects ofBody(const Function &F) const;

  const Module &M;
  AliasAnalysis Aliases;
  ArraySet SeenAfterFailure;
  std::vector<Effects> Summaries;
};

} // namespace floey

#endif
