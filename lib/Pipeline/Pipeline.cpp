// The order of the passes.

#include "floey/Pipeline/Pipeline.h"

#include "Lower.h"
#include "floey/Transforms/Passes.h"

#include "floey/IR/SourceLoops.h"

using namespace floey;
using namespace llvm;

/// One pass often opens the way for another, so groups of them run until none
/// changes anything; but only so often, which keeps the time linear.
static constexpr unsigned FactRounds = 8, ReductionRounds = 4, ReuseRounds = 3,
                          UnrollRounds = 4;

template <typename Fn> static bool untilStable(unsigned Rounds, Fn Step) {
  unsigned Round = 0;
  while (Round != Rounds && Step())
    ++Round;
  return Round != 0;
}

namespace {

class Pipeline {
public:
  Pipeline(PassRunner &Runner, const OptimizerOptions &Options)
      : Runner(Runner), Options(Options) {}
  void run();

private:
  void normalizeAll() {
    untilStable(NormalizeRounds, [&] {
      bool Changed = false;
      for (Pass P : Normalization)
        Changed |= Runner.run(P);
      return Changed;
    });
  }
  /// Runs each pass, and after each that changes something, normalization.
  bool runEach(std::initializer_list<Pass> Passes);
  bool useFacts();
  void reduce();
  void optimizeFunctions();

  PassRunner &Runner;
  const OptimizerOptions &Options;
};

} // namespace

bool Pipeline::runEach(std::initializer_list<Pass> Passes) {
  bool Changed = false;
  for (Pass P : Passes)
    if (Runner.run(P)) {
      normalizeAll();
      Changed = true;
    }
  return Changed;
}

bool Pipeline::useFacts() {
  return untilStable(FactRounds, [&] {
    return runEach({Pass::formSwitches, Pass::reduceRepeats, Pass::threadTests,
                    Pass::reduceJoinedRepeats, Pass::emptyEndlessLoops});
  });
}

void Pipeline::reduce() {
  untilStable(ReductionRounds, [&] {
    useFacts();
    return runEach({Pass::reuseLoops, Pass::reduceLoops, Pass::sink,
                    Pass::sinkRegions, Pass::reduceTrees, Pass::splitJoins});
  });
}

void Pipeline::optimizeFunctions() {
  if (Options.InlineOnly)
    return;
  reduce();
  for (unsigned Round = 0; Round != ReuseRounds &&
                           runEach({Pass::reducePartialRepeats,
                                    Pass::peelFirstTrips, Pass::reuseRegions});
       ++Round)
    reduce();
  if (runEach({Pass::flipHeaders, Pass::removeInvariants}))
    reduce();
}

void Pipeline::run() {
  Runner.run(Pass::removeDeadDefinitions);
  normalizeAll();
  runEach({Pass::contifyRecursive, Pass::removeDeadDefinitions});
  if (Options.Inline)
    runEach({Pass::inlineEarly, Pass::removeDeadDefinitions,
             Pass::contifyRecursive});
  optimizeFunctions();
  Runner.run(Pass::removeDeadDefinitions);
  if (Options.Inline && runEach({Pass::inlineCalls})) {
    runEach({Pass::removeDeadDefinitions, Pass::contifyRecursive});
    optimizeFunctions();
  }
  Runner.run(Pass::removeDeadDefinitions);
  if (Options.InlineOnly)
    return;
  // Late, since an unrolled function would be too large to inline.
  if (untilStable(UnrollRounds, [&] { return runEach({Pass::unroll}); }))
    optimizeFunctions();
  // Later still: the other passes take longer over one function than over two.
  runEach({Pass::removeDeadDefinitions, Pass::contify});
  if (runEach({Pass::share}))
    runEach({Pass::sink, Pass::reduceTrees, Pass::sink, Pass::share});
  Runner.run(Pass::removeDeadDefinitions);
}

Error floey::optimize(Module &M, const OptimizerOptions &Options) {
  if (Options.Level == 0 && Options.Passes.empty())
    return Error::success();
  assert(!M.IsLowered && "the optimizer knows no lowered operation");
  SmallVector<Pass, 8> Named, Lowering;
  for (const std::string &Name : Options.Passes) {
    std::optional<Pass> Found = findPass(Name);
    if (!Found)
      return createStringError("unknown pass '" + Name + "'");
    (lowers(*Found) ? Lowering : Named).push_back(*Found);
  }
  numberLoops(M);
  PassRunner Runner(M, Options);
  for (Pass P : Named)
    Runner.run(P);
  runLowering(Runner, Lowering);
  if (Options.Passes.empty())
    Pipeline(Runner, Options).run();
  return Runner.finish();
}

Error floey::transform(Module &M, const OptimizerOptions &Options) {
  if (Options.Reduce)
    if (Error Failure = optimize(M, Options))
      return Failure;
  if (Options.Lower && M.IsLowered)
    return createStringError(
        "--lower runs every lowering pass, so --passes may name none");
  return Options.Lower ? lower(M, Options) : Error::success();
}
