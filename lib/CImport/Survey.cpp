#include "Survey.h"

#include "clang/AST/Expr.h"
#include "clang/AST/Stmt.h"

using namespace clang;

namespace floey::cimport {

/// Each type that a wrapper allocates gets a copy of it.
static constexpr unsigned MaxWrapperSize = 400;

namespace {

/// The ways into a statement other than from its top.
struct Entrances {
  bool HasLabel = false, HasCase = false;
};

struct Walker {
  Entrances walk(const Stmt *S);

  Survey &Found;
  SmallVector<const FunctionDecl *> Callees;
};

} // namespace

Entrances Walker::walk(const Stmt *S) {
  ++Found.Size;
  if (const auto *Call = dyn_cast<CallExpr>(S); Call && Call->getDirectCallee())
    Callees.push_back(Call->getDirectCallee());
  if (const auto *Taken = dyn_cast<AddrLabelExpr>(S))
    Found.JumpTargets.insert(Taken->getLabel());

  Entrances Inside{isa<LabelStmt>(S), isa<SwitchCase>(S)};
  for (const Stmt *Child : S->children())
    if (Child) {
      const Entrances Own = walk(Child);
      Inside.HasLabel |= Own.HasLabel;
      Inside.HasCase |= Own.HasCase;
    }
  if (Inside.HasLabel || Inside.HasCase)
    for (const Stmt *Child : S->children()) {
      while (isa_and_present<LabelStmt, SwitchCase>(Child))
        Child = isa<LabelStmt>(Child) ? cast<LabelStmt>(Child)->getSubStmt()
                                      : cast<SwitchCase>(Child)->getSubStmt();
      if (const auto *Declarations = dyn_cast_if_present<DeclStmt>(Child))
        for (const Decl *D : Declarations->decls())
          Found.Bypassable.insert(D);
    }
  Inside.HasCase &= !isa<SwitchStmt>(S);
  return Inside;
}

const Survey &Surveys::of(const FunctionDecl &Definition) {
  auto [Entry, IsNew] = Known.try_emplace(&Definition);
  Survey &Found = Entry->second;
  if (!IsNew)
    return Found;
  Walker Walk{Found};
  Found.HasLabels = Walk.walk(Definition.getBody()).HasLabel;

  const QualType Target = Definition.getReturnType()->getPointeeType();
  if (Found.Size > MaxWrapperSize || Target.isNull() ||
      !(Target->isVoidType() || Target->isCharType()))
    return Found;
  Found.WrapsAllocation =
      llvm::any_of(Walk.Callees, [&](const FunctionDecl *Callee) {
        if (const FunctionDecl *Own = Symbols.definition(Callee))
          return of(*Own).WrapsAllocation;
        return llvm::is_contained<StringRef>({"malloc", "calloc", "realloc",
                                              "reallocarray", "aligned_alloc",
                                              "memalign", "posix_memalign"},
                                             Callee->getName());
      });
  return Found;
}

} // namespace floey::cimport
