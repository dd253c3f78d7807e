// Lets the jumps that decide a test go round it. The blocks between those jumps
// and the test are copied once for each outcome, and each copy of the test is a
// plain exit:
//
//   loop l(i <- 0, done <- False) {          loop l(i <- 0) {
//     case done of                             work(i).
//     [ True. return                     =>    case i == n of
//     | False. work(i). case i == n of         [ True. return
//       [ True. exit l(i, True)                | False. exit l(i + 1) ] }
//       | False. exit l(i + 1, False) ] ] }
//
// When the way leads round a loop, as in a state machine, the copies can form
// cycles with several ways in, which cost more copies to undo. If those go over
// the budget, fewer outcomes are threaded, or none.

#include "Loops/LoopFacts.h"
#include "Reduce/Outcomes.h"
#include "Utils/InPlaceUpdates.h"
#include "floey/IR/Repair.h"
#include "floey/IR/SourceLoops.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// How many blocks are searched for one test, within a loop and round it.
static constexpr unsigned ForwardSearchSize = 12, LoopSearchSize = 96;

namespace {

/// The threading of one test.
class Plan {
public:
  explicit Plan(std::vector<VisitedBlock> Blocks) : Blocks(std::move(Blocks)) {
    findSplitBlocks();
  }

  BlockId test() const { return Blocks[0].Id; }
  size_t numKnownOutcomes() const {
    return Blocks[0].Outcomes.size() - (hasUnknown(Blocks[0]) ? 1 : 0);
  }
  /// Forgets all but the \p Kept outcomes that most ways give.
  void keepCommonest(unsigned Kept);
  /// Whether it copies a loop header; and whether for a back edge's sake.
  bool splitsHeader(const FlowGraph &Graph) const;
  bool decidesBackEdge(const FlowGraph &Graph) const;
  /// Whether the loops that it splits hold the test; and if \p NeedsAll,
  /// whether every way round them decides it.
  bool isStateOfLoop(const FlowGraph &Graph, bool NeedsAll) const;
  /// Whether it copies a load apart from the store that lets it take.
  bool partsUpdate(const InPlaceUpdates &Updates) const {
    return Blocks[0].Outcomes.size() > 1 && any_of(Split, [&](unsigned I) {
             return Updates.leavesElementTaken(Blocks[I].Id);
           });
  }
  unsigned growth(const Function &F, const PassContext &Context) const;
  /// The blocks that it copies or whose ends it changes.
  SmallVector<BlockId, 8> touched() const;

  /// Due before any plan is applied, since those copy blocks.
  void carryValues(Function &F);
  void apply(Function &F);

private:
  static bool hasUnknown(const VisitedBlock &B) {
    return B.Outcomes.back() == UnknownOutcome;
  }
  ArrayRef<unsigned> outcomesOf(const DecidedWay &Way) const {
    return Way.Through == NoId ? ArrayRef(Way.Outcome)
                               : ArrayRef(Blocks[Way.Through].Outcomes);
  }
  void findSplitBlocks();

  std::vector<VisitedBlock> Blocks;
  /// The test's block, and those before it that have several outcomes.
  SmallVector<unsigned, 4> Split;
  /// By outcome, the variables that bring the arm its values.
  SmallDenseMap<unsigned, SmallVector<VarId, 2>, 2> Carriers;
};

} // namespace

void Plan::findSplitBlocks() {
  Split = {0};
  for (size_t I = 0; I != Split.size(); ++I)
    for (const DecidedWay &Way : Blocks[Split[I]].WaysIn)
      if (outcomesOf(Way).size() > 1 && !is_contained(Split, Way.Through))
        Split.push_back(Way.Through);
}

void Plan::keepCommonest(unsigned Kept) {
  MapVector<unsigned, unsigned> Counts;
  for (const VisitedBlock &B : Blocks)
    for (const DecidedWay &Way : B.WaysIn)
      if (Way.Outcome != UnknownOutcome)
        ++Counts[Way.Outcome];
  auto Ranked = Counts.takeVector();
  stable_sort(Ranked, less_second());
  for (auto [Outcome, Count] :
       drop_end(Ranked, std::min<size_t>(Kept, Ranked.size())))
    for (VisitedBlock &B : Blocks)
      for (DecidedWay &Way : B.WaysIn)
        if (Way.Outcome == Outcome)
          Way = {Way.From};
  spreadOutcomes(Blocks);
  findSplitBlocks();
}

