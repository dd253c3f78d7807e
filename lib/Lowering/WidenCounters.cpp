// An unsigned counter may run down until it wraps, and so fails its loop's
// test. It then has no order that a proof or a vector could use. So the test is
// made once, and the counter runs without its cut until it would wrap:
//
//   loop l(i <- s) {                       case s < n of
//     case i < n of                  =>    [ True. loop l(i <- s) {
//     [ True. A.                               case i >= 0 of
//       exit l(band(i - 1, 255))               [ True. A. exit l(i - 1)
//     | False. B ] }                           | False. i <- band(i, 255). B ]
//     }
//                                          | False. i <- s. B ]
//
// Where the wrapped value might pass the test, it goes back to it. A rotated
// loop has its first test before it already.

#include "floey/Analysis/Uses.h"
#include "floey/IR/Builder.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

using namespace floey;

namespace {

/// An arm is taken if Counter is below Limit, as an unsigned number.
struct UpperTest {
  Atom Counter, Limit;
};

struct CountDown {
  BlockId Header;
  /// The counter's place among the parameters.
  unsigned Param;
  /// The arm of the test that goes on, while the counter is below Limit.
  BlockId Body = NoId;
  Atom Limit;
  /// The mask that cuts the counter; invalid if it has 64 bits.
  Atom Mask;
  /// Each back edge, and what it passes before the cut.
  llvm::SmallVector<std::pair<BlockId, Atom>, 1> Steps;
  bool IsTestedFirst = true, EndsOnWrapping = true;
};

class CountDownFinder {
public:
  CountDownFinder(Module &M, const Function &F, const FlowGraph &Flow)
      : M(M), F(F), Flow(Flow), Uses(F, Flow) {}
  std::optional<CountDown> at(BlockId Header) const;

private:
  std::optional<int64_t> constantOf(Atom A) const {
    return A.isConstant() ? std::optional(M.constant(A).Bits) : std::nullopt;
  }
  Interval rangeOf(Atom A) const;
  int64_t decrement(Atom Next, Atom Counter) const;
  bool readStep(CountDown &Found, BlockId From, int64_t &Largest) const;
  std::optional<UpperTest> readTest(BlockId At, unsigned Arm, Atom Mask) const;
  std::optional<UpperTest> testBefore(BlockId Id, Atom Mask) const;
  bool isTestedFirst(CountDown &Loop) const;
  bool isTestedLast(CountDown &Loop) const;

  Module &M;
  const Function &F;
  const FlowGraph &Flow;
  const UseAnalysis Uses;
};

} // namespace

Interval CountDownFinder::rangeOf(Atom A) const {
  if (std::optional<int64_t> Value = constantOf(A))
    return Interval::of(*Value);
  const Decision *D = Uses.definition(A);
  return D ? M.cutRange(*D).value_or(Interval()) : Interval();
}

/// By how much \p Next is less than \p Counter, or 0 if that is no small
/// constant.
int64_t CountDownFinder::decrement(Atom Next, Atom Counter) const {
  constexpr int64_t Largest = 64;
  const Decision *D = Uses.definition(Next);
  if (!D || !(D->Op.is(Primitive::Add) || D->Op.is(Primitive::Subtract)) ||
      D->Args[0] != Counter)
    return 0;
  int64_t By = constantOf(D->Args[1]).value_or(0);
  if (By < -Largest || By > Largest)
    return 0;
  return std::max<int64_t>(D->Op.is(Primitive::Add) ? -By : By, 0);
}

bool CountDownFinder::readStep(CountDown &Found, BlockId From,
                               int64_t &Largest) const {
  Atom Next = F.Blocks[From].End.Test.Args[Found.Param], Mask;
  if (const Decision *Cut = Uses.definition(Next);
      Cut && Cut->Op.is(Primitive::BitAnd) && M.cutRange(*Cut)) {
    Mask = Cut->Args[1];
    Next = Cut->Args[0];
  }
  int64_t By = decrement(
      Next, Atom::ofVariable(F.Blocks[Found.Header].Params[Found.Param]));
  if (By == 0 || (!Found.Steps.empty() && Mask != Found.Mask))
    return false;
  Largest = std::max(Largest, By);
  Found.Mask = Mask;
  Found.Steps.push_back({From, Next});
  return true;
}

