// Arrays and strings as values.
//
// What an index gives depends on the rank of what it indexes, which no single
// unification can say. So where that type is still open, the check waits for
// the end of the function, and the result has an open type meanwhile.

#include "Checker.h"
#include "floey/IR/Lowered.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;

/// Whether \p Type is not known, but may turn out to be a sequence.
static bool isUndecided(const TypeNode &Type) {
  return Type.isOpen() && Type.Kind != TypeKind::OpenNumeric;
}

void Checker::whenKnown(TypeRef Type, llvm::unique_function<void()> Check) {
  if (isUndecided(Types[Type]))
    Waiting.push_back({Type, std::move(Check)});
  else
    Check();
}

void Checker::runPostponed() {
  // A round follows the text, so few are needed. The bound keeps time linear.
  constexpr unsigned MostRounds = 64;
  bool Advanced = true;
  for (unsigned Round = 0; Advanced && Round != MostRounds; ++Round) {
    Advanced = false;
    for (Postponed &Each : std::exchange(Waiting, {})) {
      Advanced |= !isUndecided(Types[Each.Type]);
      whenKnown(Each.Type, std::move(Each.Check));
    }
  }
  // No value has the types that are left, so any that fit will do.
  while (!Waiting.empty()) {
    for (Postponed &Each : std::exchange(Waiting, {})) {
      if (Types[Each.Type].Kind == TypeKind::OpenAny)
        Types.unify(Each.Type, Types.addArray(Types.add(TypeKind::OpenAny), 1,
                                              std::nullopt, {}));
      else if (isUndecided(Types[Each.Type]))
        Types.unify(Each.Type, StringType);
      Each.Check();
    }
  }
}

void Checker::settle(const Expr &E, TypeRef Result, TypeRef Type) {
  if (!Types.unify(Result, Type))
    Diags.report(E.Range.Begin, Diag::TypeMismatch)
        << "an element of this" << typeName(Type) << typeName(Result)
        << E.Range;
}

TypeRef Checker::checkArrayName(Expr &E) {
  E.Kind = ExprKind::Array;
  E.Id = lookUp(Space::Array, E.Id, E.Loc);
  if (E.Id == NoId)
    return ErrorType;
  const ArrayInfo &Array = P.Arrays[E.Id];
  if (Array.Owner != NoId && Array.Owner != CurrentFunction)
    P.ArrayOwners.add(CurrentFunction, Array.Owner);
  return Types.addArray(Array.Element, Array.Def->Dimensions.size(), Array.Size,
                        E.Loc);
}

TypeRef Checker::checkElements(Expr &E) {
  const TypeRef Element = check(E.Args[0]);
  for (Expr &Next : llvm::drop_begin(E.Args))
    require(Next, Element, {"this element"});
  return Types.addArray(Element, 1, std::nullopt, E.Loc);
}

TypeRef Checker::checkNewArray(Expr &E, Symbol Name) {
  if (!checkCount(E, std::max<size_t>(E.Args.size(), 2), "built-in", Name))
    return ErrorType;
  for (Expr &Dimension : E.Args.items().drop_back())
    pass(Dimension, IntType, {"an argument of", Name});
  return Types.addArray(check(E.Args.back()), E.Args.size() - 1, std::nullopt,
                        E.Loc);
}

void Checker::applyIndices(const Expr &E, size_t Next, TypeRef Type,
                           TypeRef Result) {
  const bool IsStore = E.Kind == ExprKind::Store;
  const size_t End = E.Args.size() - (IsStore ? 1 : 0);
  while (Next != End && Types.find(Type) != ErrorType) {
    const TypeNode &Node = Types[Type];
    const unsigned Rank = std::max(Node.Rank, 1U);
    if (isUndecided(Node)) {
      whenKnown(Type, [this, &E, Next, Type, Result] {
        applyIndices(E, Next, Type, Result);
      });
      return;
    }
    if (!Types.isSequence(Type)) {
      reportNoSequence(E, Next, Type);
      Type = ErrorType;
    } else if (IsStore && Node.Rank == 0) {
      Diags.report(E.Loc, Diag::StoreToString) << E.Args[0].Range;
      Type = ErrorType;
    } else if (Rank <= End - Next) {
      Next += Rank;
      Type = Types.elementOf(Type);
    } else if (IsStore) {
      Diags.report(E.Loc, Diag::StoreToRow) << Rank << E.Args[0].Range;
      Type = ErrorType;
    } else {
      Type = Types.addRow(Node, End - Next);
      break;
    }
  }
  settle(E.Args[0], Result, Type);
}

void Checker::reportNoSequence(const Expr &E, size_t Next, TypeRef Type) {
  const Expr &Base = E.Args[0];
  if (Next != 1 && Next - 1 == Types[Base.Type].Rank &&
      nameOf(Base) != syntax::Wildcard)
    Diags.report(E.Loc, Diag::WrongRank)
        << P.text(nameOf(Base)) << Next - 1
        << E.Args.size() - (E.Kind == ExprKind::Store ? 2 : 1) << Base.Range;
  else
    Diags.report(E.Loc, Diag::CannotIndex)
        << typeName(Type) << Base.Range << E.Args[Next].Range;
  suggestElements(Type);
}

