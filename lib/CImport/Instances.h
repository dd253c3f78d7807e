// The Floey functions of a translation: copies of the C functions, each for the
// arrays that its pointer parameters point to, and dispatchers for calls
// through pointers.

#ifndef FLOEY_LIB_CIMPORT_INSTANCES_H
#define FLOEY_LIB_CIMPORT_INSTANCES_H

#include "ExportSignature.h"
#include "Model/Builder.h"
#include "Model/Memory.h"
#include "Sources.h"
#include "Survey.h"
#include "TypeTable.h"

#include "llvm/ADT/MapVector.h"

namespace floey::cimport {

struct Prototype {
  const CType *Result = nullptr;
  /// If it is variadic, the last points to the further arguments.
  std::vector<const CType *> Parameters;
  bool IsVariadic = false;

  auto operator<=>(const Prototype &) const = default;
};

/// A place in the program's own files.
struct CallSite {
  const clang::ASTContext *Unit = nullptr;
  SourceLoc Position;

  auto operator<=>(const CallSite &) const = default;
};

struct Instance {
  /// Null for a dispatcher, whose first parameter is the function to call.
  const clang::FunctionDecl *Definition = nullptr;
  const clang::ASTContext *Unit = nullptr;
  Prototype Type;
  /// It reads the command line, and its result is the exit status.
  bool IsMain = false;
  /// Set if it is exported.
  std::optional<ExportSignature> Signature;
  /// Of a wrapper of malloc: the type that its caller wants.
  const CType *Allocates = nullptr;
  /// Where the program calls it, if it has no text in the program's files.
  CallSite Site;
  /// Tells it from the function's other instances: `_left_right`.
  std::string Suffix;

  std::vector<LeafFacts> Parameters;
  LeafFacts Result;
  /// By variable or expression.
  std::map<const void *, LeafFacts> Variables;
  /// It allocates what it has to free before it returns.
  bool HasFrame = false;

  /// The rest is for the current round.
  FunctionId Id = NoId;
  bool IsTranslated = false;
  std::vector<BlockDiagnostic> Diagnostics;

  /// What it has in common with the function's other instances.
  const void *function() const {
    return Definition ? static_cast<const void *>(Definition) : this;
  }
  CallSite siteAt(SourceLoc Position) const {
    return Site.Unit ? Site : CallSite{Unit, Position};
  }
};

class Instances {
public:
  Instances(Sources &Files, TypeTable &Types, Surveys &Surveyed, Memory &Mem)
      : Files(Files), Types(Types), Surveyed(Surveyed), Mem(Mem) {}

  void startRound(Module &Into);
  /// In this round, by FunctionId.
  llvm::ArrayRef<Instance *> reached() const { return Reached; }
  void reach(Instance &I);

  Prototype prototypeOf(const clang::FunctionDecl &F);
  /// A new one, for callers outside the program.
  Instance &root(const clang::FunctionDecl &Definition);
  /// The one that \p Caller calls with \p Arguments. Where that would be a copy
  /// too many, what they point to is demoted.
  Instance &callee(const clang::FunctionDecl &Definition,
                   llvm::ArrayRef<Value> Arguments, const CType *Allocates,
                   const Instance &Caller, SourceLoc Position);
  Instance &dispatcher(const Prototype &Type, const Instance &Caller,
                       SourceLoc Position);

  /// The function() of each that may be entered again before it returns.
  std::vector<const void *> findRecursive() const;

private:
  /// For each pointer argument, what it points to.
  using Targets = std::vector<std::vector<uintptr_t>>;

  struct Copies {
    std::map<std::tuple<Targets, const CType *, CallSite>, Instance> ByKey;
    /// How many of those that are specialised this round has reached.
    unsigned NumReached = 0;
  };

  void setUp(Instance &I, const clang::FunctionDecl &Definition);
  bool mayCopy(const clang::FunctionDecl &Definition, unsigned NumCopies);
  void addCall(const Instance &Caller, Instance &Callee);

  Sources &Files;
  TypeTable &Types;
  Surveys &Surveyed;
  Memory &Mem;
  Module *M = nullptr;

  std::map<const clang::FunctionDecl *, Copies> Functions;
  std::map<Prototype, Instance> Dispatchers;
  std::deque<Instance> Roots;
  llvm::MapVector<const void *, llvm::SetVector<const void *>> Calls;
  /// Of all functions that any round has reached, and of this round's copies.
  uint64_t ProgramSize = 0, CopiedSize = 0;
  std::vector<Instance *> Reached;
};

} // namespace floey::cimport

#endif
