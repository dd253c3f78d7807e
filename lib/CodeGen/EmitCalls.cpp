// Calls and returns, and the primitives that call the runtime.

#include "Foreign.h"
#include "FunctionEmitter.h"
#include "Widths.h"

using namespace floey;
using llvm::ArrayRef;
using llvm::Value;

llvm::CallInst *floey::emitRawCall(ModuleContext &Context, llvm::IRBuilder<> &B,
                                   FunctionId Id, ArrayRef<Value *> Args) {
  llvm::SmallVector<Value *> Passed(Args);
  const Function &F = Context.M.Functions[Id];
  for (auto [Arg, Param] : llvm::zip(Passed, F.params()))
    Arg = narrow(B, Arg, F.Variables[Param].Stored.Size);
  llvm::Function *Callee = Context.Signatures[Id].Code;
  llvm::CallInst *Call = B.CreateCall(Callee, Passed);
  Call->setCallingConv(Callee->getCallingConv());
  return Call;
}

Value *floey::emitFunCall(ModuleContext &Context, llvm::IRBuilder<> &B,
                          FunctionId Id, ArrayRef<Value *> Args) {
  if (llvm::Type *Result = Context.Signatures[Id].InMemory) {
    llvm::BasicBlock &Entry = B.GetInsertBlock()->getParent()->getEntryBlock();
    Value *Slot = llvm::IRBuilder<>(&Entry, Entry.begin()).CreateAlloca(Result);
    llvm::SmallVector<Value *> Passed(Args);
    Passed.push_back(Slot);
    emitRawCall(Context, B, Id, Passed);
    return B.CreateLoad(Result, Slot);
  }
  return widen(B, emitRawCall(Context, B, Id, Args),
               Context.Signatures[Id].Results[0][0].Size,
               Context.Data.valueType(Context.M.Functions[Id].resultType()));
}

FunctionEmitter::Values FunctionEmitter::argumentsFor(const Decision &Call) {
  Values Args = valuesOf(Call.Args);
  for (ArrayId Id : Context.Calls.outerArrays(Call.callee())) {
    ArrayView View = viewOf(Id);
    Args.push_back(View.Elements);
    for (auto [Dimension, V] :
         llvm::zip_equal(M.Arrays[Id].Dimensions, View.Dimensions))
      if (Dimension.isVariable())
        Args.push_back(V);
  }
  return Args;
}

Value *FunctionEmitter::emitCall(const Decision &Call) {
  if (M.Functions[Call.callee()].isExtern())
    return emitExternCall(Context, B, Call, valuesOf(Call.Args));
  return emitFunCall(Context, B, Call.callee(), argumentsFor(Call));
}

void floey::returnByJump(llvm::IRBuilder<> &B, llvm::CallInst *Call) {
  Call->setTailCallKind(llvm::CallInst::TCK_MustTail);
  B.CreateRet(Call->getType()->isVoidTy() ? nullptr : Call);
}

void FunctionEmitter::emitTailCall(const Decision &Call) {
  moveTo(Call.Loc);
  Kept.releaseAll(B);
  Values Args = argumentsFor(Call);
  if (Context.Signatures[Self].InMemory)
    Args.push_back(Code.getArg(Code.arg_size() - 1));
  if (!M.Functions[Call.callee()].isExtern())
    return returnByJump(B, emitRawCall(Context, B, Call.callee(), Args));

  llvm::Function *Entry = declareTailEntry(Context, Call.callee());
  llvm::BasicBlock *InFloey = newBlock("floey"), *InC = newBlock("c");
  Value *IsC = B.CreateIsNull(Entry);
  // No error may come back from the other object, which need not be ready.
  if (M.IsRecoverable)
    IsC = B.CreateOr(IsC, Runtime.call(B, "floeyIsTrying", B.getInt1Ty(), {}));
  B.CreateCondBr(IsC, InC, InFloey);
  B.SetInsertPoint(InFloey);
  llvm::CallInst *Jump = B.CreateCall(Entry, Args);
  Jump->setCallingConv(Entry->getCallingConv());
  returnByJump(B, Jump);
  B.SetInsertPoint(InC);
  B.CreateRet(emitExternCall(Context, B, Call, Args));
}

