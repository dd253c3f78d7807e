// Loop versioning: tests once, before a loop, what its checks would test on
// every trip.
//
//   loop l(i <- 0) {                case n <= 1000 of
//     ... i < n ...           =>    [ True. loop l(i <- 0) { a[i]@unchecked }
//     ... a[i] ... }                | False. loop l(i <- 0) { a[i] } ]
//
// When a guard fails the loop runs as it was, so effects and failures keep
// their exact order. The guards are only a guess: the copy's claims come from a
// walk that assumes them, and a copy that loses too few checks is not made.

#include "Guards.h"
#include "Proofs.h"

#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

using namespace floey;
using llvm::ArrayRef;

/// The largest loop that is copied, in nodes and in levels of nesting.
static constexpr unsigned MaxLoopSize = 2000, MaxLoopHeight = 6;
/// How many nodes one check is worth copying.
static constexpr unsigned NodesPerCheck = 80;
/// What may be copied, besides as much again as the function holds.
static constexpr unsigned SpareCopyBudget = 500, MaxCopyBudget = 20000;

namespace {

struct Version {
  BlockId Header;
  std::vector<Guard> Guards;
  Proofs Found;
  /// The loops of the guarded copy that get a copy in turn.
  std::vector<Version> Inner;
};

/// Decides which loops of one function get a guarded copy.
class Planner {
public:
  explicit Planner(RangeRegion &Whole);
  /// For the loops inside \p Region, of which \p Known holds. With no entry for
  /// a block, the claims in the IR do.
  std::vector<Version> plan(RangeRegion &Region, const Proofs &Known);

private:
  /// Next to printing or reading, a check costs nothing.
  bool isHot(BlockId Id) const {
    return Flow.loopOf(Id) != NoId && !LoopsWithIO.contains(Flow.loopOf(Id));
  }
  Claims claimsOf(const Proofs &Known, BlockId Id, unsigned Index) const;
  unsigned countChecks(ArrayRef<BlockId> Blocks, const Proofs &Known) const;
  Version tryGuards(RangeRegion &Outer, BlockId Header,
                    ArrayRef<Polynomial> Preconditions, bool BoundAll,
                    bool PlansInner);
  std::optional<Version> planLoop(RangeRegion &Outer, const Proofs &Known,
                                  BlockId Header);

  const SymbolTable &Symbols;
  const FlowGraph &Flow;
  llvm::DenseSet<BlockId> LoopsWithIO;
  unsigned CopyBudget;
};

/// Makes the planned copies.
class Copier {
public:
  Copier(PassContext &Context, Function &F, const FlowGraph &Flow)
      : Context(Context), F(F), Flow(Flow) {}
  void run(ArrayRef<Version> Versions);

private:
  void copy(const Version &Planned, const BlockMap &Around);
  BlockId addArm(BlockId Header, ArrayRef<Atom> Args);

  PassContext &Context;
  Function &F;
  /// Of the function as it was.
  const FlowGraph &Flow;
  Proofs Guarded;
  DimensionReads Reads;
};

} // namespace

Planner::Planner(RangeRegion &Whole)
    : Symbols(Whole.State.Symbols), Flow(Symbols.Flow),
      CopyBudget(std::min(Symbols.numNodes(Flow.order()) + SpareCopyBudget,
                          MaxCopyBudget)) {
  for (BlockId Id : Flow.order())
    forEachNode(Symbols.F.Blocks[Id], [&](const Decision &D) {
      if (Flow.loopOf(Id) != NoId && D.Op.Code == Opcode::Primitive &&
          primitiveInfo(D.Op.primitive()).Behaviour ==
              PrimitiveBehaviour::InputOutput)
        LoopsWithIO.insert(Flow.loopOf(Id));
    });
}

Claims Planner::claimsOf(const Proofs &Known, BlockId Id,
                         unsigned Index) const {
  auto Found = Known.find(Id);
  return Found == Known.end() ? Symbols.F.Blocks[Id].Run[Index].Claimed
                              : Found->second.Run[Index];
}

unsigned Planner::countChecks(ArrayRef<BlockId> Blocks,
                              const Proofs &Known) const {
  unsigned Count = 0;
  for (BlockId Id : Blocks)
    if (isHot(Id))
      for (auto [I, D] : llvm::enumerate(Symbols.F.Blocks[Id].Run))
        Count += numChecks(D, claimsOf(Known, Id, I));
  return Count;
}

