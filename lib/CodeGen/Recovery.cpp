// What -frecover adds to a finished LLVM module: a `try_` entry for each
// export, and what makes it safe for an error to jump back there.

#include "Foreign.h"

#include "floey/IR/CNames.h"
#include "floey/Runtime/Recover.h"

#include "llvm/IR/MDBuilder.h"
#include "llvm/Support/ModRef.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace floey;
using llvm::Attribute;
using llvm::BasicBlock;
using llvm::GlobalValue;
using llvm::Value;
using Builder = llvm::IRBuilder<>;

/// Only a top-level array can keep a cell from one call to the next.
static bool cellsEndWithCalls(ModuleContext &Context) {
  return Context.Data.usesHeap() &&
         llvm::none_of(Context.M.Arrays, [&](const Array &A) {
           return A.Owner == NoId && Context.Data.isCounted(A.Element);
         });
}

/// The function that floeyTry runs. \p Frame holds the arguments of \p Export,
/// and then where its result goes.
static llvm::Function *emitTryBody(ModuleContext &Context, const Function &F,
                                   llvm::Function &Export,
                                   llvm::StructType *Frame) {
  Builder B(Export.getContext());
  auto *Body = llvm::Function::Create(
      llvm::FunctionType::get(B.getVoidTy(), B.getPtrTy(), false),
      GlobalValue::InternalLinkage, "floey.try." + F.Name, Context.Out);
  Body->setDoesNotThrow();
  B.SetInsertPoint(BasicBlock::Create(B.getContext(), "", Body));
  if (Context.Debug)
    B.SetCurrentDebugLocation(Context.Debug->describeWrapper(F, *Body));
  llvm::SmallVector<Value *> Args;
  for (auto [I, Type] : llvm::enumerate(Frame->elements()))
    Args.push_back(
        B.CreateLoad(Type, B.CreateStructGEP(Frame, Body->getArg(0), I)));
  Value *Slot =
      Export.getReturnType()->isVoidTy() ? nullptr : Args.pop_back_val();
  // In a shared library, another may have taken the export's name.
  auto *Own = llvm::GlobalAlias::create(GlobalValue::PrivateLinkage,
                                        "floey.export." + F.Name, &Export);
  llvm::CallInst *Call = B.CreateCall(Export.getFunctionType(), Own, Args);
  Call->setAttributes(Export.getAttributes());
  llvm::Instruction *Return = B.CreateRetVoid();
  if (!Slot)
    return Body;
  B.SetInsertPoint(Return);
  B.SetInsertPoint(llvm::SplitBlockAndInsertIfThen(
      B.CreateIsNotNull(Slot), Return->getIterator(), /*Unreachable=*/false));
  B.CreateStore(Call->getType()->isIntegerTy(1)
                    ? B.CreateZExt(Call, B.getInt8Ty())
                    : Call,
                Slot);
  return Body;
}

static void emitTryEntry(ModuleContext &Context, FunctionId Id,
                         bool OwnsCells) {
  const Function &F = Context.M.Functions[Id];
  auto &Export = *cast<llvm::Function>(declareForeign(Context, Id).getCallee());
  Builder B(Export.getContext());
  llvm::SmallVector<llvm::Type *> Types(Export.getFunctionType()->params());
  if (!Export.getReturnType()->isVoidTy())
    Types.push_back(B.getPtrTy());
  auto *FrameType = llvm::StructType::get(B.getContext(), Types);
  const unsigned Message = Types.size();
  Types.append({B.getPtrTy(), B.getInt64Ty()});

  auto *Entry = llvm::Function::Create(
      llvm::FunctionType::get(B.getInt32Ty(), Types, false),
      GlobalValue::ExternalLinkage, tryName(F.Name), Context.Out);
  Entry->setDoesNotThrow();
  B.SetInsertPoint(BasicBlock::Create(B.getContext(), "", Entry));
  Value *Frame = B.CreateAlloca(FrameType);
  for (unsigned I = 0; I < Message; ++I)
    B.CreateStore(Entry->getArg(I), B.CreateStructGEP(FrameType, Frame, I));
  B.CreateRet(Context.Runtime.callBack(
      B, "floeyTry", B.getInt32Ty(),
      {emitTryBody(Context, F, Export, FrameType), Frame, B.getInt32(OwnsCells),
       Entry->getArg(Message), Entry->getArg(Message + 1)}));
}

static void suspendAroundCalls(ModuleContext &Context, llvm::Function &Extern) {
  for (llvm::User *User : Extern.users()) {
    auto *Call = dyn_cast<llvm::CallInst>(User);
    if (!Call)
      continue;
    // Even a pure function must stay between the two.
    Call->removeFnAttr(Attribute::Memory);
    Builder B(Call);
    Value *Try =
        Context.Runtime.callBack(B, "floeySuspendTry", B.getPtrTy(), {});
    B.SetInsertPoint(Call->getParent(), std::next(Call->getIterator()));
    Context.Runtime.callBack(B, "floeyResumeTry", B.getVoidTy(), Try);
  }
}

/// The guard page would stop the code at any instruction, even one of `malloc`.
static void checkStack(ModuleContext &Context, llvm::Function &Code) {
  BasicBlock &Start = Code.getEntryBlock();
  Builder B(&Start, Start.getFirstNonPHIOrDbgOrAlloca());
  B.SetCurrentDebugLocation({});
  auto *End = cast<llvm::GlobalVariable>(
      Context.Out.getOrInsertGlobal("FloeyStackEnd", B.getPtrTy()));
  End->setThreadLocal(true);
  End->setVisibility(GlobalValue::HiddenVisibility);
  Value *Left = B.CreatePtrDiff(
      B.getInt8Ty(), B.CreateStackSave(),
      B.CreateLoad(B.getPtrTy(), B.CreateThreadLocalAddress(End)));
  Value *IsFull = B.CreateICmpULT(Left, B.getInt64(FloeyStackReserve));
  B.SetInsertPoint(llvm::SplitBlockAndInsertIfThen(
      IsFull, B.GetInsertPoint(), /*Unreachable=*/true,
      llvm::MDBuilder(B.getContext()).createUnlikelyBranchWeights()));
  Context.Runtime.stop(B, "floeyFailStack", {});
}

/// C may read any array after a call of the runtime that fails, so LLVM must
/// not drop or delay a store across one.
static void exposeMemory(llvm::Module &Out) {
  for (llvm::Function &Code : Out) {
    if (Code.isDeclaration() && isRuntimeName(Code.getName())) {
      Code.setMemoryEffects(Code.getMemoryEffects() |
                            llvm::MemoryEffects::readOnly());
      Code.removeFnAttr(Attribute::NoCallback);
    }
    for (llvm::Argument &Arg : Code.args())
      if (!Code.isDeclaration())
        Arg.removeAttr(Attribute::NoAlias);
  }
}

void floey::emitRecovery(ModuleContext &Context) {
  const bool OwnsCells = cellsEndWithCalls(Context);
  for (auto [Id, F] : Context.M.Functions.entries()) {
    if (F.Link == Linkage::Export)
      emitTryEntry(Context, Id, OwnsCells);
    if (F.isExtern()) {
      if (llvm::Function *Extern = Context.Out.getFunction(F.Name))
        suspendAroundCalls(Context, *Extern);
    } else if (Context.Signatures[Id].Code && Context.Stack.mayGoDeep(Id)) {
      checkStack(Context, *Context.Signatures[Id].Code);
    }
  }
  exposeMemory(Context.Out);
}
