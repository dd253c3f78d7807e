// Expressions, and the handing of values to what declares a type.

#include "Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;

TypeRef Checker::check(Expr &E) {
  if (&E == CheckedEarly)
    return std::exchange(CheckedEarly, nullptr)->Type;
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
    return StringType;
  case ExprKind::Variable:
    return checkVariable(E);
  case ExprKind::Call:
    return checkCall(E);
  case ExprKind::Construct:
    return checkConstruct(E);
  case ExprKind::Elements:
    return checkElements(E);
  case ExprKind::If:
    return checkConditional(E);
  case ExprKind::Load:
  case ExprKind::Store:
    return checkAccess(E);
  case ExprKind::Unary:
  case ExprKind::Binary:
    return checkOperators(E);
  case ExprKind::Constant:
  case ExprKind::Array:
  case ExprKind::Function:
  case ExprKind::Invalid:
    break;
  }
  return ErrorType;
}

TypeRef Checker::checkVariable(Expr &E) {
  if (!Names.find(Space::Variable, E.Id) && Names.find(Space::Array, E.Id))
    return checkArrayName(E);
  E.Id = lookUp(Space::Variable, E.Id, E.Loc);
  if (E.Id == NoId)
    return ErrorType;
  const VariableInfo &Var = P.Variables[E.Id];
  if (Types.isFunction(Var.Type)) {
    Diags.report(E.Loc, Diag::FunctionAsValue) << P.text(Var.Name) << E.Range;
    return ErrorType;
  }
  if (Var.Kind == VariableKind::Constant)
    E.Kind = ExprKind::Constant;
  else
    useVariable(E.Id);
  E.Id = Var.Original;
  return Var.Type;
}

void Checker::useVariable(uint32_t Variable) {
  VariableInfo &Var = P.Variables[Variable];
  Var.IsUsed = true;
  if (Var.Owner != CurrentFunction)
    P.Captures.add(CurrentFunction, Variable);
}

TypeRef Checker::checkConditional(Expr &E) {
  require(E.Args[0], BoolType, {"the condition"});
  Expr &Then = E.Args[1], &Else = E.Args[2];
  check(Then);
  check(Else);
  if (Types.unify(Then.Type, Else.Type))
    return Else.Type == ErrorType ? ErrorType : Then.Type;
  DiagnosticBuilder Report = Diags.report(E.Loc, Diag::BranchMismatch);
  Report << typeName(Then.Type) << typeName(Else.Type) << Then.Range
         << Else.Range;
  suggestReal(Report, Then, Else);
  return ErrorType;
}

TypeRef Checker::checkLoosely(llvm::MutableArrayRef<Expr> Values) {
  for (Expr &Value : Values)
    if (&Value == CheckedEarly || !namesFunction(Value))
      check(Value);
  return ErrorType;
}

bool Checker::checkCount(const Expr &E, size_t Wanted, StringRef What,
                         Symbol Name) {
  if (E.Args.size() == Wanted)
    return true;
  if (isFirstWrongCount(Name, E.Args.size())) {
    Diags.report(E.Loc, Diag::WrongCount)
        << What << P.text(Name) << Wanted << "argument" << E.Args.size()
        << E.Range;
    if (What == "function")
      suggestHidden(Name, [&](const FunctionInfo &F) {
        return F.Builtin || F.Params.size() == E.Args.size();
      });
  }
  checkLoosely(E.Args.items());
  return false;
}

TypeRef Checker::checkConstruct(Expr &E) {
  const Symbol Name = E.Id;
  E.Id = lookUp(Space::Constructor, Name, E.Loc);
  if (E.Id == NoId)
    return checkLoosely(E.Args.items());
  const VariantInfo &Ctor = P.Variants[E.Id];
  const DataInfo &Data = P.Data[Ctor.Owner];
  const TypeSpan Arguments = Types.addOpen(Data.Params.Count);
  if (checkCount(E, Ctor.Fields.size(), "constructor", Name))
    for (auto [Arg, Field] : llvm::zip(E.Args, Ctor.Fields))
      pass(Arg, Field, {"a field of", Name}, Data.Params, Arguments);
  return Types.substitute(Data.Self, Data.Params, Arguments, E.Loc);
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

void Checker::suggestCall(DiagnosticBuilder &Report, StringRef Function,
                          const Expr &E) {
  Report << FixIt{{E.Range.Begin, E.Range.Begin}, (Function + "(").str()}
         << FixIt{{E.Range.End, E.Range.End}, ")"};
}

void Checker::suggestConversion(DiagnosticBuilder &Report, const Expr &E,
                                TypeRef Wanted) {
  const TypeRef Has = Types.find(E.Type);
  Wanted = Types.find(Wanted);
  if (Has <= RealType && Wanted <= RealType && Has != Wanted)
    suggestCall(Report, Wanted == IntType ? "toInt" : "toReal", E);
  else if (Wanted == CharType && isByte(E))
    suggestCall(Report, "chr", E);
}

void Checker::suggestReal(DiagnosticBuilder &Report, const Expr &Left,
                          const Expr &Right) {
  if (Types.find(Left.Type) == RealType)
    suggestConversion(Report, Right, RealType);
  else if (Types.find(Right.Type) == RealType)
    suggestConversion(Report, Left, RealType);
}

void Checker::requireChecked(const Expr &E, TypeRef Wanted, Role R) {
  if (Types.unify(E.Type, Wanted))
    return;
  {
    DiagnosticBuilder Report = Diags.report(E.Range.Begin, Diag::TypeMismatch);
    Report << (R.Of == syntax::Wildcard
                   ? R.What.str()
                   : (R.What + " '" + P.text(R.Of) + "'").str())
           << typeName(E.Type) << typeName(Wanted) << E.Range;
    suggestConversion(Report, E, Wanted);
  }
  explainSequences(E, Wanted);
  if (R.What == "an argument of")
    suggestForArgument(R.Of, E.Type);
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
