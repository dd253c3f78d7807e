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

struct TypeExpr {
  Symbol Name = Wildcard;
  bool IsVariable = false;
  SourceRange Range;
  List<TypeExpr> Args;
};

enum class ExprKind : uint8_t {
  Invalid,
  Unit, ///< The value of a bare `return`.
  Int,
  Real,
  Char,
  String,
  Variable,
  Call,
  Construct,
  Load,  ///< Its arguments are the indices.
  Store, ///< The indices, then the value. Only a statement is one.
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

/// An assignment. A store, or a call whose result is dropped, binds `_`.
struct Statement {
  Binder Target;
  Expr Value;
};

enum class ControlKind : uint8_t {
  Invalid,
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
  /// The value returned or tested. For the other kinds it has the form of a
  /// call: a label or control operation, and the values that it is handed.
  Expr Head;
  List<Arm> Arms;
  Label *Loop = nullptr;
};

enum class PatternKind : uint8_t { Default, Upper, Lower, Int, Char };

struct Arm {
  PatternKind Kind = PatternKind::Default;
  /// Sema: a `_` that leaves nothing to cover.
  bool IsUnreachable = false;
  Symbol Name = Wildcard;
  SourceRange Range;
  /// A literal's value. Sema: the number of a constructor or branch.
  int64_t Value = 0;
  List<Binder> Fields;
  Control Next;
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
  List<TypeExpr> Fields;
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

struct FunctionDef;

struct Definitions {
  List<DataDef> Data;
  List<ArrayDef> Arrays;
  List<FunctionDef> Functions;
};

enum class FunctionKind : uint8_t { Fun, Def, Export, Extern, ExternPure };

struct FunctionDef {
  Binder Name;
  FunctionKind Kind = FunctionKind::Fun;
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
