// Scalar promotion: keeps an element that a loop stores to in a variable, and
// writes it back on every way out.
//
//   loop l(i <- 0) {                     loop l(i <- 0, n <- count[0]) {
//     ... case hit of                      ... case hit of
//     [ True. count[0] <-          =>      [ True. exit l(i + 1, n + 1)
//         count[0] + 1. ...                | False. exit l(i + 1, n) ]
//     | False. ... ]                       ... count[0] <- n. return }
//     ... return }
//
// The optimizer may not, as a run that never gets to the store gains a load and
// a store. LLVM does not, unless every trip stores and no check can fail first.
//
// The element's array and indices must be invariant. If they may be out of
// range, a test guards the new load and stores, and each old access stays for
// its check alone. A call, or a failure under -frecover, that may see the
// element must be one that only some trips reach; the element is then written
// back before it, and loaded again after.

#include "LoopAccesses.h"

#include "floey/IR/Builder.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// Each level of loops may cost a pass over the function.
static constexpr unsigned DeepestLoop = 8;

namespace {

/// Carries out one plan. It leaves the function in need of repair().
class Promoter {
public:
  Promoter(PassContext &Context, Function &F, const FlowGraph &Flow,
           const LoopAccesses &Loops, BlockId Header, bool IsShared)
      : M(Context.M), F(F), Flow(Flow), Loops(Loops), Header(Header),
        IsShared(IsShared) {}
  void run(MutableArrayRef<Element> Elements);

private:
  RunBuilder builder() { return {M, F, F.Blocks[Current].Run, Loc}; }
  void emitIf(Atom Holds, Decision Access);
  Atom computeEarly(Atom A);
  void start(Element &E);
  void load(const Element &E);
  void writeBack(const Element &E);
  void replace(Decision Access, const Element &E);
  void rewrite(BlockId Id, function_ref<void(std::vector<Decision>)> Fill);

  Module &M;
  Function &F;
  const FlowGraph &Flow;
  const LoopAccesses &Loops;
  const BlockId Header;
  const bool IsShared;
  /// Where the code goes. Its end is still to be set.
  BlockId Current = NoId;
  SourceLoc Loc;
};

} // namespace

/// Runs \p Access, which is then in range, only if \p Holds.
void Promoter::emitIf(Atom Holds, Decision Access) {
  Access.Claimed.InBounds = maskTrailingOnes<uint32_t>(Access.indices().size());
  if (!Holds.isValid()) {
    F.Blocks[Current].Run.push_back(std::move(Access));
    return;
  }
  const Block Like = {.Loc = Loc,
                      .SourceLoop = F.Blocks[Current].SourceLoop,
                      .Effort = F.Blocks[Current].Effort};
  const BlockId Then = F.addBlock(Like), Else = F.addBlock(Like),
                Next = F.addBlock(Like);
  F.Blocks[Then].Run.push_back(std::move(Access));
  F.Blocks[Then].End = F.Blocks[Else].End = BlockEnd::exit(Next, {}, Loc);
  F.Blocks[Current].End =
      BlockEnd::branch({{Opcode::Case}, {Holds}, NoId, Loc},
                       {Arm{.Value = 1, .Target = Then, .IsLikely = true},
                        Arm{.Value = 0, .Target = Else}});
  Current = Next;
}

/// The claims stay behind: they may rest on the tests in the loop.
Atom Promoter::computeEarly(Atom A) {
  if (Loops.isOutside(A, Header))
    return A;
  const Decision &D = Loops.definition(A);
  AtomList Args;
  for (Atom Operand : D.Args)
    Args.push_back(computeEarly(Operand));
  return builder().emit(D.Op, Args, IntType);
}

