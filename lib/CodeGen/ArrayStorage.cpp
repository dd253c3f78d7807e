#include "ArrayStorage.h"

#include "Widths.h"

#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace floey;
using llvm::BasicBlock;
using llvm::GlobalValue;
using llvm::Value;

/// From this size on an array is worth huge pages.
static constexpr uint64_t HugePageBytes = uint64_t{4} << 20;
static constexpr unsigned CacheLineBytes = 64;
/// Ahead of the C program's constructors, which may call exports. Their
/// priorities start at 101.
static constexpr int ConstructorPriority = 100;

ArrayStorage::ArrayStorage(const Module &M, DataEmitter &Data,
                           RuntimeCalls &Runtime, llvm::Module &Out)
    : M(M), Data(Data), Runtime(Runtime), Out(Out), Tags(M.Arrays.size()) {}

llvm::Type *ArrayStorage::elementType(ArrayId Id) {
  return narrowType(Data.storedType(M.Arrays[Id].Element),
                    M.Arrays[Id].Stored.Size);
}

uint64_t ArrayStorage::elementSize(ArrayId Id) {
  return Out.getDataLayout().getTypeAllocSize(elementType(Id));
}

/// Accesses whose tags have different names do not alias.
static llvm::MDNode *tagNamed(llvm::LLVMContext &Context,
                              const llvm::Twine &Name) {
  llvm::MDBuilder Nodes(Context);
  llvm::MDNode *Type =
      Nodes.createTBAAScalarTypeNode(Name.str(), Nodes.createTBAARoot("floey"));
  return Nodes.createTBAAStructTagNode(Type, Type, 0);
}

llvm::MDNode *ArrayStorage::accessTag(ArrayId Id) {
  if (!Tags[Id])
    Tags[Id] =
        tagNamed(Out.getContext(), M.Arrays[Id].Name + "." + llvm::Twine(Id));
  return Tags[Id];
}

Value *ArrayStorage::load(Builder &B, ArrayId Id, Value *Address) {
  TypeId Type = M.Arrays[Id].Element;
  Storage Stored = M.Arrays[Id].Stored;
  llvm::LoadInst *Load = B.CreateLoad(elementType(Id), Address);
  Load->setMetadata(llvm::LLVMContext::MD_tbaa, accessTag(Id));
  if (auto Range = rangeAs(Load->getType(),
                           Type == BoolType ? Interval{0, 1} : Stored.Range))
    Load->setMetadata(llvm::LLVMContext::MD_range,
                      llvm::MDBuilder(B.getContext())
                          .createRange(Range->getLower(), Range->getUpper()));
  return Data.fromStored(B, Type,
                         widen(B, Load, Stored.Size, Data.storedType(Type)));
}

void ArrayStorage::store(Builder &B, ArrayId Id, Value *Address, Value *V) {
  V = narrow(B, Data.toStored(B, M.Arrays[Id].Element, V),
             M.Arrays[Id].Stored.Size);
  B.CreateStore(V, Address)
      ->setMetadata(llvm::LLVMContext::MD_tbaa, accessTag(Id));
}

llvm::Constant *ArrayStorage::element(ArrayId Id, Atom Value) {
  if (!Value.isValid())
    return llvm::Constant::getNullValue(elementType(Id));
  Builder Folder(Out.getContext());
  return cast<llvm::Constant>(
      narrow(Folder, Data.storedConstant(Value), M.Arrays[Id].Stored.Size));
}

llvm::Constant *ArrayStorage::image(ArrayId Id, uint64_t Count) {
  std::vector<llvm::Constant *> Elements;
  for (Atom Leading : M.Arrays[Id].Leading)
    Elements.push_back(element(Id, Leading));
  Elements.resize(Count, element(Id, M.Arrays[Id].Fill));
  return llvm::ConstantArray::get(llvm::ArrayType::get(elementType(Id), Count),
                                  Elements);
}

void ArrayStorage::fill(Builder &B, ArrayId Id, Value *Elements, Value *Count) {
  BasicBlock *Before = B.GetInsertBlock();
  auto *Loop = BasicBlock::Create(B.getContext(), "fill", Before->getParent());
  auto *Done = BasicBlock::Create(B.getContext(), "full", Before->getParent());
  Value *First = B.getInt64(M.Arrays[Id].Leading.size());
  B.CreateCondBr(B.CreateICmpULT(First, Count), Loop, Done);

  B.SetInsertPoint(Loop);
  llvm::PHINode *Index = B.CreatePHI(B.getInt64Ty(), 2);
  B.CreateStore(element(Id, M.Arrays[Id].Fill),
                B.CreateInBoundsGEP(elementType(Id), Elements, Index))
      ->setMetadata(llvm::LLVMContext::MD_tbaa, accessTag(Id));
  Value *Next = B.CreateNUWAdd(Index, B.getInt64(1));
  Index->addIncoming(First, Before);
  Index->addIncoming(Next, Loop);
  B.CreateCondBr(B.CreateICmpULT(Next, Count), Loop, Done);
  B.SetInsertPoint(Done);
}

