#include "ModuleParts.h"

#include "Operations.h"

#include "floey/Runtime/Memory.h"

#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace floey::memory;
using namespace llvm;

/// Ahead of the C program's constructors, which may call exports.
static constexpr int ConstructorPriority = 100;

Value *ModuleParts::loadBase(IRBuilder<> &B) {
  if (!Base)
    Base = new GlobalVariable(
        Code, B.getPtrTy(), /*isConstant=*/false, GlobalValue::InternalLinkage,
        Constant::getNullValue(B.getPtrTy()), "floey.memory.base");
  LoadInst *Load = B.CreateLoad(B.getPtrTy(), Base, "memory");
  Load->setMetadata(LLVMContext::MD_invariant_load,
                    MDNode::get(B.getContext(), {}));
  return Load;
}

Function *ModuleParts::define(StringRef Name, ArrayRef<Type *> Params) {
  Function *Made = Function::createWithDefaultAttr(
      FunctionType::get(Type::getVoidTy(Code.getContext()), Params, false),
      GlobalValue::InternalLinkage, 0, Name, &Code);
  Made->setDoesNotThrow();
  Made->setUWTableKind(UWTableKind::Default);
  return Made;
}

FunctionCallee ModuleParts::declare(StringRef Name, Type *Result,
                                    ArrayRef<Type *> Params) {
  FunctionCallee Callee =
      Code.getOrInsertFunction(Name, FunctionType::get(Result, Params, false));
  cast<Function>(Callee.getCallee())
      ->setVisibility(GlobalValue::HiddenVisibility);
  return Callee;
}

void ModuleParts::emitFailure(IRBuilder<> &B, Value *Pointer, Value *At,
                              ArrayRef<Access> Accesses) {
  SmallVector<Value *, 3> Args = {B.getInt32(Described.size()), Pointer};
  if (At)
    Args.push_back(At);
  for (const Access &Each : Accesses) {
    const FloeyAccess Record = {static_cast<int32_t>(Each.Offset),
                                static_cast<uint32_t>(Each.Count),
                                &Each == &Accesses.back()};
    Described.append(reinterpret_cast<const char *>(&Record), sizeof Record);
    Described.append(Each.Where).push_back(0);
  }
  Function *&Failure = Failures[At ? 1 : 0];
  if (!Failure) {
    Failure = define("floey.memory.fail",
                     to_vector(map_range(Args, std::mem_fn(&Value::getType))));
    Failure->setDoesNotReturn();
    Failure->addFnAttr(Attribute::Cold);
    Failure->addFnAttr(Attribute::NoInline);
  }
  B.CreateCall(Failure, Args);
}

void ModuleParts::defineFailure(Function &Failure, Constant *Table) {
  IRBuilder<> B(BasicBlock::Create(Code.getContext(), "", &Failure));
  Value *Offset = B.getInt64(0);
  if (Failure.arg_size() > 2)
    Offset = B.CreateSub(Failure.getArg(2), emitOffsetOf(B, Failure.getArg(1)));
  B.CreateCall(
      declare("floeyFailAccesses", B.getVoidTy(),
              {B.getPtrTy(), B.getPtrTy(), B.getInt64Ty(), B.getInt64Ty()}),
      {loadBase(B), B.CreatePtrAdd(Table, Failure.getArg(0)), Failure.getArg(1),
       Offset});
  B.CreateUnreachable();
}

void ModuleParts::finish() {
  if (!Described.empty()) {
    Constant *Bytes = ConstantDataArray::getString(Code.getContext(), Described,
                                                   /*AddNull=*/false);
    auto *Table = new GlobalVariable(
        Code, Bytes->getType(), /*isConstant=*/true,
        GlobalValue::PrivateLinkage, Bytes, "floey.memory.accesses");
    for (Function *Failure : Failures)
      if (Failure)
        defineFailure(*Failure, Table);
  }
  if (!Base)
    return;
  // glibc passes the command line to a constructor.
  IRBuilder<> B(Code.getContext());
  const std::array<Type *, 2> Params = {B.getInt32Ty(), B.getPtrTy()};
  Function *Constructor = define("floey.memory.start", Params);
  B.SetInsertPoint(BasicBlock::Create(Code.getContext(), "", Constructor));
  B.CreateStore(B.CreateCall(declare("floeyStartMemory", B.getPtrTy(), Params),
                             {Constructor->getArg(0), Constructor->getArg(1)}),
                Base);
  B.CreateRetVoid();
  appendToGlobalCtors(Code, Constructor, ConstructorPriority);
}
