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
using syntax::Pattern;
using syntax::PatternKind;

bool Checker::checkBranchable(const Expr &Tested) {
  const TypeRef Type = Types.find(Tested.Type);
  const bool IsVariable = Types[Type].Kind == TypeKind::Variable;
  if (Type != RealType && !IsVariable && !Types.isArray(Type))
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
  else if (Node.Arms[0].Match.Kind == PatternKind::Any)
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
  Call.Id = IsVariable ? NoId : lookUpCallee(Call);
  if (IsVariable || (Call.Id != NoId && !P.Functions[Call.Id].IsControl)) {
    Diags.report(Call.Loc, Diag::ValueAsControl)
        << P.text(Name) << FixIt{{Call.Loc, Call.Loc}, "case "};
    Call.Id = NoId;
  }
  if (Call.Id == NoId) {
    checkLoosely(Call.Args.items());
    C.IsFaulty = true;
  } else {
    C.Operation = &P.Functions[Call.Id];
    C.Arguments = checkArguments(Call, Call.Id);
  }
  checkArms(C);
}

static bool isWildcard(const Pattern &Match) {
  return Match.Kind == PatternKind::Any && Match.Name.Name == syntax::Wildcard;
}

void Checker::checkArms(Choice &C) {
  for (Arm &A : C.Node.Arms) {
    const Scopes::Scope Scope(Names);
    if (isWildcard(A.Match) && &A != &C.Node.Arms.back()) {
      Diags.report(A.Match.Range.Begin, Diag::DefaultNotLast) << A.Match.Range;
      C.IsFaulty = true;
    }
    if (C.Node.Kind == ControlKind::Case)
      checkPattern(C, A.Match, C.Tested);
    else if (!isWildcard(A.Match))
      checkBranch(C, A.Match);
    checkControl(A.Next);
  }
  if (!C.IsFaulty)
    checkCoverage(C.Node);
}

/// \p Match.Type is that of the value, and \p Type that of the pattern.
bool Checker::matchType(Choice &C, const Pattern &Match, TypeRef Type) {
  C.IsFaulty |= Types.find(Match.Type) == ErrorType;
  if (Types.unify(Match.Type, Type))
    return true;
  if (!std::exchange(C.IsFaulty, true))
    Diags.report(Match.Range.Begin, Diag::PatternMismatch)
        << typeName(Type) << typeName(Match.Type) << Match.Range;
  return false;
}

void Checker::checkPattern(Choice &C, Pattern &Match, TypeRef Tested) {
  Match.Type = Tested;
  switch (Match.Kind) {
  case PatternKind::Any:
    if (!isWildcard(Match)) {
      addVariable(Match.Name, Tested, VariableKind::Bound);
      define(Space::Variable, Match.Name);
    }
    return;
  case PatternKind::Int:
  case PatternKind::Char:
    matchType(C, Match, Match.Kind == PatternKind::Int ? IntType : CharType);
    return;
  case PatternKind::String:
    matchType(C, Match, StringType);
    return;
  case PatternKind::Variant:
    break;
  }

  const SourceLoc Loc = Match.Name.Loc;
  // A branch's name, where `case` stands before a control operation.
  const bool IsEcho = Types.find(Tested) == ErrorType &&
                      !llvm::isUpper(P.text(Match.Name.Name).front());
  Match.Name.Id =
      IsEcho ? NoId : lookUp(Space::Constructor, Match.Name.Name, Loc);
  if (Match.Name.Id == NoId) {
    checkFields(C, Match, nullptr, {}, {});
    return;
  }
  const VariantInfo &Ctor = P.Variants[Match.Name.Id];
  const DataInfo &Data = P.Data[Ctor.Owner];
  const TypeSpan Arguments = Types.addOpen(Data.Params.Count);
  Match.Value = P.tagOf(Match.Name.Id);
  Match.NumVariants = Data.NumVariants;
  const bool Fits = matchType(
      C, Match, Types.substitute(Data.Self, Data.Params, Arguments, Loc));
  checkFields(C, Match, Fits ? &Ctor : nullptr, Data.Params, Arguments);
}

void Checker::checkBranch(Choice &C, Pattern &Match) {
  if (!C.Operation || Diags.hasGivenUp()) {
    checkFields(C, Match, nullptr, {}, {});
    return;
  }
  const FunctionInfo &F = *C.Operation;
  if (const auto Found = BranchNamed.find({F.Name.Id, Match.Name.Name});
      Found != BranchNamed.end() && Match.Kind == PatternKind::Variant) {
    Match.Name.Id = Found->second;
    Match.Value = Found->second - F.FirstVariant;
    Match.NumVariants = F.NumVariants;
    checkFields(C, Match, &P.Variants[Found->second], F.TypeVariables,
                C.Arguments);
    return;
  }
  const llvm::StringRef Text = Match.Kind == PatternKind::Variant
                                   ? P.text(Match.Name.Name)
                                   : Diags.sources().text(Match.Range);
  SpellingSuggester Suggester(Text);
  for (const uint32_t I : llvm::seq(F.NumVariants))
    Suggester.consider(P.text(P.Variants[F.FirstVariant + I].Name.Name));
  Diags.report(Match.Range.Begin, Diag::NotABranch)
      << P.text(F.Name.Name) << Text << Suggester.question() << Match.Range;
  checkFields(C, Match, nullptr, {}, {});
}

