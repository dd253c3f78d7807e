// Chooses among the functions of one name: those of several imports, and the
// fields of several types.

#include "Checker.h"
#include "floey/Basic/Spelling.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;
using Binding = Scopes::Binding;

Checker::Candidates Checker::functionsNamed(Symbol Name) {
  auto IsField = [&](const Binding *B) {
    return P.Functions[B->Name.Id].isField();
  };
  const Binding *Rival = nullptr;
  const Binding *Found = Names.find(Space::Function, Name, &Rival);
  if (!Found)
    return {};
  if (!Rival && !IsField(Found))
    return {Found->Name.Id};

  llvm::SmallVector<const Binding *> Visible;
  Names.findIf(Space::Function, Name, [&](const Binding &B) {
    if (B.Unit != NoId)
      Visible.push_back(&B);
    return false;
  });
  const bool StdlibYields = llvm::any_of(
      Visible, [&](const Binding *B) { return !P.Units[B->Unit].IsInStdlib; });
  auto Prevails = [&](const Binding *B) {
    return Rival ? !StdlibYields || !P.Units[B->Unit].IsInStdlib : B == Found;
  };
  // One field does not hide another.
  const bool TakesFields = llvm::any_of(
      Visible, [&](const Binding *B) { return Prevails(B) && IsField(B); });
  Candidates All;
  for (const Binding *B : llvm::reverse(Visible))
    if (const uint32_t Function = P.Functions[B->Name.Id].Canonical;
        IsField(B) ? TakesFields
                   : Prevails(B) && !llvm::is_contained(All, Function))
      All.push_back(Function);
  return All;
}

/// Whether the unchecked \p E can only be meant as a function.
bool Checker::namesFunction(const Expr &E) {
  if (E.Kind != ExprKind::Variable || !Names.find(Space::Function, E.Id))
    return false;
  const Binding *Variable = Names.find(Space::Variable, E.Id);
  return Variable ? Types.isFunction(P.Variables[Variable->Name.Id].Type)
                  : !Names.find(Space::Array, E.Id);
}

uint32_t Checker::lookUpCallee(Expr &Call) {
  Candidates All = functionsNamed(Call.Id);
  if (All.empty() && Call.Args.size() == 1 && reportForeignLength(Call))
    return NoId;
  if (All.size() < 2 || Call.Args.empty())
    return chooseAmong(Call.Id, Call.Loc, All, std::nullopt);
  Expr &First = Call.Args[0];
  if (namesFunction(First)) {
    Candidates Fitting;
    llvm::copy_if(All, std::back_inserter(Fitting), [&](uint32_t Function) {
      const auto &Params = P.Functions[Function].Params;
      return !Params.empty() && Types.isFunction(Params[0]);
    });
    return chooseAmong(Call.Id, Call.Loc, Fitting.empty() ? All : Fitting,
                       std::nullopt);
  }
  check(First);
  CheckedEarly = &First;
  return chooseAmong(Call.Id, Call.Loc, All, First.Type);
}

uint32_t Checker::lookUpFunction(Symbol Name, SourceLoc Loc,
                                 std::optional<TypeRef> First) {
  return chooseAmong(Name, Loc, functionsNamed(Name), First);
}

