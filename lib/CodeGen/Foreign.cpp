#include "Foreign.h"

using namespace floey;
using llvm::Attribute;
using llvm::Value;

static llvm::FunctionType *prototype(ModuleContext &Context, const Function &F,
                                     llvm::Type *Result) {
  llvm::SmallVector<llvm::Type *> Params;
  for (VarId Var : F.params())
    Params.push_back(Context.Data.valueType(F.Variables[Var].Type));
  return llvm::FunctionType::get(Result, Params, false);
}

/// Both ABIs define only the low byte of a `bool`, but Clang counts on more for
/// x86-64. So one that goes to C is extended, and one from C is not taken to
/// be.
static llvm::AttributeList foreignAttributes(const Function &F,
                                             llvm::LLVMContext &Context) {
  llvm::AttributeList List;
  for (auto [I, Var] : llvm::enumerate(F.params()))
    if (F.isExtern() && F.Variables[Var].Type == BoolType)
      List = List.addParamAttribute(Context, I, Attribute::ZExt);
  if (!F.isExtern() && F.resultType() == BoolType)
    List = List.addRetAttribute(Context, Attribute::ZExt);
  // It need not be the C library's function of that name.
  return List.addFnAttribute(Context, Attribute::NoBuiltin)
      .addFnAttribute(Context, Attribute::NoUnwind);
}

llvm::FunctionCallee floey::declareForeign(ModuleContext &Context,
                                           FunctionId Id) {
  const Function &F = Context.M.Functions[Id];
  llvm::LLVMContext &LLVM = Context.Out.getContext();
  llvm::Type *Result = F.resultType() == UnitType
                           ? llvm::Type::getVoidTy(LLVM)
                           : Context.Data.valueType(F.resultType());
  return Context.Out.getOrInsertFunction(F.Name, prototype(Context, F, Result),
                                         foreignAttributes(F, LLVM));
}

llvm::Function *floey::declareTailEntry(ModuleContext &Context, FunctionId Id) {
  const Module &M = Context.M;
  const Function &F = M.Functions[Id];
  // C's convention forgives a declaration that drops the result; this does not.
  std::string Name = ("floey.tail." + F.Name).str();
  for (VarId Var : F.params())
    Name += "." + M.typeName(F.Variables[Var].Type);
  Name += "." + M.typeName(F.resultType());
  if (llvm::Function *Known = Context.Out.getFunction(Name))
    return Known;
  auto *Entry = llvm::Function::Create(
      prototype(Context, F, Context.Data.valueType(F.resultType())),
      F.isExtern() ? llvm::GlobalValue::ExternalWeakLinkage
                   : llvm::GlobalValue::ExternalLinkage,
      Name, Context.Out);
  Entry->setVisibility(llvm::GlobalValue::HiddenVisibility);
  Entry->setCallingConv(llvm::CallingConv::Tail);
  Entry->setDoesNotThrow();
  return Entry;
}

Value *floey::emitExternCall(ModuleContext &Context, llvm::IRBuilder<> &B,
                             const Decision &Call,
                             llvm::ArrayRef<Value *> Args) {
  const Function &Callee = Context.M.Functions[Call.callee()];
  llvm::CallInst *Result =
      B.CreateCall(declareForeign(Context, Call.callee()), Args);
  Result->setAttributes(foreignAttributes(Callee, B.getContext()));
  // Even a pure function may call an export, which works on the same heap.
  if (Callee.Link == Linkage::ExternPure && !Context.Data.usesHeap())
    Result->setDoesNotAccessMemory();
  if (Callee.resultType() == UnitType)
    return llvm::Constant::getNullValue(Context.Data.valueType(UnitType));
  checkFromC(Context, B, Callee.resultType(), Result, Call.Loc);
  return Result;
}

void floey::checkFromC(ModuleContext &Context, llvm::IRBuilder<> &B,
                       TypeId Type, Value *V, SourceLoc Loc) {
  if (Type != CharType)
    return;
  llvm::Function *Code = B.GetInsertBlock()->getParent();
  auto *Failed = llvm::BasicBlock::Create(B.getContext(), "fail", Code);
  auto *Passed = llvm::BasicBlock::Create(B.getContext(), "ok", Code);
  Value *CodePoint = B.CreateZExt(V, B.getInt64Ty());
  B.CreateCondBr(isScalarValue(B, CodePoint), Passed, Failed);
  B.SetInsertPoint(Failed);
  Context.Runtime.stop(B, "floeyFailForeignChar",
                       {Context.Runtime.where(Loc), CodePoint});
  B.CreateUnreachable();
  B.SetInsertPoint(Passed);
}

Value *floey::isScalarValue(llvm::IRBuilder<> &B, Value *V) {
  Value *InRange = B.CreateICmpULE(V, B.getInt64(0x10FFFF));
  Value *NoSurrogate =
      B.CreateICmpNE(B.CreateAnd(V, ~uint64_t{0x7FF}), B.getInt64(0xD800));
  return B.CreateAnd(InRange, NoSurrogate);
}