/// How many checks, tests and cuts \p Planned removes.
static unsigned countSavings(const Module &M, const Function &F,
                             const Version &Planned) {
  unsigned Count = 0;
  for (const auto &[Id, Found] : Planned.Found)
    for (auto [C, D] : llvm::zip_equal(Found.Run, F.Blocks[Id].Run))
      Count += std::popcount<uint32_t>(C.InBounds) + C.NeverFails +
               C.NoOverflow + C.AlwaysTrue + C.AlwaysFalse +
               (C.NoWrap && M.cutRange(D) ? 1 : 0);
  return Count;
}

Version Planner::tryGuards(RangeRegion &Outer, BlockId Header,
                           ArrayRef<Polynomial> Preconditions, bool BoundAll,
                           bool PlansInner) {
  Facts::Mark Unguarded = Outer.State.Known.mark();
  Version Copy{Header, assumeGuards(Outer.State, Preconditions, BoundAll),
               Proofs()};
  if (!Copy.Guards.empty()) {
    RangeRegion Guarded(Outer, Header, /*IsOptimistic=*/false);
    solveLoops(Guarded);
    Copy.Found = findProofs(Guarded);
    if (PlansInner)
      Copy.Inner = plan(Guarded, Copy.Found);
  }
  Outer.State.Known.restore(Unguarded);
  return Copy;
}

std::optional<Version> Planner::planLoop(RangeRegion &Outer,
                                         const Proofs &Known, BlockId Header) {
  ArrayRef<BlockId> Blocks = Flow.loopBlocks(Header);
  unsigned Size = Symbols.numNodes(Blocks);
  if (Size > std::min(MaxLoopSize, CopyBudget) ||
      llvm::any_of(Blocks, [&](BlockId Id) {
        return Flow.loopDepth(Id) - Flow.loopDepth(Header) >= MaxLoopHeight;
      }))
    return std::nullopt;
  unsigned Checks = countChecks(Blocks, Known);
  if (Checks * NodesPerCheck < Size)
    return std::nullopt;

  std::vector<Polynomial> Preconditions = guessPreconditions(
      Outer, Header, [&](BlockId Id, unsigned Decision, unsigned Index) {
        return isHot(Id) && !claimsOf(Known, Id, Decision).isInBounds(Index);
      });
  Version Best = tryGuards(Outer, Header, Preconditions, true, false);
  unsigned Left = countChecks(Blocks, Best.Found);
  if (Best.Guards.empty() || Left >= Checks ||
      (Checks - Left) * NodesPerCheck < Size)
    return std::nullopt;
  CopyBudget -= Size;
  // The test for a loop within another runs often, so it is kept as short as
  // it can be without leaving more in the loop.
  bool BoundAll =
      Flow.loopDepth(Header) == 1 ||
      countSavings(Symbols.M, Symbols.F,
                   tryGuards(Outer, Header, Preconditions, false, false)) <
          countSavings(Symbols.M, Symbols.F, Best);
  if (BoundAll && (Left == 0 || Flow.isInnermost(Header)))
    return Best;
  return tryGuards(Outer, Header, Preconditions, BoundAll, true);
}

std::vector<Version> Planner::plan(RangeRegion &Region, const Proofs &Known) {
  struct LoopObserver : RangeObserver {
    std::function<void(BlockId)> Visit;
    void beforeLoop(BlockId Header) override { Visit(Header); }
  } Observer;
  std::vector<Version> Versions;
  Observer.Visit = [&](BlockId Header) {
    // The inner loops of a loop with two copies are its guarded copy's
    // business.
    if (llvm::none_of(Versions, [&](const Version &Made) {
          return Flow.loopContains(Made.Header, Header);
        }))
      if (std::optional<Version> Planned = planLoop(Region, Known, Header))
        Versions.push_back(std::move(*Planned));
  };
  if (countChecks(Region.blocks(), Known) > 0)
    Region.walk(Observer);
  return Versions;
}

BlockId Copier::addArm(BlockId Header, ArrayRef<Atom> Args) {
  SourceLoc Loc = F.Blocks[Header].Loc;
  return F.addBlock({.End = BlockEnd::exit(Header, Args, Loc), .Loc = Loc});
}

