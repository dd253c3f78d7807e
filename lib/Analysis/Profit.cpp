#include "floey/Analysis/Profit.h"

#include "floey/IR/CheckedMemory.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

unsigned ProfitAnalysis::costOfPrimitive(const Function &F,
                                         const Decision &D) const {
  const PrimitiveInfo &Info = primitiveInfo(D.Op.primitive());
  if (Info.Behaviour == PrimitiveBehaviour::Pure) {
    const TypeId Operand = M.typeOf(F, D.Args[0]);
    bool WalksData = Types.isRecursive(Operand) || Operand == StringType;
    return WalksData ? cost::Unbounded : cost::Arithmetic;
  }
  if (Info.Behaviour == PrimitiveBehaviour::OnSequences) {
    const bool IsShort =
        Info.Id == Primitive::Slice || Info.Id == Primitive::CharAt ||
        Info.Id == Primitive::CharSizeAt ||
        (Info.Id == Primitive::Hash && M.typeOf(F, D.Args[0]) <= CharType);
    return IsShort ? cost::Access : cost::Unbounded;
  }
  if (Info.Behaviour == PrimitiveBehaviour::OnMemory)
    return memoryAccessOf(D.Op) ? cost::Access : cost::Unbounded;
  // What cannot fail can be speculated, however slow it is.
  if (Info.Behaviour == PrimitiveBehaviour::MayFail)
    return Effect.of(F, D).MayFail && !D.Op.is(Primitive::Chr) ? cost::Slow
                                                               : cost::Access;
  return cost::Slow;
}

unsigned ProfitAnalysis::costOf(const Function &F, const Decision &D) const {
  switch (D.Op.Code) {
  case Opcode::Copy:
  case Opcode::Reference:
    return 0;
  case Opcode::Dimension:
    return cost::Arithmetic;
  case Opcode::Primitive:
    return costOfPrimitive(F, D);
  case Opcode::Construct:
    return Types.isRecursive(F.Variables[D.Result].Type) ? cost::Slow
                                                         : cost::Arithmetic;
  case Opcode::Call:
    return Effect.ofFunction(D.callee()).MayHang ? cost::Unbounded : cost::Slow;
  case Opcode::Case:
    return cost::Test;
  default:
    return cost::Access;
  }
}

unsigned ProfitAnalysis::timeOf(const Function &F, const Decision &D) const {
  const bool IsLong =
      D.Op.Code == Opcode::Primitive &&
      (isDivision(D.Op.primitive()) || D.Op.is(Primitive::Sqrt));
  // The machine cuts a number as it computes it.
  if (M.cutRange(D) || D.Op.is(Primitive::RoundSingle))
    return 0;
  return std::max(costOf(F, D), IsLong ? cost::Division : 0);
}

namespace {

class DecisionsModel : public ProfitAnalysis {
public:
  using ProfitAnalysis::ProfitAnalysis;

  bool isWorthSparing(const Sparing &S) const override { return S.Time != 0; }
  bool isWorthCopying(const Function &, const Decision &D) const override {
    return !D.isFree();
  }
  bool gainsLittle(const Function &F, const Decision &D,
                   bool IsInnermost) const override {
    return isCheap(F, D) || (!IsInnermost && D.Op.Code == Opcode::Case);
  }
  bool isWorthUnswitching(const BlockEnd &,
                          const Unswitching &) const override {
    return true;
  }
  bool isWorthDelaying(const Decision &, bool) const override { return true; }
  bool isWorthSinking(const Decision &, const Sinking &) const override {
    return true;
  }
  bool isWorthThreading(const Threading &) const override { return true; }
  bool isWorthUnfolding(bool) const override { return true; }
  bool isWorthMerging(const Function &, ArrayRef<BlockId>,
                      unsigned) const override {
    return true;
  }
  bool isWorthUnrolling(const Function &, ArrayRef<BlockId>,
                        unsigned) const override {
    return true;
  }
  bool prefersCellReuse() const override { return false; }
};

class MachineModel : public ProfitAnalysis {
public:
  using ProfitAnalysis::ProfitAnalysis;

  /// Each variable takes a move and a register, or in vector code a shuffle.
  bool isWorthSparing(const Sparing &S) const override {
    if (S.CopiesLoops)
      return S.Time >= cost::Unbounded;
    return S.Time >= cost::Test + S.Variables * (S.IsInVectorLoop ? 4 : 1);
  }

  /// LLVM moves cheap work for nothing, by speculating.
  bool isWorthCopying(const Function &F, const Decision &D) const override {
    return !isCheap(F, D);
  }

