#include "RuntimeCalls.h"

#include "llvm/IR/Module.h"
#include "llvm/Support/ModRef.h"

using namespace llvm;
using floey::RuntimeCalls;

static FunctionType *typeFor(Type *Result, ArrayRef<Value *> Args) {
  SmallVector<Type *, 4> Parameters;
  for (Value *Arg : Args)
    Parameters.push_back(Arg->getType());
  return FunctionType::get(Result, Parameters, /*isVarArg=*/false);
}

static MemoryEffects ownMemory() {
  return MemoryEffects::inaccessibleMemOnly() |
         MemoryEffects::argMemOnly(ModRefInfo::Ref);
}

Constant *RuntimeCalls::text(StringRef Bytes) {
  Constant *&Known = Texts[Bytes];
  if (Known)
    return Known;
  Constant *Data = ConstantDataArray::getString(Out.getContext(), Bytes);
  auto *Global = new GlobalVariable(Out, Data->getType(), /*isConstant=*/true,
                                    GlobalValue::PrivateLinkage, Data,
                                    ".str." + Twine(Texts.size()));
  Global->setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  Global->setAlignment(Align(1));
  return Known = Global;
}

Constant *RuntimeCalls::where(SourceLoc Loc) {
  if (!Loc.isValid())
    return Constant::getNullValue(PointerType::getUnqual(Out.getContext()));
  return text(Sources.describe(Loc));
}

CallInst *RuntimeCalls::emit(Builder &B, StringRef Name, Type *Result,
                             Arguments Args,
                             function_ref<void(Function &)> AddAttributes) {
  FunctionType *Signature = typeFor(Result, Args);
  Function *Callee = Out.getFunction(Name);
  if (!Callee) {
    Callee =
        Function::Create(Signature, GlobalValue::ExternalLinkage, Name, Out);
    Callee->setVisibility(GlobalValue::HiddenVisibility);
    Callee->setDoesNotThrow();
    AddAttributes(*Callee);
  }
  return B.CreateCall(Signature, Callee, Args);
}

CallInst *RuntimeCalls::call(Builder &B, StringRef Name, Type *Result,
                             Arguments Args) {
  return emit(B, Name, Result, Args, [](Function &F) {
    F.setMemoryEffects(ownMemory());
    F.addFnAttr(Attribute::NoCallback);
  });
}

CallInst *RuntimeCalls::callBack(Builder &B, StringRef Name, Type *Result,
                                 Arguments Args) {
  return emit(B, Name, Result, Args, [](Function &) {});
}

void RuntimeCalls::stop(Builder &B, StringRef Name, Arguments Args) {
  // `quit` runs the C program's exit handlers, which may call exports.
  bool RunsHandlers = Name == "floeyQuit";
  emit(B, Name, B.getVoidTy(), Args, [&](Function &F) {
    F.setDoesNotReturn();
    F.addFnAttr(Attribute::Cold);
    if (RunsHandlers)
      return;
    F.setMemoryEffects(ownMemory());
    F.addFnAttr(Attribute::NoCallback);
  });
}

static void describeAllocator(Function &F, AllocFnKind Kind) {
  F.addFnAttr("alloc-family", "floeyNewArray");
  F.addFnAttr(Attribute::get(F.getContext(), Attribute::AllocKind,
                             static_cast<uint64_t>(Kind)));
  F.addFnAttr(Attribute::NoCallback);
}

static void describeNewArray(Function &F) {
  describeAllocator(F, AllocFnKind::Alloc | AllocFnKind::Zeroed);
  F.setMemoryEffects(ownMemory());
  F.addRetAttr(Attribute::NoAlias);
  F.addRetAttr(Attribute::NonNull);
  F.addRetAttr(Attribute::getWithAlignment(F.getContext(), Align(16)));
}

Value *RuntimeCalls::newArray(Builder &B, SourceLoc Loc, Value *Count,
                              uint64_t ElementSize) {
  return emit(B, "floeyNewArray", B.getPtrTy(),
              {where(Loc), Count, B.getInt64(ElementSize)}, describeNewArray);
}

Value *RuntimeCalls::newTopLevelArray(Builder &B, SourceLoc Loc, Value *Count,
                                      uint64_t ElementSize) {
  return emit(B, "floeyNewTopLevelArray", B.getPtrTy(),
              {where(Loc), Count, B.getInt64(ElementSize)}, describeNewArray);
}

void RuntimeCalls::deleteArray(Builder &B, Value *Elements) {
  emit(B, "floeyDeleteArray", B.getVoidTy(), Elements, [](Function &F) {
    describeAllocator(F, AllocFnKind::Free);
    F.setMemoryEffects(MemoryEffects::inaccessibleOrArgMemOnly());
    F.addParamAttr(0, Attribute::AllocatedPointer);
    F.setWillReturn();
  });
}
