#include "Hashing.h"

#include "Sequences.h"

#include "floey/Runtime/Hash.h"

#include <map>

using llvm::BasicBlock;
using llvm::Value;

namespace floey::data {

/// floeyHashStep.
static Value *step(Builder &B, Value *State, Value *Word) {
  State = B.CreateXor(State, B.CreateZExt(Word, B.getInt64Ty()));
  for (int Round = 0; Round != 2; ++Round) {
    State = B.CreateMul(State, B.getInt64(FLOEY_HASH_MULTIPLIER));
    State = B.CreateXor(State, B.CreateLShr(State, 32));
  }
  return State;
}

/// floeyHashWordOfReal.
static Value *wordOfReal(Builder &B, Value *V) {
  Value *Counts = B.CreateFCmpONE(V, llvm::ConstantFP::getZero(V->getType()));
  return B.CreateSelect(Counts, B.CreateBitCast(V, B.getInt64Ty()),
                        B.getInt64(0));
}

Value *Hashing::hash(Builder &B, TypeId Type, Value *V) {
  return takeIn(B, B.getInt64(FLOEY_HASH_SEED), Type, V);
}

Value *Hashing::takeIn(Builder &B, Value *State, TypeId Type, Value *V) {
  const TypeLayout &Layout = Heap.layout(Type);
  if (Layout.Kind == Representation::Sequence)
    return takeInSequence(B, State, Type, V);
  if (Layout.isUnboxed())
    return takeInUnboxed(B, State, Type, V);
  if (Layout.isBoxed())
    return Heap.callRuntime(B, "floeyHashBoxed", B.getInt64Ty(),
                            {State, Heap.descriptor(Type), V});
  if (Layout.Constructors.size() == 1)
    return State;
  return step(B, State, Type == RealType ? wordOfReal(B, V) : V);
}

Value *Hashing::takeInSequence(Builder &B, Value *State, TypeId Type,
                               Value *V) {
  const Sequence S = Sequence::of(B, V);
  if (Type == StringType)
    return tagged(Heap.callPure(B, "floeyHashString", B.getInt64Ty(),
                                {State, S.Elements, S.Length}),
                  Heap.StringAccess);
  State = step(B, State, S.Length);
  const unsigned Rank = Heap.M.Types[Type].Sequence.Rank;
  for (unsigned I = 1; I < Rank; ++I)
    State = step(B, State, Sequences(Heap).loadDimension(B, S.Header, Rank, I));
  return State;
}

Value *Hashing::takeInUnboxed(Builder &B, Value *State, TypeId Type, Value *V) {
  const TypeLayout &Layout = Heap.layout(Type);
  auto TakeInFields = [&](unsigned Tag) {
    Value *After = State;
    for (auto [Field, FieldType] : enumerate(Heap.fields(Type, Tag)))
      After = takeIn(B, After, FieldType, Heap.field(B, Type, Tag, Field, V));
    return After;
  };
  if (Layout.TagSize == 0)
    return TakeInFields(0);

  Value *Number = B.CreateExtractValue(V, Layout.TagMember);
  State = step(B, State, Number);
  BasicBlock *Before = B.GetInsertBlock(), *Done = newBlock(B, "hashed");
  llvm::SwitchInst *Switch = B.CreateSwitch(Number, Done);
  llvm::PHINode *Result = Builder(Done).CreatePHI(B.getInt64Ty(), 2);
  Result->addIncoming(State, Before);
  // Constructors with the same members share their code.
  std::map<llvm::SmallVector<uint32_t, 2>, BasicBlock *> Arms;
  for (auto [Tag, Placed] : enumerate(Layout.Constructors)) {
    if (Placed.Members.empty())
      continue;
    BasicBlock *&Arm = Arms[Placed.Members];
    if (!Arm) {
      B.SetInsertPoint(Arm = newBlock(B, "fields"));
      Value *After = TakeInFields(Tag);
      Result->addIncoming(After, B.GetInsertBlock());
      B.CreateBr(Done);
    }
    Switch->addCase(Heap.tag(Type, Tag), Arm);
  }
  B.SetInsertPoint(Done);
  return Result;
}

} // namespace floey::data