void FunctionEmitter::emitControlCall(const BlockEnd &End) {
  FunctionId Id = End.Test.callee();
  const Function &Callee = M.Functions[Id];
  Value *Returned = emitRawCall(Context, B, Id, argumentsFor(End.Test));
  Value *Selector =
      Callee.Branches.size() > 1 ? B.CreateExtractValue(Returned, 0) : nullptr;
  branchOn(Selector, End, [&](unsigned Branch) {
    Values Bound;
    for (auto [Result, Type] :
         llvm::zip_equal(Context.Signatures[Id].Results[Branch],
                         Callee.Branches[Branch].Types))
      Bound.push_back(widen(B, B.CreateExtractValue(Returned, Result.Slot),
                            Result.Size, Data.valueType(Type)));
    return Bound;
  });
}

void FunctionEmitter::emitLeave(const BlockEnd &End) {
  Kept.releaseAll(B);
  dropLocalArrays();
  if (Context.Signatures[Self].InMemory)
    B.CreateStore(valueOf(End.Test.Args[0]), Code.getArg(Code.arg_size() - 1));
  llvm::Type *Type = Code.getReturnType();
  if (Type->isVoidTy()) {
    B.CreateRetVoid();
    return;
  }
  Value *Returned = llvm::PoisonValue::get(Type);
  if (F.Branches.size() > 1)
    Returned = B.CreateInsertValue(
        Returned,
        llvm::ConstantInt::get(Type->getStructElementType(0), End.Branch), 0);
  for (auto [Result, Arg] : llvm::zip_equal(
           Context.Signatures[Self].Results[End.Branch], End.Test.Args)) {
    Value *V = narrow(B, valueOf(Arg), Result.Size);
    Returned = F.IsControl ? B.CreateInsertValue(Returned, V, Result.Slot) : V;
  }
  B.CreateRet(Returned);
}

void FunctionEmitter::emitRead(const BlockEnd &End) {
  Primitive P = End.Test.Op.primitive();
  if (P == Primitive::ReadLine || !End.Test.Args.empty())
    return emitStringControl(End);
  Value *Read =
      Runtime.call(B,
                   P == Primitive::ReadInt    ? "floeyReadInt"
                   : P == Primitive::ReadReal ? "floeyReadReal"
                                              : "floeyReadChar",
                   llvm::StructType::get(B.getInt64Ty(), B.getInt64Ty()),
                   Runtime.where(End.Test.Loc));
  branchOn(B.CreateIsNotNull(B.CreateExtractValue(Read, 1)), End,
           [&](unsigned) -> Values {
             Value *Bits = B.CreateExtractValue(Read, 0);
             if (P == Primitive::ReadReal)
               return {B.CreateBitCast(Bits, B.getDoubleTy())};
             return {P == Primitive::ReadChar
                         ? B.CreateTrunc(Bits, B.getInt32Ty())
                         : Bits};
           });
}

void FunctionEmitter::emitStringControl(const BlockEnd &End) {
  Primitive P = End.Test.Op.primitive();
  Value *Outcome = Sequences.callControl(
      B,
      P == Primitive::ReadLine   ? "floeyDoReadLine"
      : P == Primitive::ReadFile ? "floeyDoReadFile"
                                 : "floeyDoWriteFile",
      Runtime.where(End.Test.Loc), valuesOf(End.Test.Args));
  branchOn(B.CreateIsNotNull(B.CreateExtractValue(Outcome, 1)), End,
           [&](unsigned) -> Values {
             return {
                 Sequences.wholeString(B, B.CreateExtractValue(Outcome, 0))};
           });
}

void FunctionEmitter::emitText(llvm::StringRef Text) {
  if (Text.size() == 1)
    Runtime.call(B, "floeyPrintByte", B.getVoidTy(),
                 B.getInt32(static_cast<uint8_t>(Text[0])));
  else if (!Text.empty())
    Runtime.call(B, "floeyPrintText", B.getVoidTy(),
                 {Runtime.text(Text), B.getInt64(Text.size())});
}

