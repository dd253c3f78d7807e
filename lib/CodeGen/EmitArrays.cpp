// A function's view of arrays: making its own, and reaching elements.

#include "FunctionEmitter.h"

using namespace floey;
using llvm::ArrayRef;
using llvm::Value;

void FunctionEmitter::bindOuterArrays() {
  unsigned Next = F.params().size();
  for (ArrayId Id : Context.Calls.outerArrays(Self)) {
    ArrayView &View = Arrays[Id];
    View.Elements = Code.getArg(Next++);
    View.Elements->setName(M.Arrays[Id].Name);
    for (Atom Dimension : M.Arrays[Id].Dimensions)
      View.Dimensions.push_back(Dimension.isVariable() ? Code.getArg(Next++)
                                                       : valueOf(Dimension));
  }
}

/// Checks the dimensions. A count that overflows is more than memory holds.
Value *FunctionEmitter::countElements(const Array &A,
                                      ArrayRef<Value *> Dimensions) {
  for (Value *Dimension : Dimensions)
    check(B.CreateIsNotNeg(Dimension), "floeyFailDimension", A.Loc, Dimension);
  Value *Count = nullptr;
  for (auto [Declared, Dimension] : llvm::zip_equal(A.Dimensions, Dimensions)) {
    check(B.CreateICmpULE(Dimension, B.getInt64(M.maxDimension(A, Declared))),
          "floeyFailMemory", A.Loc);
    if (!Count) {
      Count = Dimension;
      continue;
    }
    Value *Product = B.CreateBinaryIntrinsic(
        llvm::Intrinsic::umul_with_overflow, Count, Dimension);
    Count =
        B.CreateSelect(B.CreateExtractValue(Product, 1), B.getInt64(UINT64_MAX),
                       B.CreateExtractValue(Product, 0));
  }
  return Count;
}

void FunctionEmitter::makeLocalArray(ArrayId Id) {
  const Array &A = M.Arrays[Id];
  ArrayStorage &Storage = Context.Arrays;
  moveTo(A.Loc);
  ArrayView View;
  View.Dimensions = valuesOf(A.Dimensions);
  std::optional<uint64_t> Count = M.constantCount(A);
  View.Count = Count ? B.getInt64(*Count) : countElements(A, View.Dimensions);
  if (!A.Leading.empty()) {
    Value *Last = B.getInt64(A.Leading.size() - 1);
    check(B.CreateICmpULT(Last, View.Count), "floeyFailIndex", A.Loc,
          {Last, View.Count});
  }

  uint64_t Size = Storage.elementSize(Id);
  if (A.Place == Placement::Frame) {
    View.Elements = View.InFrame = reserveInFrame(Id, Count.value());
  } else if (A.Place == Placement::FrameIfSmall) {
    View.InFrame = reserveInFrame(Id, SpareFrameBytes / Size);
    View.Elements = placeAtRunTime(Id, View, SpareFrameBytes / Size);
  } else {
    View.Elements = Runtime.newArray(B, A.Loc, View.Count, Size);
  }
  View.Elements->setName(A.Name);
  Storage.initialize(B, Id, View.Elements, View.Count,
                     /*IsZeroed=*/View.Elements != View.InFrame);
  Arrays[Id] = View;
}

Value *FunctionEmitter::reserveInFrame(ArrayId Id, uint64_t Count) {
  llvm::AllocaInst *Slot =
      newSlot(llvm::ArrayType::get(Context.Arrays.elementType(Id), Count));
  Slot->setAlignment(llvm::Align(16));
  return Slot;
}

/// Gives zeroed elements: in the frame, if there are no more than \p Fitting.
Value *FunctionEmitter::placeAtRunTime(ArrayId Id, const ArrayView &View,
                                       uint64_t Fitting) {
  uint64_t Size = Context.Arrays.elementSize(Id);
  llvm::BasicBlock *Small = newBlock("small"), *Large = newBlock("large"),
                   *Placed = newBlock("placed");
  B.CreateCondBr(B.CreateICmpULE(View.Count, B.getInt64(Fitting)), Small,
                 Large);
  B.SetInsertPoint(Small);
  B.CreateMemSet(View.InFrame, B.getInt8(0),
                 B.CreateMul(View.Count, B.getInt64(Size)), llvm::Align(16));
  B.CreateBr(Placed);
  B.SetInsertPoint(Large);
  Value *OnHeap = Runtime.newArray(B, M.Arrays[Id].Loc, View.Count, Size);
  B.CreateBr(Placed);
  B.SetInsertPoint(Placed);
  llvm::PHINode *Elements = B.CreatePHI(B.getPtrTy(), 2);
  Elements->addIncoming(View.InFrame, Small);
  Elements->addIncoming(OnHeap, Large);
  return Elements;
}

void FunctionEmitter::dropLocalArrays() {
  for (ArrayId Id : llvm::reverse(F.LocalArrays)) {
    const ArrayView &View = Arrays[Id];
    Data.emitReleaseElements(B, M.Arrays[Id].Element, View.Elements,
                             View.Count);
    if (!View.InFrame) {
      Runtime.deleteArray(B, View.Elements);
    } else if (View.Elements != View.InFrame) {
      llvm::BasicBlock *Large = newBlock("large"), *Done = newBlock("dropped");
      B.CreateCondBr(B.CreateICmpEQ(View.Elements, View.InFrame), Done, Large);
      B.SetInsertPoint(Large);
      Runtime.deleteArray(B, View.Elements);
      B.CreateBr(Done);
      B.SetInsertPoint(Done);
    }
  }
}

FunctionEmitter::ArrayView FunctionEmitter::viewOf(ArrayId Id) {
  const Array &A = M.Arrays[Id];
  if (A.Owner != NoId)
    return Arrays.at(Id);
  return {Context.Arrays.topLevel(B, Id), valuesOf(A.Dimensions)};
}

Value *FunctionEmitter::emitAddress(const Decision &D) {
  ArrayId Id = M.arrayId(D.array());
  ArrayView View = viewOf(Id);
  ArrayRef<Value *> Dimensions = View.Dimensions;
  Values Indices = valuesOf(D.indices());
  for (auto [I, Index, Dimension] : llvm::enumerate(Indices, Dimensions))
    if (!D.Claimed.isInBounds(I))
      check(B.CreateICmpULT(Index, Dimension), "floeyFailIndex", D.Loc,
            {Index, Dimension});

  // One step for each index, so that a row's address can leave a loop. Every
  // index is in range here, so the array is not empty and no stride overflows.
  Value *Address = View.Elements;
  for (auto [I, Index] : llvm::enumerate(Indices)) {
    Value *Stride = nullptr;
    for (Value *Inner : Dimensions.drop_front(I + 1))
      Stride = Stride ? B.CreateMul(Stride, Inner, "", true, true) : Inner;
    Value *Offset = Stride ? B.CreateMul(Index, Stride, "", true, true) : Index;
    Address = B.CreateGEP(Context.Arrays.elementType(Id), Address, Offset, "",
                          llvm::GEPNoWrapFlags::inBounds() |
                              llvm::GEPNoWrapFlags::noUnsignedWrap());
  }
  return Address;
}
