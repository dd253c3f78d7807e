#include "Widths.h"

using namespace floey;

/// Where a value may come from: a cut that may change it, something that is
/// narrow anyway, or 64-bit arithmetic.
enum Origin : uint8_t { Cut = 1, Narrow = 2, Computed = 4 };

/// Enough to go round a few nested loops. The choice is safe either way.
static constexpr unsigned Rounds = 3;
/// A loop of more blocks is unlikely to be vectorized.
static constexpr unsigned SimpleLoopBlocks = 5;
/// So many 64-bit elements fit in a processor's caches.
static constexpr uint64_t CachedElements = 1 << 18;

static Width width32(Interval Range) {
  if (Range.fits<uint32_t>())
    return Width::U32;
  return Range.fits<int32_t>() ? Width::I32 : Width::Full;
}

static Storage registerStorage(TypeId Type, Interval Range, uint8_t From) {
  if (Range.isEmpty() || !hasRange(Type))
    return {};
  if (Type == RealType)
    return {Range.Hi == precision::Single.Hi ? Width::Single : Width::Full};
  bool IsNarrow = Type == IntType && ((From & Cut) || From == Narrow);
  return {IsNarrow ? width32(Range) : Width::Full,
          restrict(Range, rangeOfType(Type))};
}

/// Whether \p D is a conversion to one of C's narrow types.
static bool isCut(const Module &M, const Decision &D) {
  if (D.Op.is(Primitive::BitAnd) && D.Args[1].isConstant())
    return llvm::is_contained<int64_t>({UINT8_MAX, UINT16_MAX, UINT32_MAX},
                                       M.constant(D.Args[1]).Bits);
  return D.Op.is(Primitive::Wrap8) || D.Op.is(Primitive::Wrap16) ||
         D.Op.is(Primitive::Wrap32);
}

void ArrayWidths::addUses(const Function &F, const FlowGraph &Flow,
                          const Findings &Found) {
  std::vector<bool> WasCut(F.Variables.size());
  for (BlockId Id : Flow.order())
    for (const Decision &D : F.Blocks[Id].Run) {
      if (isCut(M, D))
        WasCut[D.Result] = true;
      else if (D.isStore() && D.Args.back().isVariable())
        Uses[M.arrayId(D.array())].IsCut |= WasCut[D.Args.back().variable()];
    }
  for (BlockId Header : Flow.loops())
    if (Flow.loopBlocks(Header).size() <= SimpleLoopBlocks &&
        Flow.isInnermost(Header))
      addLoop(F, Flow.loopBlocks(Header), Found);
}

void ArrayWidths::addLoop(const Function &F, llvm::ArrayRef<BlockId> Blocks,
                          const Findings &Found) {
  llvm::DenseMap<uint32_t, ArrayId> SumOf;
  llvm::SmallVector<ArrayId> Widened;
  for (BlockId Id : Blocks)
    for (const Decision &D : F.Blocks[Id].Run) {
      bool IsGather = D.isLoad() && SumOf.contains(D.Args.back().key());
      if (IsGather || D.isCall() || D.Op.is(Primitive::Divide) ||
          D.Op.is(Primitive::Modulo))
        return;
      if (D.isLoad())
        SumOf[Atom::ofVariable(D.Result).key()] = M.arrayId(D.array());
      if (!D.Op.is(Primitive::Add) && !D.Op.is(Primitive::Subtract))
        continue;
      for (Atom Arg : D.Args) {
        if (!SumOf.contains(Arg.key()))
          continue;
        ArrayId Source = SumOf.lookup(Arg.key());
        SumOf[Atom::ofVariable(D.Result).key()] = Source;
        if (!(Found.Hints.lookup(&D) & hint::Fits32))
          Widened.push_back(Source);
      }
    }
  for (ArrayId Id : Widened)
    Uses[Id].IsWidened = true;
}