void Promoter::start(Element &E) {
  Loc = E.Store.Loc;
  for (Atom A : E.Store.element())
    E.Place.push_back(computeEarly(A));
  const Array *Declared = M.declaration(E.Place[0]);
  for (auto [I, Index] : enumerate(drop_begin(E.Place))) {
    Atom Size = Declared ? Declared->Dimensions[I] : Atom();
    if (Size.isConstant() && Index.isConstant() &&
        Interval{0, M.constant(Size).Bits - 1}.contains(M.constant(Index).Bits))
      continue;
    RunBuilder B = builder();
    if (!Size.isConstant())
      Size = B.emit({Opcode::Dimension, static_cast<uint32_t>(I)}, E.Place[0],
                    IntType);
    const Atom Fits = B.apply(Primitive::UnsignedLess, {Index, Size});
    E.Fits = E.Fits.isValid() ? B.emit({Opcode::And}, {E.Fits, Fits}, BoolType)
                              : Fits;
  }

  const TypeId Type = M.typeOf(F, E.Store.Args.back());
  const Storage Held = M.elementStorage(F, E.Place[0]);
  E.Value = F.addVariable({.Type = Type});
  if (Type == IntType)
    F.Variables[E.Value].Stored.Range = Held.Range.join(Interval::of(0));
  else if (Type == RealType)
    F.Variables[E.Value].Stored.Size = Held.Size;
  if (E.Fits.isValid())
    F.Blocks[Current].Run.push_back(
        makeCopy(E.Value, M.getScalar(Type, 0), Loc));
  if (IsShared) {
    E.IsDirty = F.addVariable({.Type = BoolType});
    F.Blocks[Current].Run.push_back(makeCopy(E.IsDirty, M.getBool(false), Loc));
  }
  load(E);
}

void Promoter::load(const Element &E) {
  emitIf(E.Fits,
         {{Opcode::Load}, {E.Place.begin(), E.Place.end()}, E.Value, Loc});
}

void Promoter::writeBack(const Element &E) {
  Decision Store = {
      {Opcode::Store}, {E.Place.begin(), E.Place.end()}, NoId, Loc};
  Store.Args.push_back(Atom::ofVariable(E.Value));
  emitIf(IsShared ? Atom::ofVariable(E.IsDirty) : E.Fits, std::move(Store));
}

/// What an element of \p Size holds after a store of \p Value.
static Atom cutTo(Width Size, Atom Value, Module &M, RunBuilder B) {
  switch (Size) {
  case Width::Full:
    return Value;
  case Width::Single:
    return B.apply(Primitive::RoundSingle, Value);
  case Width::I8:
    return B.apply(Primitive::Wrap8, Value);
  case Width::I16:
    return B.apply(Primitive::Wrap16, Value);
  case Width::I32:
    return B.apply(Primitive::Wrap32, Value);
  default:
    return B.apply(Primitive::BitAnd, {Value, M.getInt(rangeOf(Size).Hi)});
  }
}

void Promoter::replace(Decision Access, const Element &E) {
  std::vector<Decision> &Run = F.Blocks[Current].Run;
  if (isChecked(Access))
    Run.push_back({{Opcode::Load},
                   {Access.element().begin(), Access.element().end()},
                   F.addVariable({.Type = F.Variables[E.Value].Type}),
                   Loc,
                   Access.Claimed});
  if (Access.isLoad()) {
    Run.push_back(makeCopy(Access.Result, Atom::ofVariable(E.Value), Loc));
    return;
  }
  const Atom Stored = cutTo(M.shapeOf(F, Access.array()).Size,
                            Access.Args.back(), M, builder());
  Run.push_back(makeCopy(E.Value, Stored, Loc));
  if (IsShared)
    Run.push_back(makeCopy(E.IsDirty, M.getBool(true), Loc));
}

/// Has \p Fill write the block's run anew, perhaps over several blocks.
void Promoter::rewrite(BlockId Id,
                       function_ref<void(std::vector<Decision>)> Fill) {
  BlockEnd End = std::move(F.Blocks[Id].End);
  Current = Id;
  Fill(std::exchange(F.Blocks[Id].Run, {}));
  F.Blocks[Current].End = std::move(End);
}

