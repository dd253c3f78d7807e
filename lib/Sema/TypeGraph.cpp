#include "TypeGraph.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;

constexpr TypeRef FirstSize = ErrorType + 1;

TypeGraph::TypeGraph() {
  for (TypeId Builtin{0}; Builtin < FirstDeclaredType; ++Builtin)
    add(TypeKind::Named, Builtin);
  add(TypeKind::Error);
  for (uint32_t Size = 0; Size <= static_cast<uint32_t>(Width::Single); ++Size)
    add(TypeKind::Size, Size);
}

TypeRef TypeGraph::add(TypeKind Kind, uint32_t Id) {
  const TypeRef Type = Nodes.size();
  Nodes.push_back({Kind, Type, Id});
  return Type;
}

TypeRef TypeGraph::addNamed(uint32_t Definition,
                            llvm::ArrayRef<TypeRef> Arguments, SourceLoc Loc) {
  const TypeRef Type = add(TypeKind::Named, Definition);
  TypeNode &Node = Nodes.back();
  Node.FirstArg = Args.size();
  Node.NumArgs = Arguments.size();
  Node.Loc = Loc;
  llvm::append_range(Args, Arguments);
  return Type;
}

TypeSpan TypeGraph::addOpen(uint32_t Count) {
  const TypeSpan Span{static_cast<TypeRef>(Nodes.size()), Count};
  for (uint32_t I = 0; I < Count; ++I)
    add(TypeKind::OpenAny);
  return Span;
}

TypeRef TypeGraph::addArray(TypeRef Element, unsigned Rank,
                            std::optional<Width> Size, SourceLoc Loc) {
  const TypeRef SizeNode =
      Size ? FirstSize + static_cast<TypeRef>(*Size) : add(TypeKind::OpenAny);
  const TypeRef Type = addNamed(ArrayTypeId, {Element, SizeNode}, Loc);
  Nodes.back().Rank = Rank;
  return Type;
}

TypeRef TypeGraph::addRow(const TypeNode &Array, unsigned NumIndices) {
  TypeNode &Row = Nodes.emplace_back(Array);
  Row.Rank -= NumIndices;
  return Row.Link = Nodes.size() - 1;
}

Width TypeGraph::sizeOf(const TypeNode &Array) {
  const TypeNode &Size = (*this)[argument(Array, 1)];
  return Size.Kind == TypeKind::Size ? static_cast<Width>(Size.Id)
                                     : Width::Full;
}

void TypeGraph::link(TypeRef From, TypeRef To) {
  if (IsUnifying)
    Trail.emplace_back(From, Nodes[From].Link);
  Nodes[From].Link = To;
}

TypeRef TypeGraph::find(TypeRef Type) {
  while (Nodes[Type].Link != Type) {
    const TypeRef Above = Nodes[Nodes[Type].Link].Link;
    if (Above != Nodes[Type].Link)
      link(Type, Above);
    Type = Above;
  }
  return Type;
}

static bool allows(TypeKind Open, TypeRef Known) {
  return Open == TypeKind::OpenAny || Known == ErrorType || Known == IntType ||
         Known == RealType ||
         (Open <= TypeKind::OpenAddable && Known == StringType) ||
         (Open == TypeKind::OpenOrdered && Known == CharType);
}

bool TypeGraph::merge(TypeRef A, TypeRef B) {
  // A is the one that gives way: the less known, or else the younger.
  auto Knownness = [&](TypeRef Type) {
    const TypeNode &Node = Nodes[Type];
    return std::tuple(!Node.isOpen(), Node.Kind, ~Type);
  };
  if (Knownness(B) < Knownness(A))
    std::swap(A, B);
  const TypeNode &Lesser = Nodes[A], &Greater = Nodes[B];
  if (Lesser.isOpen()) {
    link(A, B);
    return Greater.isOpen() || allows(Lesser.Kind, B);
  }
  if (A == ErrorType)
    return true;
  if (Greater.Kind != TypeKind::Named || Lesser.Id != Greater.Id ||
      Lesser.NumArgs != Greater.NumArgs || Lesser.Rank != Greater.Rank)
    return false;
  // Merging first keeps shared and cyclic types from being walked again.
  link(A, B);
  for (unsigned I = 0; I < Lesser.NumArgs; ++I)
    Pending.emplace_back(argument(Lesser, I), argument(Greater, I));
  return true;
}

