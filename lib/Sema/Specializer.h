// Turns a checked program into a Module, with one copy of each polymorphic
// function and type for each set of types and functions that it is used with.

#ifndef FLOEY_LIB_SEMA_SPECIALIZER_H
#define FLOEY_LIB_SEMA_SPECIALIZER_H

#include "Program.h"
#include "floey/IR/Module.h"

#include <map>

namespace floey::sema {

struct Closure;

/// What the type variables and function parameters of one copy stand for.
struct Bindings {
  /// The polymorphic function; NoId for the top level and for a data type.
  uint32_t Owner = NoId;
  /// Those of the copy of the polymorphic function around it.
  Bindings *Outer = nullptr;
  /// Starts with its own variables, and remembers each type worked out since.
  llvm::DenseMap<TypeRef, TypeId> Types;
  uint32_t Id = 0;
  /// Equal for bindings that differ only in functions, here or further out.
  uint32_t TypesId = 0;
  /// By the variable of each parameter of function type.
  llvm::SmallDenseMap<uint32_t, const Closure *, 2> Closures;
  /// The computed constructors, by their fields.
  llvm::DenseMap<const Expr *, Atom> Constants;
  /// The copies of the functions whose innermost polymorphic one is Owner.
  llvm::DenseMap<uint32_t, FunctionId> Functions;
};

/// A function that is no parameter, with all but the functions that it takes.
struct Callee {
  uint32_t Function = NoId;
  /// Of the function around it.
  Bindings *Outer = nullptr;
  llvm::SmallVector<uint32_t, 2> TypeArguments;
};

/// What a parameter of function type stands for. It exists only here: the copy
/// takes the captured values as parameters of its own, and calls the target.
struct Closure {
  Callee Target;
  uint32_t Id = 0;
  std::vector<TypeId> Captured;
};

class Specializer {
public:
  Specializer(Program &P, Module &M, DiagnosticEngine &Diags)
      : P(P), M(M), Diags(Diags), VariableOf(P.Variables.size()) {}

  /// False after reporting that a limit was passed.
  bool run(bool DropsBodies);

  TypeId typeOf(TypeRef Type, Bindings &B);
  /// What the function that \p E calls or names stands for.
  Callee calleeOf(const Expr &E, Bindings &B);
  /// The copy of \p Target for \p Call, queued for building if it is new.
  FunctionId copyFor(const Callee &Target, const Expr &Call, Bindings &B);
  const Closure &closureOfParameter(uint32_t Variable, Bindings &B);
  /// The constructors of \p Type, which are missing only past a limit.
  llvm::ArrayRef<Constructor> constructorsOf(TypeId Type);
  ArrayId arrayOf(uint32_t Array, Bindings &B);
  /// Adds an array with its starting values, but not its dimensions.
  ArrayId addArray(const ArrayInfo &Info, FunctionId Owner, Bindings &B);
  Atom constantOf(const Expr &E, Bindings &B);
  /// Empty for `_`.
  llvm::StringRef nameOf(Symbol Name);
  /// Never empty.
  llvm::StringRef definitionName(Symbol Name);

  Program &P;
  Module &M;
  DiagnosticEngine &Diags;
  /// The current value of each of Program::Variables in the function being
  /// built.
  std::vector<VarId> VariableOf;

private:
  struct PendingFunction {
    uint32_t Source;
    Bindings *Types;
    /// Where it was first needed, if it is a second or later copy.
    SourceLoc Cause;
  };
  struct PendingType {
    TypeId Type;
    /// Its definition, its arguments, then its hidden parameters' types.
    llvm::ArrayRef<uint32_t> Key;
  };

  Bindings &enclosing(uint32_t Function, Bindings &B);
  FunctionId copyOf(uint32_t Function, Bindings &B, SourceLoc Cause);
  TypeId instantiate(const TypeNode &Node, Bindings &B);
  void defineTypes();
  const Closure &closureOf(const Expr &Name, Bindings &B);
  /// Numbers the distinct keys from 1.
  uint32_t intern(llvm::ArrayRef<uint32_t> Key);
  void charge(size_t &Spent, size_t Amount, size_t Limit, llvm::StringRef What,
              SourceLoc Loc);

  Bindings TopLevel;
  std::deque<Bindings> AllBindings;
  llvm::BumpPtrAllocator Keys;
  llvm::DenseMap<llvm::ArrayRef<uint32_t>, uint32_t> KeyIds;
  /// These two by the number of a key.
  llvm::DenseMap<uint32_t, Bindings *> KnownBindings;
  std::map<uint32_t, Closure> KnownClosures;
  llvm::DenseMap<llvm::ArrayRef<uint32_t>, TypeId> KnownTypes;
  /// Indexed by FunctionId.
  std::deque<PendingFunction> Functions;
  std::vector<PendingType> UndefinedTypes;
  std::vector<llvm::StringRef> Names;

  /// The polymorphic definitions that have their first copy, which is free.
  llvm::DenseSet<uint32_t> CopiedFunctions, CopiedTypes;
  size_t FunctionCopies = 0, TypeCopies = 0, CopiedSize = 0;
  bool IsOverLimit = false;
};

/// Fills in the copy \p Id of the function \p Source, and measures its size.
size_t buildFunction(Specializer &S, uint32_t Source, FunctionId Id,
                     Bindings &B);

} // namespace floey::sema

#endif
