#include "Equality.h"

#include "Sequences.h"

using llvm::Value;

namespace floey::data {

static bool isImmediate(const Value *V) {
  return llvm::isa<llvm::Constant>(V) && !llvm::isa<llvm::GlobalValue>(V);
}

static void returnIf(Builder &B, Value *Condition, Value *Result) {
  emitIf(B, Condition, Odds::Even, [&] { B.CreateRet(Result); });
}

Value *Equality::equal(Builder &B, TypeId Type, Value *Left, Value *Right,
                       Value *Depth) {
  const TypeLayout &Layout = Heap.layout(Type);
  if (Type == RealType)
    return B.CreateFCmpOEQ(Left, Right);
  if (Layout.Kind == Representation::Sequence)
    return Sequences(Heap).equal(B, Type, Left, Right);
  if (Layout.isUnboxed())
    return equalMembers(B, Type, Left, Right, Depth);
  if (!Layout.isBoxed() || isImmediate(Left) || isImmediate(Right))
    return B.CreateICmpEQ(Left, Right);
  return Cells::callHelper(B, comparer(Type), {Left, Right, Depth});
}

/// Where the tags agree, the members that are not in use are zero in both.
Value *Equality::equalMembers(Builder &B, TypeId Type, Value *Left,
                              Value *Right, Value *Depth) {
  Value *All = B.getTrue();
  for (bool Counted : {false, true}) {
    for (auto [Index, Member] : enumerate(Heap.layout(Type).Members)) {
      if (Counted != (Member != NoId && Heap.layout(Member).IsCounted))
        continue;
      Value *Mine = B.CreateExtractValue(Left, Index);
      Value *Theirs = B.CreateExtractValue(Right, Index);
      TypeId As = Member == NoId ? IntType : Member;
      auto Compare = [&] { return equal(B, As, Mine, Theirs, Depth); };
      All = Counted ? emitChoice(B, All, Odds::Even, Compare,
                                 [&] { return B.getFalse(); })
                    : B.CreateAnd(Compare(), All);
    }
  }
  return All;
}

/// Returns, unless both are cells of one constructor that may differ.
void Equality::compareHeads(Builder &B, TypeId Type, Value *Left,
                            Value *Right) {
  Value *Same = B.CreateICmpEQ(Left, Right);
  Value *Decided = B.CreateNot(
      B.CreateAnd(Heap.isCell(B, Type, Left), Heap.isCell(B, Type, Right)));
  // A NaN differs even from itself.
  returnIf(B, Heap.Facts.holdsReal(Type) ? Decided : B.CreateOr(Decided, Same),
           Same);
  if (Heap.layout(Type).TagSize == 0)
    return;
  Value *Tag = Heap.loadTag(B, Type, Left);
  returnIf(B, B.CreateICmpNE(Tag, Heap.loadTag(B, Type, Right)), B.getFalse());
}

llvm::Function *Equality::comparer(TypeId Type) {
  if (llvm::Function *Known = Comparers.lookup(Type))
    return Known;
  llvm::Function *Code = Heap.newHelper(
      "equal." + Heap.M.Types[Type].Name, llvm::Type::getInt1Ty(Heap.Context),
      {Heap.pointer(), Heap.pointer(), Heap.integer(4)});
  Comparers[Type] = Code;
  Builder B(&Code->front());
  Value *Depth = B.CreateAdd(Code->getArg(2), B.getInt32(1));

  B.SetInsertPoint(B.CreateBr(newBlock(B, "next"))->getSuccessor(0));
  llvm::PHINode *Left = B.CreatePHI(Heap.pointer(), 2, "left");
  llvm::PHINode *Right = B.CreatePHI(Heap.pointer(), 2, "right");
  Left->addIncoming(Code->getArg(0), &Code->front());
  Right->addIncoming(Code->getArg(1), &Code->front());
  compareHeads(B, Type, Left, Right);
  emitIf(B, B.CreateICmpUGT(Depth, B.getInt32(MostRecursion)), Odds::Rare, [&] {
    Value *Equal = Heap.callRuntime(B, "floeyEqualCells", B.getInt8Ty(),
                                    {Heap.descriptor(Type), Left, Right});
    B.CreateRet(B.CreateTrunc(Equal, B.getInt1Ty()));
  });

  Heap.forEachCellForm(B, Type, Left, [&](unsigned Tag) {
    uint32_t Spine = Heap.spineField(Type, Tag);
    for (auto [Field, FieldType] : enumerate(Heap.fields(Type, Tag))) {
      if (Field == Spine)
        continue;
      Value *Mine = Heap.field(B, Type, Tag, Field, Left);
      Value *Theirs = Heap.field(B, Type, Tag, Field, Right);
      returnIf(B, B.CreateNot(equal(B, FieldType, Mine, Theirs, Depth)),
               B.getFalse());
    }
    if (Spine == NoId) {
      B.CreateRet(B.getTrue());
      return;
    }
    for (llvm::PHINode *Side : {Left, Right})
      Side->addIncoming(Heap.field(B, Type, Tag, Spine, Side),
                        B.GetInsertBlock());
    B.CreateBr(Left->getParent());
  });
  return Code;
}

} // namespace floey::data
