#include "LoopAccesses.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// Each element takes a register.
static constexpr size_t MostElements = 8;
/// What one loop may have, so that the time and the new stores stay linear.
static constexpr size_t LargestLoop = 300, MostCandidates = 32,
                        MostWriteBacks = 24;

bool floey::isChecked(const Decision &Access) {
  return any_of(seq(Access.indices().size()),
                [&](size_t I) { return !Access.Claimed.isInBounds(I); });
}

static bool isScalar(const PassContext &Context, TypeId Type) {
  return !Context.M.isSequence(Type) &&
         all_of(Context.M.Types[Type].Constructors,
                [](const Constructor &C) { return C.Fields.empty(); });
}

LoopAccesses::LoopAccesses(PassContext &Context, const Function &F,
                           const FlowGraph &Flow)
    : Context(Context), M(Context.M), F(F), Flow(Flow),
      Homes(F.Variables.size()) {
  for (BlockId Id : Flow.order()) {
    for (VarId Param : F.Blocks[Id].Params)
      Homes[Param] = Id;
    for (const Decision &D : F.Blocks[Id].Run) {
      if (D.Result == NoId)
        continue;
      Homes[D.Result] = Id;
      if (F.Variables[D.Result].Type != IntType ||
          !(D.isLoad() || D.isFree() || D.Op.Code == Opcode::Primitive))
        continue;
      if (const Effects Does = Context.effects(F, D);
          Does.isRepeatable() && !Does.MayFail && !Does.MayStop &&
          Context.profit().isCheap(F, D) && all_of(D.Args, [&](Atom A) {
            return A.isConstant() || M.typeOf(F, A) == IntType;
          }))
        Definitions[D.Result] = D;
    }
  }
}

bool LoopAccesses::isInvariant(Atom A, BlockId Header, unsigned Steps) const {
  if (isOutside(A, Header))
    return true;
  const auto Found = Definitions.find(A.variable());
  return Steps != 0 && Found != Definitions.end() &&
         !Context.effects(F, Found->second).Reads.intersects(Written) &&
         all_of(Found->second.Args, [&](Atom Operand) {
           return isInvariant(Operand, Header, Steps - 1);
         });
}

/// \p B is invariant.
bool LoopAccesses::areSame(ArrayRef<Atom> A, ArrayRef<Atom> B, BlockId Header,
                           unsigned Steps) const {
  return std::ranges::equal(A, B, [&](Atom X, Atom Y) {
    if (X == Y || Steps == 0 || isOutside(X, Header) || isOutside(Y, Header) ||
        !Definitions.contains(X.variable()))
      return X == Y;
    return definition(X).Op == definition(Y).Op &&
           areSame(definition(X).Args, definition(Y).Args, Header, Steps - 1);
  });
}

/// Whether two accesses of one array have indices that differ by a constant.
/// That is judged in the low 32 bits, which no cut to an `int` changes.
bool LoopAccesses::areApart(const Decision &A, const Decision &B) const {
  auto Split = [&](Atom Index) {
    uint32_t Offset = 0;
    for (unsigned Steps = 0; Steps != MostSteps && Index.isVariable() &&
                             Definitions.contains(Index.variable());
         ++Steps) {
      const Decision &D = definition(Index);
      const bool Adds = D.Op.is(Primitive::Add);
      if ((Adds || D.Op.is(Primitive::Subtract)) && D.Args[1].isConstant()) {
        const auto Amount = static_cast<uint32_t>(M.constant(D.Args[1]).Bits);
        Offset += Adds ? Amount : 0 - Amount;
      } else if (!D.Op.is(Primitive::Wrap32)) {
        break;
      }
      Index = D.Args[0];
    }
    if (Index.isVariable())
      return std::pair(Index, Offset);
    return std::pair(Atom(),
                     Offset + static_cast<uint32_t>(M.constant(Index).Bits));
  };
  return A.array() == B.array() &&
         any_of(zip(A.indices(), B.indices()), [&](auto Indices) {
           const auto X = Split(std::get<0>(Indices)),
                      Y = Split(std::get<1>(Indices));
           return X.first == Y.first && X.second != Y.second;
         });
}

