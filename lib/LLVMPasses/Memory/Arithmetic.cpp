#include "Arithmetic.h"

#include "floey/Runtime/Memory.h"

using namespace floey::memory;
using namespace llvm;

Value *Arithmetic::constant(int64_t Number) const {
  return ConstantInt::getSigned(Type::getInt64Ty(At->getContext()), Number);
}

bool Arithmetic::isHoisted(const Value *V) const {
  const Loop *L = Loops.getLoopFor(At->getParent());
  return isa<Constant>(V) || (L && L->isLoopInvariant(V));
}

bool Arithmetic::resizes(const Loop &L) {
  auto [Entry, IsNew] = Resizes.try_emplace(&L);
  if (IsNew)
    Entry->second = any_of(L.blocks(), [&](const BasicBlock *Block) {
      return any_of(*Block,
                    [&](const Instruction &I) { return Lives.mayResize(I); });
    });
  return Entry->second;
}

Instruction *Arithmetic::placeFor(Value *X, Value *Y, bool ReadsSizes) {
  Instruction *Place = At;
  // Across calls a value needs a slot in the frame, which must be worth it.
  auto IsRare = [&](const Loop &L) {
    return !Dominators.dominates(Place->getParent(), L.getLoopLatch()
                                                         ? L.getLoopLatch()
                                                         : L.getHeader());
  };
  for (const Loop *L = Loops.getLoopFor(At->getParent());
       L && L->getLoopPreheader() && L->isLoopInvariant(X) &&
       L->isLoopInvariant(Y) && !(resizes(*L) && (ReadsSizes || IsRare(*L)));
       L = L->getParentLoop())
    Place = L->getLoopPreheader()->getTerminator();
  return Place;
}

Value *Arithmetic::share(unsigned Opcode, Value *X, Value *Y, Emit Build) {
  const bool IsLoad = Opcode == Instruction::Load;
  Instruction *Place = placeFor(X, Y, IsLoad);
  // A size holds only for the place that it is read for.
  Value *&Known = Shared[{Opcode, X, IsLoad ? Place : Y}];
  if (!Known || !Dominators.dominates(Known, At)) {
    IRBuilder<> B(Place);
    Known = Build(B);
  }
  return Known;
}

Value *Arithmetic::apply(Instruction::BinaryOps Opcode, Value *X, Value *Y) {
  const bool IsSum = Opcode == Instruction::Add;
  if ((IsSum || Opcode == Instruction::Sub) && Y == constant(0))
    return X;
  if (IsSum && X == constant(0))
    return Y;
  return share(Opcode, X, Y,
               [&](IRBuilder<> &B) { return B.CreateBinOp(Opcode, X, Y); });
}

Value *Arithmetic::subtractDownToZero(Value *X, int64_t Y) {
  if (const auto *Known = dyn_cast<ConstantInt>(X))
    return constant(std::max<int64_t>(Known->getSExtValue() - Y, 0));
  if (Y == 0)
    return X;
  return share(Instruction::Call, X, constant(Y), [&](IRBuilder<> &B) {
    return B.CreateBinaryIntrinsic(Intrinsic::usub_sat, X, constant(Y));
  });
}

/// One load serves the function. It rises as far as its users need.
Value *Arithmetic::base() {
  if (!Base) {
    IRBuilder<> B(placeFor(constant(0), constant(0), false));
    Base = cast<Instruction>(Parts.loadBase(B));
  }
  if (Dominators.dominates(Base, At) && !Loops.getLoopFor(At->getParent()))
    return Base;
  BasicBlock *Home = Dominators.findNearestCommonDominator(
      Base->getParent(),
      placeFor(constant(0), constant(0), false)->getParent());
  while (Loops.getLoopFor(Home))
    Home = Dominators.getNode(Home)->getIDom()->getBlock();
  Base->moveBefore(*Home, Home->getFirstNonPHIOrDbgOrAlloca());
  Base->dropLocation();
  return Base;
}

Value *Arithmetic::startOf(Value *Pointer) {
  return apply(Instruction::Shl,
               apply(Instruction::LShr, Pointer, constant(FloeyObjectShift)),
               constant(Log2_32(FloeyGranule)));
}

Value *Arithmetic::loadSizeOf(Value *Pointer) {
  Value *Index = apply(Instruction::LShr, Pointer, constant(FloeyObjectShift));
  Value *Memory = base();
  return share(Instruction::Load, Index, Memory, [&](IRBuilder<> &B) {
    Value *Table = B.CreatePtrAdd(Memory, constant(-FloeySizeTableBytes));
    return B.CreateZExt(B.CreateLoad(B.getInt32Ty(),
                                     B.CreateGEP(B.getInt32Ty(), Table, Index),
                                     "size"),
                        B.getInt64Ty());
  });
}

Value *Arithmetic::addressOf(Value *Pointer) {
  Value *Memory = base(), *Offset = low32(Pointer);
  if (Offset == constant(0))
    return Memory;
  return share(Instruction::GetElementPtr, Memory, Offset,
               [&](IRBuilder<> &B) { return B.CreatePtrAdd(Memory, Offset); });
}