uint32_t Checker::chooseAmong(Symbol Name, SourceLoc Loc, const Candidates &All,
                              std::optional<TypeRef> First) {
  if (All.size() < 2)
    return All.empty() ? lookUp(Space::Function, Name, Loc) : All[0];
  if (!First) {
    if (!isFirstError(Space::Function, Name))
      return NoId;
    Diags.report(Loc, Diag::AmbiguousName)
        << "function" << P.text(Name) << rangeOf(Name, Loc);
    for (const uint32_t Function : llvm::ArrayRef(All).take_front(2))
      Diags.report(P.Functions[Function].Name.Loc, Diag::DefinedHere)
          << P.text(Name);
    return NoId;
  }

  Candidates Fitting;
  bool IsInError = Types.find(*First) == ErrorType;
  for (const uint32_t Function : All) {
    const FunctionInfo &F = P.Functions[Function];
    if (F.Params.empty() ||
        Types.isFunction(F.Params[0]) != Types.isFunction(*First))
      continue;
    IsInError |= F.Params[0] == ErrorType;
    if (takesFirst(F, *First))
      Fitting.push_back(Function);
  }
  if (IsInError)
    return NoId;
  if (Fitting.size() == 1)
    return Fitting[0];
  // Integer literals are Ints unless a use says otherwise, as in `sort([2,
  // 1])`.
  if (Fitting.size() > 1 && Types.isArray(*First) &&
      Types[Types.elementOf(*First)].Kind == TypeKind::OpenNumeric &&
      Types.unify(Types.elementOf(*First), IntType))
    return chooseAmong(Name, Loc, Fitting, First);

  if (Fitting.empty())
    Diags.report(Loc, Diag::NoOverload)
        << P.text(Name) << typeName(*First) << rangeOf(Name, Loc);
  else
    Diags.report(Loc, Diag::AmbiguousCall)
        << P.text(Name)
        << (Types[*First].isOpen()
                ? "the type of its first argument is not known here; give it "
                  "one, as in 'x: Type <- e'"
                : "more than one takes a first argument of type '" +
                      typeName(*First) + "'")
        << rangeOf(Name, Loc);
  if (Fitting.empty())
    suggestForArgument(Name, *First);
  constexpr size_t MostShown = 4;
  for (const uint32_t Function :
       llvm::ArrayRef(Fitting.empty() ? All : Fitting).take_front(MostShown)) {
    const FunctionInfo &F = P.Functions[Function];
    Diags.report(F.Name.Loc, Diag::Candidate)
        << P.text(Name)
        << (F.Params.empty() ? "nothing" : "'" + typeName(F.Params[0]) + "'");
  }
  return NoId;
}

bool Checker::reportForeignLength(Expr &Call) {
  Expr &Arg = Call.Args[0];
  // Another unknown name may mean that both lack one import.
  if (!meansLength(P.text(Call.Id)) || namesFunction(Arg) ||
      (Arg.Kind == ExprKind::Call && !Names.find(Space::Function, Arg.Id)))
    return false;
  check(Arg);
  CheckedEarly = &Arg;
  if (!Types.isSequence(Arg.Type))
    return false;
  const SourceRange Range = rangeOf(Call.Id, Call.Loc);
  Diags.report(Call.Loc, Diag::UnknownName)
      << "function" << P.text(Call.Id) << "; did you mean 'len'?"
      << FixIt{Range, "len"};
  return true;
}

bool Checker::takesFirst(const FunctionInfo &F, TypeRef Given) {
  return !F.Params.empty() &&
         Types.canUnify(Given,
                        Types.substitute(F.Params[0], F.TypeVariables,
                                         Types.addOpen(F.TypeVariables.Count),
                                         F.Name.Loc));
}

void Checker::suggestForArgument(Symbol Function, TypeRef Given) {
  const bool IsSequence = Types.isSequence(Given);
  if (IsSequence && meansLength(P.text(Function)))
    Diags.report({}, Diag::UseLen);
  suggestHidden(Function, [&](const FunctionInfo &F) {
    return F.Builtin ? IsSequence : takesFirst(F, Given);
  });
}

void Checker::suggestHidden(
    Symbol Function, llvm::function_ref<bool(const FunctionInfo &)> Fits) {
  const Candidates Visible = functionsNamed(Function);
  const Binding *Hidden =
      Names.findIf(Space::Function, Function, [&](const Binding &B) {
        const FunctionInfo &F = P.Functions[B.Name.Id];
        return !llvm::is_contained(Visible, B.Name.Id) &&
               !llvm::is_contained(Visible, F.Canonical) && Fits(F);
      });
  if (!Hidden)
    return;
  const SourceLoc Hider = P.Functions[Visible[0]].Name.Loc;
  if (Hidden->Unit == NoId) {
    Diags.report(Hider, Diag::HiddenBuiltin)
        << P.text(Function) << BuiltinPrefix;
    return;
  }
  Diags.report(Hider, Diag::HiddenFunction) << P.text(Function);
  Diags.report(Hidden->Name.Loc, Diag::DefinedHere) << P.text(Function);
}

void Checker::suggestElements(TypeRef Container) {
  for (const uint32_t Id : functionsNamed(P.Trees.Names.intern("elements")))
    if (const FunctionInfo &F = P.Functions[Id];
        F.Params.size() == 1 && !F.IsControl && Types.isArray(P.resultOf(F)) &&
        takesFirst(F, Container)) {
      Diags.report({}, Diag::UseElements);
      return;
    }
}
