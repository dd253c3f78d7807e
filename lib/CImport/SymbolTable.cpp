#include "SymbolTable.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace clang;

namespace floey::cimport {

std::string symbolName(const ValueDecl &D) {
  const Decl *Latest = D.getMostRecentDecl();
  if (const auto *Label = Latest->getAttr<AsmLabelAttr>())
    return Label->getLabel().str();
  std::string Name = D.getName().str();
  if (Latest->hasAttr<OverloadableAttr>())
    Name += " " + D.getType().getCanonicalType().getAsString();
  return Name;
}

namespace {
/// Of two definitions, the stronger one counts.
enum class Strength : uint8_t { Inline, Weak, Tentative, Strong };
} // namespace

static bool isDefinition(const Decl &D) {
  if (D.hasAttr<WeakRefAttr>())
    return false;
  if (const auto *F = dyn_cast<FunctionDecl>(&D))
    return F->doesThisDeclarationHaveABody() || F->hasAttr<AliasAttr>();
  const auto *Var = dyn_cast<VarDecl>(&D);
  return Var && Var->isThisDeclarationADefinition() != VarDecl::DeclarationOnly;
}

static bool isTentative(const ValueDecl &D) {
  const auto *Var = dyn_cast<VarDecl>(&D);
  return Var &&
         Var->isThisDeclarationADefinition() == VarDecl::TentativeDefinition;
}

static Strength strength(const ValueDecl &D) {
  if (const auto *F = dyn_cast<FunctionDecl>(&D);
      F && F->doesThisDeclarationHaveABody() && F->isInlined() &&
      !F->isInlineDefinitionExternallyVisible())
    return Strength::Inline;
  return D.isWeak()       ? Strength::Weak
         : isTentative(D) ? Strength::Tentative
                          : Strength::Strong;
}

static int64_t bytesOf(const ValueDecl &D) {
  return D.getType()->isIncompleteType()
             ? 0
             : D.getASTContext().getTypeSizeInChars(D.getType()).getQuantity();
}

/// Some definitions act although nothing refers to them.
static void checkImplicitUse(const Decl &D, DiagnosticList &Diagnostics) {
  auto Refuse = [&](const Twine &Message) {
    Diagnostics.push_back(SourceDiagnostic::error(D, Message));
  };
  if (isa<FileScopeAsmDecl>(D))
    Diagnostics.push_back(SourceDiagnostic::warning(
        D, "assembly at the top level is left out of the translation"));
  if (D.hasAttr<IFuncAttr>())
    Refuse("the attribute 'ifunc' is not supported");
  if (!isDefinition(D))
    return;
  if (D.hasAttr<ConstructorAttr>() || D.hasAttr<DestructorAttr>())
    Refuse("constructor and destructor functions are not supported");
  const auto *Section = D.getAttr<SectionAttr>();
  if (!Section || !isa<VarDecl>(D))
    return;
  for (StringRef Start :
       {".preinit_array", ".init_array", ".fini_array", ".ctors", ".dtors"})
    if (Section->getName().starts_with(Start))
      Refuse("the section '" + Section->getName() +
             "', which lists constructors or destructors, is not supported");
}

void SymbolTable::addExternal(const ValueDecl &D, DiagnosticList &Diagnostics) {
  const ValueDecl *&Known = Externals[symbolName(D)];
  if (!Known || strength(D) > strength(*Known)) {
    Known = &D;
    return;
  }
  if (strength(D) == Strength::Strong)
    Diagnostics.push_back(SourceDiagnostic::error(
        D, "'" + D.getName() + "' is defined in two files"));
  else if (strength(D) == Strength::Tentative &&
           strength(*Known) == Strength::Tentative &&
           bytesOf(D) > bytesOf(*Known))
    Known = &D;
}

void SymbolTable::add(const ASTContext &Unit, DiagnosticList &Diagnostics) {
  Definitions &Own = ByUnit[&Unit];
  for (const Decl *D : Unit.getTranslationUnitDecl()->decls()) {
    checkImplicitUse(*D, Diagnostics);
    if (!isDefinition(*D))
      continue;
    const auto *Defined = cast<ValueDecl>(D);
    const ValueDecl *&Known = Own[symbolName(*Defined)];
    if (!Known || isTentative(*Known) || isa<FunctionDecl>(Defined))
      Known = Defined;
    if (const auto *F = dyn_cast<FunctionDecl>(D);
        F && F->isMultiVersion() && !F->isTargetClonesMultiVersion())
      Diagnostics.push_back(SourceDiagnostic::error(
          *D, "a function with a version for each processor is not supported"));
  }
  for (const auto &Entry : Own)
    if (Entry.second->isExternallyVisible())
      addExternal(*Entry.second, Diagnostics);
}

const ValueDecl *SymbolTable::lookup(const ASTContext &Unit,
                                     StringRef Symbol) const {
  // Without optimization, Clang prefers the external definition to an inline
  // one.
  const ValueDecl *Found = ByUnit.at(&Unit).lookup(Symbol);
  const ValueDecl *Shared = Externals.lookup(Symbol);
  if (!Found || (Found->isExternallyVisible() &&
                 (strength(*Found) != Strength::Inline ||
                  (strength(*Shared) != Strength::Inline &&
                   !Found->hasAttr<AlwaysInlineAttr>()))))
    Found = Shared;

  llvm::SmallPtrSet<const ValueDecl *, 2> Seen;
  while (Found && Found->hasAttr<AliasAttr>()) {
    if (!Seen.insert(Found).second)
      return nullptr;
    Found = ByUnit.at(&Found->getASTContext())
                .lookup(Found->getAttr<AliasAttr>()->getAliasee());
  }
  return Found;
}

const ValueDecl *SymbolTable::definition(const ValueDecl *D) const {
  if (const auto *Var = dyn_cast<VarDecl>(D); Var && Var->isStaticLocal())
    return Var;
  // The library's text is linked with nothing.
  if (!ByUnit.contains(&D->getASTContext())) {
    const auto *Var = dyn_cast<VarDecl>(D);
    if (!Var)
      return cast<FunctionDecl>(D)->getDefinition();
    return Var->getDefinition() ? Var->getDefinition()
                                : Var->getActingDefinition();
  }
  for (const Decl *Other : D->redecls())
    if (Other->hasAttr<WeakRefAttr>() && Other->hasAttr<AliasAttr>())
      return lookup(D->getASTContext(),
                    Other->getAttr<AliasAttr>()->getAliasee());
  return lookup(D->getASTContext(), symbolName(*D));
}

const FunctionDecl *SymbolTable::definition(const FunctionDecl *F) const {
  return dyn_cast_or_null<FunctionDecl>(definition(cast<ValueDecl>(F)));
}

const VarDecl *SymbolTable::definition(const VarDecl *Var) const {
  return dyn_cast_or_null<VarDecl>(definition(cast<ValueDecl>(Var)));
}

} // namespace floey::cimport
