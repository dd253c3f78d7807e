// Expressions, and the handing of values to what declares a type.

#include "Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;

TypeRef Checker::check(Expr &E) {
  excuseLowerCaseTypes();
  return E.Type = infer(E);
}

TypeRef Checker::infer(Expr &E) {
  switch (E.Kind) {
  case ExprKind::Unit:
    return UnitType;
  case ExprKind::Int:
    return Types.add(TypeKind::OpenNumeric);
  case ExprKind::Real:
    return RealType;
  case ExprKind::Char:
    return CharType;
  case ExprKind::String:
    Diags.report(E.Loc, Diag::StringValue) << E.Range;
    break;
  case ExprKind::Variable:
    return checkVariable(E);
  case ExprKind::Call:
    return checkCall(E);
  case ExprKind::Construct:
    return checkConstruct(E);
  case ExprKind::Load:
  case ExprKind::Store:
    return checkAccess(E);
  case ExprKind::Unary:
  case ExprKind::Binary:
    return checkOperators(E);
  case ExprKind::Invalid:
    break;
  }
  return ErrorType;
}

TypeRef Checker::checkVariable(Expr &E) {
  E.Id = lookUp(Space::Variable, E.Id, E.Loc);
  if (E.Id == NoId)
    return ErrorType;
  VariableInfo &Var = P.Variables[E.Id];
  Var.IsUsed = true;
  if (Var.Owner != CurrentFunction)
    P.Captures.add(CurrentFunction, E.Id);
  return Var.Type;
}

TypeRef Checker::checkLoosely(syntax::List<Expr> Values) {
  for (Expr &Value : Values)
    if (Value.Kind != ExprKind::String)
      check(Value);
  return ErrorType;
}

bool Checker::checkCount(const Expr &E, size_t Wanted, StringRef What,
                         Symbol Name) {
  if (E.Args.size() == Wanted)
    return true;
  if (isFirstWrongCount(Name, E.Args.size()))
    Diags.report(E.Loc, Diag::WrongCount)
        << What << P.text(Name) << Wanted << "argument" << E.Args.size()
        << E.Range;
  checkLoosely(E.Args);
  return false;
}

TypeRef Checker::checkCall(Expr &E) {
  E.Id = lookUp(Space::Function, E.Id, E.Loc);
  if (E.Id == NoId)
    return checkLoosely(E.Args);
  const FunctionInfo &F = P.Functions[E.Id];
  if (F.IsControl) {
    reportControlAsValue(F, E.Loc);
    // `readInt(x)` was meant to bind `x`.
    for (Expr &Arg : E.Args)
      if (F.Builtin && Arg.Kind == ExprKind::Variable)
        bindAfterError({Arg.Id, Arg.Loc});
    return checkLoosely(E.Args);
  }
  if (F.Builtin)
    return checkBuiltin(E, F);
  const TypeSpan Arguments = checkArguments(E, E.Id);
  return Types.substitute(P.Variants[F.FirstVariant].Fields[0], F.TypeVariables,
                          Arguments, E.Loc);
}

TypeSpan Checker::checkArguments(Expr &E, uint32_t Function) {
  const FunctionInfo &F = P.Functions[Function];
  const Symbol Name = F.Name.Name;
  const TypeSpan Arguments = Types.addOpen(F.TypeVariables.Count);
  if (Arguments.Count != 0)
    P.TypeArguments[&E] = Arguments.First;
  for (const uint32_t I : llvm::seq(Arguments.Count))
    P.Instantiations.push_back(
        {F.TypeVariables.First + I, Arguments.First + I, Name, E.Loc});
  if (F.Parent != NoId)
    P.Captures.addUse(CurrentFunction, Function);

  const auto Params = F.Def ? F.Def->Params : syntax::List<syntax::Parameter>();
  if (checkCount(E, Params.size(),
                 F.IsControl ? "control operation" : "function", Name))
    for (auto [Arg, Param] : llvm::zip(E.Args, Params))
      pass(Arg, P.Variables[Param.Variable.Id].Type, {"an argument of", Name},
           F.TypeVariables, Arguments);
  return Arguments;
}

