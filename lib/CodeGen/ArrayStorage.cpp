#include "ArrayStorage.h"

#include "Data/Sequences.h"
#include "Widths.h"

#include "floey/Analysis/Aliases.h"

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

/// Under one root, a store to an array leaves counts and fields in registers.
/// LLVM can tell that much by itself where all arrays are declared ones.
static llvm::MDNode *accessRoot(DataEmitter &Data, llvm::Module &Out) {
  return Data.usesSequences()
             ? Data.accessRoot()
             : llvm::MDBuilder(Out.getContext()).createTBAARoot("floey");
}

ArrayStorage::ArrayStorage(const Module &M, DataEmitter &Data,
                           RuntimeCalls &Runtime, llvm::Module &Out)
    : M(M), Data(Data), Runtime(Runtime), Out(Out),
      Tags(M, accessRoot(Data, Out)) {}

ElementForm ArrayStorage::formOf(TypeId Type, Storage Stored,
                                 llvm::MDNode *Tag) {
  llvm::Type *Held = narrowType(Data.storedType(Type), Stored.Size);
  return {Type, Stored, Held, Out.getDataLayout().getTypeAllocSize(Held), Tag};
}

ElementForm ArrayStorage::formOf(ArrayId Id) {
  const Array &A = M.Arrays[Id];
  ArraySet Own;
  Own.insert(Id);
  return formOf(A.Element, A.Size == Width::Full ? A.Stored : Storage{A.Size},
                Tags.of(Own));
}

ElementForm ArrayStorage::formOf(const Function &F, Atom A) {
  if (M.declaration(A))
    return formOf(M.arrayId(A));
  return formOf(M.shapeOf(F, A).Element, M.elementStorage(F, A),
                M.typeOf(F, A) == StringType
                    ? Data.stringAccess()
                    : Tags.of(AliasAnalysis::storageOf(M, F, A)));
}

Value *ArrayStorage::toHeld(Builder &B, const ElementForm &Form, Value *V) {
  return narrow(B, Data.toStored(B, Form.Type, V), Form.Stored.Size);
}

Value *ArrayStorage::load(Builder &B, const ElementForm &Form, Value *Address) {
  llvm::LoadInst *Load =
      data::tagged(B.CreateLoad(Form.Held, Address), Form.Tag);
  Load->setMetadata(llvm::LLVMContext::MD_access_group, Form.Group);
  if (auto Range =
          rangeAs(Form.Held,
                  Form.Type == BoolType ? Interval{0, 1} : Form.Stored.Range))
    Load->setMetadata(llvm::LLVMContext::MD_range,
                      llvm::MDBuilder(B.getContext())
                          .createRange(Range->getLower(), Range->getUpper()));
  return Data.fromStored(
      B, Form.Type,
      widen(B, Load, Form.Stored.Size, Data.storedType(Form.Type)));
}

void ArrayStorage::store(Builder &B, const ElementForm &Form, Value *Address,
                         Value *V) {
  data::tagged(B.CreateStore(toHeld(B, Form, V), Address), Form.Tag)
      ->setMetadata(llvm::LLVMContext::MD_access_group, Form.Group);
}

Value *ArrayStorage::headerOf(Builder &B, ArrayId Id, Value *Elements) const {
  return B.CreateConstInBoundsGEP1_64(
      B.getInt8Ty(), Elements,
      -data::headerSize(M.Arrays[Id].Dimensions.size()));
}

llvm::Constant *ArrayStorage::element(const ElementForm &Form, Atom Value) {
  if (!Value.isValid())
    return llvm::Constant::getNullValue(Form.Held);
  Builder Folder(Out.getContext());
  return cast<llvm::Constant>(
      narrow(Folder, Data.storedConstant(Value), Form.Stored.Size));
}

llvm::Constant *ArrayStorage::image(const ElementForm &Form,
                                    llvm::ArrayRef<Atom> Leading, Atom Fill,
                                    uint64_t Count) {
  std::vector<llvm::Constant *> Elements;
  for (Atom Value : Leading)
    Elements.push_back(element(Form, Value));
  Elements.resize(Count, element(Form, Fill));
  return llvm::ConstantArray::get(llvm::ArrayType::get(Form.Held, Count),
                                  Elements);
}

void ArrayStorage::copyConstants(Builder &B, const ElementForm &Form,
                                 Value *Elements,
                                 llvm::ArrayRef<Atom> Constants,
                                 llvm::StringRef Name) {
  llvm::Constant *Image = image(Form, Constants, {}, Constants.size());
  auto *Source = new llvm::GlobalVariable(
      Out, Image->getType(), /*isConstant=*/true, GlobalValue::PrivateLinkage,
      Image, "floey.leading." + Name);
  Source->setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  llvm::Align Alignment = Out.getDataLayout().getABITypeAlign(Form.Held);
  B.CreateMemCpy(Elements, Alignment, Source, Alignment,
                 Constants.size() * Form.Size);
}

