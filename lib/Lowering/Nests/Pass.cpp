// Rewrites loop nests for vectors, registers and caches (docs/nests.md). It
// takes the outermost loops that can be read as a nest (Nest.h), and replaces
// those for which the plan finds a gain.

#include "Cost.h"
#include "Stages.h"

#include "floey/Analysis/StackUse.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Tidy.h"
#include "floey/Transforms/Passes.h"

using namespace llvm;

namespace floey::nests {

/// The largest nest that is read, in nodes.
static constexpr unsigned MaxNestSize = 1000;
/// How many nodes the rewrites may add to a function.
static constexpr size_t MaxGrowth = 5000;

namespace {

struct Rewritten {
  std::unique_ptr<Nest> Tree;
  /// Of the nest as it was, which runs if the guard fails.
  LoopEffort Effort;
};

class NestRewriter {
public:
  NestRewriter(PassContext &Context, Function &F, bool MayHaveScratch)
      : Context(Context), F(F), Flow(F), Uses(F, Flow),
        MayHaveScratch(MayHaveScratch) {}
  bool run(FunctionId Self);

private:
  bool tryNest(BlockId Header);

  void report(const Nest &N);
  void remark(Remark::Kind Outcome, BlockId Loop, const Twine &Message) {
    Context.remark(Outcome, "nests", F.Blocks[Loop].Loc, Message,
                   F.Blocks[Loop].Loc);
  }

  PassContext &Context;
  Function &F;
  const FlowGraph Flow;
  const UseAnalysis Uses;
  const bool MayHaveScratch;
  std::vector<Rewritten> Plans;
  size_t Growth = 0;
};

} // namespace

static bool startsNest(const Function &F, const FlowGraph &Flow,
                       BlockId Header) {
  return F.Blocks[Header].Effort != LoopEffort::Fallback &&
         !Flow.isInnermost(Header);
}

/// Gives \p F the form that the reader wants: preheaders, no branch whose
/// outcome is claimed, and no parameter that stands for one value.
static void tidy(const Module &M, Function &F, const FlowGraph &Flow) {
  const UseAnalysis Uses(F, Flow);
  for (BlockId Id : Flow.order()) {
    BlockEnd &End = F.Blocks[Id].End;
    const Decision *Test =
        End.isCase() && M.typeOf(F, End.Test.Args[0]) == BoolType
            ? Uses.definition(End.Test.Args[0])
            : nullptr;
    // Without its way out, a loop would be none.
    if (Test && (Test->Claimed.AlwaysTrue || Test->Claimed.AlwaysFalse) &&
        Flow.loopOf(Id) != NoId && all_of(End.Arms, [&](const Arm &A) {
          return Flow.loopContains(Flow.loopOf(Id), A.Target);
        }))
      End = BlockEnd::exit(End.armFor(Test->Claimed.AlwaysTrue).Target, {},
                           End.Test.Loc);
  }
  const FlowGraph Folded(F);
  removeTrivialBindings(F, Folded);
  addPreheaders(F, Folded);
}

void NestRewriter::report(const Nest &N) {
  for (const Note &Each : N.Done) {
    Context.count("nests: " + std::string(Each.Text));
    remark(Remark::Kind::Passed, Each.Loop, Each.Text);
  }
  for (const auto &[Loop, Why] : N.Missed)
    if (none_of(N.Done, [&, Loop = Loop](const Note &Each) {
          return Each.Loop == Loop;
        }))
      remark(Remark::Kind::Missed, Loop, "the loop keeps its place: " + Why);
  if (N.Done.empty() && N.Missed.empty())
    remark(Remark::Kind::Missed, N.Header,
           "the nest is left as it is: no rewrite would gain enough");
}

/// Says whether the loop could be read.
bool NestRewriter::tryNest(BlockId Header) {
  auto N = std::make_unique<Nest>(Context.M, F);
  N->Vectors = Context.Options.Vectors;
  N->MayHaveScratch = MayHaveScratch;
  N->Header = Header;
  ArrayRef<BlockId> Blocks = Flow.loopBlocks(Header);
  const char *Problem = Blocks.size() > MaxNestSize ||
                                Context.sizeOf(F, Blocks) > MaxNestSize ||
                                Growth > MaxGrowth
                            ? "it or its function is too large"
                            : read(*N, Flow, Uses);
  if (Problem) {
    remark(Remark::Kind::Missed, Header,
           Twine("the nest is left as it is: ") + Problem);
    return false;
  }
  delinearize(*N);
  const NodeList Original = N->Body;
  const bool Gains = plan(*N);
  report(*N);
  if (!Gains)
    return true;
  replaceScalars(*N);
  forEachInstruction(N->Body, [&](const Instruction &) { ++Growth; });

  // Arrays seldom overlap, and short loops need no vectors. But a guess about
  // flat indices can be wrong on every run, and the loops that no rewrite has
  // touched can be long. The nest as it was must then keep its vectors.
  const bool Guesses = any_of(N->Assumed, [&](auto Pair) {
    return N->Views[Pair.first].Array == N->Views[Pair.second].Array;
  });
  const bool MustStayFast =
      hasVectorLoop(*N, Guesses ? Original : N->Body, {},
                    [](const Node &Loop) { return !Loop.IsRewritten; });
  Plans.push_back({std::move(N), MustStayFast ? LoopEffort::NoUnrolling
                                              : LoopEffort::Fallback});
  return true;
}

bool NestRewriter::run(FunctionId Self) {
  BlockId Taken = NoId;
  for (BlockId Id : Flow.order())
    if (Flow.isLoopHeader(Id) && startsNest(F, Flow, Id) &&
        (Taken == NoId || !Flow.loopContains(Taken, Id)) && tryNest(Id))
      Taken = Id;
  if (Plans.empty())
    return false;

  SmallVector<ArrayId> Scratch;
  for (Rewritten &Plan : Plans) {
    write(*Plan.Tree, preheaderOf(Flow, Plan.Tree->Header), Scratch);
    for (BlockId Id : Flow.loopBlocks(Plan.Tree->Header))
      F.Blocks[Id].Effort = Plan.Effort;
  }
  for (ArrayId Id : Scratch) {
    Context.M.Arrays[Id].Owner = Self;
    F.LocalArrays.push_back(Id);
  }
  repair(F);
  removeTrivialBindings(F, FlowGraph(F));
  compact(F);
  return true;
}

} // namespace floey::nests

bool floey::rewriteNests(PassContext &Context) {
  bool Changed = false;
  const StackUse Stack(Context.M, Context.calls());
  for (auto [Id, F] : Context.M.Functions.entries()) {
    const FlowGraph Flow(F);
    if (none_of(Flow.loops(), [&, &F = F](BlockId Header) {
          return nests::startsNest(F, Flow, Header);
        }))
      continue;
    // A function in which nothing gains stays exactly as it was.
    Function Tidied = F;
    nests::tidy(Context.M, Tidied, Flow);
    const bool MayHaveScratch =
        !Context.calls().isRecursive(Id) && !Stack.cycleOf(Id);
    if (nests::NestRewriter(Context, Tidied, MayHaveScratch).run(Id)) {
      F = std::move(Tidied);
      Changed = true;
    }
  }
  return Changed;
}
