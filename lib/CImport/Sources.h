// Parses the C files, and reports errors and warnings in them.

#ifndef FLOEY_LIB_CIMPORT_SOURCES_H
#define FLOEY_LIB_CIMPORT_SOURCES_H

#include "SourceDiagnostic.h"

#include "floey/CImport/CImport.h"

namespace clang {
class ASTUnit;
class VarDecl;
} // namespace clang

namespace floey::cimport {

/// The part of the C library that is written in C.
extern const char *const LibraryText;

class Sources {
public:
  Sources();
  ~Sources();

  /// Gives false after errors that Clang has reported.
  llvm::Expected<bool> parse(const CImportOptions &Options);
  std::vector<const clang::ASTContext *> units() const;
  std::vector<std::string> filesRead() const;

  /// The functions of that name that have a body, in the order of the files.
  std::vector<const clang::FunctionDecl *>
  functions(llvm::StringRef Name) const;
  /// A static one is only for built-ins and for the translation itself.
  const clang::FunctionDecl *libraryFunction(llvm::StringRef Name);
  /// A declaration of it.
  const clang::VarDecl *libraryVariable(llvm::StringRef Name);
  bool isLibrary(const clang::ASTContext &Unit) const;
  /// A file that \p Unit calls \p Name, as it is found from here.
  std::string pathOf(const clang::ASTContext &Unit, llvm::StringRef Name) const;
  /// The files count from 1; the library is 0.
  unsigned rank(const clang::ASTContext &Unit) const;

  /// In the order of the text: each error once a line, and each warning once.
  /// Tells whether there was an error.
  bool report(llvm::ArrayRef<SourceDiagnostic> Diagnostics);

private:
  clang::ASTUnit &library();

  std::vector<std::unique_ptr<clang::ASTUnit>> Units;
  /// Where each is compiled, if a database says.
  std::vector<std::string> Folders;
  std::unique_ptr<clang::ASTUnit> Library;
};

} // namespace floey::cimport

#endif
