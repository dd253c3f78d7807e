// The operations that make, cut, fill and copy arrays and strings as values.

#include "FunctionEmitter.h"

using namespace floey;
using data::Odds;
using data::Sequence;
using llvm::ArrayRef;
using llvm::Value;

/// Puts \p B at the first place in \p Code where \p V is known.
static void moveAfter(llvm::IRBuilder<> &B, Value *V, llvm::Function &Code) {
  llvm::BasicBlock *In = &Code.getEntryBlock();
  auto After = In->begin();
  if (auto *Definition = dyn_cast<llvm::Instruction>(V)) {
    In = Definition->getParent();
    After = isa<llvm::PHINode>(Definition)
                ? In->getFirstNonPHIIt()
                : std::next(Definition->getIterator());
  }
  B.SetInsertPoint(In, After);
}

/// The dimensions in the header are loaded where the value is made, and so
/// outside the loops that it is indexed in.
FunctionEmitter::Values FunctionEmitter::innerDimensions(Value *Array,
                                                         unsigned Rank) {
  if (Rank == 1)
    return {};
  Values &Known = InnerDimensions[{Array, Rank}];
  if (!Known.empty())
    return Known;
  // A constant that is no part of a declared array is the empty one.
  if (isa<llvm::Constant>(Array))
    return Values(Rank - 1, B.getInt64(0));
  llvm::IRBuilder<> AtDefinition(B.getContext());
  moveAfter(AtDefinition, Array, Code);
  Value *Header = Sequence::of(AtDefinition, Array).Header;
  for (unsigned I = 1; I < Rank; ++I)
    Known.push_back(Sequences.loadDimension(AtDefinition, Header, Rank, I));
  return Known;
}

FunctionEmitter::ArrayView FunctionEmitter::viewOf(Atom A) {
  if (M.declaration(A))
    return viewOf(M.arrayId(A));
  // Taken apart where it is made, so that LLVM sees two arms check alike.
  Sequence &Parts = PartsOf[valueOf(A)];
  if (!Parts.Elements) {
    llvm::IRBuilder<> AtDefinition(B.getContext());
    moveAfter(AtDefinition, valueOf(A), Code);
    Parts = Sequence::of(AtDefinition, valueOf(A));
  }
  ArrayView View = {Parts.Elements, {Parts.Length}, Parts.Header};
  append_range(View.Dimensions,
               innerDimensions(valueOf(A), M.shapeOf(F, A).Rank));
  return View;
}

Value *FunctionEmitter::valueOf(const ArrayView &View) {
  Value *Whole =
      Sequence{View.Elements, View.Dimensions[0], View.Header}.pack(B);
  if (View.Dimensions.size() > 1)
    InnerDimensions[{Whole, View.Dimensions.size()}] =
        Values(ArrayRef(View.Dimensions).drop_front());
  return Whole;
}

/// It wraps, since a part of the product may overflow before a 0 comes.
static Value *multiplyAll(llvm::IRBuilder<> &B, ArrayRef<Value *> Factors) {
  Value *Product = Factors.front();
  for (Value *Factor : Factors.drop_front())
    Product = B.CreateMul(Product, Factor);
  return Product;
}

/// Moves \p View on by \p Index along its first dimension, which it loses.
void FunctionEmitter::advance(ArrayView &View, Atom Array, Value *Index) {
  View.Dimensions[0] = Index;
  View.Elements = B.CreateGEP(formOf(Array).Held, View.Elements,
                              multiplyAll(B, View.Dimensions), "",
                              llvm::GEPNoWrapFlags::inBounds() |
                                  llvm::GEPNoWrapFlags::noUnsignedWrap());
  View.Dimensions.erase(View.Dimensions.begin());
}

Value *FunctionEmitter::emitRow(const Decision &D) {
  ArrayView View = viewOf(D.array());
  for (Value *Index : checkedIndices(D, View))
    advance(View, D.array(), Index);
  return valueOf(View);
}

Value *FunctionEmitter::emitReference(const Decision &D) {
  ArrayView View = viewOf(D.Args[0]);
  View.Header = Context.Arrays.headerOf(B, M.namedBy(D), View.Elements);
  return valueOf(View);
}

