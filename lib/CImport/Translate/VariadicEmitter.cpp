#include "Translate/VariadicEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

static constexpr uint64_t SlotBytes = 8;

/// An integer fills its slot, so that reading it as a wider type is harmless.
const CType &VariadicEmitter::slotType(const CType *Type) {
  return Type->isIntegral() || Type->Is == CType::Pointer
             ? P.Types.integer(SlotBytes, /*IsSigned=*/true)
             : *Type;
}

Scalar VariadicEmitter::pack(const void *Key, ArrayRef<Argument> Further) {
  uint64_t Bytes = 0;
  for (const Argument &Each : Further)
    Bytes += llvm::alignTo(Each.Type->Bytes, SlotBytes);
  const Shape Slots{&P.Types.integer(SlotBytes, true), {Bytes / SlotBytes}};
  Object &Stored =
      P.localObject(Key, "arguments", Slots, Lifetime::Automatic, Self);
  P.Mem.demote(Stored);
  const Scalar Start = Fn.Decls.pointerTo(Key, Stored);

  Scalar Next = Start;
  for (const auto &[V, Type] : Further) {
    Blocks.assign(LValue::at(Next, slotType(Type)),
                  Type->Is == CType::Pointer ? Value{{Ptrs.toAddress(V[0])}}
                                             : V);
    Next.Number =
        B.add(Next.Number, B.integer(llvm::alignTo(Type->Bytes, SlotBytes)));
  }
  return Start;
}

LValue VariadicEmitter::cursorIn(const LValue &List) {
  return List.Type->Is == CType::Struct
             ? Accesses.field(List, List.Type->Fields[0])
             : List;
}

/// By target, a `va_list` is an array of one struct, a struct or a pointer.
LValue VariadicEmitter::cursor(const Expr *List) {
  const QualType Type = Unit.getBuiltinVaListType();
  return cursorIn(Type->isArrayType() ? LValue::at(value(List)[0], typeOf(Type))
                                      : lvalue(List));
}

Scalar VariadicEmitter::slotsOf(const Argument &List) {
  const QualType Type = Unit.getBuiltinVaListType();
  if (!Type->isArrayType())
    return List.V[0];
  return Accesses.load(cursorIn(LValue::at(List.V[0], typeOf(Type))))[0];
}

std::optional<Value> VariadicEmitter::callMacro(StringRef Name,
                                                const CallExpr *E) {
  if (E->getBuiltinCallee() == 0 || E->getNumArgs() == 0)
    return std::nullopt;
  if ((Name == "va_start" || Name == "c23_va_start") && Given) {
    Accesses.store(cursor(E->getArg(0)), {*Given});
  } else if (Name == "va_copy") {
    const LValue To = cursor(E->getArg(0));
    Accesses.store(To, Accesses.load(cursor(E->getArg(1))));
  } else if (Name == "va_end") {
    discard(E->getArg(0));
  } else {
    return std::nullopt;
  }
  return Value();
}

Value VariadicEmitter::next(const VAArgExpr *E) {
  const CType &Type = typeOf(E);
  const LValue Cursor = cursor(E->getSubExpr());
  const Scalar Slot = Ptrs.demoted(Accesses.load(Cursor)[0]);
  Scalar Next = Slot;
  Next.Number =
      B.add(Slot.Number, B.integer(llvm::alignTo(Type.Bytes, SlotBytes)));
  Accesses.store(Cursor, {Next});
  if (Type.Is != CType::Pointer)
    return Accesses.load(LValue::at(Slot, Type));
  return {Ptrs.fromAddress(
      Accesses.load(LValue::at(Slot, slotType(&Type)))[0].Number)};
}

} // namespace floey::cimport
