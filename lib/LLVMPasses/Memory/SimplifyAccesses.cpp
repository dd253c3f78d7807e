// Folds moves of pointers into the accesses that use them, so that LLVM sees
// which fields of one object are apart:
//
//   q = move(p, 8); check(q, 4, ...); address(q)
//   => check(p, 12, ...); address(p) + 8
//
// That is exact for a small offset. If the move went astray, both checks fail.
//
// A constant pointer tells more: which object it is, and often how large.

#include "../Passes.h"
#include "Operations.h"

#include "floey/Runtime/Pointers.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"

using namespace floey;
using namespace floey::memory;
using namespace llvm;

static Value *simplify(Move &Moved) {
  auto *Pointer = dyn_cast<ConstantInt>(Moved.pointer());
  auto *Offset = dyn_cast<ConstantInt>(Moved.offset());
  if (Offset && Offset->isZero())
    return Moved.pointer();
  if (!Offset || !Pointer)
    return nullptr;
  return ConstantInt::getSigned(
      Moved.getType(),
      floeyMovePointer(Pointer->getSExtValue(), Offset->getSExtValue()));
}

static Value *simplify(Address &Taken) {
  IRBuilder<> B(&Taken);
  Value *Pointer = Taken.pointer(), *Offset = nullptr;
  auto Add = [&](Value *More) {
    Offset = Offset ? B.CreateAdd(More, Offset) : More;
  };
  for (; isa<Move>(Pointer); Pointer = cast<Move>(Pointer)->pointer())
    Add(cast<Move>(Pointer)->offset());
  if (auto *Known = dyn_cast<ConstantInt>(Pointer)) {
    if (const int64_t Distance = floeyOffsetOf(Known->getSExtValue())) {
      Add(B.getInt64(Distance));
      Pointer = B.getInt64(floeyPointerTo(floeyStartOf(Known->getSExtValue())));
    } else if (const auto Size = placedSize(*Taken.getModule(), Pointer);
               Size && !Offset) {
      Taken.addDereferenceableRetAttr(*Size);
    }
  }
  return Offset ? B.CreatePtrAdd(emitMemoryAddress(B, Pointer), Offset)
                : nullptr;
}

/// The check shares the offset, which keeps LLVM from taking it apart.
static Value *simplify(GetElementPtrInst &Step) {
  if (!isa<Address>(Step.getPointerOperand()) || Step.getNumIndices() != 1 ||
      !Step.getSourceElementType()->isIntegerTy(8))
    return nullptr;
  const auto [Variable, Constant] = splitOffset(Step.getOperand(1));
  if (!Variable || Constant == 0)
    return nullptr;
  IRBuilder<> B(&Step);
  return B.CreatePtrAdd(B.CreatePtrAdd(Step.getPointerOperand(), Variable),
                        B.getInt64(Constant));
}

static bool fold(Check &Checked) {
  bool Changed = false;
  for (; isa<Move>(Checked.pointer()) && isSmall(Checked.offset());
       Changed = true) {
    auto *Moved = cast<Move>(Checked.pointer());
    Checked.reset(Moved->pointer(),
                  addOffsets(Checked, Moved->offset(), Checked.offset()));
  }
  return Changed;
}

static bool alwaysPasses(Check &Checked) {
  const auto Size = placedSize(*Checked.getModule(), Checked.pointer());
  if (!Size || *Size < Checked.count())
    return false;
  const int64_t Distance =
      floeyOffsetOf(cast<ConstantInt>(Checked.pointer())->getSExtValue());
  return computeConstantRangeIncludingKnownBits(
             Checked.offset(), /*ForSigned=*/false,
             SimplifyQuery(Checked.getDataLayout()))
      .add(APInt(64, Distance, /*isSigned=*/true))
      .getUnsignedMax()
      .ule(*Size - Checked.count());
}

/// Gives an access through a constant pointer a TBAA type for its object.
static void tellApart(Instruction &Access) {
  const MDNode *Tag = Access.getMetadata(LLVMContext::MD_tbaa);
  auto *Type = Tag ? cast<MDNode>(Tag->getOperand(1)) : nullptr;
  if (!Type || !Type->getOperand(0).equalsStr(CheckedMemoryType))
    return;
  auto *Taken = dyn_cast<Address>(
      getUnderlyingObject(getLoadStorePointerOperand(&Access)));
  auto *Known = Taken ? dyn_cast<ConstantInt>(Taken->pointer()) : nullptr;
  if (!Known)
    return;
  MDBuilder Notes(Access.getContext());
  MDNode *Own = Notes.createTBAAScalarTypeNode(
      "object " + std::to_string(floeyStartOf(Known->getSExtValue())), Type);
  Access.setMetadata(LLVMContext::MD_tbaa,
                     Notes.createTBAAStructTagNode(Own, Own, 0));
}

PreservedAnalyses SimplifyAccesses::run(Function &F,
                                        FunctionAnalysisManager &) {
  if (!usesOperations(*F.getParent()))
    return PreservedAnalyses::all();
  bool Changed = false;
  for (Instruction &I : make_early_inc_range(instructions(F))) {
    Value *Simpler = nullptr;
    if (auto *Checked = dyn_cast<Check>(&I)) {
      Changed |= fold(*Checked);
      if (alwaysPasses(*Checked)) {
        Checked->eraseFromParent();
        Changed = true;
      }
    } else if (isa<LoadInst, StoreInst>(I))
      tellApart(I);
    else if (auto *Moved = dyn_cast<Move>(&I))
      Simpler = simplify(*Moved);
    else if (auto *Taken = dyn_cast<Address>(&I))
      Simpler = simplify(*Taken);
    else if (auto *Step = dyn_cast<GetElementPtrInst>(&I))
      Simpler = simplify(*Step);
    if (!Simpler || Simpler == &I)
      continue;
    I.replaceAllUsesWith(Simpler);
    I.eraseFromParent();
    Changed = true;
  }
  return Changed ? PreservedAnalyses::allInSet<CFGAnalyses>()
                 : PreservedAnalyses::all();
}
