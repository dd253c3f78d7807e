// Parses the C files, links their names, and reports errors in them.

#ifndef FLOEY_LIB_CIMPORT_SOURCES_H
#define FLOEY_LIB_CIMPORT_SOURCES_H

#include "floey/CImport/CImport.h"

#include "llvm/ADT/StringMap.h"

namespace clang {
class ASTContext;
class ASTUnit;
class FunctionDecl;
class NamedDecl;
class VarDecl;
} // namespace clang

namespace floey::cimport {

/// The part of the C library that is written in C.
extern const char *const LibraryText;

struct SourceDiagnostic {
  const clang::ASTContext *Unit = nullptr;
  /// The raw encoding of a SourceLocation.
  uint64_t Position = 0;
  std::string Message;
};

class Sources {
public:
  Sources();
  ~Sources();

  /// Gives false after errors that Clang has reported.
  llvm::Expected<bool> parse(const CImportOptions &Options);
  /// Finds the definitions that all files share.
  std::vector<SourceDiagnostic> link();
  std::vector<std::string> filesRead() const;

  /// These give null where no file has a definition.
  const clang::FunctionDecl *definition(const clang::FunctionDecl *F) const;
  const clang::VarDecl *definition(const clang::VarDecl *Var) const;
  /// The external function of that name, or else the first static one.
  const clang::FunctionDecl *function(llvm::StringRef Name) const;

  const clang::FunctionDecl *libraryFunction(llvm::StringRef Name);
  bool isLibrary(const clang::ASTContext &Unit) const;
  /// The files count from 1; the library is 0.
  unsigned rank(const clang::ASTContext &Unit) const;

  /// In the order of the text, and each message once a line.
  void report(llvm::ArrayRef<SourceDiagnostic> Diagnostics);

private:
  std::vector<std::unique_ptr<clang::ASTUnit>> Units;
  std::unique_ptr<clang::ASTUnit> Library;
  llvm::StringMap<const clang::NamedDecl *> Externals;
};

} // namespace floey::cimport

#endif
