// A function's view of arrays: making its own, and reaching elements.

#include "FunctionEmitter.h"

#include "floey/Runtime/Sequences.h"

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
Value *FunctionEmitter::countElements(SourceLoc Loc,
                                      ArrayRef<Value *> Dimensions,
                                      const Array *Declared) {
  for (Value *Dimension : Dimensions)
    check(B.CreateIsNotNeg(Dimension), "floeyFailDimension", Loc, Dimension);
  Value *Count = nullptr;
  for (auto [I, Dimension] : llvm::enumerate(Dimensions)) {
    if (Declared) {
      int64_t Most = M.maxDimension(*Declared, Declared->Dimensions[I]);
      check(B.CreateICmpULE(Dimension, B.getInt64(Most)), "floeyFailMemory",
            Loc);
    }
    if (!Count) {
      Count = Dimension;
      continue;
    }
    if (auto *Known = dyn_cast<llvm::ConstantInt>(Count);
        Known && !Declared && isa<llvm::ConstantInt>(Dimension)) {
      Count = B.getInt64(llvm::SaturatingMultiply(
          Known->getZExtValue(),
          cast<llvm::ConstantInt>(Dimension)->getZExtValue()));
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
  View.Count =
      Count ? B.getInt64(*Count) : countElements(A.Loc, View.Dimensions, &A);
  if (!A.Leading.empty()) {
    Value *Last = B.getInt64(A.Leading.size() - 1);
    check(B.CreateICmpULT(Last, View.Count), "floeyFailIndex", A.Loc,
          {Last, View.Count});
  }

  const ElementForm Form = Storage.formOf(Id);
  const bool IsZeroed = A.Place != Placement::Frame;
  if (A.IsReferenced) {
    placeWithHeader(View, Form, A.Place, B.getInt1(IsZeroed), A.Loc);
  } else if (A.Place == Placement::Frame) {
    View.Elements = View.InFrame = reserveInFrame(Form.Held, Count.value());
  } else if (A.Place == Placement::FrameIfSmall) {
    View.InFrame = reserveInFrame(Form.Held, SpareFrameBytes / Form.Size);
    View.Elements = placeAtRunTime(Id, View, SpareFrameBytes / Form.Size);
  } else {
    View.Elements = Runtime.newArray(B, A.Loc, View.Count, Form.Size);
  }
  View.Elements->setName(A.Name);
  Storage.initialize(B, Id, View.Elements, View.Count, IsZeroed);
  Arrays[Id] = View;
}

Value *FunctionEmitter::reserveInFrame(llvm::Type *Element, uint64_t Count) {
  llvm::AllocaInst *Slot = newSlot(llvm::ArrayType::get(Element, Count));
  Slot->setAlignment(llvm::Align(FloeyStorageAlignment));
  return Slot;
}

/// Gives zeroed elements: in the frame, if there are no more than \p Fitting.
Value *FunctionEmitter::placeAtRunTime(ArrayId Id, const ArrayView &View,
                                       uint64_t Fitting) {
  uint64_t Size = Context.Arrays.formOf(Id).Size;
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

/// Gives \p View, which has its dimensions and count, a header and elements.
/// \p IsZeroed, an i1, asks for zeros in them.
void FunctionEmitter::placeWithHeader(ArrayView &View, const ElementForm &Form,
                                      Placement Place, Value *IsZeroed,
                                      SourceLoc Loc) {
  const uint64_t HeaderSize = data::headerSize(View.Dimensions.size());
  const uint64_t Fitting =
      Place == Placement::Frame
          ? cast<llvm::ConstantInt>(View.Count)->getZExtValue()
          : SpareFrameBytes / Form.Size;
  auto OnHeap = [&] {
    return Sequences.allocate(B, Runtime.where(Loc), View.Dimensions,
                              View.Count, Form.Size, IsZeroed);
  };
  auto InFrame = [&] {
    View.InFrame =
        reserveInFrame(B.getInt8Ty(), HeaderSize + Fitting * Form.Size);
    Sequences.startStatic(B, View.InFrame, View.Dimensions);
    data::emitIf(B, IsZeroed, data::Odds::Even, [&] {
      B.CreateMemSet(data::offsetBy(B, View.InFrame, HeaderSize), B.getInt8(0),
                     B.CreateMul(View.Count, B.getInt64(Form.Size)),
                     llvm::Align(FloeyStorageAlignment));
    });
    return View.InFrame;
  };
  if (Place == Placement::FrameIfSmall)
    View.Header =
        data::emitChoice(B, B.CreateICmpULE(View.Count, B.getInt64(Fitting)),
                         data::Odds::Even, InFrame, OnHeap);
  else
    View.Header = Place == Placement::Frame ? InFrame() : OnHeap();
  View.Elements = data::offsetBy(B, View.Header, HeaderSize);
}

/// On the heap, the last reference releases the elements.
void FunctionEmitter::dropReferenced(const Array &A, const ArrayView &View) {
  const Shape Of = {A.Element, static_cast<unsigned>(A.Dimensions.size()),
                    A.Size};
  const TypeId Type = *llvm::find_if(M.Types.ids(), [&](TypeId Id) {
    return M.isArray(Id) && M.Types[Id].Sequence == Of;
  });
  auto InFrame = [&] {
    Data.emitReleaseElements(B, A.Element, View.Elements, View.Count);
  };
  auto OnHeap = [&] { Data.emitRelease(B, Type, valueOf(View)); };
  if (A.Place == Placement::Frame)
    InFrame();
  else if (A.Place == Placement::Heap)
    OnHeap();
  else
    data::emitIf(B, B.CreateICmpEQ(View.Header, View.InFrame), data::Odds::Even,
                 InFrame, OnHeap);
}

void FunctionEmitter::dropLocalArrays() {
  for (ArrayId Id : llvm::reverse(F.LocalArrays)) {
    const ArrayView &View = Arrays[Id];
    if (M.Arrays[Id].IsReferenced) {
      dropReferenced(M.Arrays[Id], View);
      continue;
    }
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

ElementForm FunctionEmitter::formAccessed(const Decision &D) {
  ElementForm Form = formOf(D.array());
  if (BlockId Loop = Flow.loopOf(Current); Loop != NoId)
    Form.Group = Places[Loop].Accesses;
  return Form;
}

FunctionEmitter::Values FunctionEmitter::checkedIndices(const Decision &D,
                                                        const ArrayView &View) {
  Values Indices = valuesOf(D.indices());
  for (auto [I, Index] : llvm::enumerate(Indices))
    if (!D.Claimed.isInBounds(I))
      check(B.CreateICmpULT(Index, View.Dimensions[I]), "floeyFailIndex", D.Loc,
            {Index, View.Dimensions[I]});
  return Indices;
}

Value *FunctionEmitter::emitAddress(const Decision &D) {
  const ArrayView View = viewOf(D.array());
  ArrayRef<Value *> Dimensions = View.Dimensions;
  if (View.Header)
    Sequences.check(B, View.Header);
  const Values Indices = checkedIndices(D, View);
  llvm::Type *Element = formOf(D.array()).Held;

  // One step for each index, so that a row's address can leave a loop. Every
  // index is in range here, so the array is not empty and no stride overflows.
  Value *Address = View.Elements;
  for (auto [I, Index] : llvm::enumerate(Indices)) {
    Value *Stride = nullptr;
    for (Value *Inner : Dimensions.drop_front(I + 1))
      Stride = Stride ? B.CreateMul(Stride, Inner, "", true, true) : Inner;
    Value *Offset = Stride ? B.CreateMul(Index, Stride, "", true, true) : Index;
    Address = B.CreateGEP(Element, Address, Offset, "",
                          llvm::GEPNoWrapFlags::inBounds() |
                              llvm::GEPNoWrapFlags::noUnsignedWrap());
  }
  return Address;
}