void Promoter::run(MutableArrayRef<Element> Elements) {
  SmallVector<BlockId> WaysOut;
  for (BlockId Id : Flow.loopBlocks(Header))
    for (const Arm &A : F.Blocks[Id].End.Arms)
      if (!Flow.loopContains(Header, A.Target))
        WaysOut.push_back(A.Target);

  SmallVector<BlockId, 2> Entries(Flow.predecessors(Header));
  erase_if(Entries,
           [&](BlockId From) { return Flow.isBackEdge(From, Header); });
  BlockId Preheader = Entries[0];
  if (Entries.size() > 1) {
    Preheader = addForwarder(F, Header);
    for (BlockId From : Entries)
      F.Blocks[From].End.Target = Preheader;
  }
  rewrite(Preheader, [&](std::vector<Decision> Run) {
    F.Blocks[Current].Run = std::move(Run);
    for (Element &E : Elements)
      start(E);
  });

  for (BlockId Id : Flow.loopBlocks(Header))
    rewrite(Id, [&](std::vector<Decision> Run) {
      for (Decision &D : Run) {
        Loc = D.Loc;
        const Element *Own = find_if(Elements, [&](const Element &E) {
          return Loops.accesses(D, E, Header);
        });
        if (Own != Elements.end()) {
          replace(std::move(D), *Own);
          continue;
        }
        const auto Seen = to_vector(make_filter_range(
            Elements, [&](const Element &E) { return Loops.disturbs(D, E); }));
        for (const Element &E : Seen)
          writeBack(E);
        F.Blocks[Current].Run.push_back(std::move(D));
        for (const Element &E : Seen)
          load(E);
      }
    });

  for (BlockId Id : WaysOut)
    rewrite(Id, [&](const std::vector<Decision> &Run) {
      for (const Element &E : Elements) {
        Loc = E.Store.Loc;
        writeBack(E);
      }
      append_range(F.Blocks[Current].Run, Run);
    });
}

/// Outer loops come first: what one keeps, those inside it no longer store to.
static bool promoteIn(Function &F, PassContext &Context, bool IsShared) {
  bool Changed = false;
  for (unsigned Depth = 1; Depth <= DeepestLoop;) {
    const FlowGraph Flow(F);
    if (Flow.loops().empty())
      break;
    LoopAccesses Loops(Context, F, Flow);
    SmallVector<std::pair<BlockId, SmallVector<Element, 2>>, 0> Plans;
    for (; Plans.empty() && Depth <= DeepestLoop; ++Depth)
      for (BlockId Header : Flow.loops())
        if (Flow.loopDepth(Header) == Depth)
          if (auto Elements = Loops.choose(Header); !Elements.empty())
            Plans.emplace_back(Header, std::move(Elements));
    // The way out of one loop may be the way into a later one.
    for (auto &[Header, Elements] : reverse(Plans)) {
      for (const Element &E : Elements)
        Context.remark(Remark::Kind::Passed, "promote", F, E.Store,
                       "waits for the loop's end: a variable holds the element",
                       F.Blocks[Header].Loc);
      Context.count("promote: elements kept in variables", Elements.size());
      Promoter(Context, F, Flow, Loops, Header, IsShared).run(Elements);
    }
    if (!Plans.empty()) {
      repair(F);
      Changed = true;
    }
  }
  return Changed;
}

bool floey::promoteElements(PassContext &Context) {
  Module &M = Context.M;
  Context.effectAnalysis();
  // C may lend an array that is read-only, or that other threads read.
  const bool IsShared = any_of(
      M.Functions, [](const Function &F) { return F.Link == Linkage::Export; });
  bool Changed = false;
  for (Function &F : M.Functions)
    Changed |= promoteIn(F, Context, IsShared);
  return Changed;
}
