#include "floey/Analysis/Effects.h"

#include "floey/IR/CheckedMemory.h"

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
  MakesArray |= Other.MakesArray;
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

static bool mayBeNegative(const Module &M, Atom Size) {
  return Size.isVariable() || M.constant(Size).Bits < 0;
}

static bool givesArray(const TypeFacts &Types, const Function &F) {
  return any_of(F.Branches, [&](const BranchSpec &Branch) {
    return any_of(Branch.Types,
                  [&](TypeId Type) { return Types.holdsArray(Type); });
  });
}

EffectAnalysis::EffectAnalysis(Module &M, const CallGraph &Calls)
    : M(M), Aliases(M, Calls), Summaries(M.Functions.size()) {
  if (M.IsRecoverable)
    SeenAfterFailure = Aliases.lasting();
  for (const auto &Group : Calls.groups()) {
    Effects Shared;
    Shared.MayHang = Calls.isRecursive(Group.front());
    for (FunctionId Id : Group)
      Shared.merge(ofBody(M.Functions[Id]));
    for (FunctionId Id : Group) {
      Effects &Own = Summaries[Id] = Shared;
      Own.MakesArray &= givesArray(Aliases.types(), M.Functions[Id]);
      for (const ArraySet *Used : {&Shared.Reads, &Shared.Writes})
        for (ArrayId A : Used->members())
          if (Aliases.isPrivate(Id, A)) {
            Own.Reads.erase(A);
            Own.Writes.erase(A);
          }
    }
  }
}

void EffectAnalysis::addFunction(FunctionId Id) {
  Summaries.resize(M.Functions.size());
  Summaries[Id] = ofBody(M.Functions[Id]);
  Summaries[Id].MakesArray &= givesArray(Aliases.types(), M.Functions[Id]);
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
    All.MayFail |= any_of(M.Arrays[Id].Dimensions,
                          [&](Atom Size) { return mayBeNegative(M, Size); });
  All.MakesArray = !F.LocalArrays.empty();
  FlowGraph Graph(F);
  All.MayHang = !Graph.loops().empty();
  for (BlockId B : Graph.order())
    All.merge(ofBlock(F, F.Blocks[B]));
  return All;
}

static bool indexMayFail(const Module &M, const Decision &Access) {
  const Array *Declared = M.declaration(Access.array());
  if (!Declared)
    return true;
  for (auto [Size, Index] : zip(Declared->Dimensions, Access.indices()))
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

static Effects onCheckedMemory(const Module &M, const Decision &D) {
  const MemoryEffect Does = memoryEffectOf(M, D);
  Effects Result;
  if (Does >= MemoryEffect::Reads) {
    Result.MayFail = true;
    Result.Reads.insert(CheckedStorage);
  }
  if (Does >= MemoryEffect::Writes)
    Result.Writes.insert(CheckedStorage);
  Result.InputOutput = Does == MemoryEffect::InputOutput;
  return Result;
}

Effects EffectAnalysis::ofPrimitive(const Function &F,
                                    const Decision &D) const {
  if (usesCheckedMemory(D.Op))
    return onCheckedMemory(M, D);
  const Primitive P = D.Op.primitive();
  const PrimitiveBehaviour Behaviour = primitiveInfo(P).Behaviour;
  Effects Result;
  Result.InputOutput = Behaviour == PrimitiveBehaviour::InputOutput;
  Result.MayStop = Behaviour == PrimitiveBehaviour::Stops;
  Result.MayFail =
      (Result.InputOutput && D.Args.empty()) ||
      (Behaviour == PrimitiveBehaviour::MayFail && operandsMayFail(M, F, D));
  Result.MakesArray = makesArray(P);
  if (showsValues(P) || P == Primitive::FromBytes)
    for (Atom Arg : D.Args) {
      Result.Reads.merge(Aliases.reachedFrom(F, Arg));
      // The text of an array that holds itself has no end.
      Result.MayHang |= Aliases.types().allowsCycles() && Result.Reads.isAll();
    }

  switch (P) {
  case Primitive::NewArray:
    Result.MayFail = any_of(drop_end(D.Args),
                            [&](Atom Size) { return mayBeNegative(M, Size); });
    break;
  case Primitive::CopyElements:
    Result.Reads = Aliases.storageOf(F, D.Args[1]);
    Result.MayFail = true;
    [[fallthrough]];
  case Primitive::Fill:
    Result.Writes = Aliases.storageOf(F, D.Args[0]);
    break;
  case Primitive::Slice:
  case Primitive::CharAt:
  case Primitive::CharSizeAt:
    Result.MayFail = true;
    break;
  default:
    break;
  }
  return Result;
}

Effects EffectAnalysis::ofOperation(const Function &F,
                                    const Decision &D) const {
  Effects Result;
  if (D.Op.Code == Opcode::Primitive)
    return ofPrimitive(F, D);
  if (D.isCall()) {
    Result = Summaries[D.callee()];
    if (M.Functions[D.callee()].Link == Linkage::ExternPure)
      for (Atom Arg : D.Args)
        Result.Reads.merge(Aliases.storageOf(F, Arg));
  } else if (D.isAccess()) {
    Result.MayFail = indexMayFail(M, D);
    if (D.Op.Code != Opcode::Row)
      (D.isLoad() ? Result.Reads : Result.Writes) =
          Aliases.storageOf(F, D.array());
  }
  return Result;
}

Effects EffectAnalysis::of(const Function &F, const Decision &D) const {
  Effects Result = ofOperation(F, D);
  // As a reader, what may fail keeps its place among the stores.
  if (Result.MayFail || Result.MayStop)
    Result.Reads.merge(SeenAfterFailure);
  return Result;
}

Effects EffectAnalysis::ofBlock(const Function &F, const Block &B) const {
  Effects All;
  forEachNode(B, [&](const Decision &D) { All.merge(of(F, D)); });
  return All;
}
