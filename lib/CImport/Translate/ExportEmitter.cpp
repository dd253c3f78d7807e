#include "Translate/ExportEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

void ExportEmitter::setSignature() {
  Function &F = P.M->Functions[Self.Id];
  auto WidthOf = [](const CType &Type) {
    return Type.Is == CType::Bool ? Width::Full : widthOf(Type);
  };
  for (const ExportedParameter &Passed : Self.Signature->Parameters) {
    F.CDimensions.push_back(Passed.Length);
    F.CWidths.push_back(Passed.Is == ExportedParameter::Number
                            ? WidthOf(*Passed.Type)
                            : Width::Full);
  }
  F.CWidths.push_back(WidthOf(*Self.Type.Result));
}

Value ExportEmitter::receiveNumber(const ParmVarDecl &Parameter,
                                   const CType &Passed) {
  const bool IsBool = Passed.Is == CType::Bool;
  Atom Given = Atom::ofVariable(
      B.parameter(Parameter.getName(), IsBool ? BoolType : Passed.floeyType()));
  if (IsBool)
    Given = Numbers.toNumber(Given);
  else if (Passed.Bytes != 8)
    Numbers.setNarrow(Given, Passed);
  return convert({{Given}}, Passed, typeOf(Parameter.getType()));
}

void ExportEmitter::receiveBuffer(const ParmVarDecl &Parameter,
                                  const ExportedParameter &Passed) {
  const CType &Element = *Passed.Type;
  const TypeId Type =
      Passed.Is == ExportedParameter::Text
          ? StringType
          : P.M->getArrayType({Element.floeyType(), 1, widthOf(Element)});
  Object &Stored = P.localObject(&Passed, Parameter.getName().str(), {&Element},
                                 Lifetime::Allocated, Self);
  P.Mem.learn(Stored.IsLent);
  // A String is no array, and a buffer may have become one with arrays of the
  // other sign.
  if (P.Mem.arrayTypes(Stored.Root)[0] != Type)
    P.Mem.demote(Stored);
  Loans.push_back({&Parameter, &Passed, &Stored,
                   Atom::ofVariable(B.parameter(Parameter.getName(), Type))});
}

static bool mayConflict(const ExportedParameter &A,
                        const ExportedParameter &B) {
  return !A.IsConst || !B.IsConst;
}

/// A function may be told to work in place. Then a copy of one buffer must be
/// the copy of the other too.
void ExportEmitter::demoteLookalikes() {
  auto IsRestricted = [](const Loan &L) {
    return L.isText() || L.Parameter->getType().isRestrictQualified();
  };
  for (const Loan &Copied : Loans)
    for (const Loan &Other : Loans)
      if (Copied.Stored->IsDemoted &&
          mayConflict(*Copied.Passed, *Other.Passed) &&
          Copied.Passed->Type->isStoredLike(*Other.Passed->Type) &&
          !IsRestricted(Copied) && !IsRestricted(Other))
        P.Mem.demote(*Other.Stored);
}

Atom ExportEmitter::containment(const Loan &Outer, const Loan &Inner) {
  return B.apply(Primitive::Min,
                 {B.apply(Primitive::Subtract, {Inner.Start, Outer.Start}),
                  B.apply(Primitive::Subtract, {Outer.End, Inner.End})});
}

LValue ExportEmitter::copiedElement(const Loan &L, Atom Index) {
  return LValue::at(pointerTo(L), *L.Passed->Type)
      .with({{Index, B.integer(1)}});
}

void ExportEmitter::copyIn(const Loan &L) {
  const CType &Element = *L.Passed->Type;
  const Atom Bytes = B.add(B.multiply(L.Count, B.integer(Element.Bytes)),
                           B.integer(L.isText() ? 1 : 0));
  B.write(L.Copy, Fn.Frame.replace(Bytes, P.kindOf(L.Passed)));
  B.repeat(L.Count, [&](Atom Index) {
    Accesses.store(copiedElement(L, Index),
                   {{B.load(L.Array, Index, Element.floeyType())}});
  });
  if (L.isText())
    Accesses.store(copiedElement(L, L.Count), {{B.integer(0)}});
}

