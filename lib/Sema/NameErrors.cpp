// Looks names up, and explains why one means nothing here.

#include "Checker.h"
#include "floey/Basic/Spelling.h"

#include "llvm/ADT/StringExtras.h"

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;
using syntax::Body;
using syntax::Control;
using syntax::Label;

namespace {

/// Visits every variable and label that a body binds, with the loops and steps
/// around it.
struct BinderWalk {
  llvm::function_ref<void(Space, const Binder &)> Visit;
  std::vector<const Label *> Loops;
  std::vector<const syntax::Step *> Steps;

  void walk(const Body &Code) {
    walk(Code.Start);
    for (const Label &Entry : Code.Entries) {
      Visit(Space::Label, Entry.Name);
      walk(Entry);
    }
  }
  void walk(const Label &L) {
    for (const syntax::Parameter &Param : L.Params)
      Visit(Space::Variable, Param.Variable);
    walk(L.Code);
  }
  void walk(const syntax::Pattern &Match) {
    if (Match.Kind == syntax::PatternKind::Any)
      Visit(Space::Variable, Match.Name);
    for (const syntax::Pattern &Field : Match.Fields)
      walk(Field);
  }
  void walk(const syntax::Step &Node) {
    Visit(Space::Variable, Node.Variable);
    Steps.push_back(&Node);
    for (const syntax::Clause &Part : Node.Clauses)
      walk(Part.Code);
    Steps.pop_back();
  }
  void walk(const Control &Node) {
    for (const syntax::Statement &Next : Node.Run) {
      if (Next.Compound)
        walk(*Next.Compound);
      else
        Visit(Space::Variable, Next.Target);
    }
    for (const syntax::Arm &A : Node.Arms) {
      walk(A.Match);
      walk(A.Next);
    }
    if (Node.Loop) {
      Visit(Space::Label, Node.Loop->Name);
      Loops.push_back(Node.Loop);
      walk(*Node.Loop);
      Loops.pop_back();
    }
  }
};

struct Alias {
  Space Kind;
  StringRef Foreign, Ours;
};

/// Names from other languages that are too unlike ours to be found by spelling.
constexpr auto Aliases =
    std::to_array<Alias>({{Space::Type, "Integer", "Int"},
                          {Space::Type, "Double", "Real"},
                          {Space::Type, "Float", "Real"},
                          {Space::Type, "Boolean", "Bool"},
                          {Space::Type, "Void", "Unit"},
                          {Space::Type, "Str", "String"},
                          {Space::Type, "Text", "String"},
                          {Space::Type, "Byte", "UInt8"},
                          {Space::Type, "Int64", "Int"},
                          {Space::Type, "Real64", "Real"},
                          {Space::TypeVariable, "int", "Int"},
                          {Space::TypeVariable, "long", "Int"},
                          {Space::TypeVariable, "real", "Real"},
                          {Space::TypeVariable, "double", "Real"},
                          {Space::TypeVariable, "float", "Real"},
                          {Space::TypeVariable, "char", "Char"},
                          {Space::TypeVariable, "bool", "Bool"},
                          {Space::TypeVariable, "void", "Unit"},
                          {Space::Function, "not", "!"},
                          {Space::Function, "puts", "println"},
                          {Space::Function, "putStrLn", "println"},
                          {Space::Function, "putStr", "print"},
                          {Space::Function, "putchar", "print"},
                          {Space::Function, "getchar", "readChar"},
                          {Space::Function, "scanf", "readInt"},
                          {Space::Function, "fabs", "abs"},
                          {Space::Function, "fromIntegral", "toReal"},
                          {Space::Function, "truncate", "toInt"},
                          {Space::Function, "error", "fail"},
                          {Space::Function, "show", "toString"},
                          {Space::Function, "substring", "slice"},
                          {Space::Function, "getLine", "readLine"},
                          {Space::Variable, "true", "True"},
                          {Space::Variable, "false", "False"}});

} // namespace

/// Empty if \p Table does not have \p Name.
static StringRef translate(llvm::ArrayRef<Alias> Table, Space Kind,
                           StringRef Name) {
  for (const Alias &A : Table)
    if (A.Kind == Kind && A.Foreign == Name)
      return A.Ours;
  return "";
}

void Checker::noteLowerCaseType(const syntax::TypeExpr &Type,
                                TypeRef Variable) {
  const StringRef Text = P.text(Type.Name);
  std::string Meant = translate(Aliases, Space::TypeVariable, Text).str();
  const bool IsAlias = !Meant.empty();
  if (!IsAlias) {
    Meant = llvm::toUpper(Text.front()) + Text.drop_front().str();
    if (Text.size() == 1 ||
        !Names.find(Space::Type, P.Trees.Names.intern(Meant)))
      return;
  }
  LowerCaseTypes.push_back({Variable, &Type, Meant, IsAlias});
  if (IsAlias)
    warnOf(LowerCaseTypes.back());
}