void FunctionEmitter::emitPrint(const Decision &D) {
  std::string Pending;
  for (Atom Arg : D.Args) {
    TypeId Type = M.typeOf(F, Arg);
    if (Type == StringType && Arg.isConstant()) {
      Pending += M.constant(Arg).Text;
      continue;
    }
    emitText(std::exchange(Pending, {}));
    if (Type != StringType) {
      Data.emitPrint(B, Runtime.where(D.Loc), Type, valueOf(Arg));
      continue;
    }
    const ArrayView Text = viewOf(Arg);
    Sequences.check(B, Text.Header);
    Runtime.call(B, "floeyPrintText", B.getVoidTy(),
                 {Text.Elements, Text.Dimensions[0]});
  }
  if (D.Op.is(Primitive::PrintLn))
    Pending += '\n';
  emitText(Pending);
}

Value *FunctionEmitter::emitShow(const Decision &D) {
  llvm::SmallVector<TypeId> Types;
  for (Atom Arg : D.Args)
    Types.push_back(M.typeOf(F, Arg));
  return Data.emitShow(B, D.Op.primitive(), Runtime.where(D.Loc), Types,
                       valuesOf(D.Args));
}

/// Gives a buffer that holds \p Args, in 8 bytes each.
Value *FunctionEmitter::storeArguments(ArrayRef<Atom> Args) {
  // All the calls of a function share one buffer, to keep its frame small.
  auto *Buffer = llvm::ArrayType::get(B.getInt64Ty(), Args.size());
  if (!PrintfArguments)
    PrintfArguments = newSlot(Buffer);
  if (PrintfArguments->getAllocatedType()->getArrayNumElements() < Args.size())
    PrintfArguments->setAllocatedType(Buffer);
  for (auto [I, Arg] : llvm::enumerate(Args))
    B.CreateStore(
        M.typeOf(F, Arg) == StringType ? Runtime.text(M.constant(Arg).Text)
                                       : valueOf(Arg),
        B.CreateConstInBoundsGEP1_64(B.getInt64Ty(), PrintfArguments, I));
  return PrintfArguments;
}

Value *FunctionEmitter::emitPrintf(const Decision &D) {
  llvm::StringRef Format = M.constant(D.Args[0]).Text;
  ArrayRef<Atom> Args = ArrayRef(D.Args).drop_front();
  // What C writes as `putchar` and `puts` needs no formatting.
  if (D.Op.is(Primitive::Printf) && Format == "%c") {
    Runtime.call(
        B, "floeyPrintByte", B.getVoidTy(),
        B.CreateZExt(narrow(B, valueOf(Args[0]), Width::U8), B.getInt32Ty()));
    return B.getInt64(1);
  }
  if (D.Op.is(Primitive::Printf) && !Format.contains('%') &&
      !Format.contains('\0')) {
    emitText(Format);
    return B.getInt64(Format.size());
  }

  return Runtime.call(
      B, D.Op.is(Primitive::Printf) ? "floeyPrintf" : "floeyEPrintf",
      B.getInt64Ty(), {Runtime.text(Format), storeArguments(Args)});
}

Value *FunctionEmitter::emitEffect(const Decision &D) {
  switch (D.Op.primitive()) {
  case Primitive::Print:
  case Primitive::PrintLn:
    emitPrint(D);
    return nullptr;
  case Primitive::Printf:
  case Primitive::EPrintf:
    return emitPrintf(D);
  case Primitive::Flush:
    Runtime.call(B, "floeyFlush", B.getVoidTy(), {});
    return nullptr;
  case Primitive::ReadByte:
    return Runtime.call(B, "floeyReadByte", B.getInt64Ty(), {});
  case Primitive::EPrint:
  case Primitive::EPrintLn:
    return emitShow(D);
  case Primitive::Fail: {
    if (D.Args.size() != 1 || !D.Args[0].isConstant() ||
        M.typeOf(F, D.Args[0]) != StringType)
      return emitShow(D);
    llvm::StringRef Why = M.constant(D.Args[0]).Text;
    Runtime.stop(
        B, "floeyFail",
        {Runtime.where(D.Loc), Runtime.text(Why), B.getInt64(Why.size())});
    return nullptr;
  }
  case Primitive::Quit:
    Runtime.stop(B, "floeyQuit", valueOf(D.Args[0]));
    return nullptr;
  case Primitive::Abort:
    Runtime.stop(B, "floeyAbort", {});
    return nullptr;
  default:
    llvm_unreachable("the primitive has no effect, or ends its block");
  }
}
