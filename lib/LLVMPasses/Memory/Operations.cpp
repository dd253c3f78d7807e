#include "Operations.h"

#include "floey/Runtime/Pointers.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Support/ModRef.h"

using namespace floey;
using namespace floey::memory;
using namespace llvm;

static CallInst *call(IRBuilder<> &B, StringRef Name, Type *Result,
                      ArrayRef<Value *> Args,
                      function_ref<void(Function &)> Describe) {
  Module &Code = *B.GetInsertBlock()->getModule();
  Function *Callee = Code.getFunction(Name);
  if (!Callee) {
    const SmallVector<Type *> Params(
        map_range(Args, [](const Value *Arg) { return Arg->getType(); }));
    Callee = Function::Create(FunctionType::get(Result, Params, false),
                              GlobalValue::ExternalLinkage, Name, Code);
    Callee->setDoesNotThrow();
    Callee->setNoSync();
    Callee->setDoesNotFreeMemory();
    Callee->addFnAttr(Attribute::NoCallback);
    Callee->addFnAttr("call-inline-cost", "0");
    Describe(*Callee);
  }
  return B.CreateCall(Callee, Args);
}

static void describePure(Function &F) {
  F.setDoesNotAccessMemory();
  F.setWillReturn();
  F.setSpeculatable();
}

void floey::emitMemoryCheck(IRBuilder<> &B, Value *Pointer, Value *Offset,
                            uint64_t Count, Value *Where, bool MayRecover) {
  // Since it may not return, it stays, and no access rises above it.
  call(B, CheckName, B.getVoidTy(), {Pointer, Offset, B.getInt64(Count), Where},
       [&](Function &F) {
         // Else LLVM knows that it reads no array of this module.
         if (MayRecover)
           F.removeFnAttr(Attribute::NoCallback);
         F.setMemoryEffects(
             MayRecover ? MemoryEffects::readOnly()
                        : MemoryEffects::inaccessibleMemOnly(ModRefInfo::Ref));
       })
      ->setCannotMerge();
}

Value *floey::emitMemoryAddress(IRBuilder<> &B, Value *Pointer) {
  return call(B, AddressName, B.getPtrTy(), Pointer, describePure);
}

Value *floey::emitPointerMove(IRBuilder<> &B, Value *Pointer, Value *Offset) {
  return call(B, MoveName, B.getInt64Ty(), {Pointer, Offset}, describePure);
}

StringRef Check::where() const {
  StringRef Text;
  return getConstantStringInfo(getArgOperand(3), Text) ? Text : "";
}

Value *floey::memory::emitSize(IRBuilder<> &B, Value *Pointer) {
  if (const auto Placed = placedSize(*B.GetInsertBlock()->getModule(), Pointer))
    return B.getInt64(*Placed);
  return call(B, SizeName, B.getInt64Ty(), Pointer, [](Function &F) {
    describePure(F);
    F.setMemoryEffects(MemoryEffects::inaccessibleMemOnly(ModRefInfo::Ref));
    F.addRetAttr(Attribute::get(F.getContext(), Attribute::Range,
                                ConstantRange::getFull(32).zeroExtend(64)));
  });
}

Value *floey::memory::emitOffsetOf(IRBuilder<> &B, Value *Pointer) {
  Value *Start = B.CreateShl(B.CreateLShr(Pointer, FloeyObjectShift),
                             Log2_32(FloeyGranule));
  return B.CreateSub(B.CreateAnd(Pointer, UINT32_MAX), Start);
}

bool floey::memory::usesOperations(const Module &Code) {
  return any_of(OperationNames,
                [&](StringRef Name) { return Code.getFunction(Name); });
}

static constexpr StringLiteral PlacedName = "floey.memory.placed";

void floey::notePlacedObjects(Module &Code, ArrayRef<uint64_t> Objects) {
  if (!Objects.empty())
    Code.getOrInsertNamedMetadata(PlacedName)
        ->addOperand(MDNode::get(Code.getContext(),
                                 ConstantAsMetadata::get(ConstantDataArray::get(
                                     Code.getContext(), Objects))));
}

std::optional<uint32_t> floey::memory::placedSize(const Module &Code,
                                                  const Value *Pointer) {
  const auto *Known = dyn_cast<ConstantInt>(Pointer);
  const NamedMDNode *Note = Known ? Code.getNamedMetadata(PlacedName) : nullptr;
  const auto *Objects = Note ? mdconst::dyn_extract<ConstantDataArray>(
                                   Note->getOperand(0)->getOperand(0))
                             : nullptr;
  if (!Objects)
    return std::nullopt;
  const uint32_t Start = floeyStartOf(Known->getSExtValue());
  uint64_t Low = 0, High = Objects->getNumElements();
  while (High - Low > 1) {
    const uint64_t Middle = (Low + High) / 2;
    (Objects->getElementAsInteger(Middle) >> 32 <= Start ? Low : High) = Middle;
  }
  const uint64_t Found = Objects->getElementAsInteger(Low);
  if (Found >> 32 != Start)
    return std::nullopt;
  return static_cast<uint32_t>(Found);
}

bool floey::memory::isAllocation(const Value *V) {
  const auto *Call = dyn_cast<CallInst>(V);
  return Call && !Call->getType()->isVoidTy() && Call->hasFnAttr(AllocatesNote);
}

bool floey::memory::isSmall(const Value *V) {
  const auto *Known = dyn_cast<ConstantInt>(V);
  return Known && Known->getValue().abs().ule(SmallOffset);
}

bool floey::memory::fitsBits(const Value *V, unsigned Bits) {
  if (const auto *I = dyn_cast<Instruction>(V))
    return ComputeMaxSignificantBits(V, I->getDataLayout()) <= Bits;
  const auto *Known = dyn_cast<ConstantInt>(V);
  return Known && Known->getValue().isSignedIntN(Bits);
}

SplitOffset floey::memory::splitOffset(Value *Offset) {
  using namespace PatternMatch;
  Value *Variable = nullptr, *Constant = Offset;
  match(Offset, m_AddLike(m_Value(Variable), m_Value(Constant)));
  if (!isSmall(Constant))
    return {Offset, 0};
  return {Variable, cast<ConstantInt>(Constant)->getSExtValue()};
}

Value *floey::memory::addOffsets(Instruction &User, Value *X, Value *Y) {
  IRBuilder<> B(&User);
  const SplitOffset Left = splitOffset(X), Right = splitOffset(Y);
  Value *Constant = B.getInt64(Left.Constant + Right.Constant);
  Value *Variable = Left.Variable ? Left.Variable : Right.Variable;
  if (Left.Variable && Right.Variable)
    Variable = B.CreateAdd(Left.Variable, Right.Variable);
  if (!Variable)
    return Constant;
  return Constant == B.getInt64(0) ? Variable : B.CreateAdd(Variable, Constant);
}
