// Calls, and the functions that they take as arguments.

#include "Checker.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;

TypeRef Checker::checkCall(Expr &E) {
  E.Id = lookUpCallee(E);
  if (E.Id == NoId)
    return checkLoosely(E.Args.items());
  const FunctionInfo &F = P.Functions[E.Id];
  if (F.IsControl) {
    reportControlAsValue(F, E.Loc);
    // `readInt(x)` was meant to bind `x`.
    for (Expr &Arg : E.Args)
      if (F.Builtin && Arg.Kind == ExprKind::Variable)
        bindAfterError({Arg.Id, Arg.Loc});
    return checkLoosely(E.Args.items());
  }
  if (F.Builtin)
    return checkBuiltin(E, F);
  const TypeSpan Arguments = checkArguments(E, E.Id);
  return Types.substitute(P.resultOf(F), F.TypeVariables, Arguments, E.Loc);
}

TypeSpan Checker::useFunction(const Expr &E, uint32_t Function) {
  const FunctionInfo &F = P.Functions[Function];
  const TypeSpan Arguments = Types.addOpen(F.TypeVariables.Count);
  if (F.Parameter != NoId)
    useVariable(F.Parameter);
  if (!F.Def)
    return Arguments;
  if (Arguments.Count != 0)
    P.TypeArguments[&E] = Arguments.First;
  for (const uint32_t I : llvm::seq(Arguments.Count))
    P.Instantiations.push_back(
        {F.TypeVariables.First + I, Arguments.First + I, F.Name.Name, E.Loc});
  if (F.Parent != NoId) {
    P.Captures.addUse(CurrentFunction, Function);
    P.ArrayOwners.addUse(CurrentFunction, Function);
  }
  return Arguments;
}

TypeSpan Checker::checkArguments(Expr &E, uint32_t Function) {
  const FunctionInfo &F = P.Functions[Function];
  const Symbol Name = F.Name.Name;
  const TypeSpan Arguments = useFunction(E, Function);
  if (!checkCount(E, F.Params.size(),
                  F.IsControl ? "control operation" : "function", Name))
    return Arguments;
  for (auto [Arg, Type] : llvm::zip(E.Args, F.Params)) {
    if (Type == ErrorType)
      checkLoosely(Arg);
    else if (!Types.isFunction(Type))
      pass(Arg, Type, {"an argument of", Name}, F.TypeVariables, Arguments);
  }
  // Functions come last, since the other arguments may say which one is meant.
  for (auto [I, Arg] : llvm::enumerate(E.Args))
    if (Types.isFunction(F.Params[I]) &&
        passFunction(Arg, F.Params[I], Name, F.TypeVariables, Arguments) &&
        F.Def)
      P.FunctionArguments.push_back(
          {F.Def->Params[I].Variable.Id, Arg.Id, Name, Arg.Loc});
  return Arguments;
}

/// Whether two declared types take functions in the same places, so that no
/// type variable comes to stand for a function.
bool Checker::haveOneOrder(TypeRef A, TypeRef B) {
  if (Types.find(A) == ErrorType || Types.find(B) == ErrorType)
    return true;
  if (!Types.isFunction(A) || !Types.isFunction(B))
    return Types.isFunction(A) == Types.isFunction(B);
  return llvm::all_of(
      llvm::zip(Types.arguments(Types[A]), Types.arguments(Types[B])),
      [&](auto Pair) {
        return haveOneOrder(std::get<0>(Pair), std::get<1>(Pair));
      });
}

/// A built-in that takes any number of values takes as many as \p Wanted does.
TypeRef Checker::typeOfBuiltin(const Expr &E, const PrimitiveInfo &Info,
                               TypeRef Wanted) {
  TypeRef Shared = Types.add(TypeKind::OpenAny), Element = ErrorType;
  const unsigned NumWanted = Types[Wanted].NumArgs - 1;
  llvm::SmallVector<TypeRef, 4> Parts;
  for (const char Letter : Info.parameters()) {
    if (Letter == '*') {
      while (Parts.size() < NumWanted)
        Parts.push_back(Types.add(TypeKind::OpenAny));
      continue;
    }
    if (Letter == '#') {
      Parts.assign(std::max(NumWanted, 2U) - 1, IntType);
      Element = Shared;
      Shared = Types.addArray(Element, Parts.size(), std::nullopt, E.Loc);
      continue;
    }
    if (Letter == 'n')
      Types.constrain(Shared, TypeKind::OpenNumeric);
    else if (Parts.empty() && (Letter == 'q' || Letter == 'w'))
      Element = requireSequence(E, Shared, Letter, Info.Spelling);
    Parts.push_back(Letter == 'e' ? Element
                                  : typeOfLetter(Letter).value_or(Shared));
  }
  Parts.push_back(resultOf(Info, Shared));
  return Types.addNamed(FunctionTypeId, Parts, {});
}

bool Checker::passFunction(Expr &E, TypeRef Declared, Symbol Callee,
                           TypeSpan From, TypeSpan To) {
  const TypeRef Wanted = Types.substitute(Declared, From, To, E.Loc);
  if (E.Kind != ExprKind::Variable || (!Names.find(Space::Function, E.Id) &&
                                       Names.find(Space::Variable, E.Id))) {
    Diags.report(E.Range.Begin, Diag::ExpectedFunction)
        << P.text(Callee) << typeName(Wanted) << E.Range;
    return false;
  }
  const TypeNode &Node = Types[Wanted];
  E.Id = lookUpFunction(
      E.Id, E.Loc,
      Node.NumArgs > 1 ? std::optional(Types.argument(Node, 0)) : std::nullopt);
  if (E.Id == NoId)
    return false;
  E.Kind = ExprKind::Function;
  const FunctionInfo &F = P.Functions[E.Id];
  if (F.IsControl || (F.Builtin && F.Builtin->parameters().contains('s'))) {
    Diags.report(E.Loc, Diag::CannotPass)
        << P.text(F.Name.Name)
        << (F.IsControl ? "is a control operation" : "needs a string literal")
        << E.Range;
    return false;
  }

  auto Parts = F.Params;
  if (!F.Builtin)
    Parts.push_back(P.resultOf(F));
  const TypeRef Own = F.Builtin ? typeOfBuiltin(E, *F.Builtin, Wanted)
                                : Types.addNamed(FunctionTypeId, Parts, E.Loc);
  E.Type = Types.substitute(Own, F.TypeVariables, useFunction(E, E.Id), E.Loc);
  if (haveOneOrder(Own, Declared) && Types.unify(E.Type, Wanted))
    return true;
  Diags.report(E.Loc, Diag::TypeMismatch)
      << "function '" + P.text(F.Name.Name) + "'" << typeName(Own)
      << typeName(Wanted) << E.Range;
  return false;
}
