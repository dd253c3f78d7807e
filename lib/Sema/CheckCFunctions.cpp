// The names and signatures of `extern` and `export` functions.

#include "Checker.h"
#include "floey/IR/CNames.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;
using syntax::FunctionKind;

void Checker::resolveCSignature(FunctionInfo &F) {
  const syntax::TypeExpr *Previous = nullptr;
  Width Size = Width::Full;
  for (const syntax::Parameter &Param : F.Def->Params) {
    F.Params.push_back(
        std::exchange(Previous, Param.Type) == Param.Type
            ? F.Params.back()
            : resolveSizedType(*Param.Type, Size, /*IsParameter=*/true));
    F.CWidths.push_back(Size);
  }
  Size = Width::Full;
  setResult(F, F.Def->Result ? resolveSizedType(*F.Def->Result, Size)
                             : TypeRef(UnitType));
  F.CWidths.push_back(Size);
  if (llvm::all_of(F.CWidths, [](Width Each) { return Each == Width::Full; }))
    F.CWidths.clear();
}

static bool isIdentifier(StringRef Name) {
  return !Name.empty() && Name != "_" && !llvm::isDigit(Name[0]) &&
         llvm::all_of(Name,
                      [](char C) { return llvm::isAlnum(C) || C == '_'; });
}

void Checker::checkCSignature(const FunctionInfo &F) {
  const StringRef Name = P.text(F.Def->CName);
  if (F.Name.Name == syntax::Wildcard)
    Diags.report(F.Name.Loc, Diag::WildcardUse);
  else if (Name.contains('\''))
    Diags.report(F.Name.Loc, Diag::NotACName) << Name << "it has a prime";
  else if (!isIdentifier(Name))
    Diags.report(F.Name.Loc, Diag::NotACName) << Name << "it is no identifier";
  else if (Name == "main" && P.Units[0].Tree.Main)
    Diags.report(F.Name.Loc, Diag::NotACName)
        << Name << "the program's own entry point has that name";
  else if (isRuntimeName(Name))
    Diags.report(F.Name.Loc, Diag::NotACName)
        << Name << "Floey's runtime has a function of that name";
  else if (!F.Def->isExtern() && isSystemName(Name))
    Diags.report(F.Name.Loc, Diag::NotACName)
        << Name << "it would replace the C library's, which programs need";

  auto Check = [&](const syntax::TypeExpr &Written, TypeRef Type) {
    if (Type != IntType && Type != RealType && Type != CharType &&
        Type != BoolType && Type != ErrorType)
      Diags.report(Written.Range.Begin, Diag::NotACType)
          << typeName(Type) << Written.Range;
  };
  const syntax::TypeExpr *Previous = nullptr;
  for (const syntax::Parameter &Param : F.Def->Params)
    if (const TypeRef Type = P.Variables[Param.Variable.Id].Type;
        std::exchange(Previous, Param.Type) != Param.Type &&
        !(Types.isSequence(Type) && Types.elementOf(Type) <= RealType))
      Check(*Param.Type, Type);
  if (const TypeRef Result = P.Variants[F.FirstVariant].Fields[0];
      Result != UnitType)
    Check(*F.Def->Result, Result);
}

void Checker::checkExportsAgainstLibc() {
  if (std::exchange(UsesLibc, true))
    return;
  for (const FunctionInfo &F : P.Functions)
    if (F.Def && F.Def->Kind == FunctionKind::Export)
      if (const StringRef Name = P.text(F.Def->CName);
          isUsedByLibc(Name) && !isSystemName(Name))
        Diags.report(F.Name.Loc, Diag::NotACName)
            << Name << "it would replace the C library's, which 'libc' needs";
}

bool Checker::haveOneSignature(const FunctionInfo &A, const FunctionInfo &B) {
  return std::ranges::equal(
             A.Params, B.Params,
             [&](TypeRef X, TypeRef Y) { return Types.canUnify(X, Y); }) &&
         P.resultOf(A) == P.resultOf(B) && A.CWidths == B.CWidths;
}

/// C has one name space, so files that declare one name mean one function.
void Checker::linkCFunctions() {
  llvm::DenseMap<Symbol, const FunctionInfo *> Named;
  for (const bool IsExtern : {false, true}) {
    for (FunctionInfo &F : P.Functions) {
      if (!F.Def || F.Def->Kind < FunctionKind::Export ||
          F.Def->isExtern() != IsExtern)
        continue;
      checkCSignature(F);
      const FunctionInfo &First =
          *Named.try_emplace(F.Def->CName, &F).first->second;
      const SourceManager &Sources = Diags.sources();
      if (First.Name.Name == F.Name.Name &&
          &Sources.fileOf(First.Name.Loc) == &Sources.fileOf(F.Name.Loc))
        continue; // Itself, or a redefinition, which has been reported.
      if (IsExtern && haveOneSignature(First, F) &&
          (!First.Def->isExtern() || First.Def->Kind == F.Def->Kind)) {
        F.Canonical = First.Canonical;
        continue;
      }
      Diags.report(F.Name.Loc, Diag::ConflictingLinkage)
          << P.text(F.Def->CName);
      Diags.report(First.Name.Loc, Diag::PreviousDefinition);
    }
  }
}
