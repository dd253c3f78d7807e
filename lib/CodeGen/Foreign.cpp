#include "Foreign.h"

#include "Data/Sequences.h"
#include "Widths.h"

using namespace floey;
using llvm::Attribute;
using llvm::Value;

/// Of parameter \p Index or, one past those, of the result.
static Width widthInC(const Function &F, size_t Index) {
  return F.CWidths.empty() ? Width::Full : F.CWidths[Index];
}

static Width resultWidth(const Function &F) {
  return widthInC(F, F.params().size());
}

/// How many lengths follow parameter \p Index in C.
static unsigned numLengths(const Module &M, const Function &F, size_t Index) {
  return F.cDimensions(Index).empty()
             ? M.Types[F.Variables[F.params()[Index]].Type].Sequence.Rank
             : 0;
}

static llvm::FunctionType *prototype(ModuleContext &Context, const Function &F,
                                     llvm::Type *Result) {
  llvm::SmallVector<llvm::Type *> Params;
  for (auto [I, Var] : llvm::enumerate(F.params())) {
    const TypeId Type = F.Variables[Var].Type;
    if (Context.M.isSequence(Type)) {
      Params.push_back(llvm::PointerType::getUnqual(Result->getContext()));
      Params.append(numLengths(Context.M, F, I),
                    Context.Data.valueType(IntType));
    } else {
      Params.push_back(
          narrowType(Context.Data.valueType(Type), widthInC(F, I)));
    }
  }
  return llvm::FunctionType::get(Result, Params, false);
}

static Attribute::AttrKind extensionOf(TypeId Type, Width Size) {
  if (Type == BoolType || Size == Width::U8 || Size == Width::U16)
    return Attribute::ZExt;
  return Size == Width::I8 || Size == Width::I16 ? Attribute::SExt
                                                 : Attribute::None;
}

/// Both ABIs define only the low bits of a `bool` or a small integer, but Clang
/// counts on more for x86-64. So one that goes to C is extended, and one from C
/// is not taken to be.
static llvm::AttributeList foreignAttributes(const Module &M, const Function &F,
                                             llvm::LLVMContext &Context) {
  llvm::AttributeList List;
  unsigned Next = 0;
  for (auto [I, Var] : llvm::enumerate(F.params())) {
    const TypeId Type = F.Variables[Var].Type;
    if (auto Kind = extensionOf(Type, widthInC(F, I));
        F.isExtern() && !M.isSequence(Type) && Kind != Attribute::None)
      List = List.addParamAttribute(Context, Next, Kind);
    Next += 1 + numLengths(M, F, I);
  }
  if (auto Kind = extensionOf(F.resultType(), resultWidth(F));
      !F.isExtern() && Kind != Attribute::None)
    List = List.addRetAttribute(Context, Kind);
  // It need not be the C library's function of that name.
  return List.addFnAttribute(Context, Attribute::NoBuiltin)
      .addFnAttribute(Context, Attribute::NoUnwind);
}