void Checker::checkFields(Choice &C, Pattern &Match, const VariantInfo *Variant,
                          TypeSpan From, TypeSpan To) {
  if (Variant && Variant->Fields.size() != Match.Fields.size()) {
    if (isFirstWrongCount(Match.Name.Name, Match.Fields.size()))
      Diags.report(Match.Range.Begin, Diag::WrongCount)
          << "the pattern" << P.text(Match.Name.Name) << Variant->Fields.size()
          << "variable" << Match.Fields.size() << Match.Range;
    Variant = nullptr;
  }
  C.IsFaulty |= !Variant;
  for (auto [I, Field] : llvm::enumerate(Match.Fields))
    checkPattern(C, Field,
                 Variant ? Types.substitute(Variant->Fields[I], From, To,
                                            Field.Range.Begin)
                         : ErrorType);
}

/// Whether \p A matches all that \p B does, as far as their shapes show.
static bool subsumes(const Pattern &A, const Pattern &B) {
  return A.Kind == PatternKind::Any ||
         (A.Kind == B.Kind && A.Value == B.Value &&
          std::ranges::equal(A.Fields, B.Fields, subsumes));
}

/// Points out a variable that seems meant as a constant or a constructor.
bool Checker::noteBindingName(const Pattern &Match, bool IsWhole) {
  if (Match.Kind != PatternKind::Any || isWildcard(Match))
    return llvm::any_of(Match.Fields, [&](const Pattern &Field) {
      return noteBindingName(Field, false);
    });
  const llvm::StringRef Text = P.text(Match.Name.Name);
  const std::string Upper = llvm::toUpper(Text[0]) + Text.drop_front().str();
  const Scopes::Binding *Hidden = Names.find(Space::Variable, Match.Name.Name);
  if (Hidden && P.Variables[Hidden->Name.Id].Kind == VariableKind::Constant)
    Diags.report(Match.Name.Loc, Diag::NameBinds)
        << Text << "; compare with the constant by '=='" << Match.Range;
  else if (Names.find(Space::Constructor, P.Trees.Names.intern(Upper)))
    Diags.report(Match.Name.Loc, Diag::NameBinds)
        << Text << "; did you mean '" + Upper + "'?"
        << FixIt{Match.Range, Upper};
  else if (IsWhole)
    Diags.report(Match.Name.Loc, Diag::NameBinds) << Text << "" << Match.Range;
  else
    return false;
  return true;
}

void Checker::reportUnreachable(const Control &Node, size_t Index) {
  const Pattern &Match = Node.Arms[Index].Match;
  const auto Earlier = Node.Arms.items().take_front(Index);
  const Arm *Cover = llvm::find_if(
      Earlier, [&](const Arm &A) { return subsumes(A.Match, Match); });
  if (isWildcard(Match))
    Diags.report(Match.Range.Begin, Diag::UnreachableArm)
        << (Node.Kind == ControlKind::Invoke ? "branch"
            : Cover == Earlier.end()         ? "constructor"
                                             : "value");
  else if (Cover == Earlier.end())
    Diags.report(Match.Range.Begin, Diag::UselessArm) << Match.Range;
  else
    Diags.report(Match.Range.Begin, Diag::DuplicateArm)
        << (Match.Kind == PatternKind::Variant && Match.Fields.empty()
                ? "'" + P.text(Match.Name.Name).str() + "'"
            : Match.Kind == PatternKind::Variant ||
                    Match.Kind == PatternKind::Any
                ? "all that this one matches"
                : "this value")
        << Match.Range;
  if (Cover != Earlier.end() && !noteBindingName(Cover->Match, true))
    Diags.report(Cover->Match.Range.Begin, Diag::PreviousArm);
}

void Checker::reportMissing(const Control &Node, const Coverage &Found) {
  const Pattern &First = Node.Arms[0].Match;
  if (First.NumVariants == 0) {
    Diags.report(Node.Loc, Diag::MissingDefault)
        << typeName(First.Type) << Found.Missing << Node.Head.Range;
    return;
  }
  // Variants without any arm are listed. If there are none, one value serves.
  llvm::BitVector Absent(First.NumVariants, true);
  for (const Arm &A : Node.Arms)
    Absent.reset(A.Match.Value);
  constexpr size_t MostShown = 10;
  llvm::SmallVector<std::string> Missing;
  for (const unsigned I : Absent.set_bits())
    if (Missing.size() < MostShown)
      Missing.push_back(
          "'" + patternOf(P.Variants[First.Name.Id - First.Value + I]) + "'");
  if (const size_t More = Absent.count() - Missing.size())
    Missing.push_back(std::to_string(More) + " more");
  const std::string Final =
      Missing.empty() ? "'" + Found.Missing + "'" : Missing.pop_back_val();
  Diags.report(Node.Loc, Diag::MissingArms)
      << (Missing.empty() ? Final : llvm::join(Missing, ", ") + " or " + Final)
      << Node.Head.Range;
}

void Checker::checkCoverage(const Control &Node) {
  if (Diags.hasGivenUp())
    return;
  const std::optional<Coverage> Found = findCoverage(P, Node.Arms.items());
  if (!Found) {
    Diags.report(Node.Loc, Diag::ComplexArms);
    return;
  }
  // An arm that is never taken may be the missing one, misspelt.
  for (const size_t I : llvm::seq(Node.Arms.size())) {
    if (!Found->IsTaken[I]) {
      reportUnreachable(Node, I);
      return;
    }
  }
  if (!Found->Missing.empty())
    reportMissing(Node, *Found);
}