void Checker::warnOf(const LowerCaseType &Type) {
  Diags.report(Type.Written->Range.Begin, Diag::LowerCaseType)
      << P.text(Type.Written->Name) << Type.Meant
      << FixIt{Type.Written->Range, Type.Meant};
}

/// After an error they are taken for mistakes, so that each use is not another.
void Checker::excuseLowerCaseTypes() {
  if (LowerCaseTypes.empty() || !Diags.hasErrors())
    return;
  for (const LowerCaseType &Type : LowerCaseTypes) {
    Types.makeError(Type.Variable);
    if (!Type.IsReported)
      warnOf(Type);
  }
  LowerCaseTypes.clear();
}

bool Checker::isFirstWrongCount(Symbol Name, size_t Given) {
  return WrongCounts.insert({Name, Given}).second;
}

SourceRange Checker::rangeOf(Symbol Name, SourceLoc Loc) const {
  return {Loc, {static_cast<uint32_t>(Loc.Offset + P.text(Name).size())}};
}

void Checker::define(Space Kind, Binder Name, StringRef What) {
  if (const Scopes::Binding *Earlier = Names.bind(Kind, Name))
    reportRedefinition(What.empty() ? describe(Kind) : What, Name,
                       Earlier->Name.Loc);
}

void Checker::reportRedefinition(StringRef What, Binder Name,
                                 SourceLoc Earlier) {
  Diags.report(Name.Loc, Diag::Redefinition)
      << What << P.text(Name.Name) << rangeOf(Name.Name, Name.Loc);
  Diags.report(Earlier, Diag::PreviousDefinition);
}

/// One misspelt definition is one error, however often it is used.
bool Checker::isFirstError(Space Kind, Symbol Name) {
  const bool IsLocalKind = Kind == Space::Variable || Kind == Space::Label ||
                           Kind == Space::TypeVariable;
  return !Diags.hasGivenUp() &&
         Reported
             .insert({static_cast<unsigned>(Kind), Name,
                      IsLocalKind ? CurrentFunction : Names.unit()})
             .second;
}

uint32_t Checker::lookUp(Space Kind, Symbol Name, SourceLoc Loc) {
  const Scopes::Binding *Rival = nullptr;
  const Scopes::Binding *Found = Names.find(Kind, Name, &Rival);
  if (Found && !Rival)
    return Found->Name.Id;
  if (!isFirstError(Kind, Name))
    return NoId;
  if (!Found) {
    reportUnknown(Kind, Name, Loc);
    return NoId;
  }
  Diags.report(Loc, Diag::AmbiguousName)
      << describe(Kind) << P.text(Name) << rangeOf(Name, Loc);
  for (const Scopes::Binding *Candidate : {Found, Rival})
    Diags.report(Candidate->Name.Loc, Diag::DefinedHere) << P.text(Name);
  return NoId;
}

void Checker::reportUnknown(Space Kind, Symbol Name, SourceLoc Loc) {
  if (Name == syntax::Wildcard) {
    Diags.report(Loc, Diag::WildcardUse);
    return;
  }
  if (Kind == Space::Label &&
      (P.text(Name) == "break" || P.text(Name) == "continue")) {
    if (!reportHiddenLabel(Name, Loc))
      Diags.report(Loc, Diag::OutsideLoop)
          << P.text(Name) << rangeOf(Name, Loc);
    return;
  }
  const bool IsValue = Kind == Space::Variable || Kind == Space::Array;
  if ((IsValue && reportHiddenVariable(Name, Loc)) ||
      (Kind == Space::Label && reportHiddenLabel(Name, Loc)) ||
      reportWrongSpace(Kind, Name, Loc))
    return;

  const StringRef Text = P.text(Name);
  SpellingSuggester Suggester(Text);
  auto Consider = [&](Symbol S) { Suggester.consider(P.text(S)); };
  Names.forEachVisible(Kind, Consider);
  if (IsValue)
    Names.forEachVisible(Kind == Space::Array ? Space::Variable : Space::Array,
                         Consider);
  StringRef Meant = translate(Aliases, Kind, Text);
  const std::string Imports = Meant.empty() ? findImports(Kind, Name) : "";
  if (Meant.empty())
    Meant = Suggester.best();
  // A name in the library is likelier than a slip in a built-in's.
  if (const Scopes::Binding *Near =
          Names.find(Kind, P.Trees.Names.intern(Meant));
      !Imports.empty() && Near && Near->Unit == NoId)
    Meant = "";
  {
    DiagnosticBuilder Report = Diags.report(Loc, Diag::UnknownName);
    Report << describe(Kind) << Text << rangeOf(Name, Loc);
    if (Meant.empty())
      Report << "";
    else
      Report << "; did you mean '" + Meant + "'?"
             << FixIt{rangeOf(Name, Loc), Meant.str()};
  }
  if (!Imports.empty())
    Diags.report({}, Diag::InLibrary) << Imports << Text;
}

