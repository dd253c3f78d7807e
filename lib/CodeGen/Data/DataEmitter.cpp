#include "floey/CodeGen/Data/DataEmitter.h"

#include "Counts.h"
#include "Equality.h"
#include "Hashing.h"
#include "Showing.h"

#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using llvm::ArrayRef;
using llvm::BasicBlock;
using llvm::Value;

namespace floey {

using namespace data;

/// Every module has the type String, if only for its literals.
static bool hasSequences(const Module &M) {
  auto IsString = [](const Variable &Var) { return Var.Type == StringType; };
  return llvm::any_of(M.Types.ids(),
                      [&](TypeId Type) { return M.isArray(Type); }) ||
         llvm::any_of(M.Functions, [&](const Function &F) {
           return llvm::any_of(F.Variables, IsString);
         });
}

struct DataEmitter::Parts {
  Parts(const Module &M, llvm::Module &Out, HeapOptions Options)
      : Heap(M, Out, Options), Counter(Heap), Comparer(Heap), Hasher(Heap),
        Shower(Heap), Storage(Heap), UsesSequences(hasSequences(M)),
        UsesHeap(UsesSequences ||
                 llvm::any_of(Heap.Layouts, [](const TypeLayout &Layout) {
                   return Layout.isBoxed();
                 })) {}

  void build(Builder &B, const DataOperation &Op, Value *Cell,
             ArrayRef<Value *> Fields);
  void reportAtExit();

  Cells Heap;
  Counts Counter;
  Equality Comparer;
  Hashing Hasher;
  Showing Shower;
  Sequences Storage;
  const bool UsesSequences, UsesHeap;
};

static Value *frameSlot(Builder &B, llvm::Type *Stored) {
  BasicBlock &Entry = B.GetInsertBlock()->getParent()->front();
  return Builder(&Entry, Entry.begin()).CreateAlloca(Stored);
}

/// Writes all that \p Op does not say is there already, but for the count.
void DataEmitter::Parts::build(Builder &B, const DataOperation &Op, Value *Cell,
                               ArrayRef<Value *> Fields) {
  if (!Op.KeepsTag)
    Heap.storeTag(B, Op.Type, Op.Tag, Cell);
  for (auto [Field, Type] : enumerate(Heap.fields(Op.Type, Op.Tag)))
    if (!Op.hasField(Field) && !llvm::isa<llvm::PoisonValue>(Fields[Field]))
      Heap.store(B, Heap.toStored(B, Type, Fields[Field]),
                 Heap.fieldAddress(B, Op.Type, Op.Tag, Field, Cell));
}

/// In a constructor, so that it works without a Floey main too.
void DataEmitter::Parts::reportAtExit() {
  llvm::Function *Code = Heap.newHelper(
      "count.allocations", llvm::Type::getVoidTy(Heap.Context), {});
  Builder B(&Code->front());
  Heap.callRuntime(B, "floeyReportAtExit", B.getVoidTy(), {});
  B.CreateRetVoid();
  llvm::appendToGlobalCtors(Heap.Out, Code, /*Priority=*/65535);
}

DataEmitter::DataEmitter(const Module &M, llvm::Module &Out,
                         HeapOptions Options)
    : Self(std::make_unique<Parts>(M, Out, Options)) {
  if (Options.Statistics)
    Self->reportAtExit();
}

DataEmitter::~DataEmitter() = default;

llvm::Type *DataEmitter::valueType(TypeId Type) {
  return Self->Heap.valueType(Type);
}

llvm::Constant *DataEmitter::constant(Atom A) { return Self->Heap.constant(A); }

llvm::Type *DataEmitter::storedType(TypeId Type) {
  return Self->Heap.storedType(Type);
}

llvm::Constant *DataEmitter::storedConstant(Atom A) {
  return Self->Heap.storedConstant(A);
}

Value *DataEmitter::toStored(Builder &B, TypeId Type, Value *V) {
  return Self->Heap.toStored(B, Type, V);
}

Value *DataEmitter::fromStored(Builder &B, TypeId Type, Value *V) {
  return Self->Heap.fromStored(B, Type, V);
}

bool DataEmitter::isCounted(TypeId Type) const {
  return Self->Heap.layout(Type).IsCounted;
}

bool DataEmitter::usesSequences() const { return Self->UsesSequences; }

bool DataEmitter::usesHeap() const { return Self->UsesHeap; }

Sequences &DataEmitter::sequences() { return Self->Storage; }

llvm::Constant *DataEmitter::staticHeader() {
  return Self->Heap.staticHeader();
}

llvm::MDNode *DataEmitter::accessRoot() const { return Self->Heap.AccessRoot; }

llvm::MDNode *DataEmitter::stringAccess() const {
  return Self->Heap.StringAccess;
}

Value *DataEmitter::emitConstruct(Builder &B, TypeId Type, unsigned Tag,
                                  ArrayRef<Value *> Fields) {
  Cells &Heap = Self->Heap;
  const TypeLayout &Layout = Heap.layout(Type);
  const ConstructorLayout &Chosen = Layout.Constructors[Tag];
  if (Layout.Kind == Representation::Enum)
    return llvm::ConstantInt::get(valueType(Type), Tag);
  if (Layout.isImmediate(Tag))
    return Heap.immediate(Type, Tag);
  if (Layout.isBoxed()) {
    Value *Cell = Heap.allocate(B, Chosen.CellSize);
    Heap.storeCount(B, Cell, B.getInt32(1));
    Self->build(B, {.Type = Type, .Tag = Tag}, Cell, Fields);
    return Cell;
  }
  Value *Whole = llvm::Constant::getNullValue(valueType(Type));
  if (Layout.TagSize != 0)
    Whole = B.CreateInsertValue(Whole, Heap.tag(Type, Tag), Layout.TagMember);
  for (auto [FieldType, Field, Member] :
       zip(Heap.fields(Type, Tag), Fields, Chosen.Members))
    Whole = B.CreateInsertValue(Whole, toStored(B, FieldType, Field), Member);
  return Whole;
}

namespace {

/// The arms of a `case` for some of a type's constructors.
struct Dispatch {
  llvm::SmallVector<std::pair<uint64_t, BasicBlock *>> Cases;
  /// Null if the cases cover all of those constructors.
  BasicBlock *Default = nullptr;