bool Plan::splitsHeader(const FlowGraph &Graph) const {
  return Blocks[0].Outcomes.size() > 1 && any_of(Split, [&](unsigned I) {
           return Graph.isLoopHeader(Blocks[I].Id);
         });
}

bool Plan::decidesBackEdge(const FlowGraph &Graph) const {
  // Ways that only pass on what came into the loop do not count.
  for (unsigned I : Split)
    if (BlockId Header = Blocks[I].Id; Graph.isLoopHeader(Header))
      for (const VisitedBlock &B : Blocks)
        for (const DecidedWay &Way : B.WaysIn)
          if (Way.Outcome != UnknownOutcome && Way.From != test() &&
              Graph.loopContains(Header, Way.From))
            return true;
  return false;
}

bool Plan::isStateOfLoop(const FlowGraph &Graph, bool NeedsAll) const {
  for (unsigned I : Split) {
    BlockId Header = Blocks[I].Id;
    if (!Graph.isLoopHeader(Header))
      continue;
    if (!Graph.loopContains(Header, test()))
      return false;
    for (const VisitedBlock &B : Blocks)
      for (const DecidedWay &Way : B.WaysIn)
        if (NeedsAll && Way.Through == NoId && Way.Outcome == UnknownOutcome &&
            Graph.loopContains(Header, Way.From))
          return false;
  }
  return true;
}

unsigned Plan::growth(const Function &F, const PassContext &Context) const {
  unsigned Added = 0;
  // The arms of a copied test become entries, each with a jump to it.
  for (unsigned I : Split) {
    const Block &B = F.Blocks[Blocks[I].Id];
    Added += (Blocks[I].Outcomes.size() - 1) *
             (I == 0 ? B.Run.size() : Context.sizeOf(B) + B.End.Arms.size());
  }
  return Added;
}

SmallVector<BlockId, 8> Plan::touched() const {
  SmallVector<BlockId, 8> All = {test()};
  if (Blocks[0].Outcomes.size() > 1)
    for (unsigned I : Split)
      for (const DecidedWay &Way : Blocks[I].WaysIn)
        All.push_back(Way.From);
  return All;
}

void Plan::carryValues(Function &F) {
  for (const VisitedBlock &B : Blocks)
    for (const DecidedWay &Way : B.WaysIn) {
      if (Way.Values.empty())
        continue;
      auto &Vars = Carriers[Way.Outcome];
      BlockId Arm = F.Blocks[test()].End.Arms[Way.Outcome].Target;
      if (Vars.empty())
        for (VarId Param : F.Blocks[Arm].Params)
          Vars.push_back(cloneVariable(F, Param));
      bool IsJump = F.Blocks[Way.From].End.isExit();
      auto &Run = F.Blocks[IsJump ? Way.From : B.Id].Run;
      for (auto [Var, Value] : zip(Vars, Way.Values))
        Run.insert(IsJump ? Run.end() : Run.begin(), makeCopy(Var, Value));
    }
}

void Plan::apply(Function &F) {
  // A block itself serves its last outcome, which is the unknown one if any.
  SmallDenseMap<std::pair<BlockId, unsigned>, BlockId, 8> Versions;
  for (unsigned I : Split)
    for (unsigned Outcome : Blocks[I].Outcomes)
      Versions[{Blocks[I].Id, Outcome}] =
          Outcome == Blocks[I].Outcomes.back()
              ? Blocks[I].Id
              : F.addBlock(F.Blocks[Blocks[I].Id]);

  for (unsigned Outcome : Blocks[0].Outcomes)
    if (Outcome != UnknownOutcome) {
      BlockEnd &End = F.Blocks[Versions[{test(), Outcome}]].End;
      End = BlockEnd::exit(End.Arms[Outcome].Target, atomsOf(Carriers[Outcome]),
                           End.Test.Loc);
    }

  for (unsigned I : Split)
    for (const DecidedWay &Way : Blocks[I].WaysIn) {
      auto Lead = [&](BlockId From, unsigned Outcome) {
        BlockId To = Blocks[I].Id;
        retarget(F.Blocks[From].End, {{To, Versions[{To, Outcome}]}});
      };
      const unsigned *Copied = find_if(
          Split, [&](unsigned Other) { return Blocks[Other].Id == Way.From; });
      if (Copied == Split.end()) {
        Lead(Way.From, outcomesOf(Way)[0]);
        continue;
      }
      for (unsigned Outcome : Blocks[*Copied].Outcomes)
        Lead(Versions[{Way.From, Outcome}],
             Way.Through == NoId ? Way.Outcome : Outcome);
    }
}

