// A quick look at each loop, which spares most of them the range analysis.

#include "../InvariantValues.h"
#include "Outcomes.h"

#include "floey/IR/CheckedMemory.h"

using namespace floey;
using namespace floey::splitting;

static constexpr unsigned MaxLoopSize = 1000, MaxLoopHeight = 4;

/// Whether \p D takes about as long as a test, and writes at most one element.
static bool isPlain(const Decision &D) {
  if (D.Op.Code != Opcode::Primitive)
    return !D.isCall() && D.Op.Code != Opcode::Data;
  const PrimitiveBehaviour Behaviour =
      primitiveInfo(D.Op.primitive()).Behaviour;
  if (Behaviour == PrimitiveBehaviour::OnMemory)
    return memoryAccessOf(D.Op).has_value();
  return Behaviour != PrimitiveBehaviour::OnSequences &&
         Behaviour != PrimitiveBehaviour::InputOutput;
}

/// Whether there is a test on values that come from no element, or a load that
/// no counter moves beside a store that may hit it.
static bool isCandidate(const Module &M, const Function &F,
                        const FlowGraph &Flow, BlockId Header) {
  if (F.Blocks[Header].Effort != LoopEffort::Full)
    return false;
  llvm::SmallDenseSet<uint32_t, 32> Counted, Loaded;
  ArraySet Read, Written;
  bool HasTest = false;
  size_t Size = 0;
  for (BlockId Id : Flow.loopBlocks(Header)) {
    const Block &B = F.Blocks[Id];
    Size += B.Run.size() + 1;
    if (Size > MaxLoopSize ||
        Flow.loopDepth(Id) - Flow.loopDepth(Header) >= MaxLoopHeight ||
        !isPlain(B.End.Test) || !llvm::all_of(B.Run, isPlain))
      return false;
    auto Takes = [](const Decision &D, const auto &Set) {
      return llvm::any_of(D.Args,
                          [&](Atom A) { return Set.contains(A.key()); });
    };
    auto TestsCounter = [&](const Decision &D) {
      return Takes(D, Counted) && !Takes(D, Loaded) &&
             M.typeOf(F, D.Args[0]) == IntType;
    };
    const bool Exits = llvm::any_of(B.End.Arms, [&](const Arm &A) {
      return !Flow.loopContains(Flow.loopOf(Id), A.Target);
    });
    for (VarId Param : B.Params)
      Counted.insert(Atom::ofVariable(Param).key());
    for (const Decision &D : B.Run) {
      if (D.isStore() ||
          (D.isLoad() && !Takes(D, Counted) && !Takes(D, Loaded)))
        (D.isStore() ? Written : Read)
            .merge(AliasAnalysis::storageOf(M, F, D.array()));
      if (D.Result == NoId)
        continue;
      const Atom Result = Atom::ofVariable(D.Result);
      HasTest |= canFork(D) && TestsCounter(D) &&
                 !(Exits && B.End.Test.Args[0] == Result);
      if (Takes(D, Loaded) || (D.isLoad() && Takes(D, Counted)))
        Loaded.insert(Result.key());
      else if (Takes(D, Counted))
        Counted.insert(Result.key());
    }
    HasTest |= B.End.isCase() && !Exits && TestsCounter(B.End.Test);
  }
  return HasTest || Read.intersects(Written);
}

/// Computes before the loop the invariants that are no polynomials, so that the
/// range analysis sees that they do not change. Says whether there were any.
static bool hoistInvariants(const Module &M, Function &F, const FlowGraph &Flow,
                            BlockId Header) {
  using enum Primitive;
  InvariantValues Invariants(M, F, Flow, Header);
  std::vector<Decision> Early;
  for (BlockId Id : Flow.loopBlocks(Header))
    for (Decision &D : F.Blocks[Id].Run) {
      const bool IsPolynomial =
          D.Op.Code == Opcode::Copy || D.Op.Code == Opcode::Dimension ||
          D.Op.is(Add) || D.Op.is(Subtract) || D.Op.is(Multiply) ||
          D.Op.is(Negate) || D.Op.is(Wrap32) || D.Claimed.NoWrap;
      if (D.Result != NoId && !IsPolynomial &&
          Invariants.contains(Atom::ofVariable(D.Result)))
        D = makeCopy(
            D.Result,
            Invariants.computeEarly(Atom::ofVariable(D.Result), F, Early),
            D.Loc);
    }
  llvm::append_range(F.Blocks[preheaderOf(Flow, Header)].Run, Early);
  return !Early.empty();
}

bool splitting::prepareCandidates(const Module &M, Function &F,
                                  llvm::SmallVectorImpl<BlockId> &Headers) {
  const FlowGraph Flow(F);
  bool Changed = false;
  for (BlockId Header : Flow.loops()) {
    if (!isCandidate(M, F, Flow, Header))
      continue;
    Headers.push_back(Header);
    if (const BlockEnd &Before = F.Blocks[Flow.dominator(Header)].End;
        Before.isExit() && Before.Target == Header)
      Changed |= hoistInvariants(M, F, Flow, Header);
  }
  return Changed;
}