  void emit(Builder &B, llvm::function_ref<Value *()> LoadNumber);
};

} // namespace

void Dispatch::emit(Builder &B, llvm::function_ref<Value *()> LoadNumber) {
  if (!Default && Cases.size() <= 2)
    Default = Cases.pop_back_val().second;
  if (Cases.empty()) {
    B.CreateBr(Default);
    return;
  }
  Value *Number = LoadNumber();
  auto *NumberType = llvm::cast<llvm::IntegerType>(Number->getType());
  if (NumberType->getBitWidth() == 1) {
    auto [Selecting, Target] = Cases.front();
    B.CreateCondBr(Number, Selecting ? Target : Default,
                   Selecting ? Default : Target);
    return;
  }
  if (!Default) {
    Default = newBlock(B, "impossible");
    Builder(Default).CreateUnreachable();
  }
  llvm::SwitchInst *Switch = B.CreateSwitch(Number, Default, Cases.size());
  for (auto [Selecting, Target] : Cases)
    Switch->addCase(llvm::ConstantInt::get(NumberType, Selecting), Target);
}

void DataEmitter::emitCase(Builder &B, TypeId Type, Value *V,
                           ArrayRef<Arm> Arms, ArrayRef<BasicBlock *> Targets) {
  Cells &Heap = Self->Heap;
  const TypeLayout &Layout = Heap.layout(Type);
  if (Arms.size() == 1) {
    B.CreateBr(Targets.front());
    return;
  }
  Dispatch ByImmediate, ByTag;
  for (auto [A, Target] : zip(Arms, Targets)) {
    if (!A.IsDefault && Layout.isImmediate(A.Value))
      ByImmediate.Cases.push_back(
          {Layout.Constructors[A.Value].Immediate, Target});
    else if (!A.IsDefault)
      ByTag.Cases.push_back({A.Value, Target});
  }
  if (ByImmediate.Cases.size() < Layout.NumImmediates)
    ByImmediate.Default = Targets.back();
  if (ByTag.Cases.size() < Layout.Constructors.size() - Layout.NumImmediates)
    ByTag.Default = Targets.back();

  if (Layout.NumImmediates != 0) {
    BasicBlock *IfCell = newBlock(B, "cell");
    BasicBlock *IfImmediate = newBlock(B, "immediate");
    B.CreateCondBr(Heap.isCell(B, Type, V), IfCell, IfImmediate);
    B.SetInsertPoint(IfImmediate);
    ByImmediate.emit(B, [&] { return B.CreatePtrToInt(V, B.getInt64Ty()); });
    B.SetInsertPoint(IfCell);
  }
  ByTag.emit(B, [&] {
    if (Layout.isBoxed())
      return Heap.loadTag(B, Type, V);
    return Layout.isUnboxed() ? B.CreateExtractValue(V, Layout.TagMember) : V;
  });
}

DataEmitter::Values DataEmitter::emitFields(Builder &B, TypeId Type, Value *V,
                                            unsigned Tag) {
  Values Fields;
  for (auto [Field, FieldType] : enumerate(Self->Heap.fields(Type, Tag)))
    Fields.push_back(
        fromStored(B, FieldType, Self->Heap.field(B, Type, Tag, Field, V)));
  return Fields;
}

Value *DataEmitter::emitEqual(Builder &B, TypeId Type, Value *Left,
                              Value *Right) {
  return Self->Comparer.equal(B, Type, Left, Right, B.getInt32(0));
}

Value *DataEmitter::emitHash(Builder &B, TypeId Type, Value *V) {
  return Self->Hasher.hash(B, Type, V);
}

void DataEmitter::emitPrint(Builder &B, Value *Where, TypeId Type, Value *V) {
  Self->Shower.print(B, Where, Type, V);
}

Value *DataEmitter::emitShow(Builder &B, Primitive P, Value *Where,
                             ArrayRef<TypeId> Types, ArrayRef<Value *> Args) {
  return Self->Shower.show(B, P, Where, Types, Args);
}

void DataEmitter::emitRetain(Builder &B, TypeId Type, Value *V) {
  Self->Counter.retain(B, Type, V);
}

void DataEmitter::emitRelease(Builder &B, TypeId Type, Value *V) {
  Self->Counter.release(B, Type, V);
}

Value *DataEmitter::emitOperation(Builder &B, Operation Lowered,
                                  ArrayRef<Value *> Args) {
  Cells &Heap = Self->Heap;
  const DataOperation &Op = Heap.M.dataOperation(Lowered);
  switch (Op.Code) {
  case DataOpcode::Retain:
  case DataOpcode::Release:
  case DataOpcode::Unpack:
  case DataOpcode::Open:
    return Self->Counter.emit(B, Op, Args[0]);
  case DataOpcode::Allocate: {
    Value *Blank = Heap.allocate(B, Heap.Layouts.cellSize(Op));
    Self->Counter.startBlank(B, Blank);
    return Blank;
  }
  case DataOpcode::Reuse:
    Self->Counter.countReuse(B, Args[0]);
    Self->build(B, Op, Args[0], Args.drop_front());
    return Args[0];
  case DataOpcode::Discard:
    Heap.free(B, Args[0], Heap.Layouts.cellSize(Op));
    return nullptr;
  case DataOpcode::ResultSlot:
    return frameSlot(B, Heap.pointer());
  case DataOpcode::Placeholder:
    return llvm::PoisonValue::get(Heap.pointer());
  case DataOpcode::FieldAddress:
    return Heap.fieldAddress(B, Op.Type, Op.Tag, Op.Fields.front(), Args[0]);
  case DataOpcode::Fill:
    Heap.store(B, Args[1], Args[0]);
    return nullptr;
  case DataOpcode::Take:
    return Heap.load(B, Heap.pointer(), Args[0]);
  }
  llvm_unreachable("every operation is handled");
}

void DataEmitter::emitReleaseElements(Builder &B, TypeId Element,
                                      Value *Elements, Value *Count) {
  Self->Counter.releaseElements(B, Element, Elements, Count);
}

DataEmitter::Values DataEmitter::emitProgramStart(Builder &B) {
  Cells &Heap = Self->Heap;
  const Function &Main = Heap.M.Functions[Heap.M.Main];
  size_t Count = Main.params().size();
  Value *Table = frameSlot(B, llvm::ArrayType::get(Heap.pointer(), Count));
  Values Slots;
  Value *Allocator = llvm::ConstantPointerNull::get(Heap.pointer());
  for (auto [Index, Param] : enumerate(Main.params())) {
    TypeId Type = Main.Variables[Param].Type;
    Slots.push_back(frameSlot(B, storedType(Type)));
    B.CreateStore(llvm::Constant::getNullValue(storedType(Type)), Slots.back());
    B.CreateStore(Slots.back(),
                  B.CreateConstGEP1_32(Heap.pointer(), Table, Index));
    if (isCounted(Type))
      Allocator = Heap.allocator();
  }
  Heap.callRuntime(
      B, "floeyReadArguments", B.getVoidTy(),
      {Heap.mainParameters(), B.getInt64(Count), Table, Allocator});

  Values Args;
  for (auto [Param, Slot] : zip(Main.params(), Slots)) {
    TypeId Type = Main.Variables[Param].Type;
    Args.push_back(fromStored(B, Type, B.CreateLoad(storedType(Type), Slot)));
  }
  return Args;
}

void DataEmitter::emitProgramEnd(Builder &B, Value *Result) {
  Cells &Heap = Self->Heap;
  TypeId Type = Heap.M.Functions[Heap.M.Main].resultType();
  Value *Nowhere = llvm::ConstantPointerNull::get(B.getPtrTy());
  if (Type == CharType || Type == StringType)
    Self->Shower.printQuoted(B, Nowhere, Type, Result);
  else if (Type != UnitType)
    emitPrint(B, Nowhere, Type, Result);
  if (Type != UnitType)
    Heap.callRuntime(B, "floeyPrintByte", B.getVoidTy(), B.getInt32('\n'));
  // Otherwise nobody could tell, and the process is about to end.
  if (Heap.Options.isInstrumented())
    Self->Counter.release(B, Type, Result);
  if (Heap.Options.Check)
    Heap.callRuntime(B,
                     Heap.Facts.allowsCycles() ? "floeyCheckFreedCells"
                                               : "floeyCheckNoLeaks",
                     B.getVoidTy(), {});
}

} // namespace floey
