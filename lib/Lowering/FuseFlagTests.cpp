// Each test of `a[i] || b[j]` is hard to predict, while a load from a small
// array is cheap. So both are loaded, and one branch decides:
//
//   case a[i] of                          x <- a[i]. y <- b[j]@unchecked.
//   [ True. exit l                  =>    case x || y of
//   | False. case b[j]@unchecked of       [ True. exit l
//     [True. exit l | False. A] ]         | False. A ]
//
// The second load is safe there, as no proof can rest on the first test: the
// element that it looks at has no other use.

#include "FuseFlagTests.h"

#include "floey/Analysis/Uses.h"
#include "floey/IR/Builder.h"
#include "floey/IR/FlowGraph.h"

using namespace floey;

/// So many elements stay in the nearest cache.
static constexpr uint64_t MaxElements = 4096;
/// Tests in one chain, and statements before each.
static constexpr unsigned MaxTests = 4, MaxStatements = 6;

namespace {

class Fuser {
public:
  Fuser(Module &M, Function &F, const FlowGraph &Flow)
      : M(M), F(F), Uses(F, Flow) {}
  bool fuseFrom(BlockId Id);

private:
  bool testsElement(const Block &B) const;
  bool maySpeculate(const Block &B) const;
  Atom emitTakes(BlockId In, const BlockEnd &Case, unsigned Taken);
  bool fuseNext(BlockId Id);

  Module &M;
  Function &F;
  const UseAnalysis Uses;
};

} // namespace

bool Fuser::testsElement(const Block &B) const {
  if (!B.End.isCase() || B.End.Arms.size() != 2 || B.Run.empty())
    return false;
  const Decision &Load = B.Run.back();
  if (!Load.isLoad() || B.End.Test.Args[0] != Atom::ofVariable(Load.Result))
    return false;
  const TypeId Type = F.Variables[Load.Result].Type;
  return Type == BoolType ||
         (Type == IntType && Uses.numUses(Load.Result) == 1);
}

bool Fuser::maySpeculate(const Block &B) const {
  const Decision &Load = B.Run.back();
  auto IsArithmetic = [&](const Decision &D) {
    return D.Op.is(Primitive::Add) || D.Op.is(Primitive::Subtract) ||
           (D.Op.is(Primitive::Multiply) || M.cutRange(D));
  };
  return B.Run.size() <= MaxStatements && M.namedBy(Load) != NoId &&
         M.constantCount(M.Arrays[M.namedBy(Load)]).value_or(UINT64_MAX) <=
             MaxElements &&
         static_cast<size_t>(std::popcount<uint32_t>(Load.Claimed.InBounds)) ==
             Load.indices().size() &&
         llvm::all_of(llvm::drop_end(B.Run), IsArithmetic);
}

static bool areSameJump(const Block &A, const Block &B) {
  return A.Run.empty() && B.Run.empty() && A.End.isExit() && B.End.isExit() &&
         A.End.Target == B.End.Target && A.End.Test.Args == B.End.Test.Args;
}

/// Whether \p Case takes its arm \p Taken.
Atom Fuser::emitTakes(BlockId In, const BlockEnd &Case, unsigned Taken) {
  RunBuilder B(M, F, F.Blocks[In].Run, Case.Test.Loc);
  const Atom Tested = Case.Test.Args[0];
  if (M.typeOf(F, Tested) != BoolType)
    return B.apply(Taken == 0 ? Primitive::Equal : Primitive::NotEqual,
                   {Tested, M.getInt(Case.Arms[0].Value)});
  return &Case.armFor(1) == &Case.Arms[Taken] ? Tested
                                              : B.apply(Primitive::Not, Tested);
}

bool Fuser::fuseNext(BlockId Id) {
  BlockEnd &First = F.Blocks[Id].End;
  for (unsigned Out : {0, 1}) {
    const BlockId Jump = First.Arms[Out].Target;
    const Block &Next = F.Blocks[First.Arms[1 - Out].Target];
    if (!testsElement(Next) || !maySpeculate(Next))
      continue;
    for (unsigned AlsoOut : {0, 1}) {
      if (!areSameJump(F.Blocks[Jump], F.Blocks[Next.End.Arms[AlsoOut].Target]))
        continue;
      llvm::append_range(F.Blocks[Id].Run, Next.Run);
      const SourceLoc Loc = First.Test.Loc;
      const Atom Either = RunBuilder(M, F, F.Blocks[Id].Run, Loc)
                              .emit({Opcode::Or},
                                    {emitTakes(Id, First, Out),
                                     emitTakes(Id, Next.End, AlsoOut)},
                                    BoolType);
      First = BlockEnd::branch(
          {{Opcode::Case}, {Either}, NoId, Loc},
          {{.Value = 1, .Target = Jump},
           {.Value = 0, .Target = Next.End.Arms[1 - AlsoOut].Target}});
      return true;
    }
  }
  return false;
}

bool Fuser::fuseFrom(BlockId Id) {
  unsigned Tests = 1;
  if (testsElement(F.Blocks[Id]))
    while (Tests < MaxTests && fuseNext(Id))
      ++Tests;
  return Tests > 1;
}

bool floey::fuseFlagTests(Module &M, Function &F) {
  const FlowGraph Flow(F);
  if (Flow.loops().empty())
    return false;
  Fuser Pass(M, F, Flow);
  bool Changed = false;
  // From the top down, so a block that has been taken in is no longer reached.
  std::vector<bool> IsReached(F.Blocks.size());
  IsReached[StartBlock] = true;
  for (BlockId Id : Flow.order()) {
    if (!IsReached[Id])
      continue;
    if (Flow.loopOf(Id) != NoId && F.Blocks[Id].Effort != LoopEffort::Fallback)
      Changed |= Pass.fuseFrom(Id);
    const BlockEnd &End = F.Blocks[Id].End;
    for (unsigned I = 0; I != End.numSuccessors(); ++I)
      IsReached[End.successor(I)] = true;
  }
  return Changed;
}