/// A buffer that lies in another is a part of that one's copy.
void ExportEmitter::makeCopies() {
  // Compares with 0.
  auto If = [&](Primitive Op, Atom Tested, llvm::function_ref<void()> Then) {
    B.ifElse(B.apply(Op, {Tested, B.integer(0)}), Then);
  };
  auto ForEachOther = [&](const Loan &L, auto Visit) {
    for (const Loan &Other : Loans)
      if (&Other != &L && L.canShareCopy() && Other.canShareCopy())
        Visit(Other);
  };
  for (const Loan &L : Loans) {
    if (L.Copy == NoId)
      continue;
    auto Here = at(L.Parameter->getLocation());
    const BlockId Done = B.label("copied");
    auto Skip = [&] { B.jump(Done); };
    If(Primitive::Equal, L.Start, Skip);
    ForEachOther(L, [&](const Loan &Other) {
      If(Primitive::GreaterEqual, containment(Other, L), [&] {
        // Of two that are the same, the first is copied.
        if (&Other < &L)
          return Skip();
        If(Primitive::Less, containment(L, Other), Skip);
      });
    });
    copyIn(L);
    B.enter(Done);
  }

  for (const Loan &L : Loans)
    ForEachOther(L, [&](const Loan &Other) {
      const Atom Outer = B.read(Other.Copy);
      auto Share = [&] {
        const Atom Offset =
            B.apply(Primitive::Subtract, {L.Start, Other.Start});
        B.write(L.Copy, B.apply(Primitive::MovePointer, {Outer, Offset}));
      };
      If(Primitive::GreaterEqual, containment(Other, L),
         [&] { If(Primitive::NotEqual, Outer, Share); });
    });
}

/// Apart from one shared copy, neither would see what is stored in the other.
void ExportEmitter::checkOverlap(const Loan &First, const Loan &Second) {
  if ((First.Copy == NoId && Second.Copy == NoId) ||
      !mayConflict(*First.Passed, *Second.Passed))
    return;
  auto Here = at(Second.Parameter->getLocation());
  auto Shift = [&](const Loan &L) {
    return L.Copy == NoId
               ? B.integer(0)
               : B.apply(Primitive::Subtract, {B.read(L.Copy), L.Start});
  };
  const Atom Start = B.apply(Primitive::Max, {First.Start, Second.Start});
  const Atom End = B.apply(Primitive::Min, {First.End, Second.End});
  B.ifElse(B.apply(Primitive::Less, {Start, End}), [&] {
    B.check(B.apply(Primitive::Equal, {Shift(First), Shift(Second)}),
            "'" + First.Parameter->getName() + "' and '" +
                Second.Parameter->getName() +
                "' overlap, but the translation works on a copy");
  });
}

Scalar ExportEmitter::pointerTo(const Loan &L) {
  if (L.Copy != NoId)
    return Ptrs.fromAddress(B.read(L.Copy));
  Scalar Result{B.integer(0),
                L.Start,
                {PointerForm::Allocated, {L.Stored->Root}, /*MayBeNull=*/true},
                {L.Array}};
  P.Mem.refresh(Result.To);
  return Result;
}

std::vector<Value> ExportEmitter::receiveParameters() {
  if (Self.Signature->IsKept)
    setSignature();
  std::vector<Value> Given;
  for (auto [Index, Parameter, Passed] : llvm::enumerate(
           Self.Definition->parameters(), Self.Signature->Parameters)) {
    if (Passed.isLent())
      receiveBuffer(*Parameter, Passed);
    Given.push_back(Passed.Is == ExportedParameter::Number
                        ? receiveNumber(*Parameter, *Passed.Type)
                        : Ptrs.unknown(*Self.Type.Parameters[Index]));
  }

  demoteLookalikes();
  for (Loan &L : Loans) {
    const StringRef Name = L.Parameter->getName();
    L.Start = Atom::ofVariable(B.parameter(Name + "_handle", IntType));
    L.Count = B.emit({Opcode::Dimension}, L.Array, IntType);
    L.End =
        B.add(L.Start, B.multiply(L.Count, B.integer(L.Passed->Type->Bytes)));
    if (L.Stored->IsDemoted)
      L.Copy = B.variable(Name + "_copy", IntType);
  }
  makeCopies();
  for (auto [Index, L] : llvm::enumerate(Loans)) {
    for (const Loan &Earlier : ArrayRef(Loans).take_front(Index))
      checkOverlap(Earlier, L);
    Given[L.Parameter->getFunctionScopeIndex()] = {pointerTo(L)};
  }
  return Given;
}

void ExportEmitter::copyBack() {
  for (const Loan &L : Loans) {
    if (L.Copy == NoId || L.Passed->IsConst)
      continue;
    auto Here = at(L.Parameter->getLocation());
    const CType &Element = *L.Passed->Type;
    // A `char *` that is only read may well point to a literal.
    B.repeat(L.Count, [&](Atom Index) {
      const Atom New = Accesses.load(copiedElement(L, Index))[0].Number;
      const Atom Old = B.load(L.Array, Index, Element.floeyType());
      B.ifElse(B.apply(Primitive::NotEqual, {Numbers.toBits(New, Element),
                                             Numbers.toBits(Old, Element)}),
               [&] { B.store(L.Array, Index, New); });
    });
  }
}

} // namespace floey::cimport
