// Accesses to arrays and strings, and `for` over them.

#include "FunctionBuilder.h"

using namespace floey;
using namespace floey::sema;

Atom FunctionBuilder::sequence(const Expr &E) {
  return E.Kind == ExprKind::Array ? M.getArray(S.arrayOf(E.Id, Types))
                                   : value(E);
}

Atom FunctionBuilder::reference(Atom Sequence, SourceLoc Loc) {
  if (!M.declaration(Sequence))
    return Sequence;
  return emit({{Opcode::Reference}, {Sequence}, NoId, Loc},
              M.getArrayType(M.shapeOf(F, Sequence)));
}

Atom FunctionBuilder::length(Atom Sequence, SourceLoc Loc) {
  return emit({{Opcode::Dimension}, {Sequence}, NoId, Loc}, IntType);
}

Atom FunctionBuilder::index(Atom Sequence, llvm::ArrayRef<Atom> Indices,
                            SourceLoc Loc) {
  Shape Rest = M.shapeOf(F, Sequence);
  Rest.Rank -= Indices.size();
  Decision D{{Opcode::Load}, {Sequence}, NoId, Loc};
  D.Args.append(Indices.begin(), Indices.end());
  if (Rest.Rank == 0)
    return emit(std::move(D), Rest.Element);
  D.Op.Code = Opcode::Row;
  D.Args[0] = reference(Sequence, Loc);
  return emit(std::move(D), M.getArrayType(Rest));
}

/// Each block on the way takes as many indices as it has dimensions.
Atom FunctionBuilder::access(const Expr &E) {
  const bool IsStore = E.Kind == ExprKind::Store;
  Atom Part = sequence(E.Args[0]);
  llvm::ArrayRef<Expr> Rest =
      E.Args.items().drop_front().drop_back(IsStore ? 1 : 0);
  while (!Rest.empty() && Current != NoId) {
    Atoms Operands;
    for (const Expr &Index : Rest.take_front(M.shapeOf(F, Part).Rank))
      Operands.push_back(value(Index));
    Rest = Rest.drop_front(Operands.size());
    if (IsStore && Rest.empty()) {
      Operands.insert(Operands.begin(), Part);
      Operands.push_back(value(E.Args.back()));
      return emit({{Opcode::Store}, std::move(Operands), NoId, E.Loc}, NoId);
    }
    Part = index(Part, Operands, E.Loc);
  }
  return Current == NoId ? Atom() : Part;
}

void FunctionBuilder::buildForEach(const syntax::Step &Node) {
  const SourceLoc Loc = Node.Operands[0].Loc;
  Atom Sequence = sequence(Node.Operands[0]);
  if (Current == NoId)
    return;
  if (M.shapeOf(F, Sequence).Rank > 1)
    Sequence = reference(Sequence, Loc);
  const bool IsString = M.typeOf(F, Sequence) == StringType;
  buildCounted(
      Node, M.getInt(0), Primitive::Less, length(Sequence, Loc),
      /*IsIndexNamed=*/false,
      [&](Atom Index) {
        if (Node.Variable.Name != syntax::Wildcard)
          bindValue(Node.Variable, IsString ? arithmetic(Primitive::CharAt,
                                                         Sequence, Index, Loc)
                                            : index(Sequence, Index, Loc));
      },
      [&](Atom Index) {
        const Atom Stride =
            IsString ? arithmetic(Primitive::CharSizeAt, Sequence, Index, Loc)
                     : M.getInt(1);
        return arithmetic(Primitive::Add, Index, Stride, Node.Loc);
      });
}
