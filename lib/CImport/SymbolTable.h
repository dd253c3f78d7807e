// Finds the definition that a declaration refers to, as a linker would.

#ifndef FLOEY_LIB_CIMPORT_SYMBOLTABLE_H
#define FLOEY_LIB_CIMPORT_SYMBOLTABLE_H

#include "SourceDiagnostic.h"

#include "clang/AST/Decl.h"
#include "llvm/ADT/StringMap.h"

#include <map>

namespace floey::cimport {

/// Its name, unless it has an asm label or is overloaded.
std::string symbolName(const clang::ValueDecl &D);

class SymbolTable {
public:
  /// Of two weak definitions, that of the earlier unit counts.
  void add(const clang::ASTContext &Unit, DiagnosticList &Diagnostics);

  /// These give null where no file has a definition.
  const clang::ValueDecl *definition(const clang::ValueDecl *D) const;
  const clang::FunctionDecl *definition(const clang::FunctionDecl *F) const;
  const clang::VarDecl *definition(const clang::VarDecl *Var) const;
  /// What \p Symbol means in \p Unit.
  const clang::ValueDecl *lookup(const clang::ASTContext &Unit,
                                 llvm::StringRef Symbol) const;

  using Definitions = llvm::StringMap<const clang::ValueDecl *>;
  /// Those that all files share. Aliases are among them.
  const Definitions &externals() const { return Externals; }

private:
  void addExternal(const clang::ValueDecl &D, DiagnosticList &Diagnostics);

  Definitions Externals;
  std::map<const clang::ASTContext *, Definitions> ByUnit;
};

} // namespace floey::cimport

#endif