/// \p Around maps the blocks that were planned for to those of the guarded copy
/// in which the loop stands.
void Copier::copy(const Version &Planned, const BlockMap &Around) {
  auto Placed = [&](BlockId Id) {
    return Around.contains(Id) ? Around.at(Id) : Id;
  };
  ArrayRef<BlockId> Original = Flow.loopBlocks(Planned.Header);
  BlockId Checked = Placed(Planned.Header);
  BlockMap Copies =
      copyBlocks(F, llvm::to_vector(llvm::map_range(Original, Placed)));
  BlockMap Inside;
  for (BlockId Id : Original) {
    Inside[Id] = Copies[Placed(Id)];
    Guarded[Inside[Id]] = Planned.Found.at(Id);
    F.Blocks[Placed(Id)].Effort = LoopEffort::Fallback;
  }

  llvm::SmallVector<BlockId, 2> Entries;
  for (BlockId From : Flow.predecessors(Planned.Header))
    if (!Flow.isBackEdge(From, Planned.Header))
      Entries.push_back(Placed(From));
  BlockId Preheader = Entries.front();
  if (Entries.size() > 1) {
    Preheader = addForwarder(F, Checked);
    for (BlockId From : Entries)
      F.Blocks[From].End.Target = Preheader;
  }
  SourceLoc Loc = F.Blocks[Checked].Loc;
  Atom Holds = emitGuards(Context.M, F, Planned.Guards, F.Blocks[Preheader].Run,
                          Reads, Loc);
  const auto Initial(F.Blocks[Preheader].End.Test.Args);
  Arm IfTrue{
      .Value = 1, .Target = addArm(Copies[Checked], Initial), .IsLikely = true};
  Arm IfFalse{.Value = 0, .Target = addArm(Checked, Initial)};
  F.Blocks[Preheader].End =
      BlockEnd::branch({{Opcode::Case}, {Holds}, NoId, Loc}, {IfTrue, IfFalse});

  Context.count("version-loops: loops copied");
  Context.remark(Remark::Kind::Passed, "bounds", Loc,
                 "a test before the loop stands in for checks of indices", Loc);
  for (const Version &Inner : Planned.Inner)
    copy(Inner, Inside);
}

void Copier::run(ArrayRef<Version> Versions) {
  for (const Version &Planned : Versions)
    copy(Planned, BlockMap());
  // The claims on decisions go by position, which the reads change.
  for (const auto &[Id, Found] : Guarded)
    applyProofs(F, F.Blocks[Id], {.Run = Found.Run});
  for (Block &B : F.Blocks)
    insertReads(B, Reads);
  // Only then does each copy have variables of its own to make claims on.
  repair(F);
  for (const auto &[Id, Found] : Guarded)
    applyProofs(F, F.Blocks[Id], {.Params = Found.Params});
}

/// Of a loop with two copies, it speaks of the guarded one.
static void remarkOnChecks(PassContext &Context, const Function &F) {
  FlowGraph Flow(F);
  for (BlockId Id : Flow.order()) {
    if (F.Blocks[Id].Effort == LoopEffort::Fallback)
      continue;
    BlockId Loop = Flow.loopOf(Id);
    for (const Decision &D : F.Blocks[Id].Run)
      if (numChecks(D, D.Claimed) > 0) {
        llvm::StringRef Name = Context.M.nameOfArray(F, D.array());
        Context.remark(Remark::Kind::Missed, "bounds", D.Loc,
                       "an index" +
                           (Name.empty() ? "" : " of '" + Name.str() + "'") +
                           " is checked: it is not known to be in range",
                       Loop == NoId ? SourceLoc() : F.Blocks[Loop].Loc);
      }
  }
}

bool floey::versionLoops(PassContext &Context) {
  bool Changed = false;
  for (auto [Id, F] : Context.M.Functions.entries()) {
    RangeRegion *Whole = Context.ranges().of(Id);
    if (!Whole)
      continue;
    std::vector<Version> Versions = Planner(*Whole).plan(*Whole, Proofs());
    if (!Versions.empty()) {
      Copier(Context, F, Whole->State.Symbols.Flow).run(Versions);
      Changed = true;
    }
    if (Context.Options.OnRemark)
      remarkOnChecks(Context, F);
  }
  return Changed;
}
