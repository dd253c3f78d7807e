#include "Counts.h"

#include "Sequences.h"

#include "floey/Runtime/Sequences.h"

using llvm::Value;

namespace floey::data {

static Value *isOne(Builder &B, Value *Count) {
  return B.CreateICmpEQ(Count, B.getInt32(1), "unique");
}

/// Runs \p Visit on each cell or header that \p V refers to directly.
void Counts::forEachCell(Builder &B, TypeId Type, Value *V, bool MayBeNull,
                         CellFn Visit) {
  const TypeLayout &Layout = Heap.layout(Type);
  if (Layout.Kind == Representation::Sequence) {
    Value *Header = Sequence::of(B, V).Header;
    if (!MayBeNull)
      return Visit(Type, Header);
    return emitIf(B, B.CreateIsNotNull(Header), Odds::Even,
                  [&] { Visit(Type, Header); });
  }
  if (Layout.isBoxed() && Layout.NumImmediates == 0 && !MayBeNull)
    return Visit(Type, V);
  if (Layout.isBoxed())
    return emitIf(B, Heap.isCell(B, Type, V), Odds::Even,
                  [&] { Visit(Type, V); });
  for (auto [Index, Member] : enumerate(Layout.Members))
    if (Member != NoId && Heap.layout(Member).IsCounted)
      forEachCell(B, Member, B.CreateExtractValue(V, Index),
                  MayBeNull || Layout.TagSize != 0, Visit);
}

/// A count that overflows turns negative, and its cell is kept for good.
void Counts::retain(Builder &B, TypeId Type, Value *V) {
  forEachCell(B, Type, V, false, [&](TypeId, Value *Cell) {
    Value *Count = Heap.loadCount(B, Cell);
    emitIf(B, B.CreateICmpSGT(Count, B.getInt32(0)), Odds::Likely, [&] {
      Heap.storeCount(B, Cell, B.CreateAdd(Count, B.getInt32(1)));
    });
  });
}

/// For a cell that is not unique.
void Counts::decrement(Builder &B, Value *Cell, Value *Count) {
  emitIf(B, B.CreateICmpSGT(Count, B.getInt32(1)), Odds::Likely,
         [&] { Heap.storeCount(B, Cell, B.CreateSub(Count, B.getInt32(1))); });
}

void Counts::release(Builder &B, TypeId Type, Value *V, Value *Depth) {
  forEachCell(B, Type, V, false, [&](TypeId CellType, Value *Cell) {
    Value *Count = Heap.loadCount(B, Cell);
    auto Destroy = [&] {
      Cells::callHelper(B, destroyer(CellType),
                        {Cell, Depth ? Depth : B.getInt32(0)});
    };
    emitIf(B, isOne(B, Count), Odds::Even, Destroy,
           [&] { decrement(B, Cell, Count); });
  });
}

void Counts::releaseElements(Builder &B, TypeId Element, Value *Elements,
                             Value *Count, Value *Depth) {
  if (!Heap.layout(Element).IsCounted)
    return;
  emitLoop(B, Count, [&](Value *Index) {
    llvm::Type *Stored = Heap.storedType(Element);
    release(B, Element,
            B.CreateLoad(Stored, B.CreateInBoundsGEP(Stored, Elements, Index)),
            Depth);
  });
}

void Counts::releaseOthers(Builder &B, const DataOperation &Op, Value *V,
                           Value *Depth) {
  for (auto [Field, Type] : enumerate(Heap.fields(Op.Type, Op.Tag)))
    if (Heap.layout(Type).IsCounted && !Op.hasField(Field))
      release(B, Type, Heap.field(B, Op.Type, Op.Tag, Field, V), Depth);
}

void Counts::retainKept(Builder &B, const DataOperation &Op, Value *Cell) {
  for (uint32_t Field : Op.Fields)
    retain(B, Heap.fields(Op.Type, Op.Tag)[Field],
           Heap.field(B, Op.Type, Op.Tag, Field, Cell));
}

/// The last reference may be a row or a slice, so only the header tells where
/// the elements are.
void Counts::destroyStorage(Builder &B, TypeId Type, Value *Header,
                            Value *Depth) {
  if (Type == StringType) {
    Heap.callRuntime(B, "floeyDeleteString", B.getVoidTy(),
                     {Header, Heap.deallocator()});
    return;
  }
  const Shape Of = Heap.M.Types[Type].Sequence;
  Value *Size = B.CreateLoad(B.getInt32Ty(),
                             offsetBy(B, Header, offsetof(FloeyHeader, Size)));
  Value *Elements = B.CreateInBoundsGEP(B.getInt8Ty(), Header, Size);
  releaseElements(B, Of.Element, Elements,
                  Sequences(Heap).loadLength(B, Header), Depth);
  Heap.callRuntime(B, "floeyDeleteStorage", B.getVoidTy(),
                   {Header,
                    B.getInt64(Heap.Layouts.elementSize(Of.Element, Of.Size)),
                    Heap.deallocator()});
}

/// Frees a cell whose last reference has gone. It goes from left to right, as
/// most data is built, which keeps the free list in order.
llvm::Function *Counts::destroyer(TypeId Type) {
  if (llvm::Function *Known = Destroyers.lookup(Type))
    return Known;
  llvm::Function *Code = Heap.newHelper("destroy." + Heap.M.Types[Type].Name,
                                        llvm::Type::getVoidTy(Heap.Context),
                                        {Heap.pointer(), Heap.integer(4)});
  Destroyers[Type] = Code;
  Builder B(&Code->front());
  Value *Depth = B.CreateAdd(Code->getArg(1), B.getInt32(1));
  auto LeaveToRuntime = [&] {
    Heap.callRuntime(
        B, "floeyDestroy", B.getVoidTy(),
        {Heap.descriptor(Type), Code->getArg(0), Heap.deallocator()});
    B.CreateRetVoid();
  };
  const Shape Of = Heap.M.Types[Type].Sequence;
  if (Of.Rank == 0 || Heap.layout(Of.Element).IsCounted)
    emitIf(B, B.CreateICmpUGT(Depth, B.getInt32(MostRecursion)), Odds::Rare,
           LeaveToRuntime);
  if (Of.Rank != 0) {
    destroyStorage(B, Type, Code->getArg(0), Depth);
    B.CreateRetVoid();
    return Code;
  }

  llvm::BasicBlock *Before = B.GetInsertBlock();
  B.SetInsertPoint(B.CreateBr(newBlock(B, "next"))->getSuccessor(0));
  llvm::PHINode *Cell = B.CreatePHI(Heap.pointer(), 2, "cell");
  Cell->addIncoming(Code->getArg(0), Before);
  Heap.forEachCellForm(B, Type, Cell, [&](unsigned Tag) {
    uint32_t Spine = Heap.spineField(Type, Tag);
    releaseOthers(B, {.Type = Type, .Tag = Tag, .Fields = {Spine}}, Cell,
                  Depth);
    Value *Next =
        Spine == NoId ? nullptr : Heap.field(B, Type, Tag, Spine, Cell);
    Heap.free(B, Cell, Heap.layout(Type).Constructors[Tag].CellSize);
    auto Follow = [&](TypeId, Value *) {
      Value *Count = Heap.loadCount(B, Next);
      emitIf(B, isOne(B, Count), Odds::Likely, [&] {
        Cell->addIncoming(Next, B.GetInsertBlock());
        B.CreateBr(Cell->getParent());
      });
      decrement(B, Next, Count);
    };
    if (Next)
      forEachCell(B, Type, Next, false, Follow);
    B.CreateRetVoid();
  });
  return Code;
}

void Counts::unpack(Builder &B, const DataOperation &Op, Value *V) {
  if (Heap.layout(Op.Type).isUnboxed())
    return releaseOthers(B, Op, V);
  Value *Count = Heap.loadCount(B, V);
  auto HandOver = [&] {
    releaseOthers(B, Op, V);
    Heap.free(B, V, Heap.Layouts.cellSize(Op));
  };
  emitIf(B, isOne(B, Count), Odds::Likely, HandOver, [&] {
    decrement(B, V, Count);
    retainKept(B, Op, V);
  });
}

/// What Open does to a shared cell. It saves the registers itself, so the path
/// that reuses in place pays nothing for the call.
llvm::Function *Counts::copier(const DataOperation &Op) {
  if (llvm::Function *Known = Copiers.lookup(&Op))
    return Known;
  llvm::Function *Code =
      Heap.newHelper("copy." + Heap.M.Types[Op.Type].Constructors[Op.Tag].Name,
                     Heap.pointer(), Heap.pointer());
  Copiers[&Op] = Code;
  Code->setCallingConv(llvm::CallingConv::PreserveMost);
  Code->addFnAttr(llvm::Attribute::NoInline);

  Builder B(&Code->front());
  Value *Cell = Code->getArg(0);
  uint32_t Size = Heap.Layouts.cellSize(Op);
  Value *Copy = Heap.allocate(B, Size);
  llvm::Align Alignment(FloeyCellAlignment);
  B.CreateMemCpy(Copy, Alignment, Cell, Alignment, Size);
  startBlank(B, Copy);
  decrement(B, Cell, Heap.loadCount(B, Cell));
  retainKept(B, Op, Cell);
  B.CreateRet(Copy);
  return Code;
}

Value *Counts::open(Builder &B, const DataOperation &Op, Value *Cell) {
  auto InPlace = [&] {
    releaseOthers(B, Op, Cell);
    return Cell;
  };
  return emitChoice(B, isOne(B, Heap.loadCount(B, Cell)), Odds::Likely, InPlace,
                    [&] { return Cells::callHelper(B, copier(Op), Cell); });
}

Value *Counts::emitInline(Builder &B, const DataOperation &Op, Value *V) {
  if (Op.Code == DataOpcode::Open)
    return open(B, Op, V);
  if (Op.Code == DataOpcode::Unpack)
    unpack(B, Op, V);
  else if (Op.Code == DataOpcode::Retain)
    retain(B, Op.Type, V);
  else
    release(B, Op.Type, V);
  return nullptr;
}

Value *Counts::emit(Builder &B, const DataOperation &Op, Value *V) {
  if (Heap.takeInlineBudget(B))
    return emitInline(B, Op, V);
  bool HasResult = Op.Code == DataOpcode::Open;
  llvm::Function *&Code = Outlined[&Op];
  if (!Code) {
    Code =
        Heap.newHelper("count." + Heap.M.Types[Op.Type].Name,
                       HasResult ? V->getType() : B.getVoidTy(), V->getType());
    Code->addFnAttr(llvm::Attribute::NoInline);
    Builder Inner(&Code->front());
    Value *Result = emitInline(Inner, Op, Code->getArg(0));
    Inner.CreateRet(Result);
  }
  Value *Call = Cells::callHelper(B, Code, V);
  return HasResult ? Call : nullptr;
}

/// The statistics tell it from a reused cell by a count of 2.
void Counts::startBlank(Builder &B, Value *Cell) const {
  Heap.storeCount(B, Cell, B.getInt32(Heap.Options.Statistics ? 2 : 1));
}

void Counts::countReuse(Builder &B, Value *Blank) {
  if (!Heap.Options.Statistics)
    return;
  Heap.callRuntime(
      B, "floeyCountReuses", B.getVoidTy(),
      B.CreateZExt(isOne(B, Heap.loadCount(B, Blank)), B.getInt64Ty()));
  Heap.storeCount(B, Blank, B.getInt32(1));
}

} // namespace floey::data
