#include "Reduce/Outcomes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// Tests with more arms teach nothing under `_`, to keep the search cheap.
static constexpr size_t MostExclusions = 8;

OutcomeFinder::OutcomeFinder(PassContext &Context, const Function &F,
                             const FlowGraph &Graph)
    : Context(Context), F(F), Graph(Graph), Uses(F, Graph),
      Scratch(Context, F, Uses.definitions()) {}

static bool isSame(const Decision &A, const Decision &B) {
  return A.Op == B.Op && A.Args == B.Args;
}

/// Takes \p Asked from the end of \p B to its start, if it can be put there.
bool OutcomeFinder::moveToStart(Decision &Asked, BlockId B) const {
  if (Asked.Op.Code == Opcode::Case && Uses.isBoundInRun(Asked.Args[0], B)) {
    const Decision *Source = Uses.definition(Asked.Args[0]);
    if (!isComparison(Source->Op))
      return false;
    Asked = {Source->Op, Source->Args};
  }
  if (any_of(Asked.Args, [&](Atom A) { return Uses.isBoundInRun(A, B); }))
    return false;
  ArraySet Reads = Context.effects(F, Asked).Reads;
  return Reads.empty() ||
         !Reads.intersects(Context.effects(F, F.Blocks[B]).Writes);
}

std::optional<Choice> OutcomeFinder::answer(const Decision &Asked,
                                            ArrayRef<Arm> Arms) {
  if (!isComparison(Asked.Op))
    return Scratch.choiceOf(Asked, Arms);
  std::optional<bool> Holds =
      Scratch.compare(Asked.Op.primitive(), Asked.Args[0], Asked.Args[1]);
  if (!Holds)
    return std::nullopt;
  return Scratch.choiceOf({{Opcode::Case}, {Context.M.getBool(*Holds)}}, Arms);
}

std::optional<Choice> OutcomeFinder::answerOnEdge(const Decision &Asked,
                                                  BlockId From, BlockId To,
                                                  ArrayRef<Arm> Arms) {
  const BlockEnd &End = F.Blocks[From].End;
  for (const Arm &A : End.Arms)
    if (A.Target == To && (!A.IsDefault || End.Arms.size() <= MostExclusions))
      Scratch.recordArm(End, A);
  std::optional<Choice> Found = answer(Asked, Arms);
  Scratch.rollBack(0);
  return Found;
}

std::vector<VisitedBlock> OutcomeFinder::find(BlockId Test, bool CrossesLoops,
                                              unsigned MostBlocks) {
  const BlockEnd &End = F.Blocks[Test].End;
  Decision First = End.Test;
  if (!Context.effects(F, End.Test).isRepeatable() || !moveToStart(First, Test))
    return {};

  std::vector<VisitedBlock> Blocks;
  SmallVector<Decision, 8> AtStart;
  SmallDenseMap<BlockId, unsigned, 16> IndexOf;
  // A block has one question; a way that needs another is left unknown.
  auto Visit = [&](BlockId B, const Decision &Asked) -> unsigned {
    if (auto It = IndexOf.find(B); It != IndexOf.end())
      return isSame(AtStart[It->second], Asked) && B != Test ? It->second
                                                             : NoId;
    if (B == StartBlock || Blocks.size() == MostBlocks ||
        Graph.predecessors(B).size() > 4 * size_t{MostBlocks} ||
        (!CrossesLoops && Graph.isLoopHeader(B)))
      return NoId;
    Blocks.push_back({B});
    AtStart.push_back(Asked);
    return IndexOf[B] = Blocks.size() - 1;
  };
  Visit(Test, First);

  bool AnyAnswered = false;
  for (unsigned I = 0; I != Blocks.size(); ++I) {
    BlockId B = Blocks[I].Id;
    for (BlockId From : Graph.predecessors(B)) {
      Decision Asked = AtStart[I];
      AtomList Args = argsBeforeJump(F, Asked.Args, From, B);
      Asked.Args.assign(Args.begin(), Args.end());
      bool ArmBindsOperand =
          F.Blocks[From].End.isBranch() && any_of(Args, [&](Atom A) {
            return A.isVariable() && Uses.blockOf(A.variable()) == B;
          });
      DecidedWay Way = {From};
      if (auto Found = answerOnEdge(Asked, From, B, End.Arms)) {
        Way.Outcome = Found->ArmIndex;
        Way.Values = std::move(Found->Values);
        AnyAnswered = true;
      } else if (!ArmBindsOperand && moveToStart(Asked, From)) {
        Way.Through = Visit(From, Asked);
      }
      Blocks[I].WaysIn.push_back(std::move(Way));
    }
  }
  if (!AnyAnswered)
    return {};
  spreadOutcomes(Blocks);
  return Blocks;
}

void floey::spreadOutcomes(MutableArrayRef<VisitedBlock> Blocks) {
  for (VisitedBlock &B : Blocks)
    B.Outcomes.clear();
  for (bool Grew = true; Grew;) {
    Grew = false;
    for (VisitedBlock &B : reverse(Blocks)) {
      SmallVector<unsigned, 2> All;
      for (const DecidedWay &Way : B.WaysIn)
        append_range(All, Way.Through == NoId
                              ? ArrayRef(Way.Outcome)
                              : ArrayRef(Blocks[Way.Through].Outcomes));
      sort(All);
      All.erase(llvm::unique(All), All.end());
      Grew |= All != B.Outcomes;
      B.Outcomes = std::move(All);
    }
  }
}
