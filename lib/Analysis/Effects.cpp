#include "floey/Analysis/Effects.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

void Effects::merge(const Effects &Other) {
  Reads.merge(Other.Reads);
  Writes.merge(Other.Writes);
  InputOutput |= Other.InputOutput;
  MayStop |= Other.MayStop;
  MayFail |= Other.MayFail;
  MayHang |= Other.MayHang;
}

bool Effects::mayRiseAbove(const Effects &Earlier) const {
  // A run that quits would do work that it did not.
  if (!isRepeatable() || Earlier.MayStop || Reads.intersects(Earlier.Writes))
    return false;
  if (MayStop)
    return !Earlier.hasEffect() && !Earlier.MayFail && !Earlier.MayHang;
  if (!MayFail && !MayHang)
    return true;
  if (Earlier.hasEffect())
    return false;
  // A run that failed must not hang instead, nor one that hung fail.
  return !(MayFail && Earlier.MayHang) && !(MayHang && Earlier.MayFail);
}

EffectAnalysis::EffectAnalysis(const Module &M, const CallGraph &Calls)
    : M(M), Aliases(M), Summaries(M.Functions.size()) {
  for (const auto &Group : Calls.groups()) {
    Effects Shared;
    Shared.MayHang = Calls.isRecursive(Group.front());
    for (FunctionId Id : Group)
      Shared.merge(ofBody(M.Functions[Id]));
    for (FunctionId Id : Group) {
      Effects &Own = Summaries[Id] = Shared;
      for (const ArraySet *Used : {&Shared.Reads, &Shared.Writes})
        for (ArrayId A : Used->members())
          if (M.Arrays[A].Owner != NoId &&
              !binary_search(Calls.outerArrays(Id), A)) {
            Own.Reads.erase(A);
            Own.Writes.erase(A);
          }
    }
  }
}

void EffectAnalysis::addFunction(FunctionId Id) {
  Summaries.resize(M.Functions.size());
  Summaries[Id] = ofBody(M.Functions[Id]);
}

Effects EffectAnalysis::ofBody(const Function &F) const {
  Effects All;
  if (F.isExtern()) {
    All.MayFail = All.MayHang = true;
    if (F.Link == Linkage::Extern) {
      // It may call any exported function.
      All.InputOutput = All.MayStop = true;
      All.Reads.insertAll();
      All.Writes.insertAll();
    }
    return All;
  }
  for (ArrayId Id : F.LocalArrays)
    All.MayFail |= any_of(M.Arrays[Id].Dimensions, [&](Atom Size) {
      return Size.isVariable() || M.constant(Size).Bits < 0;
    });
  FlowGraph Graph(F);
  All.MayHang = !Graph.loops().empty();
  for (BlockId B : Graph.order())
    All.merge(ofBlock(F, F.Blocks[B]));
  return All;
}

static bool indexMayFail(const Module &M, const Decision &Access) {
  for (auto [Size, Index] : zip(M.arrayOf(Access).Dimensions, Access.indices()))
    if (Size.isVariable() || Index.isVariable() || M.constant(Index).Bits < 0 ||
        M.constant(Index).Bits >= M.constant(Size).Bits)
      return true;
  return false;
}

static bool operandsMayFail(const Module &M, const Function &F,
                            const Decision &D) {
  Atom Last = D.Args.back();
  if (M.typeOf(F, Last) == RealType)
    return false;
  return D.Op.is(Primitive::Chr) || Last.isVariable() ||
         M.constant(Last).Bits == 0;
}

Effects EffectAnalysis::of(const Function &F, const Decision &D) const {
  Effects Result;
  switch (D.Op.Code) {
  case Opcode::Call:
    return Summaries[D.callee()];
  case Opcode::Load:
  case Opcode::Store:
    (D.isLoad() ? Result.Reads : Result.Writes) = Aliases.storageOf(D);
    Result.MayFail = indexMayFail(M, D);
    break;
  case Opcode::Primitive: {
    PrimitiveBehaviour Behaviour = primitiveInfo(D.Op.primitive()).Behaviour;
    Result.InputOutput = Behaviour == PrimitiveBehaviour::InputOutput;
    Result.MayStop = Behaviour == PrimitiveBehaviour::Stops;
    Result.MayFail =
        (Result.InputOutput && D.Args.empty()) ||
        (Behaviour == PrimitiveBehaviour::MayFail && operandsMayFail(M, F, D));
    break;
  }
  default:
    break;
  }
  return Result;
}

Effects EffectAnalysis::ofBlock(const Function &F, const Block &B) const {
  Effects All;
  forEachNode(B, [&](const Decision &D) { All.merge(of(F, D)); });
  return All;
}