bool LoopAccesses::disturbs(const Decision &D, const Element &E) const {
  if (D.isAccess()) {
    if (isChecked(D) &&
        Context.effectAnalysis().seenAfterFailure().intersects(E.Storage))
      return true;
    return D.Op.Code != Opcode::Row &&
           AliasAnalysis::storageOf(M, F, D.array()).intersects(E.Storage) &&
           !areApart(D, E.Store);
  }
  if (D.Claimed.NeverFails)
    return false;
  const Effects Does = Context.effects(F, D);
  return Does.Reads.intersects(E.Storage) || Does.Writes.intersects(E.Storage);
}

bool LoopAccesses::isWorthKeeping(const Element &E, BlockId Header) const {
  BlockId Latch = NoId;
  for (BlockId From : Flow.predecessors(Header))
    if (Flow.isBackEdge(From, Header))
      Latch = Latch == NoId ? From : Flow.commonDominator(Latch, From);
  const bool IsSeenAfterFailure =
      Context.effectAnalysis().seenAfterFailure().intersects(E.Storage);
  bool IsAlwaysStored = false, MayLeaveEarly = false;
  unsigned Calls = 0, WaysOut = 0;
  for (BlockId Id : Flow.loopBlocks(Header)) {
    const Block &B = F.Blocks[Id];
    const bool IsOnEveryTrip = Flow.dominates(Id, Latch);
    for (const Decision &D : B.Run) {
      MayLeaveEarly |= D.isAccess()
                           ? isChecked(D)
                           : D.isCall() || (!D.Claimed.NeverFails &&
                                            Context.effects(F, D).MayFail);
      if (accesses(D, E, Header)) {
        if (IsSeenAfterFailure && isChecked(D))
          return false;
        // In an inner loop, LLVM finds a store on each of its trips.
        const BlockId Inner = Flow.loopOf(Id);
        IsAlwaysStored |=
            D.isStore() && all_of(Flow.predecessors(Inner), [&](BlockId From) {
              return !Flow.isBackEdge(From, Inner) || Flow.dominates(Id, From);
            });
      } else if (disturbs(D, E)) {
        if (IsOnEveryTrip || D.isAccess() || Flow.loopOf(Id) != Header)
          return false;
        ++Calls;
      }
    }
    if (B.End.isBranch() && disturbs(B.End.Test, E))
      return false;
    WaysOut += count_if(B.End.Arms, [&](const Arm &A) {
      return !Flow.loopContains(Header, A.Target);
    });
  }
  return (!IsAlwaysStored || MayLeaveEarly || WaysOut > 1) &&
         Calls + WaysOut <= MostWriteBacks;
}

SmallVector<Element, 2> LoopAccesses::choose(BlockId Header) {
  const ArrayRef<BlockId> Body = Flow.loopBlocks(Header);
  if (Body.size() > LargestLoop ||
      F.Blocks[Header].Effort == LoopEffort::Fallback)
    return {};
  Written = {};
  bool Recurses = false;
  for (BlockId Id : Body)
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      Written.merge(Context.effects(F, D).Writes);
      Recurses |= D.isCall() && Context.calls().isRecursive(D.callee());
    });
  // The variable would only be saved and restored around the call.
  if (Recurses)
    return {};

  SmallVector<Element, 2> Found;
  for (BlockId Id : Body)
    for (const Decision &D : F.Blocks[Id].Run)
      if (D.isStore() && Found.size() != MostCandidates &&
          D.indices().size() <= Claims::MaxIndices &&
          isScalar(Context, M.typeOf(F, D.Args.back())) &&
          all_of(D.element(),
                 [&](Atom A) { return isInvariant(A, Header, MostSteps); }) &&
          none_of(Found,
                  [&](const Element &E) { return accesses(D, E, Header); }))
        Found.push_back({D, AliasAnalysis::storageOf(M, F, D.array())});
  erase_if(Found, [&](const Element &E) {
    // An array that starts without values may not be loaded ahead of a store.
    const Array *Declared = M.declaration(E.Store.array());
    const bool IsBlank =
        Declared && !Declared->Fill.isValid() && Declared->Leading.empty();
    return IsBlank || E.Storage.empty() || !isWorthKeeping(E, Header);
  });
  Found.truncate(std::min(Found.size(), MostElements));
  return Found;
}
