#include "Cells.h"

#include "floey/Runtime/Heap.h"

#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"

using llvm::ArrayRef;
using llvm::BasicBlock;
using llvm::function_ref;
using llvm::Value;

namespace floey::data {

BasicBlock *newBlock(Builder &B, const llvm::Twine &Name) {
  BasicBlock *Current = B.GetInsertBlock();
  return BasicBlock::Create(B.getContext(), Name, Current->getParent(),
                            Current->getNextNode());
}

static llvm::MDNode *weights(Builder &B, Odds Chance) {
  llvm::MDBuilder Metadata(B.getContext());
  if (Chance == Odds::Even)
    return nullptr;
  return Chance == Odds::Likely ? Metadata.createBranchWeights(7, 1)
                                : Metadata.createBranchWeights(1, 2000);
}

void emitIf(Builder &B, Value *Condition, Odds Chance,
            function_ref<void()> Then, function_ref<void()> Else) {
  BasicBlock *Done = newBlock(B, "done");
  BasicBlock *No = Else ? newBlock(B, "no") : Done;
  BasicBlock *Yes = newBlock(B, "yes");
  B.CreateCondBr(Condition, Yes, No, weights(B, Chance));
  for (auto [Start, Arm] : {std::pair(Yes, Then), std::pair(No, Else)}) {
    if (!Arm)
      continue;
    B.SetInsertPoint(Start);
    Arm();
    if (!B.GetInsertBlock()->getTerminator())
      B.CreateBr(Done);
  }
  B.SetInsertPoint(Done);
}

Value *emitChoice(Builder &B, Value *Condition, Odds Chance,
                  function_ref<Value *()> Then, function_ref<Value *()> Else) {
  llvm::SmallVector<std::pair<Value *, BasicBlock *>, 2> Incoming;
  auto Record = [&](Value *V) { Incoming.push_back({V, B.GetInsertBlock()}); };
  emitIf(
      B, Condition, Chance, [&] { Record(Then()); }, [&] { Record(Else()); });
  llvm::PHINode *Phi = B.CreatePHI(Incoming[0].first->getType(), 2);
  for (auto [V, From] : Incoming)
    Phi->addIncoming(V, From);
  return Phi;
}

void emitLoop(Builder &B, Value *Count, function_ref<void(Value *)> Body) {
  emitIf(B, B.CreateIsNotNull(Count), Odds::Likely, [&] {
    BasicBlock *Before = B.GetInsertBlock();
    B.SetInsertPoint(B.CreateBr(newBlock(B, "element"))->getSuccessor(0));
    llvm::PHINode *Index = B.CreatePHI(B.getInt64Ty(), 2);
    Index->addIncoming(B.getInt64(0), Before);
    Body(Index);
    Value *Next = B.CreateNUWAdd(Index, B.getInt64(1));
    Index->addIncoming(Next, B.GetInsertBlock());
    BasicBlock *After = newBlock(B, "last");
    B.CreateCondBr(B.CreateICmpEQ(Next, Count), After, Index->getParent());
    B.SetInsertPoint(After);
  });
}

Value *offsetBy(Builder &B, Value *Start, uint32_t Offset) {
  return B.CreateConstInBoundsGEP1_32(B.getInt8Ty(), Start, Offset);
}

Cells::Cells(const Module &M, llvm::Module &Out, HeapOptions Options)
    : Forms(M, Out), Options(Options) {
  llvm::MDBuilder Metadata(Context);
  AccessRoot = Metadata.createTBAARoot("Floey heap");
  llvm::MDNode *Heap = Metadata.createTBAAScalarTypeNode("heap", AccessRoot);
  llvm::MDNode *Cell = Metadata.createTBAAScalarTypeNode("cell", Heap);
  auto Access = [&](llvm::MDNode *Kind) {
    return Metadata.createTBAAStructTagNode(Kind, Kind, 0);
  };
  ListAccess = Access(Metadata.createTBAAScalarTypeNode("free list", Heap));
  PageAccess = Access(Metadata.createTBAAScalarTypeNode("page", Heap));
  LinkAccess = Access(Cell);
  CountAccess = Access(Metadata.createTBAAScalarTypeNode("count", Cell));
  FieldAccess = Access(Metadata.createTBAAScalarTypeNode("field", Cell));
  HeaderAccess = Access(Metadata.createTBAAScalarTypeNode("header", Heap));
  StringAccess = Access(Metadata.createTBAAScalarTypeNode("string", Heap));
}

llvm::Function *Cells::declareRuntime(llvm::StringRef Name, llvm::Type *Result,
                                      ArrayRef<llvm::Type *> Params) {
  if (llvm::Function *Known = Out.getFunction(Name))
    return Known;
  auto *Callee =
      llvm::Function::Create(llvm::FunctionType::get(Result, Params, false),
                             llvm::GlobalValue::ExternalLinkage, Name, Out);
  Callee->setVisibility(llvm::GlobalValue::HiddenVisibility);
  Callee->setDoesNotThrow();
  if (none_of(Params, [](llvm::Type *Param) { return Param->isPointerTy(); }) &&
      Result->isVoidTy())
    Callee->setOnlyAccessesInaccessibleMemory();
  return Callee;
}

llvm::CallInst *Cells::callRuntime(Builder &B, llvm::StringRef Name,
                                   llvm::Type *Result, ArrayRef<Value *> Args) {
  llvm::SmallVector<llvm::Type *> Params;
  for (Value *Arg : Args)
    Params.push_back(Arg->getType());
  return B.CreateCall(declareRuntime(Name, Result, Params), Args);
}

llvm::CallInst *Cells::callPure(Builder &B, llvm::StringRef Name,
                                llvm::Type *Result, ArrayRef<Value *> Args) {
  llvm::CallInst *Call = callRuntime(B, Name, Result, Args);
  llvm::Function *Callee = Call->getCalledFunction();
  Callee->setOnlyAccessesArgMemory();
  Callee->setOnlyReadsMemory();
  Callee->setWillReturn();
  return Call;
}

llvm::Constant *Cells::allocatorKind() const {
  return llvm::ConstantInt::get(integer(4),
                                Options.Check        ? FloeyCheckingAllocator
                                : Options.Statistics ? FloeyCountingAllocator
                                                     : FloeyPlainAllocator);
}

llvm::Function *Cells::allocator() {
  return declareRuntime(Options.Check        ? "floeyCheckedAllocate"
                        : Options.Statistics ? "floeyCountedAllocate"
                                             : "floeyAllocate",
                        pointer(), integer(8));
}

llvm::Function *Cells::deallocator() {
  return declareRuntime(Options.Check        ? "floeyCheckedFree"
                        : Options.Statistics ? "floeyCountedFree"
                                             : "floeyFree",
                        llvm::Type::getVoidTy(Context),
                        {pointer(), integer(8)});
}

llvm::Function *Cells::newHelper(const llvm::Twine &Name, llvm::Type *Result,
                                 ArrayRef<llvm::Type *> Params) {
  auto *Helper = llvm::Function::createWithDefaultAttr(
      llvm::FunctionType::get(Result, Params, false),
      llvm::GlobalValue::InternalLinkage, 0, "floey." + Name, &Out);
  Helper->setDoesNotThrow();
  Helper->setUnnamedAddr(llvm::GlobalValue::UnnamedAddr::Global);
  BasicBlock::Create(Context, "", Helper);
  return Helper;
}

llvm::CallInst *Cells::callHelper(Builder &B, llvm::Function *Helper,
                                  ArrayRef<Value *> Args) {
  llvm::CallInst *Call = B.CreateCall(Helper, Args);
  Call->setCallingConv(Helper->getCallingConv());
  return Call;
}

bool Cells::takeInlineBudget(Builder &B) {
  constexpr unsigned MostInlined = 400;
  return NumInlined[B.GetInsertBlock()->getParent()]++ < MostInlined;
}

bool Cells::isInlined(Builder &B, uint32_t Size) {
  return Size <= FloeyLargestListedCell && !Options.isInstrumented() &&
         takeInlineBudget(B);
}

Value *Cells::freeList(Builder &B, uint32_t Size) {
  if (!FreeLists) {
    // LLVM takes a cheaper model for an executable. In a library that would use
    // up the little static space that `dlopen` has.
    FreeLists = new llvm::GlobalVariable(
        Out, llvm::ArrayType::get(pointer(), FloeyNumFreeLists), false,
        llvm::GlobalValue::ExternalLinkage, nullptr, "FloeyFreeCells", nullptr,
        llvm::GlobalValue::GeneralDynamicTLSModel);
    FreeLists->setVisibility(llvm::GlobalValue::HiddenVisibility);
    FreeLists->setAlignment(llvm::Align(8));
  }
  return B.CreateConstInBoundsGEP1_32(pointer(),
                                      B.CreateThreadLocalAddress(FreeLists),
                                      Size / FloeyCellAlignment);
}

/// Calls through a helper that saves the registers, so the fast path spills
/// none.
Value *Cells::callRarely(Builder &B, llvm::StringRef Name, llvm::Type *Result,
                         Value *Arg) {
  llvm::Function *&Helper = RareCalls[Name];
  if (!Helper) {
    Helper = newHelper("saving." + Name, Result, Arg->getType());
    Helper->setCallingConv(llvm::CallingConv::PreserveMost);
    Helper->addFnAttr(llvm::Attribute::NoInline);
    Helper->addFnAttr(llvm::Attribute::Cold);
    Builder Inner(&Helper->front());
    Value *Returned = callRuntime(Inner, Name, Result, Helper->getArg(0));
    Inner.CreateRet(Result->isVoidTy() ? nullptr : Returned);
  }
  return callHelper(B, Helper, Arg);
}

Value *Cells::allocate(Builder &B, uint32_t Size) {
  if (!isInlined(B, Size))
    return B.CreateCall(allocator(), B.getInt64(Size));
  Value *First = tagged(B.CreateLoad(pointer(), freeList(B, Size)), ListAccess);
  Value *Cell = emitChoice(
      B, B.CreateIsNull(First), Odds::Rare,
      [&] { return callRarely(B, "floeyRefill", pointer(), B.getInt64(Size)); },
      [&] { return First; });
  Value *Next = tagged(B.CreateLoad(pointer(), Cell), LinkAccess);
  tagged(B.CreateStore(Next, freeList(B, Size)), ListAccess);
  return Cell;
}

void Cells::free(Builder &B, Value *Cell, uint32_t Size) {
  if (!isInlined(B, Size)) {
    B.CreateCall(deallocator(), {Cell, B.getInt64(Size)});
    return;
  }
  Value *Page =
      B.CreateIntToPtr(B.CreateAnd(B.CreatePtrToInt(Cell, B.getInt64Ty()),
                                   -uint64_t{FloeyPageSize}),
                       pointer(), "page");
  Value *First = tagged(B.CreateLoad(pointer(), Page), PageAccess);
  tagged(B.CreateStore(First, Cell), LinkAccess);
  tagged(B.CreateStore(Cell, Page), PageAccess);

  Value *Countdown = offsetBy(B, Page, offsetof(FloeyPage, Countdown));
  Value *Left =
      B.CreateSub(tagged(B.CreateLoad(B.getInt32Ty(), Countdown), PageAccess),
                  B.getInt32(1));
  tagged(B.CreateStore(Left, Countdown), PageAccess);
  emitIf(B, B.CreateIsNull(Left), Odds::Rare,
         [&] { callRarely(B, "floeyPageFreed", B.getVoidTy(), Page); });
}

void Cells::check(Builder &B, Value *Cell) {
  if (Options.Check)
    callRuntime(B, "floeyCheckCell", B.getVoidTy(), Cell);
}

Value *Cells::isCell(Builder &B, TypeId Type, Value *V) const {
  uint32_t NumImmediates = layout(Type).NumImmediates;
  if (NumImmediates <= 1)
    return B.CreateIsNotNull(V);
  return B.CreateICmpUGE(B.CreatePtrToInt(V, B.getInt64Ty()),
                         B.getInt64(NumImmediates));
}

Value *Cells::loadCount(Builder &B, Value *Cell) {
  check(B, Cell);
  return tagged(B.CreateLoad(integer(CountSize), Cell, "count"), CountAccess);
}

void Cells::storeCount(Builder &B, Value *Cell, Value *Count) const {
  tagged(B.CreateStore(Count, Cell), CountAccess);
}

Value *Cells::loadTag(Builder &B, TypeId Type, Value *Cell) {
  check(B, Cell);
  return load(B, integer(layout(Type).TagSize),
              offsetBy(B, Cell, layout(Type).TagOffset));
}

void Cells::storeTag(Builder &B, TypeId Type, unsigned Tag, Value *Cell) const {
  if (layout(Type).TagSize != 0)
    store(B, tag(Type, Tag), offsetBy(B, Cell, layout(Type).TagOffset));
}

void Cells::forEachCellForm(Builder &B, TypeId Type, Value *Cell,
                            function_ref<void(unsigned)> Arm) {
  const TypeLayout &Layout = layout(Type);
  llvm::SwitchInst *Switch = nullptr;
  if (Layout.TagSize != 0) {
    Switch = B.CreateSwitch(loadTag(B, Type, Cell), newBlock(B, "impossible"));
    Builder(Switch->getDefaultDest()).CreateUnreachable();
  }
  for (unsigned Tag = 0; Tag < Layout.Constructors.size(); ++Tag) {
    if (Layout.isImmediate(Tag))
      continue;
    if (Switch) {
      B.SetInsertPoint(newBlock(B, M.Types[Type].Constructors[Tag].Name));
      Switch->addCase(tag(Type, Tag), B.GetInsertBlock());
    }
    Arm(Tag);
  }
}

uint32_t Cells::spineField(TypeId Type, unsigned Tag) const {
  ArrayRef<TypeId> Fields = fields(Type, Tag);
  for (uint32_t Field = Fields.size(); Field-- > 0;)
    if (Fields[Field] == Type)
      return Field;
  return NoId;
}

Value *Cells::fieldAddress(Builder &B, TypeId Type, unsigned Tag,
                           unsigned Field, Value *Cell) const {
  return offsetBy(B, Cell, layout(Type).Constructors[Tag].Offsets[Field]);
}

Value *Cells::field(Builder &B, TypeId Type, unsigned Tag, unsigned Field,
                    Value *V) {
  if (layout(Type).isUnboxed())
    return B.CreateExtractValue(V,
                                layout(Type).Constructors[Tag].Members[Field]);
  check(B, V);
  return load(B, storedType(fields(Type, Tag)[Field]),
              fieldAddress(B, Type, Tag, Field, V));
}

/// A struct goes member by member, which LLVM optimizes better.
Value *Cells::load(Builder &B, llvm::Type *Stored, Value *Address) const {
  if (!Stored->isStructTy())
    return tagged(B.CreateLoad(Stored, Address), FieldAccess);
  Value *Whole = llvm::PoisonValue::get(Stored);
  for (unsigned I = 0; I < Stored->getStructNumElements(); ++I)
    Whole = B.CreateInsertValue(Whole,
                                load(B, Stored->getStructElementType(I),
                                     B.CreateStructGEP(Stored, Address, I)),
                                I);
  return Whole;
}

void Cells::store(Builder &B, Value *Stored, Value *Address) const {
  llvm::Type *Form = Stored->getType();
  if (!Form->isStructTy()) {
    tagged(B.CreateStore(Stored, Address), FieldAccess);
    return;
  }
  for (unsigned I = 0; I < Form->getStructNumElements(); ++I)
    store(B, B.CreateExtractValue(Stored, I),
          B.CreateStructGEP(Form, Address, I));
}

} // namespace floey::data