void ArrayStorage::fill(Builder &B, ArrayId Id, Value *Elements, Value *Count) {
  BasicBlock *Before = B.GetInsertBlock();
  auto *Loop = BasicBlock::Create(B.getContext(), "fill", Before->getParent());
  auto *Done = BasicBlock::Create(B.getContext(), "full", Before->getParent());
  Value *First = B.getInt64(M.Arrays[Id].Leading.size());
  B.CreateCondBr(B.CreateICmpULT(First, Count), Loop, Done);

  B.SetInsertPoint(Loop);
  llvm::PHINode *Index = B.CreatePHI(B.getInt64Ty(), 2);
  const ElementForm Form = formOf(Id);
  data::tagged(B.CreateStore(element(Form, M.Arrays[Id].Fill),
                             B.CreateInBoundsGEP(Form.Held, Elements, Index)),
               Form.Tag);
  Value *Next = B.CreateNUWAdd(Index, B.getInt64(1));
  Index->addIncoming(First, Before);
  Index->addIncoming(Next, Loop);
  B.CreateCondBr(B.CreateICmpULT(Next, Count), Loop, Done);
  B.SetInsertPoint(Done);
}

void ArrayStorage::initialize(Builder &B, ArrayId Id, Value *Elements,
                              Value *Count, bool IsZeroed) {
  const Array &A = M.Arrays[Id];
  const ElementForm Form = formOf(Id);
  if (!element(Form, A.Fill)->isNullValue())
    fill(B, Id, Elements, Count);
  else if (!IsZeroed && A.Fill.isValid())
    B.CreateMemSet(Elements, B.getInt8(0),
                   B.CreateMul(Count, B.getInt64(Form.Size)),
                   Out.getDataLayout().getABITypeAlign(Form.Held));
  if (!A.Leading.empty())
    copyConstants(B, Form, Elements, A.Leading, A.Name);
}

uint64_t ArrayStorage::prefixSize(ArrayId Id) {
  const Array &A = M.Arrays[Id];
  return A.IsReferenced ? llvm::alignTo(data::headerSize(A.Dimensions.size()),
                                        CacheLineBytes)
                        : 0;
}

llvm::SmallVector<Value *> ArrayStorage::dimensionsOf(ArrayId Id) {
  llvm::SmallVector<Value *> Dimensions;
  for (Atom Dimension : M.Arrays[Id].Dimensions)
    Dimensions.push_back(Data.constant(Dimension));
  return Dimensions;
}

llvm::GlobalVariable *ArrayStorage::define(ArrayId Id) {
  const Array &A = M.Arrays[Id];
  const ElementForm Form = formOf(Id);
  uint64_t Count = M.constantCount(A).value_or(UINT64_MAX);
  llvm::Constant *Start = llvm::Constant::getNullValue(
      llvm::PointerType::getUnqual(Out.getContext()));
  if (A.Place == Placement::Image)
    Start = image(Form, A.Leading, A.Fill, Count);
  else if (A.Place == Placement::Zeroed)
    Start =
        llvm::Constant::getNullValue(llvm::ArrayType::get(Form.Held, Count));
  if (A.IsReferenced && A.Place != Placement::Heap) {
    llvm::Constant *Header = Data.sequences().constantHeader(
        dimensionsOf(Id),
        prefixSize(Id) - data::headerSize(A.Dimensions.size()));
    Start = llvm::ConstantStruct::getAnon(
        {A.Place == Placement::Image
             ? Header
             : llvm::Constant::getNullValue(Header->getType()),
         Start});
  }
  auto *Variable = new llvm::GlobalVariable(
      Out, Start->getType(), /*isConstant=*/false, GlobalValue::InternalLinkage,
      Start, "floey.array." + A.Name);
  if (A.IsReferenced ||
      llvm::SaturatingMultiply(Count, Form.Size) >= CacheLineBytes)
    Variable->setAlignment(llvm::Align(CacheLineBytes));
  return Variable;
}

Value *ArrayStorage::topLevel(Builder &B, ArrayId Id) {
  if (!Globals.contains(Id))
    Globals.insert({Id, define(Id)});
  llvm::GlobalVariable *Defined = Globals[Id];
  if (M.Arrays[Id].Place != Placement::Heap)
    return data::offsetBy(B, Defined, prefixSize(Id));
  return data::tagged(B.CreateLoad(B.getPtrTy(), Defined),
                      Tags.apart("array pointer"));
}

void ArrayStorage::releaseTopLevel(Builder &B) {
  for (ArrayId Id : llvm::make_first_range(Globals))
    Data.emitReleaseElements(
        B, M.Arrays[Id].Element, topLevel(B, Id),
        B.getInt64(M.constantCount(M.Arrays[Id]).value_or(0)));
}

void ArrayStorage::setUp(Builder &B, ArrayId Id,
                         llvm::GlobalVariable *Defined) {
  const Array &A = M.Arrays[Id];
  const uint64_t Count = M.constantCount(A).value_or(UINT64_MAX);
  const uint64_t Size = formOf(Id).Size, Prefix = prefixSize(Id);
  Value *Elements = nullptr;
  if (A.Place == Placement::Heap) {
    const uint64_t Wanted =
        llvm::SaturatingAdd(Count, llvm::divideCeil(Prefix, Size));
    Elements = Runtime.newTopLevelArray(B, A.Loc, B.getInt64(Wanted), Size);
    if (Prefix != 0)
      Elements = data::offsetBy(B, Elements, Prefix);
    B.CreateStore(Elements, Defined);
  } else {
    Elements = topLevel(B, Id);
    if (Count * Size >= HugePageBytes)
      Runtime.call(B, "floeyAdviseArray", B.getVoidTy(),
                   {Elements, B.getInt64(Count * Size)});
  }
  if (A.IsReferenced)
    Data.sequences().startStatic(B, headerOf(B, Id, Elements),
                                 dimensionsOf(Id));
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
