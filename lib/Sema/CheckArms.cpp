// The arms of `case` and of control statements: patterns and coverage.

#include "Checker.h"
#include "floey/Basic/Spelling.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace floey;
using namespace floey::sema;
using syntax::Arm;
using syntax::Control;
using syntax::ControlKind;
using syntax::PatternKind;

bool Checker::checkBranchable(const Expr &Tested) {
  const TypeRef Type = Types.find(Tested.Type);
  const bool IsVariable = Types[Type].Kind == TypeKind::Variable;
  if (Type != RealType && !IsVariable)
    return true;
  Diags.report(Tested.Range.Begin, Diag::CannotBranch)
      << typeName(Type) << Tested.Range;
  if (IsVariable)
    Diags.report({}, Diag::TypeVariableUse);
  return false;
}

void Checker::checkCase(Control &Node) {
  Choice C{.Node = Node, .Tested = check(Node.Head)};
  if (!checkBranchable(Node.Head))
    C.Tested = ErrorType;
  else if (Node.Arms[0].Kind == PatternKind::Default)
    BlindCases.push_back(&Node.Head);
  C.IsFaulty = Types.find(C.Tested) == ErrorType;
  checkArms(C);
}

void Checker::checkInvoke(Control &Node) {
  Expr &Call = Node.Head;
  const Symbol Name = Call.Id;
  Choice C{.Node = Node};
  const bool IsVariable = Call.Args.empty() &&
                          !Names.find(Space::Function, Name) &&
                          Names.find(Space::Variable, Name);
  Call.Id = IsVariable ? NoId : lookUp(Space::Function, Name, Call.Loc);
  if (IsVariable || (Call.Id != NoId && !P.Functions[Call.Id].IsControl)) {
    Diags.report(Call.Loc, Diag::ValueAsControl)
        << P.text(Name) << FixIt{{Call.Loc, Call.Loc}, "case "};
    Call.Id = NoId;
  }
  if (Call.Id == NoId) {
    checkLoosely(Call.Args);
    C.IsFaulty = true;
  } else {
    const FunctionInfo &F = P.Functions[Call.Id];
    C.From = F.TypeVariables;
    C.To = checkArguments(Call, Call.Id);
    C.FirstVariant = F.FirstVariant;
    C.NumVariants = F.NumVariants;
    C.IsResolved = true;
  }
  checkArms(C);
}

void Checker::checkArms(Choice &C) {
  for (Arm &A : C.Node.Arms) {
    const Scopes::Scope Scope(Names);
    bindFields(C, A, checkPattern(C, A));
    checkControl(A.Next);
  }
  if (!C.IsFaulty)
    checkCoverage(C);
}

bool Checker::matchType(Choice &C, const Arm &A, TypeRef Type) {
  if (Types.unify(C.Tested, Type))
    return true;
  if (!C.IsFaulty)
    Diags.report(A.Range.Begin, Diag::PatternMismatch)
        << typeName(Type) << typeName(C.Tested) << A.Range;
  return false;
}

const VariantInfo *Checker::matchConstructor(Choice &C, Arm &A) {
  if (A.Kind == PatternKind::Lower) {
    bindAfterError({A.Name, A.Range.Begin});
    SpellingSuggester Suggester(P.text(A.Name));
    if (C.IsFaulty || Diags.hasGivenUp())
      return nullptr;
    Names.forEachVisible(Space::Constructor,
                         [&](Symbol S) { Suggester.consider(P.text(S)); });
    Diags.report(A.Range.Begin, Diag::NotAConstructor)
        << P.text(A.Name) << A.Range
        << (Suggester.best().empty() ? "; '_' matches every other value"
                                     : Suggester.question());
    return nullptr;
  }
  const uint32_t Index = lookUp(Space::Constructor, A.Name, A.Range.Begin);
  if (Index == NoId)
    return nullptr;
  const VariantInfo &Ctor = P.Variants[Index];
  const DataInfo &Data = P.Data[Ctor.Owner];
  if (C.IsResolved && C.FirstVariant == Data.FirstVariant && C.NumVariants != 0)
    return &Ctor;
  const TypeSpan Arguments = Types.addOpen(Data.Params.Count);
  if (!matchType(
          C, A,
          Types.substitute(Data.Self, Data.Params, Arguments, A.Range.Begin)) ||
      C.IsResolved)
    return nullptr;
  C.From = Data.Params;
  C.To = Arguments;
  C.FirstVariant = Data.FirstVariant;
  C.NumVariants = Data.NumVariants;
  C.IsResolved = true;
  return &Ctor;
}