bool TypeGraph::unify(TypeRef A, TypeRef B) {
  Trail.clear();
  if (A == B)
    return true;
  Pending.assign(1, {A, B});
  IsUnifying = true;
  bool Fits = true;
  while (Fits && !Pending.empty()) {
    A = find(Pending.back().first);
    B = find(Pending.back().second);
    Pending.pop_back();
    Fits = A == B || merge(A, B);
  }
  IsUnifying = false;
  if (!Fits)
    undo();
  return Fits;
}

void TypeGraph::undo() {
  for (const auto &[Type, OldLink] : llvm::reverse(Trail))
    Nodes[Type].Link = OldLink;
}

bool TypeGraph::canUnify(TypeRef A, TypeRef B) {
  if (!unify(A, B))
    return false;
  undo();
  return true;
}

void TypeGraph::closeFrom(TypeRef First) {
  for (TypeRef Type = First; Type < Nodes.size(); ++Type)
    if (TypeNode &Node = Nodes[Type]; Node.Link == Type && Node.isOpen())
      Node.Link = Node.Kind == TypeKind::OpenAny ? UnitType : IntType;
}

bool TypeGraph::constrain(TypeRef Type, TypeKind Kind) {
  Type = find(Type);
  if (!Nodes[Type].isOpen())
    return allows(Kind, Type);
  Nodes[Type].Kind = std::max(Nodes[Type].Kind, Kind);
  return true;
}

TypeRef TypeGraph::substitute(TypeRef Type, TypeSpan From, TypeSpan To,
                              SourceLoc Loc) {
  if (From.contains(Type))
    return To.First + (Type - From.First);
  // Links are not followed: a declared type is a finite tree as it was written.
  const TypeNode &Node = Nodes[Type];
  if (From.Count == 0 || Node.NumArgs == 0)
    return Type;
  llvm::SmallVector<TypeRef, 4> Arguments;
  for (unsigned I = 0; I < Node.NumArgs; ++I)
    Arguments.push_back(substitute(argument(Node, I), From, To, Loc));
  const TypeRef Result = addNamed(Node.Id, Arguments, Loc);
  Nodes.back().Rank = Node.Rank;
  return Result;
}

void TypeGraph::findUnbounded(
    unsigned MaxDepth, llvm::function_ref<void(SourceLoc, bool)> Report) {
  constexpr uint32_t Unvisited = 0, OnPath = UINT32_MAX;
  std::vector<uint32_t> Depth(Nodes.size(), Unvisited);
  struct Step {
    TypeRef Type;
    uint32_t NextArg = 0, Deepest = 0;
  };
  std::vector<Step> Path;
  auto Enter = [&](TypeRef Type) {
    Depth[Type] = OnPath;
    Path.push_back({Type});
  };
  for (TypeRef Root = 0; Root < Nodes.size(); ++Root) {
    if (Nodes[Root].Link == Root && Depth[Root] == Unvisited)
      Enter(Root);
    while (!Path.empty()) {
      Step &Top = Path.back();
      const TypeNode &Node = Nodes[Top.Type];
      if (Top.NextArg == Node.NumArgs) {
        if (Top.Deepest >= MaxDepth) {
          Report(Node.Loc, false);
          return;
        }
        Depth[Top.Type] = Top.Deepest + 1;
        Path.pop_back();
        continue;
      }
      const TypeRef Arg = find(argument(Node, Top.NextArg));
      if (Depth[Arg] == Unvisited) {
        Enter(Arg);
      } else if (Depth[Arg] == OnPath) {
        Report(Node.Loc, true);
        Top.NextArg = Node.NumArgs;
      } else {
        Top.Deepest = std::max(Top.Deepest, Depth[Arg]);
        ++Top.NextArg;
      }
    }
  }
}
