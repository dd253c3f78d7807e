// The syntax tree. Nodes hold their children by value, in an arena, and a
// straight run of statements is a list, so the tree is small and shallow.
// Sema writes what it learns into the fields marked so.

#ifndef FLOEY_SYNTAX_TREE_H
#define FLOEY_SYNTAX_TREE_H

#include "floey/Syntax/Lexer.h"

#include "llvm/ADT/ArrayRef.h"

#include <memory>
#include <optional>

namespace floey::syntax {

/// A list in an arena. It takes one pointer: its length precedes its elements.
template <typename T> class List {
public:
  List() = default;
  List(llvm::BumpPtrAllocator &Arena, llvm::ArrayRef<T> Items) {
    static_assert(std::is_trivially_destructible_v<T>);
    if (Items.empty())
      return;
    Length = new (Arena.Allocate(sizeof(size_t) + (Items.size() * sizeof(T)),
                                 alignof(size_t))) size_t(Items.size());
    std::uninitialized_copy(Items.begin(), Items.end(), begin());
  }

  size_t size() const { return Length ? *Length : 0; }
  bool empty() const { return !Length; }
  T *begin() const {
    return Length ? reinterpret_cast<T *>(Length + 1) : nullptr;
  }
  T *end() const { return begin() + size(); }
  T &operator[](size_t I) const { return begin()[I]; }
  T &back() const { return end()[-1]; }
  llvm::MutableArrayRef<T> items() const { return {begin(), size()}; }

private:
  size_t *Length = nullptr;
};

/// A name where it is defined.
struct Binder {
  Symbol Name = Wildcard;
  SourceLoc Loc;
  /// Sema: the number of the variable or label.
  uint32_t Id = 0;
};

enum class TypeExprKind : uint8_t {
  Named,
  Variable,
  Array,    ///< Its one argument is the type of the elements.
  Function, ///< The parameters' types, then the result's if it has one.
};

struct Expr;

struct TypeExpr {
  TypeExprKind Kind = TypeExprKind::Named;
  bool HasResult = false;
  /// `[..0]`, in a parameter of an export.
  bool EndsAtZero = false;
  Symbol Name = Wildcard;
  SourceRange Range;
  /// The number of an array's dimensions.
  uint32_t Rank = 0;
  List<TypeExpr> Args;
  /// Those that are written out, in a parameter of an export.
  List<Expr> Dimensions;
};

enum class ExprKind : uint8_t {
  Invalid,
  Unit, ///< The value of a bare `return`.
  Int,
  Real,
  Char,
  String,
  Variable,
  Constant, ///< Sema: a Variable that names a `const`.
  Array,    ///< Sema: a Variable that names a declared array.
  Function, ///< Sema: a Variable that names a function.
  Call,
  Construct,
  Elements, ///< `[e, …]`.
  Load,     ///< Its arguments are the array, then the indices.
  Store,    ///< The same, then the value. Only a statement is one.
  If,       ///< The condition, then the two values.
  Unary,
  Binary,
};

struct Expr {
  ExprKind Kind = ExprKind::Invalid;
  Tok Operator = Tok::End;
  /// `-0`, which is -0.0 if it turns out to be a Real.
  bool IsNegativeZero = false;
  /// Sema: the value is converted between Int and Real.
  bool IsConverted = false;
  /// The name or the operator.
  SourceLoc Loc;
  SourceRange Range;
  /// The Symbol of a name or string. Sema replaces a name by the number of
  /// what it means, and gives an operator the number of its Primitive.
  uint32_t Id = 0;
  /// Sema: the type, before any conversion.
  uint32_t Type = 0;
  union {
    /// From Variable on.
    List<Expr> Args{};
    /// An Int, a Real's bits or a code point.
    int64_t Bits;
  };

