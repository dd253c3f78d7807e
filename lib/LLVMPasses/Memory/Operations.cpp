#include "Operations.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Module.h"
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
