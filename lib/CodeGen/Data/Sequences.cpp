#include "Sequences.h"

#include "floey/Runtime/Sequences.h"

#include "llvm/IR/MDBuilder.h"

using llvm::ArrayRef;
using llvm::Value;

namespace floey::data {

Sequence Sequence::of(Builder &B, Value *V) {
  return {B.CreateExtractValue(V, 0), B.CreateExtractValue(V, 1),
          B.CreateExtractValue(V, 2)};
}

Value *Sequence::pack(Builder &B) const {
  Value *Whole = llvm::PoisonValue::get(
      llvm::StructType::get(B.getPtrTy(), B.getInt64Ty(), B.getPtrTy()));
  Whole = B.CreateInsertValue(Whole, Elements, 0);
  Whole = B.CreateInsertValue(Whole, Length, 1);
  return B.CreateInsertValue(Whole, Header, 2);
}

static uint64_t dimensionOffset(unsigned Rank, unsigned Index) {
  return sizeof(FloeyHeader) + sizeof(int64_t) * (Rank - 1 - Index);
}

uint64_t headerSize(unsigned Rank) {
  return llvm::alignTo(dimensionOffset(Rank, 0),
                       uint64_t{FloeyStorageAlignment});
}

Value *Sequences::loadDimension(Builder &B, Value *Header, unsigned Rank,
                                unsigned Index) const {
  llvm::LoadInst *Load = B.CreateLoad(
      B.getInt64Ty(), offsetBy(B, Header, dimensionOffset(Rank, Index)));
  Load->setMetadata(llvm::LLVMContext::MD_range,
                    llvm::MDBuilder(Heap.Context)
                        .createRange(llvm::APInt::getZero(64),
                                     llvm::APInt::getSignedMinValue(64)));
  return tagged(Load, Heap.HeaderAccess);
}

void Sequences::storeDimensions(Builder &B, Value *Header,
                                ArrayRef<Value *> Dimensions) const {
  for (unsigned I = 1; I < Dimensions.size(); ++I)
    tagged(B.CreateStore(
               Dimensions[I],
               offsetBy(B, Header, dimensionOffset(Dimensions.size(), I))),
           Heap.HeaderAccess);
}

void Sequences::startStatic(Builder &B, Value *Header,
                            ArrayRef<Value *> Dimensions) const {
  Heap.storeCount(B, Header, B.getInt32(0));
  storeDimensions(B, Header, Dimensions);
}

Value *Sequences::allocate(Builder &B, Value *Where,
                           ArrayRef<Value *> Dimensions, Value *Count,
                           uint64_t ElementSize, Value *IsZeroed) {
  llvm::CallInst *Header = Heap.callRuntime(
      B, "floeyNewStorage", B.getPtrTy(),
      {Where, Count, B.getInt64(ElementSize),
       B.getInt64(headerSize(Dimensions.size())),
       B.CreateZExt(IsZeroed, B.getInt64Ty()), Heap.allocatorKind()});
  Header->addRetAttr(llvm::Attribute::NoAlias);
  Header->addRetAttr(llvm::Attribute::NonNull);
  Header->addRetAttr(llvm::Attribute::getWithAlignment(
      Heap.Context, llvm::Align(FloeyStorageAlignment)));
  storeDimensions(B, Header, Dimensions);
  return Header;
}

llvm::Constant *Sequences::constantHeader(ArrayRef<Value *> Dimensions,
                                          uint64_t Padding) const {
  const unsigned Rank = Dimensions.size();
  llvm::SmallVector<uint64_t> Words((Padding + headerSize(Rank)) / 8);
  for (unsigned I = 1; I < Rank; ++I)
    Words[(Padding + dimensionOffset(Rank, I)) / 8] =
        cast<llvm::ConstantInt>(Dimensions[I])->getZExtValue();
  return llvm::ConstantDataArray::get(Heap.Context, Words);
}

/// It changes in a string, as a count does.
Value *Sequences::loadLength(Builder &B, Value *Header) const {
  return tagged(
      B.CreateLoad(B.getInt64Ty(),
                   offsetBy(B, Header, offsetof(FloeyHeader, Length))),
      Heap.CountAccess);
}

Value *Sequences::equal(Builder &B, TypeId Type, Value *Left, Value *Right) {
  const Sequence L = Sequence::of(B, Left), R = Sequence::of(B, Right);
  if (Type == StringType)
    return equalStrings(B, L, R);
  const unsigned Rank = Heap.M.Types[Type].Sequence.Rank;
  Value *Same = nullptr;
  if (Rank == 1)
    Same = B.CreateOr(B.CreateICmpEQ(L.Elements, R.Elements),
                      B.CreateIsNull(L.Length));
  else
    Same =
        B.CreateTrunc(Heap.callRuntime(B, "floeyEqualBlocks", B.getInt8Ty(),
                                       {L.Elements, L.Header, R.Elements,
                                        R.Header, L.Length, B.getInt64(Rank)}),
                      B.getInt1Ty());
  return B.CreateAnd(B.CreateICmpEQ(L.Length, R.Length), Same);
}

} // namespace floey::data