/// Besides `i < n`, it knows C's `i != -1u` and `(int)i >= 0`.
std::optional<UpperTest> CountDownFinder::readTest(BlockId At, unsigned Arm,
                                                   Atom Mask) const {
  const BlockEnd &End = F.Blocks[At].End;
  const Atom Tested = End.Test.Args[0];
  if (M.typeOf(F, Tested) == IntType && End.Arms[Arm].IsDefault &&
      Mask.isValid() && constantOf(Mask) == End.Arms[0].Value)
    return UpperTest{Tested, Mask};
  const Decision *Test = Uses.definition(Tested);
  if (!Test || M.typeOf(F, Tested) != BoolType)
    return std::nullopt;
  const bool Holds = &End.armFor(1) == &End.Arms[Arm];
  auto Is = [&](Primitive IfHolds, Primitive Otherwise) {
    return Test->Op.is(Holds ? IfHolds : Otherwise);
  };
  if (Is(Primitive::GreaterEqual, Primitive::Less) &&
      constantOf(Test->Args[1]) == 0 && Mask == M.getInt(UINT32_MAX))
    if (const Decision *Signed = Uses.definition(Test->Args[0]);
        Signed && Signed->Op.is(Primitive::Wrap32))
      return UpperTest{Signed->Args[0], M.getInt(int64_t{1} << 31)};
  const bool IsUpper = Mask.isValid()
                           ? Is(Primitive::Less, Primitive::GreaterEqual) ||
                                 (Is(Primitive::NotEqual, Primitive::Equal) &&
                                  Test->Args[1] == Mask)
                           : Holds && Test->Op.is(Primitive::UnsignedLess);
  return IsUpper ? std::optional(UpperTest{Test->Args[0], Test->Args[1]})
                 : std::nullopt;
}

/// The test that leads to \p Id, if it is an arm of one.
std::optional<UpperTest> CountDownFinder::testBefore(BlockId Id,
                                                     Atom Mask) const {
  const BlockId At = Flow.dominator(Id);
  if (At == NoId || !F.Blocks[At].End.isCase() ||
      F.Blocks[At].End.Arms.size() != 2)
    return std::nullopt;
  for (auto [I, A] : llvm::enumerate(F.Blocks[At].End.Arms))
    if (A.Target == Id)
      return readTest(At, I, Mask);
  return std::nullopt;
}

/// Whether the header holds nothing but a test of the counter.
bool CountDownFinder::isTestedFirst(CountDown &Loop) const {
  const Block &Top = F.Blocks[Loop.Header];
  const Atom Counter = Atom::ofVariable(Top.Params[Loop.Param]);
  if (!Top.End.isCase() || Top.End.Arms.size() != 2 ||
      !llvm::all_of(Top.Run, [&](const Decision &D) {
        return (D.Op.is(Primitive::Wrap32) && D.Args[0] == Counter) ||
               (&D == &Top.Run.back() &&
                Atom::ofVariable(D.Result) == Top.End.Test.Args[0]);
      }))
    return false;
  auto Stays = [&](unsigned I) {
    return Flow.loopContains(Loop.Header, Top.End.Arms[I].Target);
  };
  Loop.Body = Top.End.Arms[Stays(0) ? 0 : 1].Target;
  const std::optional<UpperTest> Test = testBefore(Loop.Body, Loop.Mask);
  if (Stays(0) == Stays(1) || !Test || Test->Counter != Counter)
    return false;
  Loop.Limit = Test->Limit;
  return true;
}

/// Whether the test is of the counter's next value, and of its first before the
/// loop, as it is once the loop is rotated.
bool CountDownFinder::isTestedLast(CountDown &Loop) const {
  constexpr unsigned MostDominators = 32;
  if (Loop.Steps.size() != 1 || Flow.predecessors(Loop.Header).size() != 2)
    return false;
  auto PassedBy = [&](BlockId From) {
    return F.Blocks[From].End.Test.Args[Loop.Param];
  };
  // The nearest arm that has tested what From passes.
  auto FindTest = [&](BlockId From) -> std::pair<BlockId, Atom> {
    BlockId Arm = From;
    for (unsigned I = 0; I != MostDominators && Arm != NoId; ++I) {
      if (std::optional<UpperTest> Test = testBefore(Arm, Loop.Mask);
          Test && Test->Counter == PassedBy(From))
        return {Arm, Test->Limit};
      Arm = Flow.dominator(Arm);
    }
    return {NoId, Atom()};
  };
  std::tie(Loop.Body, Loop.Limit) = FindTest(Loop.Steps[0].first);
  return Loop.Body != NoId &&
         (Loop.Limit == Loop.Mask ||
          FindTest(Flow.dominator(Loop.Header)).second == Loop.Limit);
}

std::optional<CountDown> CountDownFinder::at(BlockId Header) const {
  for (unsigned I = 0; I != F.Blocks[Header].Params.size(); ++I) {
    CountDown Loop = {Header, I};
    Interval Start = Interval::none();
    int64_t Largest = 0;
    if (!llvm::all_of(Flow.predecessors(Header), [&](BlockId From) {
          if (Flow.isBackEdge(From, Header))
            return readStep(Loop, From, Largest);
          Start = Start.join(rangeOf(F.Blocks[From].End.Test.Args[I]));
          return true;
        }))
      continue;
    Loop.IsTestedFirst = isTestedFirst(Loop);
    if ((!Loop.IsTestedFirst && !isTestedLast(Loop)) ||
        (Loop.Limit.isVariable() &&
         Flow.loopContains(Header, Uses.blockOf(Loop.Limit.variable()))))
      continue;
    if (!Loop.Mask.isValid())
      return Largest == 1 ? std::optional(Loop) : std::nullopt;
    const int64_t Greatest = M.constant(Loop.Mask).Bits;
    Loop.EndsOnWrapping = rangeOf(Loop.Limit).Hi <= Greatest - Largest + 1;
    if (Start.within({0, Greatest}) &&
        (Loop.IsTestedFirst || Loop.EndsOnWrapping))
      return Loop;
  }
  return std::nullopt;
}

