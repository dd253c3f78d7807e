// Types before specialisation, as nodes of one graph that unification merges.

#ifndef FLOEY_LIB_SEMA_TYPEGRAPH_H
#define FLOEY_LIB_SEMA_TYPEGRAPH_H

#include "floey/Basic/SourceLoc.h"
#include "floey/IR/Types.h"
#include "floey/Syntax/Names.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"

#include <deque>
#include <optional>

namespace floey::sema {

/// A node. The built-in types have the same numbers here as in the IR.
using TypeRef = uint32_t;

/// The type of what was in error. It fits anything.
inline constexpr TypeRef ErrorType = FirstDeclaredType;

/// Function types are Named, with this in the place of a definition. Their
/// arguments are the parameters' types and then the result's.
inline constexpr uint32_t FunctionTypeId = UINT32_MAX - 2;
/// So are array types. Their arguments are the elements' type and their Size,
/// which stays open until a use of the array demands one.
inline constexpr uint32_t ArrayTypeId = UINT32_MAX - 3;

enum class TypeKind : uint8_t {
  Error,
  Named,    ///< A built-in or declared type, with its arguments.
  Variable, ///< Written in the source; equal only to itself.
  Size,     ///< The Width of an array's elements. Each has one node.
  // Not known yet. Each allows less than the one before.
  OpenAny,
  OpenOrdered,
  OpenAddable,
  OpenNumeric,
};

/// Nodes that follow one another, such as a definition's type variables.
struct TypeSpan {
  TypeRef First = 0;
  uint32_t Count = 0;

  bool contains(TypeRef Type) const { return Type - First < Count; }
};

struct TypeNode {
  TypeKind Kind = TypeKind::Error;
  /// What it has been merged into, or itself.
  TypeRef Link = 0;
  /// The number of a Named type's definition, a Variable's name, or a Width.
  uint32_t Id = 0;
  uint32_t FirstArg = 0, NumArgs = 0;
  /// The dimensions of an array; 0 for any other type.
  uint32_t Rank = 0;
  SourceLoc Loc;

  bool isOpen() const { return Kind >= TypeKind::OpenAny; }
};

class TypeGraph {
public:
  TypeGraph();

  size_t size() const { return Nodes.size(); }
  TypeRef add(TypeKind Kind, uint32_t Id = 0);
  TypeRef addNamed(uint32_t Definition, llvm::ArrayRef<TypeRef> Arguments,
                   SourceLoc Loc);
  TypeSpan addOpen(uint32_t Count);
  /// Without a \p Size, the uses of the array choose one.
  TypeRef addArray(TypeRef Element, unsigned Rank, std::optional<Width> Size,
                   SourceLoc Loc);
  /// What is left of \p Array after fewer indices than it has dimensions.
  TypeRef addRow(const TypeNode &Array, unsigned NumIndices);

  /// Makes a type variable fit every type from now on.
  void makeError(TypeRef Variable) { Nodes[Variable].Link = ErrorType; }
  uint32_t nameOf(TypeRef Variable) const { return Nodes[Variable].Id; }

  /// The node that stands for all that \p Type has been merged with.
  TypeRef find(TypeRef Type);
  const TypeNode &operator[](TypeRef Type) { return Nodes[find(Type)]; }
  TypeRef argument(const TypeNode &Node, unsigned I) const {
    return Args[Node.FirstArg + I];
  }
  /// Valid until a type is added.
  llvm::ArrayRef<TypeRef> arguments(const TypeNode &Node) const {
    return llvm::ArrayRef(Args).slice(Node.FirstArg, Node.NumArgs);
  }
  bool isFunction(TypeRef Type) {
    const TypeNode &Node = (*this)[Type];
    return Node.Kind == TypeKind::Named && Node.Id == FunctionTypeId;
  }
  bool isArray(TypeRef Type) { return (*this)[Type].Rank != 0; }
  bool isSequence(TypeRef Type) {
    return isArray(Type) || find(Type) == StringType;
  }
  /// Of an array or a string.
  TypeRef elementOf(TypeRef Sequence) {
    return isArray(Sequence) ? argument((*this)[Sequence], 0) : IntType;
  }
  Width sizeOf(const TypeNode &Array);

  /// Makes the two equal, or changes nothing and gives false. It may make a
  /// type contain itself: looking for that here would take quadratic time.
  bool unify(TypeRef A, TypeRef B);
  /// Whether unify would succeed. It changes nothing.
  bool canUnify(TypeRef A, TypeRef B);
  /// Gives the open nodes from \p First on the types that they default to.
  void closeFrom(TypeRef First);
  /// Narrows \p Type to what the open \p Kind allows, if it can.
  bool constrain(TypeRef Type, TypeKind Kind);
  /// \p Type with the nodes of \p To in the place of the variables \p From.
  TypeRef substitute(TypeRef Type, TypeSpan From, TypeSpan To, SourceLoc Loc);

  /// Calls \p Report for each type that contains itself, and for the first
  /// that is deeper than \p MaxDepth.
  void findUnbounded(unsigned MaxDepth,
                     llvm::function_ref<void(SourceLoc, bool IsCycle)> Report);

private:
  void link(TypeRef From, TypeRef To);
  bool merge(TypeRef A, TypeRef B);
  void undo();

  std::deque<TypeNode> Nodes;
  std::vector<TypeRef> Args;
  /// During unify: the pairs still to merge, and each link's old value.
  std::vector<std::pair<TypeRef, TypeRef>> Pending, Trail;
  bool IsUnifying = false;
};

} // namespace floey::sema

#endif