TypeRef Checker::checkConstruct(Expr &E) {
  const Symbol Name = E.Id;
  E.Id = lookUp(Space::Constructor, Name, E.Loc);
  if (E.Id == NoId)
    return checkLoosely(E.Args);
  const VariantInfo &Ctor = P.Variants[E.Id];
  const DataInfo &Data = P.Data[Ctor.Owner];
  const TypeSpan Arguments = Types.addOpen(Data.Params.Count);
  if (checkCount(E, Ctor.Fields.size(), "constructor", Name))
    for (auto [Arg, Field] : llvm::zip(E.Args, Ctor.Fields))
      pass(Arg, Field, {"a field of", Name}, Data.Params, Arguments);
  return Types.substitute(Data.Self, Data.Params, Arguments, E.Loc);
}

TypeRef Checker::checkAccess(Expr &E) {
  const Symbol Name = E.Id;
  E.Id = lookUp(Space::Array, Name, E.Loc);
  if (E.Id == NoId)
    return checkLoosely(E.Args);
  const ArrayInfo &Array = P.Arrays[E.Id];
  const bool IsStore = E.Kind == ExprKind::Store;
  const size_t Rank = E.Args.size() - (IsStore ? 1 : 0);
  if (Rank != Array.Def->Dimensions.size()) {
    Diags.report(E.Loc, Diag::WrongRank)
        << P.text(Name) << Array.Def->Dimensions.size() << Rank
        << rangeOf(Name, E.Loc);
    return checkLoosely(E.Args);
  }
  for (size_t I = 0; I < Rank; ++I)
    require(E.Args[I], IntType, {"an index of", Name});
  if (IsStore)
    require(E.Args.back(), Array.Element, {"an element of", Name});
  return Array.Element;
}

/// Operators group to the left, so a long chain is walked with a loop.
TypeRef Checker::checkOperators(Expr &E) {
  llvm::SmallVector<Expr *, 4> Chain = {&E};
  while (Chain.back()->Args[0].Kind == ExprKind::Binary)
    Chain.push_back(&Chain.back()->Args[0]);
  check(Chain.back()->Args[0]);
  for (Expr *Link : llvm::reverse(Chain))
    Link->Type = checkOperator(*Link);
  return E.Type;
}

void Checker::suggestConversion(DiagnosticBuilder &Report, const Expr &E,
                                TypeRef Wanted) {
  const TypeRef Has = Types.find(E.Type);
  Wanted = Types.find(Wanted);
  if (Has > RealType || Wanted > RealType || Has == Wanted)
    return;
  Report << FixIt{{E.Range.Begin, E.Range.Begin},
                  Wanted == IntType ? "toInt(" : "toReal("}
         << FixIt{{E.Range.End, E.Range.End}, ")"};
}

void Checker::requireChecked(const Expr &E, TypeRef Wanted, Role R) {
  if (Types.unify(E.Type, Wanted))
    return;
  {
    DiagnosticBuilder Report = Diags.report(E.Range.Begin, Diag::TypeMismatch);
    Report << R.What + " '" + P.text(R.Of) + "'" << typeName(E.Type)
           << typeName(Wanted) << E.Range;
    suggestConversion(Report, E, Wanted);
  }
  if (E.Kind == ExprKind::Binary &&
      Diags.sources().text({E.Loc, E.Range.End}).starts_with("<-"))
    Diags.report(E.Loc, Diag::ArrowAsLess);
}

void Checker::require(Expr &E, TypeRef Wanted, Role R) {
  check(E);
  requireChecked(E, Wanted, R);
}

void Checker::pass(Expr &E, TypeRef Declared, Role R, TypeSpan From,
                   TypeSpan To) {
  const TypeRef Has = Types.find(check(E));
  E.IsConverted = Declared <= RealType && Has <= RealType && Has != Declared;
  if (!E.IsConverted) {
    requireChecked(E, Types.substitute(Declared, From, To, E.Loc), R);
    return;
  }
  DiagnosticBuilder Report =
      Diags.report(E.Range.Begin, Diag::ImplicitConversion);
  Report << typeName(Has) << typeName(Declared) << E.Range;
  suggestConversion(Report, E, Declared);
}