Symbol Checker::nameOf(const Expr &E) const {
  if (E.Kind == ExprKind::Array && E.Id != NoId)
    return P.Arrays[E.Id].Def->Name.Name;
  if (E.Kind == ExprKind::Variable && E.Id != NoId)
    return P.Variables[E.Id].Name;
  return syntax::Wildcard;
}

TypeRef Checker::checkAccess(Expr &E) {
  Expr &Base = E.Args[0];
  if (Base.Kind == ExprKind::Variable && meansDeclaredArray(Base.Id))
    Base.Type = checkArrayName(Base);
  else
    check(Base);
  const Symbol Name = nameOf(Base);
  const bool IsStore = E.Kind == ExprKind::Store,
             IsNamed = Name != syntax::Wildcard;
  const auto Operands = E.Args.items().drop_front();
  if (Types.find(Base.Type) == ErrorType)
    return checkLoosely(Operands);
  for (Expr &Index : Operands.drop_back(IsStore ? 1 : 0))
    require(Index, IntType, {IsNamed ? "an index of" : "an index", Name});
  const TypeRef Result = Types.add(TypeKind::OpenAny);
  applyIndices(E, 1, Base.Type, Result);
  if (IsStore)
    require(E.Args.back(), Result,
            {IsNamed ? "an element of" : "the stored value", Name});
  return Types.find(Result);
}

bool Checker::meansDeclaredArray(Symbol Name) {
  const Scopes::Binding *Variable = Names.find(Space::Variable, Name);
  return !Variable || (Names.find(Space::Array, Name) &&
                       !Types.isSequence(P.Variables[Variable->Name.Id].Type));
}

TypeRef Checker::requireSequence(const Expr &E, TypeRef Type, char Letter,
                                 StringRef Spelling) {
  const TypeRef Element = Types.add(TypeKind::OpenAny);
  whenKnown(Type, [this, &E, Type, Letter, Spelling, Element] {
    if (Letter == 'q' ? Types.isSequence(Type) : Types.isArray(Type)) {
      settle(E, Element, Types.elementOf(Type));
      return;
    }
    if (Types.find(Type) != ErrorType) {
      Diags.report(E.Range.Begin, Diag::InvalidOperand)
          << Spelling << (Letter == 'q' ? "an array or a string" : "an array")
          << typeName(Type) << E.Range;
      suggestElements(Type);
    }
    settle(E, Element, ErrorType);
  });
  return Element;
}

TypeRef Checker::itemOf(const Expr &Sequence) {
  const TypeRef Item = Types.add(TypeKind::OpenAny);
  whenKnown(Sequence.Type, [this, &Sequence, Item] {
    const TypeNode &Node = Types[Sequence.Type];
    TypeRef Type = ErrorType;
    if (Node.Rank > 1) {
      Type = Types.addRow(Node, 1);
    } else if (Node.Rank == 1) {
      Type = Types.elementOf(Sequence.Type);
    } else if (Types.find(Sequence.Type) == StringType) {
      Type = CharType;
    } else if (Node.Kind != TypeKind::Error) {
      Diags.report(Sequence.Range.Begin, Diag::InvalidOperand)
          << "for" << "a range 'a..b', an array or a string"
          << typeName(Sequence.Type) << Sequence.Range;
      suggestElements(Sequence.Type);
    }
    settle(Sequence, Item, Type);
  });
  return Types.find(Item);
}

bool Checker::isByte(const Expr &E) {
  if (E.Kind != ExprKind::Load)
    return false;
  TypeRef Type = E.Args[0].Type;
  size_t Next = 1;
  for (; Types.isArray(Type) && Next < E.Args.size();
       Type = Types.elementOf(Type))
    Next += Types[Type].Rank;
  return Types.find(Type) == StringType && Next + 1 == E.Args.size();
}

void Checker::explainSequences(const Expr &E, TypeRef Wanted) {
  if (isByte(E) && Types.find(Wanted) == CharType)
    Diags.report({}, Diag::StringIndex);
  if (!Types.isArray(E.Type) || !Types.isArray(Wanted))
    return;
  const TypeNode &Has = Types[E.Type];
  if (Has.Rank != Types[Wanted].Rank) {
    if (Types.isArray(Types.elementOf(E.Type)) ||
        Types.isArray(Types.elementOf(Wanted)))
      Diags.report({}, Diag::ArrayOfArrays);
  } else if (Types.sizeOf(Has) != Width::Full &&
             Types[Types.elementOf(Wanted)].isOpen()) {
    Diags.report({}, Diag::SizedElements) << sizedTypeName(Types.sizeOf(Has));
  }
}
