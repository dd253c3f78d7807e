// Makes parameters of the arguments that main reads, as in atoi(argv[1]).

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_COMMANDLINE_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_COMMANDLINE_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class CommandLine : public Emitter {
public:
  using Emitter::Emitter;

  void receiveCommandLine();
  /// The result of \p E, if it reads an argument.
  std::optional<Value> readArgument(const clang::CallExpr *E);
  /// The value of \p Var, if it is an argc that never changes.
  std::optional<Atom> constantCount(const clang::VarDecl *Var);
  /// \p Var is used for more than its value.
  void noteAddressed(const clang::VarDecl *Var);

private:
  struct Parameter {
    std::string Name;
    std::optional<TypeId> Type;
    Atom Given;
  };

  void findCommandLineUses(const clang::Stmt *S, llvm::StringRef Name);
  unsigned argumentRead(const clang::CallExpr *E);
  void addParameter(const clang::CallExpr *Reader, unsigned Index,
                    llvm::StringRef Name);

  /// For argv[1] and on.
  std::vector<Parameter> Parameters;
  /// The calls that read one, such as atoi(argv[1]).
  llvm::DenseMap<const clang::CallExpr *, unsigned> Readers;
  /// argc.
  const clang::VarDecl *Count = nullptr;
};

} // namespace floey::cimport

#endif
