#include "Reduce/Expressions.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

/// How deep under one cut others are dropped.
static constexpr unsigned DeepestCut = 4;
/// How many values of labels are looked at for one range.
static constexpr size_t MostJoinedValues = 24;

static bool isArithmetic(Operation Op) {
  return Op.is(Primitive::Add) || Op.is(Primitive::Subtract) ||
         Op.is(Primitive::Multiply);
}

ExpressionId ExpressionTable::leaf(Atom A) {
  const ExpressionId Id(Keys.idOf({NoId, A.key()}));
  if (Id == All.size())
    All.push_back(
        {.Leaf = A,
         .Type = M.typeOf(F, A),
         .Home = A.isVariable() ? Uses.blockOf(A.variable()) : StartBlock,
         .IsBoundInRun = Uses.definition(A) != nullptr});
  return Id;
}

ExpressionId ExpressionTable::intern(Operation Op,
                                     ArrayRef<ExpressionId> Operands,
                                     TypeId Type, const ArraySet &Reads) {
  const ExpressionId Id(
      Keys.idOf(keyOf(Op, AtomList(map_range(Operands, Atom::fromKey)), Type)));
  if (Id != All.size())
    return Id;
  Expression New = {.Op = Op, .Type = Type, .Reads = Reads};
  New.IsPolynomial =
      Type == IntType && (isArithmetic(Op) || cutRange(Op, Operands));
  if (!Reads.empty())
    New.Readers.push_back(Id);
  auto Lateness = [&](const Expression &E) {
    return std::pair(Graph.position(E.Home), E.IsBoundInRun);
  };
  for (ExpressionId Operand : Operands) {
    const Expression &Part = All[Operand];
    New.Operands.push_back(Operand);
    New.Depth = std::max(New.Depth, Part.Depth + 1);
    New.IsPolynomial &= Part.IsPolynomial;
    if (Lateness(Part) > Lateness(New)) {
      New.Home = Part.Home;
      New.IsBoundInRun = Part.IsBoundInRun;
    }
    for (ExpressionId Reader : Part.Readers)
      if (!is_contained(New.Readers, Reader))
        New.Readers.push_back(Reader);
  }
  All.push_back(std::move(New));
  return Id;
}

ExpressionTable::Sum ExpressionTable::asSum(ExpressionId Id) const {
  const Expression &E = All[Id];
  if (E.Leaf.isConstant())
    return {NoId, static_cast<uint64_t>(M.constant(E.Leaf).Bits)};
  if (E.Op.is(Primitive::Add) && All[E.Operands[1]].Leaf.isConstant())
    return {E.Operands[0], asSum(E.Operands[1]).Offset};
  return {Id};
}

ExpressionId ExpressionTable::fromSum(Sum S) {
  if (S.Base != NoId && S.Offset == 0)
    return S.Base;
  const ExpressionId Offset = leaf(M.getInt(static_cast<int64_t>(S.Offset)));
  return S.Base == NoId
             ? Offset
             : intern(Operation::of(Primitive::Add), {S.Base, Offset});
}

ExpressionId ExpressionTable::arithmetic(Operation Op, ExpressionId X,
                                         ExpressionId Y) {
  Sum A = asSum(X), B = asSum(Y);
  if (A.Base == NoId && !Op.is(Primitive::Subtract)) {
    std::swap(A, B);
    std::swap(X, Y);
  }
  if (Op.is(Primitive::Multiply)) {
    if (B.Base != NoId)
      return intern(Op, {X, Y});
    return fromSum({A.Base == NoId ? A.Base : intern(Op, {A.Base, Y}),
                    A.Offset * B.Offset});
  }
  const uint64_t Offset =
      Op.is(Primitive::Add) ? A.Offset + B.Offset : A.Offset - B.Offset;
  if (B.Base == NoId)
    return fromSum({A.Base, Offset});
  return fromSum({intern(Op, {fromSum({A.Base}), B.Base}), Offset});
}