const VariantInfo *Checker::matchBranch(Choice &C, Arm &A) {
  if (!C.IsResolved || Diags.hasGivenUp())
    return nullptr;
  const uint32_t Function = C.Node.Head.Id;
  if (const auto Found = BranchNamed.find({Function, A.Name});
      Found != BranchNamed.end() && A.Kind == PatternKind::Lower)
    return &P.Variants[Found->second];
  const llvm::StringRef Text = A.Name == syntax::Wildcard
                                   ? Diags.sources().text(A.Range)
                                   : P.text(A.Name);
  SpellingSuggester Suggester(Text);
  for (const uint32_t I : llvm::seq(C.NumVariants))
    Suggester.consider(P.text(P.Variants[C.FirstVariant + I].Name.Name));
  Diags.report(A.Range.Begin, Diag::NotABranch)
      << P.text(P.Functions[Function].Name.Name) << Text << Suggester.question()
      << A.Range;
  return nullptr;
}

const VariantInfo *Checker::checkPattern(Choice &C, Arm &A) {
  if (A.Kind == PatternKind::Default) {
    if (&A != &C.Node.Arms.back()) {
      Diags.report(A.Range.Begin, Diag::DefaultNotLast) << A.Range;
      C.IsFaulty = true;
    }
    return nullptr;
  }

  const VariantInfo *Variant = nullptr;
  bool Fits = false;
  if (C.Node.Kind == ControlKind::Invoke)
    Variant = matchBranch(C, A);
  else if (A.Kind == PatternKind::Int || A.Kind == PatternKind::Char)
    Fits = matchType(C, A, A.Kind == PatternKind::Int ? IntType : CharType);
  else
    Variant = matchConstructor(C, A);
  if (!Variant && !Fits) {
    C.IsFaulty = true;
    return nullptr;
  }

  if (Variant)
    A.Value = Variant->Name.Id - C.FirstVariant;
  if (const auto [Earlier, IsNew] = C.Covered.try_emplace({A.Value, 0}, &A);
      !IsNew && !C.IsFaulty) {
    Diags.report(A.Range.Begin, Diag::DuplicateArm)
        << (Variant ? "'" + P.text(A.Name).str() + "'" : "this value")
        << A.Range;
    Diags.report(Earlier->second->Range.Begin, Diag::PreviousArm);
    C.IsFaulty = true;
  }
  return Variant;
}

void Checker::bindFields(Choice &C, Arm &A, const VariantInfo *Variant) {
  if (Variant && Variant->Fields.size() != A.Fields.size()) {
    if (isFirstWrongCount(A.Name, A.Fields.size()))
      Diags.report(A.Range.Begin, Diag::WrongCount)
          << "the pattern" << P.text(A.Name) << Variant->Fields.size()
          << "variable" << A.Fields.size() << A.Range;
    Variant = nullptr;
  }
  for (auto [I, Field] : llvm::enumerate(A.Fields)) {
    addVariable(
        Field,
        Variant ? Types.substitute(Variant->Fields[I], C.From, C.To, Field.Loc)
                : ErrorType,
        VariableKind::Bound);
    define(Space::Variable, Field);
  }
}

void Checker::checkCoverage(Choice &C) {
  Arm &Last = C.Node.Arms.back();
  const bool IsComplete =
      C.NumVariants != 0 && C.Covered.size() == C.NumVariants;
  if (Last.Kind == PatternKind::Default) {
    Last.IsUnreachable = IsComplete;
    if (IsComplete)
      Diags.report(Last.Range.Begin, Diag::UnreachableArm)
          << (C.Node.Kind == ControlKind::Case ? "constructor" : "branch");
    return;
  }
  if (IsComplete)
    return;
  if (C.NumVariants == 0) {
    Diags.report(C.Node.Loc, Diag::MissingDefault)
        << (Last.Kind == PatternKind::Int ? "Int" : "Char")
        << C.Node.Head.Range;
    return;
  }

  constexpr size_t MostShown = 10;
  llvm::SmallVector<std::string> Missing;
  for (uint32_t I = 0; I < C.NumVariants && Missing.size() < MostShown; ++I)
    if (!C.Covered.contains({I, 0}))
      Missing.push_back("'" + patternOf(P.Variants[C.FirstVariant + I]) + "'");
  if (const size_t More = C.NumVariants - C.Covered.size() - Missing.size())
    Missing.push_back(std::to_string(More) + " more");
  const std::string Final = Missing.pop_back_val();
  Diags.report(C.Node.Loc, Diag::MissingArms)
      << (Missing.empty() ? Final : llvm::join(Missing, ", ") + " or " + Final)
      << C.Node.Head.Range;
}