Value *FunctionEmitter::emitSlice(const Decision &D) {
  ArrayView View = viewOf(D.Args[0]);
  Value *From = valueOf(D.Args[1]), *To = valueOf(D.Args[2]);
  if (!D.Claimed.NeverFails) {
    Value *IsOrdered = B.CreateICmpULE(From, To);
    check(B.CreateAnd(IsOrdered, B.CreateICmpULE(To, View.Dimensions[0])),
          "floeyFailSlice", D.Loc, {From, To, View.Dimensions[0]});
  }
  advance(View, D.Args[0], From);
  View.Dimensions.insert(View.Dimensions.begin(),
                         B.CreateSub(To, From, "", true, true));
  return valueOf(View);
}

/// Whether each bit of \p Stored is 0.
static Value *isZero(llvm::IRBuilder<> &B, Value *Stored) {
  llvm::Type *Type = Stored->getType();
  if (Type->isFloatingPointTy())
    Stored = B.CreateBitCast(Stored, B.getIntNTy(Type->getScalarSizeInBits()));
  if (!Type->isStructTy())
    return B.CreateIsNull(Stored);
  Value *All = B.getTrue();
  for (unsigned I = 0; I < Type->getStructNumElements(); ++I)
    All = B.CreateAnd(isZero(B, B.CreateExtractValue(Stored, I)), All);
  return All;
}

static Placement placementOf(const Decision &D, bool HasConstantSize) {
  if (!D.Claimed.InFrame)
    return Placement::Heap;
  return HasConstantSize ? Placement::Frame : Placement::FrameIfSmall;
}

Value *FunctionEmitter::emitNewArray(const Decision &D) {
  const ElementForm Form = formOf(Atom::ofVariable(D.Result));
  ArrayRef<Atom> Sizes = ArrayRef(D.Args).drop_back();
  ArrayView View = {.Dimensions = valuesOf(Sizes)};
  View.Count = countElements(D.Loc, View.Dimensions);
  const Placement Place = placementOf(
      D, llvm::all_of(Sizes, [](Atom Size) { return Size.isConstant(); }));
  // Large storage comes zeroed, and takes no memory until it is written.
  Value *Filler = valueOf(D.Args.back());
  Value *IsZeroed = Place == Placement::Frame
                        ? B.getFalse()
                        : isZero(B, Context.Arrays.toHeld(B, Form, Filler));
  placeWithHeader(View, Form, Place, IsZeroed, D.Loc);
  data::emitIf(B, B.CreateNot(IsZeroed), Odds::Even,
               [&] { fill(View, Form, Filler, /*Overwrites=*/false); });
  return valueOf(View);
}

Value *FunctionEmitter::emitArrayOf(const Decision &D) {
  const ElementForm Form = formOf(Atom::ofVariable(D.Result));
  Value *Count = B.getInt64(D.Args.size());
  ArrayView View = {.Dimensions = {Count}, .Count = Count};
  placeWithHeader(View, Form, placementOf(D, true), B.getFalse(), D.Loc);
  if (llvm::all_of(D.Args, [](Atom A) { return A.isConstant(); })) {
    Context.Arrays.copyConstants(B, Form, View.Elements, D.Args, "");
    return valueOf(View);
  }
  for (auto [I, Arg] : llvm::enumerate(D.Args)) {
    if (Arg.isVariable())
      Data.emitRetain(B, Form.Type, valueOf(Arg));
    Context.Arrays.store(
        B, Form, B.CreateConstInBoundsGEP1_64(Form.Held, View.Elements, I),
        valueOf(Arg));
  }
  return valueOf(View);
}

void FunctionEmitter::fill(const ArrayView &View, const ElementForm &Form,
                           Value *Filler, bool Overwrites) {
  ArrayStorage &Storage = Context.Arrays;
  if (Form.Size == 1 && Form.Held->isIntegerTy()) {
    data::tagged(B.CreateMemSet(View.Elements, Storage.toHeld(B, Form, Filler),
                                View.Count, {}),
                 Form.Tag);
    return;
  }
  data::emitLoop(B, View.Count, [&](Value *Index) {
    Value *At = B.CreateInBoundsGEP(Form.Held, View.Elements, Index);
    if (!isa<llvm::Constant>(Filler))
      Data.emitRetain(B, Form.Type, Filler);
    if (Overwrites && Data.isCounted(Form.Type))
      Data.emitRelease(B, Form.Type, Storage.load(B, Form, At));
    Storage.store(B, Form, At, Filler);
  });
}

