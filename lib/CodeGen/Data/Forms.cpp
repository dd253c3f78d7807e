#include "Forms.h"

#include "Sequences.h"

#include "floey/Runtime/Sequences.h"

#include "llvm/IR/Module.h"

#include <map>

using llvm::ArrayRef;
using llvm::ConstantInt;
using llvm::ConstantStruct;
using llvm::SmallVector;

namespace floey::data {

Forms::Forms(const Module &M, llvm::Module &Out)
    : M(M), Facts(M), Layouts(M), Out(Out), Context(Out.getContext()),
      StoredTypes(M.Types.size()), Descriptors(M.Types.size()) {}

llvm::Type *Forms::valueType(TypeId Type) {
  return Type == BoolType ? llvm::Type::getInt1Ty(Context) : storedType(Type);
}

llvm::Type *Forms::storedType(TypeId Type) {
  const TypeLayout &Layout = layout(Type);
  if (Type == RealType)
    return llvm::Type::getDoubleTy(Context);
  if (Layout.isBoxed() || Layout.Kind == Representation::Address)
    return pointer();
  if (Layout.Kind == Representation::Sequence)
    return llvm::StructType::get(pointer(), integer(8), pointer());
  if (!Layout.isUnboxed())
    return integer(Layout.Size);
  if (!StoredTypes[Type]) {
    SmallVector<llvm::Type *> Members;
    for (TypeId Member : Layout.Members)
      Members.push_back(Member == NoId ? integer(Layout.TagSize)
                                       : storedType(Member));
    StoredTypes[Type] = llvm::StructType::get(Context, Members);
  }
  return StoredTypes[Type];
}

llvm::Value *Forms::toStored(Builder &B, TypeId Type, llvm::Value *V) const {
  return Type == BoolType ? B.CreateZExt(V, B.getInt8Ty()) : V;
}

llvm::Value *Forms::fromStored(Builder &B, TypeId Type, llvm::Value *V) const {
  return Type == BoolType ? B.CreateTrunc(V, B.getInt1Ty(), "", /*IsNUW=*/true)
                          : V;
}

llvm::GlobalVariable *Forms::global(llvm::Constant *Value,
                                    const llvm::Twine &Name) {
  auto *Global =
      new llvm::GlobalVariable(Out, Value->getType(), /*isConstant=*/true,
                               llvm::GlobalValue::PrivateLinkage, Value, Name);
  Global->setUnnamedAddr(llvm::GlobalValue::UnnamedAddr::Global);
  return Global;
}

llvm::Constant *Forms::constant(Atom A) {
  const Constant &Value = M.constant(A);
  return Value.Type == BoolType ? ConstantInt::getBool(Context, Value.Bits != 0)
                                : storedConstant(A);
}

llvm::Constant *Forms::storedConstant(Atom A) {
  const Constant &Value = M.constant(A);
  const TypeLayout &Layout = layout(Value.Type);
  if (Value.Type == RealType)
    return llvm::ConstantFP::get(Context, llvm::APFloat(Value.real()));
  if (!Layout.IsCounted && !Layout.isUnboxed())
    return ConstantInt::get(integer(Layout.Size), Value.Bits);
  if (Layout.isImmediate(Value.Bits))
    return immediate(Value.Type, Value.Bits);
  if (llvm::Constant *Known = DataConstants.lookup(A.constant()))
    return Known;
  llvm::Constant *Made = Layout.isBoxed()     ? staticCell(Value)
                         : Layout.isUnboxed() ? unboxedConstant(Value)
                                              : sequenceConstant(Value);
  DataConstants[A.constant()] = Made;
  return Made;
}

llvm::Constant *Forms::immediate(TypeId Type, unsigned Tag) const {
  return llvm::ConstantExpr::getIntToPtr(
      ConstantInt::get(integer(8), layout(Type).Constructors[Tag].Immediate),
      pointer());
}

llvm::Constant *Forms::staticHeader() {
  if (StaticHeader)
    return StaticHeader;
  unsigned MostRank = 1;
  for (const TypeInfo &Type : M.Types)
    MostRank = std::max(MostRank, Type.Sequence.Rank);
  StaticHeader = global(llvm::Constant::getNullValue(llvm::ArrayType::get(
                            integer(1), headerSize(MostRank))),
                        "floey.header");
  StaticHeader->setAlignment(llvm::Align(FloeyStorageAlignment));
  return StaticHeader;
}

llvm::Constant *Forms::sequenceConstant(const Constant &Value) {
  return ConstantStruct::getAnon(
      {Value.Text.empty() ? staticHeader() : text(Value.Text),
       ConstantInt::get(integer(8), Value.Text.size()), staticHeader()});
}

llvm::Constant *Forms::unboxedConstant(const Constant &Value) {
  const TypeLayout &Layout = layout(Value.Type);
  auto *Struct = llvm::cast<llvm::StructType>(storedType(Value.Type));
  SmallVector<llvm::Constant *> Members;
  for (llvm::Type *Member : Struct->elements())
    Members.push_back(llvm::Constant::getNullValue(Member));
  if (Layout.TagSize != 0)
    Members[Layout.TagMember] = tag(Value.Type, Value.Bits);
  for (auto [Member, Field] :
       zip(Layout.Constructors[Value.Bits].Members, Value.Fields))
    Members[Member] = storedConstant(Field);
  return ConstantStruct::get(Struct, Members);
}

/// Its count is 0, so nothing ever writes to it.
llvm::Constant *Forms::staticCell(const Constant &Value) {
  const TypeLayout &Layout = layout(Value.Type);
  const ConstructorLayout &Cell = Layout.Constructors[Value.Bits];
  std::map<uint32_t, llvm::Constant *> Parts = {{0, word(0)}};
  if (Layout.TagSize != 0)
    Parts[Layout.TagOffset] = tag(Value.Type, Value.Bits);
  for (auto [Offset, Field] : zip(Cell.Offsets, Value.Fields))
    Parts[Offset] = storedConstant(Field);

  SmallVector<llvm::Constant *> Packed;
  uint64_t End = 0;
  auto PadTo = [&](uint32_t Offset) {
    if (Offset > End)
      Packed.push_back(llvm::Constant::getNullValue(
          llvm::ArrayType::get(integer(1), Offset - End)));
  };
  for (auto [Offset, Part] : Parts) {
    PadTo(Offset);
    Packed.push_back(Part);
    End = Offset + Out.getDataLayout().getTypeAllocSize(Part->getType());
  }
  PadTo(Cell.CellSize);
  llvm::GlobalVariable *Global =
      global(ConstantStruct::getAnon(Packed, /*Packed=*/true),
             "floey.cell." + M.Types[Value.Type].Constructors[Value.Bits].Name +
                 "." + llvm::Twine(DataConstants.size()));
  Global->setAlignment(llvm::Align(FloeyCellAlignment));
  return Global;
}

llvm::Constant *Forms::text(llvm::StringRef Bytes) {
  llvm::GlobalVariable *Global =
      global(llvm::ConstantDataArray::getString(Context, Bytes), "floey.name");
  Global->setAlignment(llvm::Align(1));
  return Global;
}

llvm::Constant *Forms::table(ArrayRef<llvm::Constant *> Rows) {
  if (Rows.empty())
    return llvm::ConstantPointerNull::get(pointer());
  return global(
      llvm::ConstantArray::get(
          llvm::ArrayType::get(Rows[0]->getType(), Rows.size()), Rows),
      "floey.table");
}

llvm::Constant *Forms::describeConstructors(TypeId Type) {
  SmallVector<llvm::Constant *> Rows;
  for (auto [Source, Placed] :
       zip(M.Types[Type].Constructors, layout(Type).Constructors)) {
    SmallVector<llvm::Constant *> Fields;
    for (auto [Field, Offset] : zip(Source.Fields, Placed.Offsets))
      Fields.push_back(
          ConstantStruct::getAnon({descriptor(Field), word(Offset)}));
    Rows.push_back(ConstantStruct::getAnon(
        {text(Source.Name), table(Fields), word(Fields.size()),
         word(Placed.CellSize), word(Placed.Immediate)}));
  }
  return table(Rows);
}

static FloeyKind kindOf(TypeId Type, const TypeLayout &Layout) {
  if (!Layout.Constructors.empty())
    return Layout.isBoxed() ? FloeyKindBoxed : FloeyKindUnboxed;
  if (Layout.Kind == Representation::Sequence)
    return Type == StringType ? FloeyKindString : FloeyKindArray;
  if (Type == IntType)
    return FloeyKindInt;
  return Type == RealType ? FloeyKindReal : FloeyKindChar;
}

llvm::Constant *Forms::descriptor(TypeId Type) {
  if (Descriptors[Type])
    return Descriptors[Type];
  // Only the usage line shows a type's name, which may be very long.
  bool IsNamed =
      M.Main != NoId && any_of(M.Functions[M.Main].params(), [&](VarId Param) {
        return M.Functions[M.Main].Variables[Param].Type == Type;
      });
  const TypeLayout &Layout = layout(Type);
  llvm::Constant *Null = llvm::ConstantPointerNull::get(pointer());
  SmallVector<llvm::Constant *> Members = {IsNamed ? text(M.typeName(Type))
                                                   : Null,
                                           Null,
                                           word(Layout.Constructors.size()),
                                           word(kindOf(Type, Layout)),
                                           word(Layout.TagOffset),
                                           word(Layout.TagSize),
                                           word(Facts.holdsReal(Type))};
  const Shape Of = M.Types[Type].Sequence;
  const size_t ElementMember = Members.size();
  if (M.isArray(Type))
    Members.append({Null, word(Of.Rank),
                    word(Layouts.elementSize(Of.Element, Of.Size)),
                    word(static_cast<uint32_t>(Of.Size))});
  // It comes before its parts, which may lead back to it.
  Descriptors[Type] = global(ConstantStruct::getAnon(Members),
                             "floey.type." + M.Types[Type].Name);
  Members[1] = describeConstructors(Type);
  if (M.isArray(Type))
    Members[ElementMember] = descriptor(Of.Element);
  Descriptors[Type]->setInitializer(ConstantStruct::getAnon(Members));
  return Descriptors[Type];
}

llvm::Constant *Forms::mainParameters() {
  const Function &Main = M.Functions[M.Main];
  SmallVector<llvm::Constant *> Rows;
  for (VarId Param : Main.params()) {
    const Variable &Var = Main.Variables[Param];
    Rows.push_back(ConstantStruct::getAnon(
        {text(Var.Name.empty() ? "_" : Var.Name), descriptor(Var.Type)}));
  }
  return table(Rows);
}

} // namespace floey::data
