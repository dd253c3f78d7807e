// The ways into the program from C: `main` and the exported functions.

#include "Foreign.h"

using namespace floey;
using llvm::GlobalValue;
using llvm::Value;

static void startBody(llvm::IRBuilder<> &B, llvm::Function *Code) {
  B.SetInsertPoint(llvm::BasicBlock::Create(B.getContext(), "", Code));
}

static llvm::Function *startFunction(llvm::IRBuilder<> &B, llvm::Module &Out,
                                     llvm::FunctionType *Type,
                                     GlobalValue::LinkageTypes Link,
                                     const llvm::Twine &Name) {
  auto *Code = llvm::Function::Create(Type, Link, Name, Out);
  Code->setDoesNotThrow();
  startBody(B, Code);
  return Code;
}

/// With debug information, a function inlined into one that has none would
/// lose its lines and variables.
static void describeWrapper(ModuleContext &Context, llvm::IRBuilder<> &B,
                            FunctionId Id) {
  if (Context.Debug)
    B.SetCurrentDebugLocation(Context.Debug->describeWrapper(
        Context.M.Functions[Id], *B.GetInsertBlock()->getParent()));
}

static Value *callFromC(ModuleContext &Context, llvm::IRBuilder<> &B,
                        FunctionId Id, llvm::ArrayRef<Value *> Args) {
  describeWrapper(Context, B, Id);
  return emitFunCall(Context, B, Id, Args);
}

/// The function that floeyOnLargeStack runs. \p Frame holds the arguments, and
/// last the result.
static llvm::Function *emitDeepBody(ModuleContext &Context, FunctionId Id,
                                    llvm::StructType *Frame) {
  llvm::IRBuilder<> B(Context.Out.getContext());
  llvm::Function *Body =
      startFunction(B, Context.Out,
                    llvm::FunctionType::get(B.getVoidTy(), B.getPtrTy(), false),
                    GlobalValue::InternalLinkage,
                    "floey.deep." + Context.M.Functions[Id].Name);
  llvm::SmallVector<Value *> Args;
  for (auto [I, Type] : llvm::enumerate(Frame->elements().drop_back()))
    Args.push_back(
        B.CreateLoad(Type, B.CreateStructGEP(Frame, Body->getArg(0), I)));
  Value *Result = callFromC(Context, B, Id, Args);
  B.CreateStore(Result, B.CreateStructGEP(Frame, Body->getArg(0), Args.size()));
  B.CreateRetVoid();
  return Body;
}

static Value *callOnLargeStack(ModuleContext &Context, llvm::IRBuilder<> &B,
                               FunctionId Id, llvm::ArrayRef<Value *> Args) {
  llvm::SmallVector<llvm::Type *> Types;
  for (Value *Arg : Args)
    Types.push_back(Arg->getType());
  Types.push_back(Context.Data.valueType(Context.M.Functions[Id].resultType()));
  auto *FrameType = llvm::StructType::get(B.getContext(), Types);
  llvm::BasicBlock &Start = B.GetInsertBlock()->getParent()->front();
  Value *Frame =
      llvm::IRBuilder<>(&Start, Start.begin()).CreateAlloca(FrameType);
  for (auto [I, Arg] : llvm::enumerate(Args))
    B.CreateStore(Arg, B.CreateStructGEP(FrameType, Frame, I));
  Context.Runtime.callBack(B, "floeyOnLargeStack", B.getVoidTy(),
                           {emitDeepBody(Context, Id, FrameType), Frame});
  return B.CreateLoad(Types.back(),
                      B.CreateStructGEP(FrameType, Frame, Args.size()));
}

static void emitTailEntry(ModuleContext &Context, FunctionId Id) {
  llvm::IRBuilder<> B(Context.Out.getContext());
  llvm::Function *Entry = declareTailEntry(Context, Id);
  startBody(B, Entry);
  describeWrapper(Context, B, Id);
  llvm::SmallVector<Value *> Args(llvm::make_pointer_range(Entry->args()));
  // The caller may have had no need of the large stack.
  if (Context.Stack.mayGoDeep(Id)) {
    auto *Switch = llvm::BasicBlock::Create(B.getContext(), "switch", Entry);
    auto *Stay = llvm::BasicBlock::Create(B.getContext(), "stay", Entry);
    Value *IsThere =
        Context.Runtime.call(B, "floeyIsOnLargeStack", B.getInt1Ty(), {});
    B.CreateCondBr(IsThere, Stay, Switch);
    B.SetInsertPoint(Switch);
    B.CreateRet(callOnLargeStack(Context, B, Id, Args));
    B.SetInsertPoint(Stay);
  }
  returnByJump(B, emitRawCall(Context, B, Id, Args));
}

void floey::emitExport(ModuleContext &Context, FunctionId Id) {
  const Function &F = Context.M.Functions[Id];
  llvm::IRBuilder<> B(Context.Out.getContext());
  auto *Code = cast<llvm::Function>(declareForeign(Context, Id).getCallee());
  startBody(B, Code);
  const llvm::SmallVector<Value *> Args = takeArguments(Context, B, Id);
  Value *Result = Context.Stack.mayGoDeep(Id)
                      ? callOnLargeStack(Context, B, Id, Args)
                      : callFromC(Context, B, Id, Args);
  returnToC(B, F, Result);
  if (Context.Stack.crossesObjects(Id))
    emitTailEntry(Context, Id);
}

/// Where a program made from C sends both standard streams to one file, they
/// are to mix as they did in C, which depends on the size of the buffer.
static bool keepsBufferOfC(const Module &M) {
  for (const Function &F : M.Functions)
    for (const Block &B : F.Blocks)
      for (const Decision &D : B.Run)
        if (D.Op.is(Primitive::EPrintf) || D.Op.is(Primitive::Libc))
          return true;
  return false;
}

void floey::emitMain(ModuleContext &Context) {
  llvm::IRBuilder<> B(Context.Out.getContext());
  llvm::Function *Body = startFunction(
      B, Context.Out, llvm::FunctionType::get(B.getVoidTy(), false),
      GlobalValue::InternalLinkage, "floey.program.start");
  if (!keepsBufferOfC(Context.M))
    Context.Runtime.call(B, "floeyEnlargeOutputBuffer", B.getVoidTy(), {});
  // Inlined, the main function would go through most of LLVM's passes twice.
  if (!Context.Calls.isRecursive(Context.M.Main))
    Context.Signatures[Context.M.Main].Code->addFnAttr(
        llvm::Attribute::NoInline);
  Value *Result =
      callFromC(Context, B, Context.M.Main, Context.Data.emitProgramStart(B));
  if (Context.Options.CountAllocations || Context.Options.CheckAllocations)
    Context.Arrays.releaseTopLevel(B);
  Context.Data.emitProgramEnd(B, Result);
  B.CreateRetVoid();

  B.SetCurrentDebugLocation({});
  llvm::Function *Main =
      startFunction(B, Context.Out,
                    llvm::FunctionType::get(
                        B.getInt32Ty(), {B.getInt32Ty(), B.getPtrTy()}, false),
                    GlobalValue::ExternalLinkage, "main");
  B.CreateRet(
      Context.Runtime.callBack(B, "floeyMain", B.getInt32Ty(),
                               {Main->getArg(0), Main->getArg(1), Body}));
}