std::optional<Interval>
ExpressionTable::cutRange(Operation Op, ArrayRef<ExpressionId> Operands) const {
  if (Op.Code != Opcode::Primitive || Operands.empty())
    return std::nullopt;
  return M.cutRange({Op, {Atom(), All[Operands.back()].Leaf}});
}

static uint64_t maskOf(Interval Cut) {
  return static_cast<uint64_t>(Cut.Hi) - static_cast<uint64_t>(Cut.Lo);
}

/// An expression that agrees with \p Id in the low bits of \p Mask.
ExpressionId ExpressionTable::withoutCuts(ExpressionId Id, uint64_t Mask,
                                          unsigned Depth) {
  const Expression &E = All[Id];
  if (Depth == 0)
    return Id;
  if (isArithmetic(E.Op)) {
    const ExpressionId X = withoutCuts(E.Operands[0], Mask, Depth - 1);
    return arithmetic(E.Op, X, withoutCuts(E.Operands[1], Mask, Depth - 1));
  }
  const std::optional<Interval> Into = cutRange(E.Op, E.Operands);
  return Into && maskOf(*Into) >= Mask
             ? withoutCuts(E.Operands[0], Mask, Depth - 1)
             : Id;
}

ExpressionId ExpressionTable::cut(Operation Op, ArrayRef<ExpressionId> Operands,
                                  Interval Into) {
  SmallVector<ExpressionId, 2> Bare(Operands);
  Bare[0] = withoutCuts(Bare[0], maskOf(Into), DeepestCut);
  const Atom Leaf = All[Bare[0]].Leaf;
  return Leaf.isValid() && liesIn(Leaf, Into) ? Bare[0] : intern(Op, Bare);
}

ExpressionId ExpressionTable::apply(Operation Op,
                                    ArrayRef<ExpressionId> Operands,
                                    TypeId Type, const ArraySet &Reads) {
  if (Op.Code == Opcode::Copy)
    return Operands[0];
  if (Type == IntType && isArithmetic(Op))
    return arithmetic(Op, Operands[0], Operands[1]);
  if (std::optional<Interval> Into = cutRange(Op, Operands))
    return cut(Op, Operands, *Into);
  return intern(Op, Operands, Type, Reads);
}

bool ExpressionTable::areApart(ExpressionId Load, ExpressionId Other) {
  const Expression &A = All[Load], &B = All[Other];
  if (A.Op.Code != Opcode::Load || A.Operands[0] != B.Operands[0])
    return false;
  return any_of(drop_begin(zip(A.Operands, B.Operands)), [&](auto Indices) {
    auto [I, J] = Indices;
    const Sum X = asSum(withoutCuts(I, UINT32_MAX, DeepestCut)),
              Y = asSum(withoutCuts(J, UINT32_MAX, DeepestCut));
    return X.Base == Y.Base && ((X.Offset - Y.Offset) & UINT32_MAX) != 0;
  });
}

bool ExpressionTable::liesIn(Atom A, Interval Range) const {
  SmallSetVector<uint32_t, 8> Values;
  Values.insert(A.key());
  for (size_t I = 0; I != Values.size(); ++I) {
    const Atom Value = Atom::fromKey(Values[I]);
    if (Value.isConstant()) {
      if (!Range.contains(M.constant(Value).Bits))
        return false;
    } else if (const Decision *D = Uses.definition(Value)) {
      if (!M.cutRange(*D).value_or(Interval()).within(Range))
        return false;
    } else {
      const BlockId Home = Uses.blockOf(Value.variable());
      if (!isLabel(F, Graph, Home) ||
          Values.size() + Graph.predecessors(Home).size() > MostJoinedValues)
        return false;
      for (BlockId From : Graph.predecessors(Home))
        Values.insert(argsBeforeJump(F, Value, From, Home)[0].key());
    }
  }
  return true;
}