void Checker::reportControlAsValue(const FunctionInfo &F, SourceLoc Loc) {
  constexpr uint32_t MostShown = 4;
  llvm::SmallVector<std::string> Arms;
  for (const uint32_t I : llvm::seq(std::min(F.NumVariants, MostShown)))
    Arms.push_back(patternOf(P.Variants[F.FirstVariant + I]) + ". ...");
  Diags.report(Loc, Diag::ControlAsValue)
      << P.text(F.Name.Name) << (F.Params.empty() ? "" : "(...)")
      << llvm::join(Arms, " | ") << rangeOf(F.Name.Name, Loc);
}

bool Checker::reportWrongSpace(Space Kind, Symbol Name, SourceLoc Loc) {
  auto WithArticle = [](Space S) {
    return (S == Space::Array ? "an " : "a ") + describe(S).str();
  };
  for (const Space Other : {Space::Variable, Space::Function, Space::Array,
                            Space::Label, Space::Type, Space::Constructor}) {
    const Scopes::Binding *Found = Names.find(Other, Name);
    if (!Found || Kind == Space::TypeVariable)
      continue;
    const bool IsUncalled = Kind == Space::Variable && Other == Space::Function;
    if (IsUncalled && P.Functions[Found->Name.Id].IsControl) {
      reportControlAsValue(P.Functions[Found->Name.Id], Loc);
      return true;
    }
    const bool IsJump = Kind == Space::Function && Other == Space::Label;
    const SourceRange Range = rangeOf(Name, Loc);
    Diags.report(Loc, Diag::WrongKindOfName)
        << P.text(Name) << WithArticle(Other) << WithArticle(Kind) << Range
        << FixIt{{Loc, Loc}, IsJump ? "exit " : ""}
        << FixIt{{Range.End, Range.End}, IsUncalled ? "()" : ""};
    return true;
  }
  return false;
}

bool Checker::reportHiddenVariable(Symbol Name, SourceLoc Loc) {
  for (uint32_t F = CurrentFunction; F != NoId; F = P.Functions[F].Parent) {
    // The last binding before the use is the likeliest to have been meant.
    SourceLoc Binding;
    bool IsInClosedStep = false;
    BinderWalk Walk;
    auto Visit = [&](Space Kind, const Binder &B) {
      if (Kind != Space::Variable || B.Name != Name ||
          (Binding.isValid() && Loc < B.Loc))
        return;
      const size_t Depth = Walk.Steps.size();
      const bool IsClosed =
          Depth != 0 && B.Loc < Loc &&
          (Depth > Steps.size() || Steps[Depth - 1].Node != Walk.Steps.back());
      // A step is not to blame for a variable that it only binds again.
      if (IsClosed && Binding.isValid() && !IsInClosedStep && EntryDepth != 0)
        return;
      Binding = B.Loc;
      IsInClosedStep = IsClosed;
    };
    Walk.Visit = Visit;
    Walk.walk(P.Functions[F].Def->Code);
    if (!Binding.isValid())
      continue;
    Diags.report(Loc, Diag::VariableOutOfScope)
        << P.text(Name) << rangeOf(Name, Loc);
    if (F != CurrentFunction)
      Diags.report(Binding, Diag::LocalScope);
    else if (IsInClosedStep)
      Diags.report(Binding, Diag::StepScope) << P.text(Name);
    else
      Diags.report(Binding, EntryDepth != 0 && Binding < Loc
                                ? Diag::EntryScope
                                : Diag::DefinedHere)
          << P.text(Name);
    return true;
  }
  return false;
}

bool Checker::reportHiddenLabel(Symbol Name, SourceLoc Loc) {
  auto IsOpen = [&](const Label *Loop) {
    return Loop->Name.Id < Labels.size() && Labels[Loop->Name.Id].Def == Loop &&
           Labels[Loop->Name.Id].IsOpenLoop;
  };
  SourceLoc Definition;
  const Label *Barrier = nullptr;
  BinderWalk Walk;
  auto Visit = [&](Space Kind, const Binder &B) {
    if (Kind != Space::Label || B.Name != Name || Definition.isValid())
      return;
    Definition = B.Loc;
    if (!Walk.Loops.empty() && !IsOpen(Walk.Loops.back()))
      Barrier = Walk.Loops.back();
  };
  Walk.Visit = Visit;
  Walk.walk(P.Functions[CurrentFunction].Def->Code);
  if (!Definition.isValid())
    return false;
  Diags.report(Loc, Barrier ? Diag::JumpIntoLoop : Diag::LabelOutOfScope)
      << P.text(Name) << (Barrier ? P.text(Barrier->Name.Name) : "")
      << rangeOf(Name, Loc);
  Diags.report(Definition, Diag::DefinedHere) << P.text(Name);
  return true;
}

std::string Checker::patternOf(const VariantInfo &Variant) const {
  std::string Name = P.text(Variant.Name.Name).str();
  if (Variant.Fields.empty())
    return Name;
  const std::vector<StringRef> Blanks(Variant.Fields.size(), "_");
  return Name + "(" + llvm::join(Blanks, ", ") + ")";
}
