// The helpers here are never inlined, which keeps the slots and buffers that
// the runtime works on out of the program's own frames.

#include "Showing.h"

#include "floey/Runtime/Sequences.h"

using llvm::ArrayRef;
using llvm::Value;

namespace floey::data {

/// Ends the name of the runtime's function for it; empty if there is none.
static llvm::StringRef scalarName(TypeId Type) {
  return Type == IntType    ? "Int"
         : Type == RealType ? "Real"
         : Type == CharType ? "Char"
                            : "";
}

static Value *spill(Builder &B, Value *Stored) {
  Value *Slot = B.CreateAlloca(Stored->getType());
  B.CreateStore(Stored, Slot);
  return Slot;
}

void Showing::print(Builder &B, Value *Where, TypeId Type, Value *V) {
  if (scalarName(Type).empty())
    return printQuoted(B, Where, Type, V);
  Heap.callRuntime(B, ("floeyPrint" + scalarName(Type)).str(), B.getVoidTy(),
                   V);
}

void Showing::printQuoted(Builder &B, Value *Where, TypeId Type, Value *V) {
  V = Heap.toStored(B, Type, V);
  llvm::Function *&Code = Printers[Type];
  if (!Code) {
    Code = Heap.newHelper("print." + Heap.M.Types[Type].Name, B.getVoidTy(),
                          {Heap.pointer(), V->getType()});
    Code->addFnAttr(llvm::Attribute::NoInline);
    Builder Inner(&Code->front());
    Value *Slot = spill(Inner, Code->getArg(1));
    Heap.callRuntime(Inner, "floeyPrintValue", B.getVoidTy(),
                     {Code->getArg(0), Heap.descriptor(Type), Slot});
    Inner.CreateRetVoid();
  }
  Cells::callHelper(B, Code, {Where, V});
}

void Showing::append(Builder &B, Value *Buffer, TypeId Type, Value *V) {
  if (Type == StringType) {
    const Sequence Text = Sequence::of(B, V);
    Heap.callRuntime(B, "floeyShowText", B.getVoidTy(),
                     {Buffer, Text.Elements, Text.Length});
  } else if (!scalarName(Type).empty()) {
    Heap.callRuntime(B, ("floeyShow" + scalarName(Type)).str(), B.getVoidTy(),
                     {Buffer, V});
  } else {
    Heap.callRuntime(
        B, "floeyShowValue", B.getVoidTy(),
        {Buffer, Heap.descriptor(Type), spill(B, Heap.toStored(B, Type, V))});
  }
}

/// Takes the position and the values. For ToString, it gives the header.
llvm::Function *Showing::shower(Primitive P, ArrayRef<TypeId> Types) {
  llvm::Function *&Code = Showers[{P, Types.vec()}];
  if (Code)
    return Code;
  llvm::SmallVector<llvm::Type *> Params = {Heap.pointer()};
  for (TypeId Type : Types)
    Params.push_back(Heap.valueType(Type));
  Builder B(Heap.Context);
  Code = Heap.newHelper("show." + primitiveInfo(P).Spelling,
                        P == Primitive::ToString ? B.getPtrTy() : B.getVoidTy(),
                        Params);
  Code->addFnAttr(llvm::Attribute::NoInline);
  B.SetInsertPoint(&Code->front());
  Value *Buffer = B.CreateAlloca(
      llvm::ArrayType::get(B.getInt64Ty(), sizeof(FloeyShown) / 8));
  Heap.callRuntime(B, "floeyStartShown", B.getVoidTy(),
                   {Buffer, Code->getArg(0)});
  for (auto [I, Type] : enumerate(Types))
    append(B, Buffer, Type, Code->getArg(I + 1));
  if (P == Primitive::EPrintLn)
    append(B, Buffer, CharType, B.getInt32('\n'));

  if (P == Primitive::ToString) {
    B.CreateRet(Heap.callRuntime(B, "floeyShownToString", B.getPtrTy(),
                                 {Buffer, Heap.allocatorKind()}));
  } else if (P == Primitive::Fail) {
    Code->setDoesNotReturn();
    Code->addFnAttr(llvm::Attribute::Cold);
    Heap.callRuntime(B, "floeyFailShown", B.getVoidTy(), Buffer);
    B.CreateUnreachable();
  } else {
    Heap.callRuntime(B, "floeyEPrintShown", B.getVoidTy(), Buffer);
    B.CreateRetVoid();
  }
  return Code;
}

Value *Showing::show(Builder &B, Primitive P, Value *Where,
                     ArrayRef<TypeId> Types, ArrayRef<Value *> Values) {
  llvm::SmallVector<Value *> Args = {Where};
  append_range(Args, Values);
  Value *Header = Cells::callHelper(B, shower(P, Types), Args);
  return P == Primitive::ToString ? Sequences(Heap).wholeString(B, Header)
                                  : nullptr;
}

} // namespace floey::data
