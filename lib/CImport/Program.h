// The whole translation: which functions and objects there are, and the rounds
// in which they are translated until nothing new is learnt (Model/Memory.h).

#ifndef FLOEY_LIB_CIMPORT_PROGRAM_H
#define FLOEY_LIB_CIMPORT_PROGRAM_H

#include "Model/Access.h"
#include "Sources.h"
#include "SymbolTable.h"
#include "TypeTable.h"

#include "clang/AST/Type.h"
#include "llvm/ADT/SetVector.h"

namespace floey::cimport {

/// A C function, specialised to what its pointer parameters point to.
struct Instance {
  const clang::FunctionDecl *Definition = nullptr;
  /// It reads the command line, and its result is the exit status.
  bool IsMain = false;
  bool IsExported = false;
  /// It is main, and does more with argc than read it.
  bool MayChangeCount = false;
  /// Tells it from the function's other instances: `_left_right`.
  std::string Suffix;
  /// By variable, parameter or expression; the result's is by Definition.
  std::map<const void *, VariableInfo> Variables;

  /// The rest is for the current round.
  FunctionId Id = NoId;
  bool IsTranslated = false;
  std::vector<BlockDiagnostic> Diagnostics;
  const Instance *FirstCaller = nullptr;
  uint64_t FirstCall = 0;
};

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

enum class Stream : uint8_t { In, Out, Error };

class Program {
public:
  explicit Program(Sources &Files) : Files(Files) {}

  /// Translates `main`, or else \p Exports, and all that is called. Gives null
  /// after reporting what cannot be translated.
  llvm::Expected<std::unique_ptr<Module>>
  translate(llvm::ArrayRef<std::string> Exports);

  /// The instance that \p Caller calls, at \p Position, with \p Arguments.
  Instance &callee(const clang::FunctionDecl &Definition,
                   llvm::ArrayRef<Value> Arguments, const Instance &Caller,
                   uint64_t Position);

  /// Does nothing if this round has begun on \p I.
  void translateOnce(Instance &I);

  Object &staticObject(const StaticDefinition &Definition);
  /// Whether calls of \p Owner must not share the static object with \p Key:
  /// they may be unfinished together, and pointers to it are compared.
  bool needsOwnCopy(const void *Key, const clang::FunctionDecl *Owner);
  Object &automaticObject(const void *Key, const std::string &Name,
                          const Shape &Type, const clang::FunctionDecl *Owner);
  llvm::ArrayRef<Object *> automaticObjects(const clang::FunctionDecl *Owner) {
    return Functions[Owner].Objects;
  }
  /// What a `FILE *` points to.
  RegionId stream(Stream Which);
  /// The data type in which a function returns several scalars.
  TypeId recordType(const CType &Type, llvm::ArrayRef<TypeId> Fields);

  Sources &Files;
  SymbolTable Symbols;
  TypeTable Types;
  Memory Mem;
  std::unique_ptr<Module> M;

private:
  /// The regions that each pointer argument may point to.
  using Signature = std::vector<std::vector<RegionId>>;

  struct FunctionFacts {
    std::map<Signature, Instance> Instances;
    llvm::SetVector<const clang::FunctionDecl *> Callees;
    std::vector<Object *> Objects;
    /// How many instances this round has reached.
    unsigned NumReached = 0;
  };

  const clang::FunctionDecl *findFunction(llvm::StringRef Name) const;
  llvm::Error findRoots(llvm::ArrayRef<std::string> Exports);
  void reach(Instance &I);
  void runRound();
  void findRecursion();
  std::vector<FunctionId> findLiveFunctions(DiagnosticList &Diagnostics);
  SourceDiagnostic locate(const Instance &In, const BlockDiagnostic &R) const;
  void nameFunctions(llvm::ArrayRef<FunctionId> Live);
  void checkExports(llvm::ArrayRef<FunctionId> Live,
                    DiagnosticList &Diagnostics);
  void finishModule(std::vector<FunctionId> Live);

  std::map<const clang::FunctionDecl *, FunctionFacts> Functions;
  Instance Main;
  std::vector<Instance *> Roots;
  llvm::DenseMap<const void *, Object *> Objects;
  RegionId Streams[3] = {};

  /// The rest is for the current round. Reached goes by FunctionId.
  std::vector<Instance *> Reached;
  std::deque<StaticDefinition> Statics;
  llvm::DenseSet<const void *> StaticKeys;
  std::vector<const clang::VarDecl *> StaticVariables;
  DiagnosticList StaticDiagnostics;
};

} // namespace floey::cimport

#endif