Storage ArrayWidths::choose(ArrayId Id, Interval Range) const {
  const Array &A = M.Arrays[Id];
  Storage Stored = registerStorage(A.Element, Range, Cut);
  if (!isInteger(A.Element) || Range.isEmpty())
    return Stored;
  if (Uses[Id].IsWidened && !Uses[Id].IsCut) {
    uint64_t Count = 1;
    for (Atom Dimension : A.Dimensions)
      Count = llvm::SaturatingMultiply<uint64_t>(
          Count,
          Dimension.isConstant() ? M.constant(Dimension).Bits : INT64_MAX);
    if (Count <= CachedElements)
      Stored.Size = Width::Full;
  } else if (Range.fits<uint8_t>() || Range.fits<int8_t>()) {
    Stored.Size = Range.isNonNegative() ? Width::U8 : Width::I8;
  } else if (Range.fits<uint16_t>() || Range.fits<int16_t>()) {
    Stored.Size = Range.isNonNegative() ? Width::U16 : Width::I16;
  }
  return Stored;
}

RegisterWidths::RegisterWidths(const Module &M, const Function &F,
                               llvm::ArrayRef<BlockId> Blocks,
                               const Findings &Found,
                               llvm::ArrayRef<Storage> Arrays)
    : M(M), F(F), Found(Found), Arrays(Arrays) {
  for (unsigned Round = 0; Round < Rounds; ++Round)
    for (BlockId Id : Blocks) {
      const Block &Body = F.Blocks[Id];
      for (const Decision &D : Body.Run)
        if (D.Result != NoId && F.Variables[D.Result].Type == IntType)
          if (uint8_t From = originOf(D))
            Origins[D.Result] = From;
      for (auto [I, Arg] : llvm::enumerate(Body.End.Test.Args)) {
        uint8_t From = originOf(Arg);
        if (From && Body.End.isExit())
          Origins[F.Blocks[Body.End.Target].Params[I]] |= From;
        else if (From && Body.End.isLeave())
          ResultOrigins[{Body.End.Branch, I}] |= From & Cut;
      }
    }
}

uint8_t RegisterWidths::originOf(Atom A) const {
  return A.isVariable() ? Origins.lookup(A.variable()) : 0;
}

uint8_t RegisterWidths::originOf(const Decision &D) const {
  if (D.isLoad())
    return Arrays[M.arrayId(D.array())].Size == Width::Full ? 0 : Narrow;
  if (D.Op.Code == Opcode::Copy || (Found.Hints.lookup(&D) & hint::Identity))
    return originOf(D.Args[0]);
  if (D.Op.Code != Opcode::Primitive)
    return 0;
  switch (D.Op.primitive()) {
  case Primitive::Wrap8:
  case Primitive::Wrap16:
  case Primitive::Wrap32:
    return Cut;
  case Primitive::BitAnd:
    if (D.Args[1].isConstant() && M.constant(D.Args[1]).Bits == UINT32_MAX)
      return Cut;
    [[fallthrough]];
  case Primitive::BitOr:
  case Primitive::BitXor:
  case Primitive::Min:
  case Primitive::Max:
    return originOf(D.Args[0]) | originOf(D.Args[1]);
  case Primitive::ShiftRight:
  case Primitive::UnsignedShift:
    return originOf(D.Args[0]);
  case Primitive::Modulo:
    return Found.Hints.lookup(&D) & hint::Fits32 ? Narrow : Computed;
  default:
    return Computed;
  }
}

llvm::DenseMap<VarId, Width> RegisterWidths::ofLabels() const {
  llvm::DenseMap<VarId, Width> Widths;
  for (auto [Var, Range] : Found.Ranges)
    Widths[Var] =
        registerStorage(F.Variables[Var].Type, Range, Origins.lookup(Var)).Size;
  return Widths;
}

Storage RegisterWidths::ofResult(unsigned Branch, unsigned Index,
                                 Interval Range) const {
  return registerStorage(F.Branches[Branch].Types[Index], Range,
                         ResultOrigins.lookup({Branch, Index}));
}

Storage RegisterWidths::ofParameter(TypeId Type, Interval Range) {
  return registerStorage(Type, Range, 0);
}
