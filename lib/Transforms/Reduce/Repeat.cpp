// Folding with copy and constant propagation (thesis 4.1.1, 4.2.2), and repeat
// reduction (5.1), which is the same walk with a history of choices:
//
//   a <- x * y.                      a <- x * y.
//   case a < 0 of                    case a < 0 of
//   [ True. case y * x >= 0 of  =>   [ True. B
//     [True. A | False. B]           | False. C ]
//   | False. C ]
//
// The walk goes down the dominator tree, so unlike the thesis's it keeps, in
// an entry or a loop, all that was known before the paths to it parted. What
// read an array is forgotten when a path in between may store to it.

#include "Normalize/Identities.h"
#include "Reduce/History.h"
#include "Utils/InPlaceUpdates.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// For each block, the arrays that may be stored to between the end of its
/// dominator and its own start.
static std::vector<ArraySet> findWritesOnTheWay(const Function &F,
                                                const FlowGraph &Graph,
                                                const PassContext &Context) {
  std::vector<ArraySet> Own(F.Blocks.size()), OnTheWay(F.Blocks.size());
  for (BlockId B : reverse(Graph.order())) {
    Own[B] = Context.effects(F, F.Blocks[B]).Writes;
    BlockId Loop = Graph.loopOf(B);
    if (Loop != NoId)
      OnTheWay[Loop].merge(Own[B]);
    if (Loop == B && Graph.parentLoop(B) != NoId)
      OnTheWay[Graph.parentLoop(B)].merge(OnTheWay[B]);
  }
  std::vector<BlockId> SeenFor(F.Blocks.size(), NoId);
  for (BlockId B : drop_begin(Graph.order())) {
    BlockId Top = Graph.dominator(B);
    // An arm records its own test's writes; an entry below it needs them too.
    if (Graph.predecessors(B).size() > 1)
      OnTheWay[B].merge(Context.effects(F, F.Blocks[Top].End.Test).Writes);
    for (BlockId From : Graph.predecessors(B))
      for (BlockId Up = Graph.isBackEdge(From, B) ? Top : From;
           Up != Top && SeenFor[Up] != B; Up = Graph.dominator(Up)) {
        SeenFor[Up] = B;
        OnTheWay[B].merge(Own[Up]);
        OnTheWay[B].merge(OnTheWay[Up]);
      }
  }
  return OnTheWay;
}

namespace {

class Propagator {
public:
  Propagator(Function &F, PassContext &Context, bool Remembers)
      : F(F), Context(Context), Remembers(Remembers), Graph(F),
        Updates(Context, F, &Graph), Replaced(F),
        Definitions(F.Variables.size()),
        Rules(Context.M, Context.Types, F, Definitions),
        Known(Context, F, Definitions), WaysIn(F.Blocks.size()),
        ArmTaken(F.Blocks.size()) {}
  bool run();

private:
  void enter(BlockId Id);
  void bindSingleWayIn(BlockId Id);
  Atom knownValue(const Decision &D, const Effects &Does);
  /// Says whether \p D is still needed.
  bool simplify(Decision &D);
  void simplifyRun(Block &B);
  void testOperandOfNot(BlockEnd &End);
  void simplifyBranch(BlockEnd &End);
  void passConstantsRoundLoop(BlockEnd &BackEdge);

  Function &F;
  PassContext &Context;
  bool Remembers, Changed = false;
  FlowGraph Graph;
  InPlaceUpdates Updates;
  Substitution Replaced;
  std::vector<const Decision *> Definitions;
  Simplifier Rules;
  History Known;
  std::vector<ArraySet> WritesOnTheWay;
  /// The blocks visited so far that still lead to each block.
  std::vector<SmallVector<BlockId, 1>> WaysIn;
  std::vector<const Arm *> ArmTaken;
};

} // namespace

/// Looks through the parameters that every remaining exit gives one value.
void Propagator::bindSingleWayIn(BlockId Id) {
  if (Graph.isLoopHeader(Id) || !F.Blocks[WaysIn[Id][0]].End.isExit())
    return;
  for (unsigned I = 0; I != F.Blocks[Id].Params.size(); ++I) {
    auto ValueFrom = [&](BlockId B) { return F.Blocks[B].End.Test.Args[I]; };
    if (all_equal(map_range(WaysIn[Id], ValueFrom))) {
      passOnName(F, F.Blocks[Id].Params[I], ValueFrom(WaysIn[Id][0]));
      Replaced.set(F.Blocks[Id].Params[I], ValueFrom(WaysIn[Id][0]));
    }
  }
}

Atom Propagator::knownValue(const Decision &D, const Effects &Does) {
  if (Atom Earlier = Known.valueOf(D, Does); Earlier.isValid())
    return Earlier;
  if (D.Op.Code != Opcode::Primitive || Does.hasEffect())
    return {};
  // Known constants serve only to fold. Written into the code, they would hide
  // that two arms pass on the same variable.
  Decision Special = D;
  for (Atom &Operand : Special.Args)
    Operand = Known.constantOf(Operand);
  return Special.Args == D.Args ? Atom() : Rules.valueOf(Special);
}

