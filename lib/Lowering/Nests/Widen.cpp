// Scalar expansion: before a loop is distributed, what one part of its body
// hands to another gets an element of a scratch array for each trip.
//
//   for j { s <- 0.                    for j { t[j] <- 0.
//     for k { s <- s + ... }     =>      for k { t[j] <- t[j] + ... }
//     c[j] <- s }                        c[j] <- t[j] }
//
// A scratch array that is handed on gets one more dimension.

#include "Rewrites.h"

using namespace llvm;

namespace floey::nests {

static constexpr int64_t MaxScratchBytes = 16 << 10;

using VariableSet = SmallSetVector<VarId, 8>;

/// Adds to \p Exposed what \p Nodes may read before they assign it. An
/// assignment under a branch counts, since the reads that need it come from
/// code in which it dominated them.
static void findExposed(ArrayRef<Node> Nodes, VariableSet Assigned,
                        VariableSet &Exposed) {
  for (const Node &Part : Nodes) {
    for (const Instruction &I : Part.Code) {
      for (Atom Operand : I.D.Args)
        if (Operand.isVariable() && !Assigned.contains(Operand.variable()))
          Exposed.insert(Operand.variable());
      if (I.D.Result != NoId)
        Assigned.insert(I.D.Result);
    }
    if (Part.isLoop())
      findExposed(Part.Body, Assigned, Exposed);
  }
}

static VariableSet assignedIn(ArrayRef<Node> Nodes) {
  VariableSet Assigned;
  forEachInstruction(Nodes, [&](const Instruction &I) {
    if (I.D.Result != NoId)
      Assigned.insert(I.D.Result);
  });
  return Assigned;
}

SmallVector<VarId> findShared(ArrayRef<NodeList> Parts) {
  VariableSet Earlier, Shared;
  for (const NodeList &Part : Parts) {
    VariableSet Exposed;
    findExposed(Part, {}, Exposed);
    for (VarId Var : Exposed)
      if (Earlier.contains(Var))
        Shared.insert(Var);
    Earlier.set_union(assignedIn(Part));
  }
  return SmallVector<VarId>(Shared.getArrayRef());
}

static View scratchFor(const Nest &N, VarId Var, const LoopPath &Outer) {
  View Made = {.Element = N.F.Variables[Var].Type, .IsStored = true};
  const Storage Known = N.Widths.lookup(Var);
  if (Made.Element == IntType)
    Made.Held.Range = rangeOf(Made.Held.Size = width32(Known.Range));
  else if (Made.Element == RealType)
    Made.Held.Size = Known.Size;
  for (const IterationRange *Loop : Outer)
    Made.PrivateTo.push_back(Loop->Counter);
  return Made;
}

/// Each statement loads \p Var if it needs it, and stores it if it assigns it.
static void moveToScratch(NodeList &Nodes, VarId Var, unsigned Scratch,
                          const Polynomial &Index) {
  auto Access = [&](Decision D) {
    return Instruction{.Is = Instruction::Access,
                       .D = std::move(D),
                       .View = Scratch,
                       .Indices = {Index},
                       .Subscripts = {Index}};
  };
  walk(Nodes, [&](Node &Part) {
    erase(Part.Carried, Var);
    if (Part.Code.empty())
      return;
    VariableSet Exposed;
    findExposed(Part, {}, Exposed);
    const SourceLoc Loc = Part.Code.back().D.Loc;
    if (assignedIn(Part).contains(Var))
      Part.Code.push_back(Access({{Opcode::Store},
                                  {Atom(), Atom(), Atom::ofVariable(Var)},
                                  NoId,
                                  Loc}));
    if (Exposed.contains(Var))
      Part.Code.insert(Part.Code.begin(),
                       Access({{Opcode::Load}, {Atom(), Atom()}, Var, Loc}));
  });
}

/// The scratch arrays that each trip of \p Loop fills afresh, and that several
/// of \p Parts use.
static SmallVector<unsigned> findSharedScratch(const Nest &N, const Node &Loop,
                                               ArrayRef<NodeList> Parts) {
  DenseMap<unsigned, const NodeList *> FirstUser;
  SmallSetVector<unsigned, 4> Shared;
  for (const NodeList &Part : Parts)
    forEachInstruction(Part, [&](const Instruction &I) {
      if (I.isAccess() &&
          is_contained(N.Views[I.View].PrivateTo, Loop.Counter) &&
          FirstUser.try_emplace(I.View, &Part).first->second != &Part)
        Shared.insert(I.View);
    });
  return SmallVector<unsigned>(Shared.getArrayRef());
}

/// Rows start on a vector's boundary, and not a whole page apart.
static int64_t rowSize(int64_t Size) {
  constexpr int64_t Vector = 8, Page = 128;
  if (Size <= Vector)
    return Size;
  Size = static_cast<int64_t>(alignTo(Size, Vector));
  return Size % Page == 0 ? Size + Vector : Size;
}

bool widen(Nest &N, const Node &Loop, const LoopPath &Outer,
           MutableArrayRef<NodeList> Parts) {
  const SmallVector<VarId> Variables = findShared(Parts);
  const SmallVector<unsigned> Arrays = findSharedScratch(N, Loop, Parts);
  if (Variables.empty() && Arrays.empty())
    return true;
  if (!Loop.Values.fits<int32_t>())
    return false;
  const int64_t Count = Loop.Values.Hi - Loop.Values.Lo + 1;
  const Polynomial Index = Polynomial::ofSymbol(Loop.Counter) - Loop.Values.Lo;
  auto Add = [&](View Made) {
    N.Views.push_back(std::move(Made));
    return N.Views.back().Size * N.Views.back().elementBytes() <=
           MaxScratchBytes;
  };

  for (unsigned Old : Arrays) {
    View Wider = N.Views[Old];
    const int64_t Row = rowSize(Wider.Size);
    Wider.Size = Row * Count;
    erase(Wider.PrivateTo, Loop.Counter);
    if (!Add(Wider))
      return false;
    for (NodeList &Part : Parts)
      forEachInstruction(Part, [&](Instruction &I) {
        if (I.View != Old)
          return;
        I.View = N.Views.size() - 1;
        I.Indices[0] = I.Indices[0].combine(1, Index, Row);
        I.Subscripts.push_back(Index);
      });
  }
  for (VarId Var : Variables) {
    View Made = scratchFor(N, Var, Outer);
    Made.Size = Count;
    if (!Add(Made))
      return false;
    for (NodeList &Part : Parts)
      moveToScratch(Part, Var, N.Views.size() - 1, Index);
  }
  N.Done.push_back({Loop.Origin, "a variable is widened to an element for each "
                                 "trip of the loop"});
  return true;
}

} // namespace floey::nests
