// The tests of what the reader and the rewrites have taken on trust.

#include "Writer.h"

#include "floey/IR/Edit.h"
#include "floey/IR/Intrinsics.h"

using namespace llvm;

namespace floey::nests {

/// If all rewritten loops turn out shorter, the nest is faster as it was.
static constexpr int64_t MinSpan = 10;
/// The terms of a condition stay this small, so that their sum does not wrap.
static constexpr unsigned ConditionBits = 58;

Atom Writer::asValue(Atom Array) {
  if (!M.declaration(Array))
    return Array;
  return builder().emit({Opcode::Reference}, Array,
                        M.getArrayType(M.shapeOf(F, Array)));
}

Atom Writer::sizeOf(Atom Array) {
  Atom Size = builder().emit({Opcode::Dimension, 0}, Array, IntType);
  for (unsigned I = 1; I != M.shapeOf(F, Array).Rank; ++I)
    Size = builder().apply(
        Primitive::Multiply,
        {Size, builder().emit({Opcode::Dimension, I}, Array, IntType)});
  return Size;
}

/// Whether all that the nest touches of \p A lies before that of \p B.
Atom Writer::testBefore(const View &A, const View &B) {
  Atom Distance = M.getInt(0);
  if (A.Array != B.Array) {
    const Atom From = asValue(A.Array), To = asValue(B.Array);
    Distance =
        builder().emit(operationOf(IntrinsicId::Distance), {From, To}, IntType);
  }
  const Atom Needed =
      A.Array == B.Array ? valueOf(A.Last + 1 - B.First) : sizeOf(A.Array);
  return builder().apply(Primitive::GreaterEqual, {Distance, Needed});
}

Atom Writer::testApart(const View &A, const View &B) {
  const Atom IsBefore = testBefore(A, B), IsAfter = testBefore(B, A);
  return builder().emit({Opcode::Or}, {IsBefore, IsAfter}, BoolType);
}

/// Whether some rewritten loop is long enough. Invalid if that is known.
Atom Writer::testLong() {
  SmallVector<Polynomial> Spans;
  for (const Note &Each : N.Done) {
    const Polynomial &Span = N.Spans[Each.Loop];
    if (!Span.isValid() || (Span.isConstant() && Span.constant() >= MinSpan))
      return {};
    if (!Span.isConstant() && !is_contained(Spans, Span))
      Spans.push_back(Span);
  }
  return Spans.empty() ? Atom()
                       : builder().apply(Primitive::GreaterEqual,
                                         {choose(Primitive::Max, Spans),
                                          M.getInt(MinSpan)});
}

SmallVector<Atom> Writer::writeTests() {
  SmallVector<Atom> Tests;
  if (const Atom IsLong = testLong(); IsLong.isValid())
    Tests.push_back(IsLong);
  std::vector<Polynomial> Conditions;
  auto Require = [&](ArrayRef<Polynomial> All) {
    for (const Polynomial &P : All)
      if (!is_contained(Conditions, P))
        Conditions.push_back(P);
  };
  for (auto [First, Second] : N.Assumed) {
    const View &A = N.Views[First], &B = N.Views[Second];
    if (A.hasRows() || B.hasRows())
      continue;
    if (First == Second) {
      Require(A.Conditions);
      continue;
    }
    if (A.Array == B.Array) {
      const Polynomial Gaps[] = {A.Last + 1 - B.First, B.Last + 1 - A.First};
      if (!all_of(Gaps, [&](auto &P) { return N.limit(P, ConditionBits); }))
        return {M.getBool(false)};
      Require(A.EndConditions);
      Require(B.EndConditions);
    }
    Tests.push_back(testApart(A, B));
  }
  for (const View &Of : N.Views) {
    if (!Of.hasRows())
      continue;
    Require(Of.Least[0]);
    Require(Of.Least[1]);
    const Atom Length = builder().emit({Opcode::Dimension}, Of.Array, IntType);
    Tests.push_back(builder().apply(
        Primitive::Less, {choose(Primitive::Max, Of.Greatest[0]), Length}));
  }
  for (const Polynomial &P : Conditions) {
    if (!N.limit(P, ConditionBits))
      return {M.getBool(false)};
    Tests.push_back(
        builder().apply(Primitive::GreaterEqual, {valueOf(P), M.getInt(0)}));
  }
  for (const SymbolInfo &Info : N.Symbols) {
    if (Info.Range.Lo < Info.Limit.Lo)
      Tests.push_back(builder().apply(Primitive::GreaterEqual,
                                      {Info.Value, M.getInt(Info.Limit.Lo)}));
    if (Info.Range.Hi > Info.Limit.Hi)
      Tests.push_back(builder().apply(Primitive::LessEqual,
                                      {Info.Value, M.getInt(Info.Limit.Hi)}));
  }
  return Tests;
}

Atom Writer::loadRow(const View &Of, Atom Index) {
  const VarId Row = cloneVariable(F, Of.Row);
  add({{Opcode::Load}, {Of.Array, Index}, Row, Loc, {.InBounds = 1}});
  return Atom::ofVariable(Row);
}

/// Goes to \p IfNot unless each row that the nest reads of a view is long
/// enough, and lies apart from what the nest stores to.
void Writer::testRows(unsigned Id, BlockId IfNot) {
  const View &Of = N.Views[Id];
  const Atom Index = valueOf(N.addSymbol());
  add(makeCopy(Index.variable(), choose(Primitive::Min, Of.Least[0]), Loc));
  const Atom Last = choose(Primitive::Max, Of.Greatest[0]),
             Widest = choose(Primitive::Max, Of.Greatest[1]);
  const BlockId Header =
      F.addBlock({.Name = "rows", .Loc = Loc, .Effort = LoopEffort::Remainder});
  jump(Header);
  moveTo(Header);
  const BlockId Exit =
      branch(builder().apply(Primitive::LessEqual, {Index, Last}));

  const View Row = {loadRow(Of, Index)};
  Atom Holds = builder().apply(Primitive::Less, {Widest, sizeOf(Row.Array)});
  for (auto [First, Second] : N.Assumed)
    if (First == Id || Second == Id)
      Holds = builder().emit(
          {Opcode::And},
          {Holds, testApart(Row, N.Views[First == Id ? Second : First])},
          BoolType);
  const BlockId Failed = branch(Holds, /*IsLikely=*/true);
  F.Blocks[Failed].End = BlockEnd::exit(IfNot, {}, Loc);
  add({Operation::of(Primitive::Add),
       {Index, M.getInt(1)},
       Index.variable(),
       Loc});
  jump(Header);
  moveTo(Exit);
}

} // namespace floey::nests