  bool hasArgs() const { return Kind >= ExprKind::Variable; }
};

struct Step;

/// An assignment or a step. A store, or a call whose result is dropped, binds
/// `_`.
struct Statement {
  Binder Target;
  Expr Value;
  /// The `T` of `x: T <- e`, or null.
  const TypeExpr *Type = nullptr;
  /// If it is set, nothing else is.
  Step *Compound = nullptr;
};

enum class ControlKind : uint8_t {
  Invalid,
  RunOn, ///< Nothing ends the run.
  Exit,
  Leave, ///< Sema: an exit to a branch of the enclosing `def`.
  Return,
  Case,
  Invoke, ///< A control statement.
  Loop,
};

struct Arm;
struct Label;

/// A straight run of statements, and what ends it.
struct Control {
  List<Statement> Run;
  ControlKind Kind = ControlKind::Invalid;
  SourceLoc Loc;
  /// The value returned or tested. For an exit, a loop or a control statement
  /// it has the form of a call: a label or control operation, and the values
  /// that it is handed.
  Expr Head;
  List<Arm> Arms;
  Label *Loop = nullptr;
};

enum class PatternKind : uint8_t {
  Any,     ///< `_`, or a variable.
  Variant, ///< A constructor or a branch.
  Int,
  Char,
  String,
};

struct Pattern {
  PatternKind Kind = PatternKind::Any;
  /// Of a variable or a variant. Sema gives either its Id.
  Binder Name;
  SourceRange Range;
  /// Sema: the type of what it matches.
  uint32_t Type = 0;
  /// Sema: how many variants its own is one of; 0 for a literal.
  uint32_t NumVariants = 0;
  /// An Int, a code point or a string's Symbol. Sema: the number of a variant
  /// among its siblings.
  int64_t Value = 0;
  List<Pattern> Fields;
};

struct Arm {
  Pattern Match;
  Control Next;
};

enum class StepKind : uint8_t {
  Arms, ///< A `case` or control statement, which ends its one clause.
  If,
  While,
  ForRange,
  ForEach,
};

/// A block, and the condition on which it runs, if there is one.
struct Clause {
  std::optional<Expr> Condition;
  Control Code;
};

/// A statement whose paths may run on.
struct Step {
  StepKind Kind = StepKind::Arms;
  SourceLoc Loc;
  /// An `if` has one for each `if` and `else` of its chain; the others, one.
  List<Clause> Clauses;
  /// The variable of a `for`.
  Binder Variable;
  /// What follows `in`: the sequence, or the bounds and any stride.
  List<Expr> Operands;
  /// Sema: the variables that it carries.
  List<uint32_t> Carried;
  /// Sema: the number of a loop's label `break`; `continue` has the next.
  uint32_t Break = 0;
};

struct Parameter {
  Binder Variable;
  /// Null for a loop's variable.
  const TypeExpr *Type = nullptr;
};

struct Body {
  Control Start;
  List<Label> Entries;
};

/// An entry or a loop.
struct Label {
  Binder Name;
  List<Parameter> Params;
  Body Code;
};

/// A constructor, or a branch of a control operation.
struct Variant {
  Binder Name;
  /// A field without a name binds `_`.
  List<Parameter> Fields;
};

struct DataDef {
  Binder Name;
  List<Binder> Params;
  List<Variant> Constructors;
};

struct ArrayDef {
  Binder Name;
  List<Expr> Dimensions;
  TypeExpr Element;
  /// `= [e, …]`.
  List<Expr> Leading;
  /// `= e`, or null.
  Expr *Fill = nullptr;
};

struct ConstDef {
  Binder Name;
  /// Null if it is not given.
  const TypeExpr *Type = nullptr;
  Expr Value;
};

struct FunctionDef;

struct Definitions {
  List<DataDef> Data;
  List<ConstDef> Constants;
  List<ArrayDef> Arrays;
  List<FunctionDef> Functions;
};

enum class FunctionKind : uint8_t { Fun, Def, Export, Extern, ExternPure };

struct FunctionDef {
  Binder Name;
  FunctionKind Kind = FunctionKind::Fun;
  /// Name's, unless an export gives another.
  Symbol CName = Wildcard;
  /// A syntax error left the text between its braces unfit to check.
  bool IsBroken = false;
  List<Parameter> Params;
  /// Null if it is not given.
  const TypeExpr *Result = nullptr;
  List<Variant> Branches;
  Definitions Locals;
  Body Code;

  bool isExtern() const { return Kind >= FunctionKind::Extern; }
};

struct Import {
  /// `import list` has the path `list.fly`.
  Symbol Path = Wildcard;
  SourceRange Range;
};

struct File {
  List<Import> Imports;
  std::optional<Binder> Main;
  Definitions Top;
  /// A syntax error may have cost it a definition.
  bool IsBroken = false;
};

/// Owns the trees and names of all the files of a program.
struct Forest {
  llvm::BumpPtrAllocator Arena;
  NameTable Names;
};

} // namespace floey::syntax

#endif
