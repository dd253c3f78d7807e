// Makes each array as narrow as its values allow, unless vector code would
// spend more on widening its elements than the smaller size saves.

#include "floey/Analysis/Ranges.h"
#include "floey/Transforms/Passes.h"

using namespace floey;
using llvm::ArrayRef;

/// A loop of more blocks is unlikely to be vectorized.
static constexpr unsigned SimpleLoopBlocks = 5;
/// So many 64-bit elements fit in a processor's caches.
static constexpr uint64_t CachedElements = 1 << 18;

namespace {
struct ArrayUse {
  /// The program cuts what it stores, as for an array of C's `int`.
  bool IsCut = false;
  /// A simple loop adds its elements to 64-bit values.
  bool IsWidened = false;
};
} // namespace

static void findWidened(const Module &M, const Function &F,
                        ArrayRef<BlockId> Loop, std::vector<ArrayUse> &Uses) {
  llvm::DenseMap<uint32_t, ArrayId> SumOf;
  llvm::SmallVector<ArrayId> Widened;
  for (BlockId Id : Loop)
    for (const Decision &D : F.Blocks[Id].Run) {
      bool IsGather = D.isLoad() && SumOf.contains(D.Args.back().key());
      if (IsGather || D.isCall() || D.Op.is(Primitive::Divide) ||
          D.Op.is(Primitive::Modulo))
        return;
      if (D.isLoad() && M.namedBy(D) != NoId)
        SumOf[Atom::ofVariable(D.Result).key()] = M.namedBy(D);
      if (!D.Op.is(Primitive::Add) && !D.Op.is(Primitive::Subtract))
        continue;
      for (Atom Arg : D.Args) {
        if (!SumOf.contains(Arg.key()))
          continue;
        ArrayId Source = SumOf.lookup(Arg.key());
        SumOf[Atom::ofVariable(D.Result).key()] = Source;
        if (!D.Claimed.Fits32)
          Widened.push_back(Source);
      }
    }
  for (ArrayId Id : Widened)
    Uses[Id].IsWidened = true;
}

static void findUses(const Module &M, const Function &F, const FlowGraph &Flow,
                     std::vector<ArrayUse> &Uses) {
  std::vector<bool> WasCut(F.Variables.size());
  for (BlockId Id : Flow.order())
    for (const Decision &D : F.Blocks[Id].Run) {
      if (std::optional<Interval> Into = M.cutRange(D))
        WasCut[D.Result] = rangeOf(narrowestWidth(*Into)) == *Into;
      else if (D.isStore() && M.namedBy(D) != NoId &&
               D.Args.back().isVariable())
        Uses[M.namedBy(D)].IsCut |= WasCut[D.Args.back().variable()];
    }
  for (BlockId Header : Flow.loops())
    if (Flow.loopBlocks(Header).size() <= SimpleLoopBlocks &&
        Flow.isInnermost(Header))
      findWidened(M, F, Flow.loopBlocks(Header), Uses);
}

static Width chooseWidth(const Module &M, const Array &A, ArrayUse Use) {
  Width Size = narrowestWidth(A.Stored.Range);
  if (Use.IsWidened && !Use.IsCut)
    Size = M.constantCount(A).value_or(UINT64_MAX) <= CachedElements
               ? Width::Full
               : width32(A.Stored.Range);
  // A Char has 32 bits as it is.
  return A.Element == CharType && bitsOf(Size) == 32 ? Width::Full : Size;
}

bool floey::narrowArrays(PassContext &Context) {
  Module &M = Context.M;
  std::vector<ArrayUse> Uses(M.Arrays.size());
  for (auto [Id, F] : M.Functions.entries())
    if (RangeRegion *Whole = Context.ranges().of(Id))
      findUses(M, F, Whole->State.Symbols.Flow, Uses);

  bool Changed = false;
  for (auto [Id, A] : M.Arrays.entries()) {
    if (isInteger(A.Element) && A.Size == Width::Full)
      A.Stored.Size = chooseWidth(M, A, Uses[Id]);
    if (A.Stored.Size == Width::Full)
      continue;
    Changed = true;
    Context.remark(Remark::Kind::Passed, "narrow", A.Loc,
                   "each element of '" + A.Name + "' is stored in " +
                       llvm::Twine(bitsOf(A.Stored.Size)) + " bits");
  }
  return Changed;
}
