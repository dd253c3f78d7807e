// What the checker learns about a program, and the specialiser reads.
// The numbers that the checker writes into the syntax tree index these tables.

#ifndef FLOEY_LIB_SEMA_PROGRAM_H
#define FLOEY_LIB_SEMA_PROGRAM_H

#include "FreeVariables.h"
#include "TypeGraph.h"
#include "floey/IR/CDimension.h"
#include "floey/IR/Primitives.h"
#include "floey/Syntax/Tree.h"

namespace floey::sema {

using syntax::Binder;
using syntax::Expr;
using syntax::ExprKind;
using syntax::Symbol;

struct Unit {
  syntax::File Tree;
  /// The units that it imports directly.
  llvm::SmallVector<uint32_t, 2> Imports;
  bool IsInStdlib = false;
};

/// A constructor or a branch.
struct VariantInfo {
  Binder Name;
  llvm::SmallVector<TypeRef, 2> Fields;
  /// Its data type or function.
  uint32_t Owner = NoId;
};

/// The built-in types come first, numbered as in the IR.
struct DataInfo {
  Binder Name;
  /// Null if it is built in.
  const syntax::DataDef *Def = nullptr;
  bool IsLocal = false;
  TypeSpan Params;
  /// The type applied to its own parameters.
  TypeRef Self = ErrorType;
  uint32_t FirstVariant = 0, NumVariants = 0;
  /// The bits or constructor that array elements start as, or NoId.
  uint32_t StartingValue = NoId;
  /// Of a sized type such as `UInt8`, whose Self is Int or Real.
  Width Size = Width::Full;
};

struct ConstantInfo {
  /// Once it IsComputed, its value is a literal or a constructor of such.
  syntax::ConstDef *Def = nullptr;
  uint32_t Owner = NoId, Unit = NoId;
  bool IsComputed = false;
};

struct ArrayInfo {
  syntax::ArrayDef *Def = nullptr;
  uint32_t Owner = NoId;
  TypeRef Element = ErrorType;
  Width Size = Width::Full;
  /// Whether an element may be left that the definition gives no value.
  bool NeedsStartingValue = false;
};

/// Where a constructor holds a named field.
struct FieldPlace {
  uint32_t Variant, Index;
};

/// Whatever can be called. One of Def, Builtin, Places and Parameter is set.
struct FunctionInfo {
  Binder Name;
  syntax::FunctionDef *Def = nullptr;
  const PrimitiveInfo *Builtin = nullptr;
  /// For the function that reads a named field.
  llvm::SmallVector<FieldPlace, 0> Places;
  /// For a parameter of function type, its variable.
  uint32_t Parameter = NoId;
  uint32_t Parent = NoId;
  /// The innermost of itself and those around it that has type variables or
  /// parameters of function type.
  uint32_t Polymorphic = NoId;
  /// Itself, or another file's declaration of the same C function.
  uint32_t Canonical = NoId;
  bool IsControl = false;
  TypeSpan TypeVariables;
  /// Empty for a built-in that is no control operation.
  llvm::SmallVector<TypeRef, 2> Params;
  /// A `fun` has one variant, whose one field is its result.
  uint32_t FirstVariant = 0, NumVariants = 0;
  uint32_t FirstArray = 0, NumLabels = 0;
  /// As in the IR's Function.
  llvm::SmallVector<Width, 0> CWidths;
  llvm::SmallVector<CDimensionList, 0> CDimensions;

  bool isField() const { return !Places.empty(); }
};

enum class VariableKind : uint8_t {
  Parameter,
  Assigned,
  /// Assigned inside a `loop`, with the name of a variable from outside it.
  Reassigned,
  /// By a pattern, an entry or a loop.
  Bound,
  Counter,
  /// What a carried name means after its step.
  Merged,
  Constant,
};

struct VariableInfo {
  Symbol Name = syntax::Wildcard;
  SourceLoc Loc;
  TypeRef Type = ErrorType;
  uint32_t Owner = NoId;
  /// Itself; or, if a step carries it, the variable from before the step that
  /// it gives a new value. Uses name that one. For a constant, its number.
  uint32_t Original = NoId;
  /// The steps around its binding.
  uint32_t Depth = 0;
  VariableKind Kind = VariableKind::Assigned;
  bool IsUsed = false;
};

/// A call hands Function to a Parameter of the function called Name.
struct FunctionArgument {
  uint32_t Parameter, Function;
  Symbol Name;
  SourceLoc Loc;
};

/// A call or a field gives the type variable of the definition Name a type.
struct Instantiation {
  TypeRef Variable, Argument;
  Symbol Name;
  SourceLoc Loc;
};

struct Program {
  syntax::Forest Trees;
  /// The main file is first.
  std::deque<Unit> Units;
  llvm::StringRef StdlibPath;

  TypeGraph Types;
  std::deque<DataInfo> Data;
  std::deque<VariantInfo> Variants;
  std::deque<ConstantInfo> Constants;
  std::deque<ArrayInfo> Arrays;
  std::deque<FunctionInfo> Functions;
  std::deque<VariableInfo> Variables;
  uint32_t Main = NoId;
  /// Of all the strings that constant expressions have made.
  size_t ComputedBytes = 0;

  /// The first type argument of each use of a polymorphic function.
  llvm::DenseMap<const Expr *, TypeRef> TypeArguments;
  std::vector<Instantiation> Instantiations;
  std::vector<FunctionArgument> FunctionArguments;
  /// The enclosing functions' parameters that each function needs.
  FreeVariables Captures;
  /// The enclosing functions whose arrays each function needs. It is complete
  /// only if there are FunctionArguments.
  FreeVariables ArrayOwners;
  /// The enclosing functions' type variables that each data type needs.
  FreeVariables HiddenParams;

  llvm::StringRef text(Symbol Name) const { return Trees.Names[Name]; }
  TypeRef resultOf(const FunctionInfo &F) const {
    return Variants[F.FirstVariant].Fields[0];
  }
  /// Whether the checked \p E is the word `True`.
  bool isTrue(const Expr &E) const {
    return E.Kind == ExprKind::Construct &&
           E.Id == Data[BoolType].FirstVariant + 1;
  }
  /// The number of a constructor within its type.
  uint32_t tagOf(uint32_t Variant) const {
    return Variant - Data[Variants[Variant].Owner].FirstVariant;
  }
};

/// Reads and parses \p Main and all that it imports. False if a definition may
/// be missing, so that checking would only echo the errors reported.
bool loadProgram(Program &P, const SourceFile &Main,
                 llvm::ArrayRef<std::string> ImportPaths,
                 llvm::StringRef StdlibPath, DiagnosticEngine &Diags);

struct LibraryModule {
  std::string Name;
  /// Those of its file, and of the internal files that it imports.
  std::vector<syntax::Definitions> Parts;
};

/// Parses each module of the standard library, in the order of their names.
std::vector<LibraryModule> readLibrary(Program &P, DiagnosticEngine &Diags);

/// Resolves names and infers types.
void checkProgram(Program &P, DiagnosticEngine &Diags);

/// Replaces the checked, constant \p E by its value, unless that fails.
bool evaluateConstant(Program &P, Expr &E, DiagnosticEngine &Diags);

/// Reports each recursion whose specialisation would never end.
void checkForEndlessCopies(Program &P, DiagnosticEngine &Diags);

} // namespace floey::sema

#endif