void FunctionEmitter::emitCopyElements(const Decision &D) {
  const ArrayView To = viewOf(D.Args[0]), From = viewOf(D.Args[1]);
  for (auto [Mine, Theirs] : llvm::zip_equal(To.Dimensions, From.Dimensions))
    check(B.CreateICmpEQ(Mine, Theirs), "floeyFailCopy", D.Loc, {Theirs, Mine});
  const ElementForm Form = formOf(D.Args[1]);
  Value *Count = multiplyAll(B, To.Dimensions);
  if (Data.isCounted(Form.Type)) {
    data::emitLoop(B, Count, [&](Value *Index) {
      Value *At = B.CreateInBoundsGEP(Form.Held, From.Elements, Index);
      Data.emitRetain(B, Form.Type, Context.Arrays.load(B, Form, At));
    });
    Data.emitReleaseElements(B, Form.Type, To.Elements, Count);
  }
  data::tagged(
      B.CreateMemMove(To.Elements, {}, From.Elements, {},
                      B.CreateNUWMul(Count, B.getInt64(Form.Size))),
      llvm::MDNode::getMostGenericTBAA(Form.Tag, formOf(D.Args[0]).Tag));
}

Value *FunctionEmitter::emitToBytes(const Decision &D) {
  const ArrayView Text = viewOf(D.Args[0]);
  ArrayView View = {.Dimensions = Text.Dimensions, .Count = Text.Dimensions[0]};
  placeWithHeader(View, formOf(Atom::ofVariable(D.Result)), Placement::Heap,
                  B.getFalse(), D.Loc);
  B.CreateMemCpy(View.Elements, {}, Text.Elements, {}, View.Count);
  return valueOf(View);
}

Value *FunctionEmitter::emitCharAt(const Decision &D) {
  Value *Index = valueOf(D.Args[1]);
  Value *Length = viewOf(D.Args[0]).Dimensions[0];
  if (!D.Claimed.NeverFails)
    check(B.CreateICmpULT(Index, Length), "floeyFailIndex", D.Loc,
          {Index, Length});
  return Sequences.charAt(B, valueOf(D.Args[0]), Index,
                          D.Op.is(Primitive::CharSizeAt));
}

Value *FunctionEmitter::emitOnSequences(const Decision &D) {
  switch (D.Op.primitive()) {
  case Primitive::NewArray:
    return emitNewArray(D);
  case Primitive::ArrayOf:
    return emitArrayOf(D);
  case Primitive::Slice:
    return emitSlice(D);
  case Primitive::Fill: {
    ArrayView View = viewOf(D.Args[0]);
    View.Count = multiplyAll(B, View.Dimensions);
    fill(View, formOf(D.Args[0]), valueOf(D.Args[1]), /*Overwrites=*/true);
    return nullptr;
  }
  case Primitive::CopyElements:
    emitCopyElements(D);
    return nullptr;
  case Primitive::Concat:
    return Sequences.concat(B, Runtime.where(D.Loc), valueOf(D.Args[0]),
                            valueOf(D.Args[1]));
  case Primitive::ToString:
    return emitShow(D);
  case Primitive::ToBytes:
    return emitToBytes(D);
  case Primitive::FromBytes: {
    const ArrayView Bytes = viewOf(D.Args[0]);
    return Sequences.newString(B, Runtime.where(D.Loc), Bytes.Elements,
                               Bytes.Dimensions[0]);
  }
  case Primitive::Hash:
    return Data.emitHash(B, M.typeOf(F, D.Args[0]), valueOf(D.Args[0]));
  case Primitive::CharAt:
  case Primitive::CharSizeAt:
    return emitCharAt(D);
  default:
    llvm_unreachable("not a primitive on sequences");
  }
}