void ArrayStorage::initialize(Builder &B, ArrayId Id, Value *Elements,
                              Value *Count, bool IsZeroed) {
  const Array &A = M.Arrays[Id];
  llvm::Align Alignment = Out.getDataLayout().getABITypeAlign(elementType(Id));
  if (!element(Id, A.Fill)->isNullValue())
    fill(B, Id, Elements, Count);
  else if (!IsZeroed)
    B.CreateMemSet(Elements, B.getInt8(0),
                   B.CreateMul(Count, B.getInt64(elementSize(Id))), Alignment);
  if (A.Leading.empty())
    return;
  llvm::Constant *Leading = image(Id, A.Leading.size());
  auto *Source = new llvm::GlobalVariable(
      Out, Leading->getType(), /*isConstant=*/true, GlobalValue::PrivateLinkage,
      Leading, "floey.leading." + A.Name);
  Source->setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  B.CreateMemCpy(Elements, Alignment, Source, Alignment,
                 A.Leading.size() * elementSize(Id));
}

llvm::GlobalVariable *ArrayStorage::define(ArrayId Id) {
  const Array &A = M.Arrays[Id];
  uint64_t Count = M.constantCount(M.Arrays[Id]).value_or(UINT64_MAX);
  uint64_t Bytes = llvm::SaturatingMultiply(Count, elementSize(Id));
  llvm::Type *Type = llvm::PointerType::getUnqual(Out.getContext());
  if (A.Place != Placement::Heap)
    Type = llvm::ArrayType::get(elementType(Id), Count);
  auto *Variable = new llvm::GlobalVariable(
      Out, Type, /*isConstant=*/false, GlobalValue::InternalLinkage,
      A.Place == Placement::Image ? image(Id, Count)
                                  : llvm::Constant::getNullValue(Type),
      "floey.array." + A.Name);
  if (Bytes >= CacheLineBytes)
    Variable->setAlignment(llvm::Align(CacheLineBytes));
  return Variable;
}

Value *ArrayStorage::topLevel(Builder &B, ArrayId Id) {
  if (!Globals.contains(Id))
    Globals.insert({Id, define(Id)});
  llvm::GlobalVariable *Defined = Globals[Id];
  if (M.Arrays[Id].Place != Placement::Heap)
    return Defined;
  llvm::LoadInst *Elements = B.CreateLoad(B.getPtrTy(), Defined);
  Elements->setMetadata(llvm::LLVMContext::MD_tbaa,
                        tagNamed(B.getContext(), "array pointer"));
  return Elements;
}

void ArrayStorage::releaseTopLevel(Builder &B) {
  for (ArrayId Id : llvm::make_first_range(Globals))
    Data.emitReleaseElements(
        B, M.Arrays[Id].Element, topLevel(B, Id),
        B.getInt64(M.constantCount(M.Arrays[Id]).value_or(0)));
}

void ArrayStorage::setUp(Builder &B, ArrayId Id,
                         llvm::GlobalVariable *Defined) {
  uint64_t Count = M.constantCount(M.Arrays[Id]).value_or(UINT64_MAX);
  Value *Elements = Defined;
  if (M.Arrays[Id].Place == Placement::Heap) {
    Elements = Runtime.newTopLevelArray(B, M.Arrays[Id].Loc, B.getInt64(Count),
                                        elementSize(Id));
    B.CreateStore(Elements, Defined);
  } else if (uint64_t Bytes = Count * elementSize(Id); Bytes >= HugePageBytes) {
    Runtime.call(B, "floeyAdviseArray", B.getVoidTy(),
                 {Elements, B.getInt64(Bytes)});
  }
  initialize(B, Id, Elements, B.getInt64(Count), /*IsZeroed=*/true);
}

void ArrayStorage::finish() {
  Builder B(Out.getContext());
  auto *Constructor = llvm::Function::Create(
      llvm::FunctionType::get(B.getVoidTy(), false),
      GlobalValue::InternalLinkage, "floey.arrays.start", Out);
  Constructor->setDoesNotThrow();
  B.SetInsertPoint(BasicBlock::Create(B.getContext(), "", Constructor));
  for (auto [Id, Defined] : Globals)
    if (M.Arrays[Id].Place != Placement::Image)
      setUp(B, Id, Defined);
  if (Constructor->getEntryBlock().empty())
    return Constructor->eraseFromParent();
  B.CreateRetVoid();
  llvm::appendToGlobalCtors(Out, Constructor, ConstructorPriority);
}
