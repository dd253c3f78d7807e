// The whole translation: which objects there are, and the rounds in which the
// functions are translated until nothing new is learnt (Model/Memory.h).

#ifndef FLOEY_LIB_CIMPORT_PROGRAM_H
#define FLOEY_LIB_CIMPORT_PROGRAM_H

#include "FunctionNumbers.h"

#include "clang/AST/Type.h"

namespace floey::cimport {

/// An object that exists for the whole run.
struct StaticDefinition {
  /// The declaration or expression that it comes from.
  const void *Key = nullptr;
  std::string Name;
  clang::QualType Type;
  /// Null for zeros.
  const clang::Expr *Initializer = nullptr;
  const clang::ASTContext *Unit = nullptr;
  /// Null unless it is a variable of static storage duration.
  const clang::VarDecl *Variable = nullptr;
};

/// An object of a function's, and the declaration or expression that makes it.
struct LocalObject {
  const void *Key;
  Object *Stored;
};

class Program {
public:
  explicit Program(Sources &Files) : Files(Files) {}

  /// Translates `main`, or else the functions named, and all that is called.
  llvm::Error translate(const CImportOptions &Options);
  /// Reports the diagnostics. Gives no program if there is an error among them.
  llvm::Expected<CImportResult> finish();

  /// Does nothing if this round has begun on \p I.
  void translateOnce(Instance &I);

  Object &staticObject(const StaticDefinition &Definition);
  /// Whether calls of \p Owner must not share the static object with \p Key:
  /// they may be unfinished together, and pointers to it are compared.
  bool needsOwnCopy(const void *Key, const Instance &Owner);
  /// An automatic or allocated object, which \p Owner makes at \p Key.
  Object &localObject(const void *Key, const std::string &Name,
                      const Shape &Type, Lifetime Lives, const Instance &Owner);
  /// The automatic ones.
  llvm::ArrayRef<LocalObject> localObjects(const Instance &Owner) {
    return Locals[Owner.function()];
  }
  /// The kind of checked memory for a type, or for a place that names none.
  int64_t kindOf(const void *Key) {
    return Kinds.try_emplace(Key, Kinds.size() + 1).first->second;
  }
  /// The data type in which a function returns several scalars.
  TypeId recordType(const CType &Type, llvm::ArrayRef<TypeId> Fields);

  DiagnosticList Diagnostics;
  Sources &Files;
  SymbolTable Symbols;
  TypeTable Types;
  Surveys Surveyed{Symbols};
  Memory Mem;
  Instances Functions{Files, Types, Surveyed, Mem};
  FunctionNumbers Numbered{Mem};
  std::unique_ptr<Module> M;
  /// Whether the program calls `atexit`.
  bool HasExitHandlers = false;

private:
  const clang::FunctionDecl *findFunction(llvm::StringRef Name) const;
  llvm::Error findRoots(const CImportOptions &Options);
  llvm::Error addExport(llvm::StringRef Request, bool KeepsSignature);
  void runRound();
  void checkExports();

  std::vector<Instance *> Roots;
  std::vector<FunctionId> Live;
  /// By where they are made, and by what a wrapper of malloc is to allocate.
  llvm::DenseMap<std::pair<const void *, const CType *>, Object *> Objects;
  llvm::DenseMap<const void *, std::vector<LocalObject>> Locals;
  llvm::DenseMap<const void *, int64_t> Kinds;

  /// The rest is for the current round.
  std::deque<StaticDefinition> Statics;
  llvm::DenseSet<const void *> StaticKeys;
  std::vector<const clang::VarDecl *> StaticVariables;
  DiagnosticList StaticDiagnostics;
};

} // namespace floey::cimport

#endif