bool Propagator::simplify(Decision &D) {
  Changed |= Replaced.apply(D);
  Changed |= Rules.shorten(D);
  Atom Value = Rules.valueOf(D);
  if (Value.isValid()) {
    Context.count(D.Op.Code == Opcode::Copy ? "fold: copies propagated"
                                            : "fold: operations folded");
  } else if (Remembers) {
    Effects Does = Context.effects(F, D);
    Value = Updates.isStep(D) ? Atom() : knownValue(D, Does);
    if (!Value.isValid() || (D.Result == NoId && Value != D.Args.back())) {
      Known.recordStatement(D, Does);
      return true;
    }
    Context.count("repeat: statements removed");
    Context.remark(Remark::Kind::Passed, "repeat", F, D,
                   "removed: its outcome is known");
  } else {
    return true;
  }
  if (D.Result != NoId) {
    passOnName(F, D.Result, Value);
    Replaced.set(D.Result, Value);
  }
  Changed = true;
  return false;
}

void Propagator::simplifyRun(Block &B) {
  size_t Kept = 0;
  for (size_t I = 0; I != B.Run.size(); ++I) {
    if (!simplify(B.Run[I]))
      continue;
    if (Kept != I)
      B.Run[Kept] = std::move(B.Run[I]);
    const Decision &D = B.Run[Kept++];
    if (D.Result != NoId)
      Definitions[D.Result] = &D;
    if (D.Op.endsProgram()) {
      Changed |= B.End.Kind != EndKind::Stop || I + 1 != B.Run.size();
      B.End = {};
      break;
    }
  }
  B.Run.resize(Kept);
}

void Propagator::testOperandOfNot(BlockEnd &End) {
  Atom &Tested = End.Test.Args[0];
  const Decision *Source =
      Tested.isVariable() ? Definitions[Tested.variable()] : nullptr;
  if (!Source || !Source->Op.is(Primitive::Not))
    return;
  Tested = Source->Args[0];
  for (Arm &A : End.Arms)
    A.Value ^= 1;
  Changed = true;
}

void Propagator::simplifyBranch(BlockEnd &End) {
  if (End.isCase())
    testOperandOfNot(End);
  if (std::optional<Choice> Taken = Known.choiceOf(End.Test, End.Arms)) {
    Context.count(Remembers ? "repeat: tests removed" : "fold: tests folded");
    if (Remembers)
      Context.remark(Remark::Kind::Passed, "repeat", F, End.Test,
                     "removed: its outcome is known");
    End = BlockEnd::exit(End.Arms[Taken->ArmIndex].Target, Taken->Values,
                         End.Test.Loc);
    Changed = true;
    return;
  }
  // An arm that cannot be taken can go if `_` is there to cover its value.
  if (Remembers && End.Arms.back().IsDefault) {
    size_t Before = End.Arms.size();
    erase_if(End.Arms, [&](const Arm &A) {
      return !A.IsDefault && Known.excludes(End.Test, A.Value);
    });
    Changed |= End.Arms.size() != Before;
  }
}

/// A back edge that sets a binding to another variable, known here, sets it to
/// a constant; threading and binding reduction can then see that.
void Propagator::passConstantsRoundLoop(BlockEnd &BackEdge) {
  for (auto [Param, Value] :
       zip(F.Blocks[BackEdge.Target].Params, BackEdge.Test.Args))
    if (Atom Constant = Known.constantOf(Value);
        Constant != Value && Value != Atom::ofVariable(Param)) {
      Value = Constant;
      Changed = true;
    }
}

void Propagator::enter(BlockId Id) {
  if (Id != StartBlock)
    bindSingleWayIn(Id);
  if (Remembers) {
    Known.recordWrites(WritesOnTheWay[Id]);
    if (ArmTaken[Id])
      Known.recordArm(F.Blocks[WaysIn[Id][0]].End, *ArmTaken[Id]);
  }
  Block &B = F.Blocks[Id];
  simplifyRun(B);
  Changed |= Replaced.apply(B.End.Test);
  if (B.End.isBranch() && !Updates.mustMatchAgain(Id))
    simplifyBranch(B.End);
  else if (Remembers && B.End.isExit() && Graph.isBackEdge(Id, B.End.Target))
    passConstantsRoundLoop(B.End);
  forEachTarget(B.End, [&](BlockId To) { WaysIn[To].push_back(Id); });
  for (const Arm &A : B.End.Arms)
    ArmTaken[A.Target] = &A;
}

bool Propagator::run() {
  if (Remembers)
    WritesOnTheWay = findWritesOnTheWay(F, Graph, Context);
  // Each block comes with the history's length at the end of its dominator.
  SmallVector<std::pair<BlockId, size_t>, 32> Pending = {{StartBlock, 0}};
  while (!Pending.empty()) {
    auto [Id, Mark] = Pending.pop_back_val();
    if (Id != StartBlock && WaysIn[Id].empty())
      continue;
    Known.rollBack(Mark);
    enter(Id);
    for (BlockId Below : reverse(Graph.dominated(Id)))
      Pending.push_back({Below, Known.mark()});
  }
  return Changed;
}

bool floey::fold(Function &F, PassContext &Context) {
  return Propagator(F, Context, /*Remembers=*/false).run();
}

bool floey::reduceRepeats(Function &F, PassContext &Context) {
  return Propagator(F, Context, /*Remembers=*/true).run();
}