/// Ends \p At with a test that leads to the loop's Body unless \p Wide has gone
/// below 0, and else to \p Out.
static void testSign(Module &M, Function &F, Block &At, const CountDown &Loop,
                     Atom Wide, BlockId Out) {
  const SourceLoc Loc = At.End.Test.Loc;
  RunBuilder B(M, F, At.Run, Loc);
  Atom GoesOn = Loop.Mask.isValid()
                    ? B.apply(Primitive::GreaterEqual, {Wide, M.getInt(0)})
                    : B.apply(Primitive::NotEqual, {Wide, M.getInt(-1)});
  At.End = BlockEnd::branch(
      {{Opcode::Case}, {GoesOn}, NoId, Loc},
      {{.Value = 1, .Target = Loop.Body}, {.Value = 0, .Target = Out}});
}

static BlockId otherArm(const BlockEnd &Test, BlockId Id) {
  return Test.Arms[Test.Arms[0].Target == Id ? 1 : 0].Target;
}

/// Both leave \p F in need of repair().
static void widenTestedLast(Module &M, Function &F, const CountDown &Loop,
                            Block &Tester) {
  const Atom Uncut = Loop.Steps[0].second;
  testSign(M, F, Tester, Loop, Uncut, otherArm(Tester.End, Loop.Body));
  const Atom Next = F.Blocks[Loop.Steps[0].first].End.Test.Args[Loop.Param];
  std::vector<Decision> &Run = F.Blocks[Loop.Body].Run;
  if (Next != Uncut)
    Run.insert(Run.begin(), makeCopy(Next.variable(), Uncut));
}

static void widenTestedFirst(Module &M, Function &F, const CountDown &Loop) {
  // The new header binds the same variables as the old.
  Block Top = F.Blocks[Loop.Header];
  const SourceLoc Loc = Top.End.Test.Loc;
  const VarId Counter = Top.Params[Loop.Param];
  const Atom Wide = Atom::ofVariable(Counter);
  const AtomList Same = atomsOf(Top.Params);

  Block Wrapped = {.Loc = Loc, .SourceLoop = Top.SourceLoop};
  if (Loop.Mask.isValid())
    Wrapped.Run.push_back(
        {Operation::of(Primitive::BitAnd), {Wide, Loop.Mask}, Counter, Loc});
  if (Loop.EndsOnWrapping) {
    llvm::append_range(Wrapped.Run, Top.Run);
    Wrapped.End = BlockEnd::exit(otherArm(Top.End, Loop.Body), {}, Loc);
  } else {
    Wrapped.End = BlockEnd::exit(Loop.Header, Same, Loc);
  }

  // The old test is known to hold in the body, but its operands may vary.
  if (!Top.Run.empty())
    Top.Run.pop_back();
  const BlockId Out = F.addBlock(std::move(Wrapped));
  testSign(M, F, Top, Loop, Wide, Out);
  const SourceLoopId Source = Top.SourceLoop;
  const BlockId Header = F.addBlock(std::move(Top));

  const BlockId Entrance = F.addBlock({.End = BlockEnd::exit(Header, Same, Loc),
                                       .Loc = Loc,
                                       .SourceLoop = Source});
  retarget(F.Blocks[Loop.Header].End, {{Loop.Body, Entrance}});
  for (auto [From, Uncut] : Loop.Steps) {
    F.Blocks[From].End.Target = Header;
    F.Blocks[From].End.Test.Args[Loop.Param] = Uncut;
  }
}

bool floey::widenCounters(PassContext &Context) {
  bool Changed = false;
  for (Function &F : Context.M.Functions) {
    const FlowGraph Flow(F);
    if (Flow.loops().empty())
      continue;
    const CountDownFinder Finder(Context.M, F, Flow);
    std::vector<CountDown> Loops;
    for (BlockId Header : Flow.loops())
      if (std::optional<CountDown> Found = Finder.at(Header))
        Loops.push_back(std::move(*Found));
    for (const CountDown &Loop : Loops)
      if (Loop.IsTestedFirst)
        widenTestedFirst(Context.M, F, Loop);
      else
        widenTestedLast(Context.M, F, Loop,
                        F.Blocks[Flow.dominator(Loop.Body)]);
    Context.count("widen-counters: counters widened", Loops.size());
    if (!Loops.empty()) {
      repair(F);
      Changed = true;
    }
  }
  return Changed;
}