namespace {

class Threader {
public:
  Threader(Function &F, PassContext &Context)
      : F(F), Context(Context), Graph(F), Finder(Context, F, Graph),
        Updates(Context, F, &Graph), Claimed(F.Blocks.size()) {}

  bool threadForward();
  bool threadRoundLoops();

private:
  std::optional<Plan> planFor(BlockId Test, bool CrossesLoops);
  bool isWorthIt(const Plan &P) const;
  bool claim(const Plan &P);
  void report(const Plan &P, Remark::Kind Outcome);
  void nameNewLoops(Function &Threaded) const;
  bool tryRoundLoops(ArrayRef<Plan> Plans);

  Function &F;
  PassContext &Context;
  FlowGraph Graph;
  OutcomeFinder Finder;
  InPlaceUpdates Updates;
  std::vector<bool> Claimed;
};

} // namespace

std::optional<Plan> Threader::planFor(BlockId Test, bool CrossesLoops) {
  if (!F.Blocks[Test].End.isBranch() || Updates.mustMatchAgain(Test) ||
      Updates.lendsLoopVariable(Test))
    return std::nullopt;
  std::vector<VisitedBlock> Blocks = Finder.find(
      Test, CrossesLoops, CrossesLoops ? LoopSearchSize : ForwardSearchSize);
  if (Blocks.empty())
    return std::nullopt;
  Plan Found(std::move(Blocks));
  if ((CrossesLoops && Found.partsUpdate(Updates)) || !isWorthIt(Found))
    return std::nullopt;
  return Found;
}

bool Threader::isWorthIt(const Plan &P) const {
  const Decision &Test = F.Blocks[P.test()].End.Test;
  if (Test.Op.Code != Opcode::Case || !Test.Args[0].isVariable())
    return true;
  const Decision *Source = Finder.uses().definition(Test.Args[0]);
  BlockId Home = Finder.uses().blockOf(Test.Args[0].variable());
  return Context.profit().isWorthThreading(
      {.Tested = Context.M.typeOf(F, Test.Args[0]),
       .TestsParameter = !Source && isLabel(F, Graph, Home),
       .TestsComparison = Source && isComparison(Source->Op),
       .CopiesBlocks = P.touched().size() != 1,
       .CopiesHeader = P.splitsHeader(Graph),
       .IsInLoop = Graph.loopOf(P.test()) != NoId,
       .IsLoopState = P.isStateOfLoop(Graph, /*NeedsAll=*/false),
       .IsAlwaysDecided = P.isStateOfLoop(Graph, /*NeedsAll=*/true)});
}

/// Plans that overlap wait for the next round.
bool Threader::claim(const Plan &P) {
  SmallVector<BlockId, 8> Touched = P.touched();
  if (any_of(Touched, [&](BlockId B) { return Claimed[B]; }))
    return false;
  for (BlockId B : Touched)
    Claimed[B] = true;
  return true;
}

void Threader::report(const Plan &P, Remark::Kind Outcome) {
  bool Passed = Outcome == Remark::Kind::Passed;
  Context.count("thread: tests threaded", Passed ? 1 : 0);
  BlockId Loop = Graph.loopOf(P.test());
  Context.remark(Outcome, "thread", F, F.Blocks[P.test()].End.Test,
                 Passed ? "is skipped by the jumps that decide it"
                        : "is decided by some jumps, but threading them would "
                          "copy more than the budget allows",
                 Loop == NoId ? SourceLoc() : F.Blocks[Loop].Loc);
}