  /// LLVM would unroll and vectorize each copy of the inner loops.
  bool gainsLittle(const Function &F, const Decision &D,
                   bool IsInnermost) const override {
    return isCheap(F, D) || (!IsInnermost && takesBoundedTime(F, D));
  }

  /// LLVM unswitches a guarded `case` by testing it early, which leaves no
  /// first loop that cannot be vectorized.
  bool isWorthUnswitching(const BlockEnd &Case,
                          const Unswitching &U) const override {
    // A larger loop gains too little from losing one test.
    constexpr unsigned LargestLoop = 250;
    // Each copy is vectorized by itself, while a select that stays becomes one
    // branch for several vectors. So they all go or, if that takes too many
    // copies, they all stay.
    constexpr unsigned MostCopies = 8;
    const bool MakesTooManyCopies =
        U.IsVectorSelect &&
        U.NumCopies > MostCopies >> std::min(U.NumSelects, MostCopies);
    return U.IsInnermost && U.LoopSize <= LargestLoop && !U.IsGuarded &&
           Case.Arms.size() > 1 && !MakesTooManyCopies;
  }

  /// Of what every trip needs, only a loop that makes none would gain. An array
  /// is made to be filled, and inside a loop it would keep that from a guard.
  bool isWorthDelaying(const Decision &D,
                       bool IsNeededOnEveryTrip) const override {
    return !IsNeededOnEveryTrip && !D.Op.is(Primitive::NewArray) &&
           !D.Op.is(Primitive::ArrayOf);
  }

  /// LLVM makes a select of trivial arms, and vector code of those without
  /// loads. A copy past the exit spares one run at most, and needs the last
  /// trip's operands, which a vector loop does not have.
  bool isWorthSinking(const Decision &D, const Sinking &S) const override {
    return !D.isLoad() && !(S.IsCopiedPastExit && !D.isCall()) &&
           !(S.Cost < cost::Misprediction && S.TargetIsTrivial);
  }

  bool isWorthThreading(const Threading &T) const override {
    // Fields that come through an entry have lost track of their cell, which
    // could then not be reused; looking at the cell again costs less.
    if (Types.mayHoldCells(T.Tested) && !T.TestsParameter)
      return false;
    if (!T.CopiesBlocks)
      return true;
    // In a loop, selects and vector code beat saving a comparison now and then,
    // and LLVM cannot make them of threaded diamonds. Flags and states gain
    // more than that.
    if (T.TestsComparison)
      return !T.IsInLoop && !T.CopiesHeader;
    return !T.CopiesHeader ||
           (M.isData(T.Tested) ? T.IsLoopState : T.IsAlwaysDecided);
  }

  /// Copying a join would keep LLVM from making a select of its diamond.
  bool isWorthUnfolding(bool IsInLoop) const override { return !IsInLoop; }

  /// The merged loop has further ways out, so LLVM will not vectorize it.
  bool isWorthMerging(const Function &F, ArrayRef<BlockId> Body,
                      unsigned TestCost) const override {
    return TestCost >= (mayVectorize(F, Body) ? cost::Unbounded : cost::Slow);
  }

  /// LLVM knows best whether losing just the exit test pays.
  bool isWorthUnrolling(const Function &F, ArrayRef<BlockId> Body,
                        unsigned NumKnownTests) const override {
    return NumKnownTests > 1 && !mayVectorize(F, Body);
  }

  bool prefersCellReuse() const override { return true; }
};

} // namespace

/// Errs towards yes: only input and output, cells, a division that may fail and
/// a call that LLVM cannot flatten rule it out.
bool ProfitAnalysis::mayVectorize(const Function &F,
                                  ArrayRef<BlockId> Body) const {
  bool May = true;
  for (BlockId B : Body)
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      Effects Does = Effect.of(F, D);
      bool Divides = D.Op.Code == Opcode::Primitive && Does.MayFail &&
                     costOf(F, D) == cost::Slow;
      bool GivesCells =
          D.Result != NoId && Types.isRecursive(F.Variables[D.Result].Type);
      May &= !Does.InputOutput && !Does.MayHang && !Divides && !GivesCells;
    });
  return May;
}

std::unique_ptr<ProfitAnalysis>
ProfitAnalysis::create(ProfitModel Model, const Module &M,
                       const TypeFacts &Types, const EffectAnalysis &Effect) {
  if (Model == ProfitModel::Machine)
    return std::make_unique<MachineModel>(M, Types, Effect);
  return std::make_unique<DecisionsModel>(M, Types, Effect);
}