llvm::FunctionCallee floey::declareForeign(ModuleContext &Context,
                                           FunctionId Id) {
  const Function &F = Context.M.Functions[Id];
  llvm::LLVMContext &LLVM = Context.Out.getContext();
  llvm::Type *Result =
      F.resultType() == UnitType
          ? llvm::Type::getVoidTy(LLVM)
          : narrowType(Context.Data.valueType(F.resultType()), resultWidth(F));
  return Context.Out.getOrInsertFunction(F.Name, prototype(Context, F, Result),
                                         foreignAttributes(Context.M, F, LLVM));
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

/// Ends the program unless \p Fine holds of \p Given, an Int from C.
static void require(ModuleContext &Context, llvm::IRBuilder<> &B, Value *Fine,
                    llvm::StringRef Failure, SourceLoc Loc, Value *Given) {
  llvm::Function *Code = B.GetInsertBlock()->getParent();
  auto *Failed = llvm::BasicBlock::Create(B.getContext(), "fail", Code);
  auto *Passed = llvm::BasicBlock::Create(B.getContext(), "ok", Code);
  B.CreateCondBr(Fine, Passed, Failed);
  B.SetInsertPoint(Failed);
  Context.Runtime.stop(B, Failure, {Context.Runtime.where(Loc), Given});
  B.CreateUnreachable();
  B.SetInsertPoint(Passed);
}

static Value *scalarFromC(ModuleContext &Context, llvm::IRBuilder<> &B,
                          TypeId Type, Width Size, Value *V, SourceLoc Loc) {
  if (Type == CharType) {
    Value *CodePoint = B.CreateZExt(V, B.getInt64Ty());
    require(Context, B, isScalarValue(B, CodePoint), "floeyFailForeignChar",
            Loc, CodePoint);
  }
  return widen(B, V, Size, Context.Data.valueType(Type));
}

static Value *sequenceFromC(ModuleContext &Context, llvm::IRBuilder<> &B,
                            Value *Elements, llvm::ArrayRef<Value *> Dimensions,
                            SourceLoc Loc) {
  // With a dimension of 0, the others may be of any size.
  Value *IsEmpty = B.getFalse();
  for (Value *Dimension : Dimensions) {
    require(Context, B, B.CreateIsNotNeg(Dimension), "floeyFailForeignLength",
            Loc, Dimension);
    IsEmpty = B.CreateOr(IsEmpty, B.CreateIsNull(Dimension));
  }
  Value *Count = B.CreateZExt(B.CreateNot(IsEmpty), B.getInt128Ty());
  Value *Most = B.getIntN(128, MaxLength);
  for (Value *Dimension : Dimensions) {
    Count = B.CreateMul(Count, B.CreateZExt(Dimension, B.getInt128Ty()));
    require(Context, B, B.CreateICmpULE(Count, Most), "floeyFailForeignLength",
            Loc, Dimension);
  }
  Value *Header = Context.Data.staticHeader();
  if (Dimensions.size() > 1) {
    llvm::BasicBlock &Start = B.GetInsertBlock()->getParent()->front();
    Header = llvm::IRBuilder<>(&Start, Start.begin())
                 .CreateAlloca(llvm::ArrayType::get(
                     B.getInt64Ty(), data::headerSize(Dimensions.size()) / 8));
    Context.Data.sequences().startStatic(B, Header, Dimensions);
  }
  return data::Sequence{Elements, Dimensions[0], Header}.pack(B);
}

/// \p Args are the arguments as values, and \p Elements is what is measured.
static Value *evaluate(llvm::IRBuilder<> &B, const CDimension &D,
                       llvm::ArrayRef<Value *> Args, Value *Elements) {
  switch (D.Is) {
  case CDimension::Constant:
    return B.getInt64(D.Value);
  case CDimension::Parameter:
    return Args[D.Value];
  case CDimension::Length:
    return data::Sequence::of(B, Args[D.Value]).Length;
  case CDimension::UpToZero: {
    Value *Text = B.CreateSelect(B.CreateIsNull(Elements),
                                 B.CreateGlobalString(""), Elements);
    const llvm::FunctionCallee Measure =
        B.GetInsertBlock()->getModule()->getOrInsertFunction(
            "strlen", B.getInt64Ty(), B.getPtrTy());
    return B.CreateAdd(B.CreateCall(Measure, Text), B.getInt64(1));
  }
  default:
    break;
  }
  Value *Left = evaluate(B, D.Operands[0], Args, Elements);
  Value *Right = evaluate(B, D.Operands[1], Args, Elements);
  return D.Is == CDimension::Add        ? B.CreateAdd(Left, Right)
         : D.Is == CDimension::Subtract ? B.CreateSub(Left, Right)
         : D.Is == CDimension::Multiply ? B.CreateMul(Left, Right)
                                        : B.CreateSDiv(Left, Right);
}

/// C functions take a null pointer or a negative count to mean no elements.
static llvm::SmallVector<Value *>
dimensionsOf(llvm::IRBuilder<> &B, llvm::ArrayRef<CDimension> Written,
             llvm::ArrayRef<Value *> Args, Value *Elements) {
  llvm::SmallVector<Value *> Dimensions;
  for (const CDimension &D : Written) {
    Value *Size = evaluate(B, D, Args, Elements);
    Value *IsEmpty = B.CreateOr(B.CreateIsNeg(Size), B.CreateIsNull(Elements));
    Dimensions.push_back(B.CreateSelect(IsEmpty, B.getInt64(0), Size));
  }
  return Dimensions;
}

llvm::SmallVector<Value *> floey::takeArguments(ModuleContext &Context,
                                                llvm::IRBuilder<> &B,
                                                FunctionId Id) {
  const Function &F = Context.M.Functions[Id];
  const llvm::SmallVector<Value *> Passed(
      llvm::make_pointer_range(B.GetInsertBlock()->getParent()->args()));
  llvm::ArrayRef<Value *> Rest = Passed;
  llvm::SmallVector<Value *> Args;
  for (auto [I, Var] : llvm::enumerate(F.params())) {
    const TypeId Type = F.Variables[Var].Type;
    const unsigned Lengths = numLengths(Context.M, F, I);
    Value *Arg = Rest[0];
    if (!Context.M.isSequence(Type))
      Arg = scalarFromC(Context, B, Type, widthInC(F, I), Arg, F.Loc);
    else if (Lengths != 0)
      Arg = sequenceFromC(Context, B, Arg, Rest.slice(1, Lengths), F.Loc);
    Args.push_back(Arg);
    Rest = Rest.drop_front(1 + Lengths);
  }
  // The bare pointers remain. Those that use another's length come last.
  auto UsesLength = [](const CDimension &D) { return D.findLength(); };
  for (const bool IsLast : {false, true})
    for (auto [I, Written] : llvm::enumerate(F.CDimensions))
      if (!Written.empty() && llvm::any_of(Written, UsesLength) == IsLast)
        Args[I] = sequenceFromC(Context, B, Args[I],
                                dimensionsOf(B, Written, Args, Args[I]), F.Loc);
  return Args;
}

void floey::returnToC(llvm::IRBuilder<> &B, const Function &F, Value *Result) {
  if (F.resultType() == UnitType)
    B.CreateRetVoid();
  else
    B.CreateRet(narrow(B, Result, resultWidth(F)));
}

static llvm::SmallVector<Value *> passToC(ModuleContext &Context,
                                          llvm::IRBuilder<> &B,
                                          const Function &Callee,
                                          llvm::ArrayRef<Value *> Args) {
  llvm::SmallVector<Value *> Passed;
  for (auto [I, Var, Arg] : llvm::enumerate(Callee.params(), Args)) {
    const unsigned Rank =
        Context.M.Types[Callee.Variables[Var].Type].Sequence.Rank;
    if (Rank == 0) {
      Passed.push_back(narrow(B, Arg, widthInC(Callee, I)));
      continue;
    }
    const auto Lent = data::Sequence::of(B, Arg);
    Passed.append({Lent.Elements, Lent.Length});
    for (unsigned Dimension = 1; Dimension < Rank; ++Dimension)
      Passed.push_back(Context.Data.sequences().loadDimension(B, Lent.Header,
                                                              Rank, Dimension));
  }
  return Passed;
}

Value *floey::emitExternCall(ModuleContext &Context, llvm::IRBuilder<> &B,
                             const Decision &Call,
                             llvm::ArrayRef<Value *> Args) {
  const Function &Callee = Context.M.Functions[Call.callee()];
  llvm::CallInst *Result = B.CreateCall(declareForeign(Context, Call.callee()),
                                        passToC(Context, B, Callee, Args));
  Result->setAttributes(foreignAttributes(Context.M, Callee, B.getContext()));
  // Even a pure function may call an export, which works on the same heap.
  if (Callee.Link == Linkage::ExternPure && !Context.Data.usesHeap())
    Result->setDoesNotAccessMemory();
  if (Callee.resultType() == UnitType)
    return llvm::Constant::getNullValue(Context.Data.valueType(UnitType));
  return scalarFromC(Context, B, Callee.resultType(), resultWidth(Callee),
                     Result, Call.Loc);
}

Value *floey::isScalarValue(llvm::IRBuilder<> &B, Value *V) {
  Value *InRange = B.CreateICmpULE(V, B.getInt64(0x10FFFF));
  Value *NoSurrogate =
      B.CreateICmpNE(B.CreateAnd(V, ~uint64_t{0x7FF}), B.getInt64(0xD800));
  return B.CreateAnd(InRange, NoSurrogate);
}