static void applyAll(Function &F, std::vector<Plan> Plans) {
  for (Plan &P : Plans)
    P.carryValues(F);
  for (Plan &P : Plans)
    P.apply(F);
}

bool Threader::threadForward() {
  std::vector<Plan> Plans;
  for (BlockId B : Graph.order()) {
    std::optional<Plan> P = planFor(B, /*CrossesLoops=*/false);
    if (!P)
      continue;
    unsigned Added = P->growth(F, Context);
    if (Added > std::min(Context.Limits.ThreadSize,
                         Context.remaining(Growth::Thread))) {
      report(*P, Remark::Kind::Missed);
    } else if (claim(*P)) {
      Context.spend(Growth::Thread, Added);
      report(*P, Remark::Kind::Passed);
      Plans.push_back(std::move(*P));
    }
  }
  if (Plans.empty())
    return false;
  applyAll(F, std::move(Plans));
  repair(F);
  return true;
}

/// A block that has become a header stands for the loop that it was in.
void Threader::nameNewLoops(Function &Threaded) const {
  DenseMap<SourceLoopId, BlockId> OldHeaders;
  for (BlockId Header : Graph.loops())
    OldHeaders.try_emplace(F.Blocks[Header].SourceLoop, Header);
  FlowGraph Now(Threaded);
  for (BlockId Header : Now.loops()) {
    Block &B = Threaded.Blocks[Header];
    if (!B.Name.empty() || B.SourceLoop == NoId)
      continue;
    if (auto It = OldHeaders.find(B.SourceLoop); It != OldHeaders.end())
      inheritLoop(B, F.Blocks[It->second]);
  }
}

/// Tries \p Plans on a copy, and keeps it if it stays within the budget.
bool Threader::tryRoundLoops(ArrayRef<Plan> Plans) {
  unsigned Added = 0;
  for (const Plan &P : Plans)
    Added += P.growth(F, Context);
  unsigned Budget =
      std::min<size_t>(Context.Limits.StateMachineSize * Plans.size(),
                       Context.remaining(Growth::Thread));
  if (Added > Budget)
    return false;
  numberLoops(Context.M, F, Graph);
  Function Trial = F;
  applyAll(Trial, Plans.vec());
  std::optional<unsigned> Copied = Context.makeReducible(Trial, Budget - Added);
  if (!Copied)
    return false;
  Context.spend(Growth::Thread, Added + *Copied);
  for (const Plan &P : Plans)
    report(P, Remark::Kind::Passed);
  nameNewLoops(Trial);
  F = std::move(Trial);
  repair(F);
  return true;
}

bool Threader::threadRoundLoops() {
  std::vector<Plan> Plans;
  for (BlockId B :
       Graph.loops().empty() ? ArrayRef<BlockId>() : Graph.order()) {
    std::optional<Plan> P = planFor(B, /*CrossesLoops=*/true);
    if (!P)
      continue;
    bool IsFree = P->touched().size() == 1;
    if (!IsFree && !(P->splitsHeader(Graph) && P->decidesBackEdge(Graph)))
      continue;
    if (P->growth(F, Context) > Context.Limits.StateMachineSize)
      report(*P, Remark::Kind::Missed);
    else if (claim(*P))
      Plans.push_back(std::move(*P));
  }
  if (Plans.empty())
    return false;
  if (tryRoundLoops(Plans))
    return true;
  for (unsigned Kept : {4, 2, 1}) {
    for (Plan &P : Plans)
      if (P.numKnownOutcomes() > Kept) {
        report(P, Remark::Kind::Missed);
        P.keepCommonest(Kept);
      }
    std::fill(Claimed.begin(), Claimed.end(), false);
    erase_if(Plans, [&](const Plan &P) { return !claim(P); });
    if (tryRoundLoops(Plans))
      return true;
  }
  for (const Plan &P : Plans)
    report(P, Remark::Kind::Missed);
  return false;
}

bool floey::threadTests(Function &F, PassContext &Context) {
  Threader Pass(F, Context);
  return Pass.threadForward() || Pass.threadRoundLoops();
}
