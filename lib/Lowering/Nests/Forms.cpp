#include "Forms.h"

#include "floey/Analysis/Aliases.h"

using namespace llvm;

namespace floey::nests {

/// How far back definitions are followed.
static constexpr unsigned MaxFormDepth = 24, MaxRangeDepth = 4;

bool isArithmetic(const Module &M, const Function &F, const Decision &D) {
  if (D.Result == NoId || !isScalar(F.Variables[D.Result].Type))
    return false;
  if (D.Op.Code != Opcode::Primitive)
    return is_contained(
               {Opcode::Copy, Opcode::And, Opcode::Or, Opcode::Intrinsic},
               D.Op.Code) &&
           isScalar(M.typeOf(F, D.Args[0]));
  switch (primitiveInfo(D.Op.primitive()).Behaviour) {
  case PrimitiveBehaviour::Pure:
    return isScalar(M.typeOf(F, D.Args[0]));
  case PrimitiveBehaviour::PerTarget:
    return true;
  case PrimitiveBehaviour::MayFail:
    return D.Claimed.NeverFails || M.typeOf(F, D.Args[0]) == RealType;
  default:
    return false;
  }
}

static bool isIdentity(const Module &M, const Decision &D) {
  return D.Op.Code == Opcode::Copy || (D.Claimed.NoWrap && M.cutRange(D));
}

void Forms::bind(VarId Param, const Polynomial &Form) {
  Bound[Param] = Form;
  Known.clear();
}

Polynomial Forms::of(Atom A, unsigned Depth) {
  if (M.typeOf(F, A) != IntType)
    return Polynomial::invalid();
  if (A.isConstant())
    return M.constant(A).Bits;
  if (auto Found = Bound.find(A.variable()); Found != Bound.end())
    return Found->second;
  if (auto Found = Known.find(A.variable()); Found != Known.end())
    return Found->second;
  Polynomial Form =
      Depth < MaxFormDepth ? compute(A, Depth + 1) : Polynomial::invalid();
  if (!Form.isValid())
    Form = asSymbol(A);
  return Known[A.variable()] = Form;
}

Polynomial Forms::compute(Atom A, unsigned Depth) {
  const Decision *D = Uses.definition(A);
  if (!D) {
    const BlockId Label = Uses.blockOf(A.variable());
    if (!isInside(A) || Flow.isLoopHeader(Label) || !isLabel(F, Flow, Label))
      return Polynomial::invalid();
    ArrayRef<VarId> Params = F.Blocks[Label].Params;
    return passedTo(Label, find(Params, A.variable()) - Params.begin(),
                    /*ByBackEdges=*/false, Depth);
  }
  auto Operand = [&](unsigned I) { return of(D->Args[I], Depth); };
  if (isIdentity(M, *D))
    return Operand(0);
  if (D->Op.Code != Opcode::Primitive || !D->Claimed.NoWrap)
    return Polynomial::invalid();
  switch (D->Op.primitive()) {
  case Primitive::Add:
    return Operand(0).combine(1, Operand(1), 1);
  case Primitive::Subtract:
    return Operand(0).combine(1, Operand(1), -1);
  case Primitive::Multiply: {
    const Polynomial Left = Operand(0);
    return Left * Operand(1);
  }
  case Primitive::Negate:
    return -Operand(0);
  case Primitive::ShiftLeft:
    if (D->Args[1].isConstant())
      return Operand(0) * (Wide{1} << (M.constant(D->Args[1]).Bits & 63));
    [[fallthrough]];
  default:
    return Polynomial::invalid();
  }
}

Polynomial Forms::passedTo(BlockId Label, size_t Index, bool ByBackEdges,
                           unsigned Depth) {
  SmallVector<Polynomial, 2> Passed;
  for (BlockId From : Flow.predecessors(Label))
    if (Flow.isBackEdge(From, Label) == ByBackEdges)
      Passed.push_back(of(F.Blocks[From].End.Test.Args[Index], Depth));
  return all_equal(Passed) ? Passed[0] : Polynomial::invalid();
}

Polynomial Forms::asSymbol(Atom A) {
  const Atom Value = hoist(A, 0);
  if (!Value.isValid())
    return Polynomial::invalid();
  if (Value.isConstant())
    return M.constant(Value).Bits;
  for (auto [S, Info] : enumerate(N.Symbols))
    if (Info.Value == Value)
      return Polynomial::ofSymbol(S);
  return Polynomial::ofSymbol(
      N.addSymbol({.Value = Value,
                   .Range = storageOf(A).Range,
                   .IsOuterCounter = isOuterCounter(A)}));
}

/// Only a guess: whether a loop round the nest compares \p A at its top.
bool Forms::isOuterCounter(Atom A) const {
  const BlockId Header = Uses.blockOf(A.variable());
  if (Uses.definition(A) || Header == NoId || !Flow.isLoopHeader(Header) ||
      !F.Blocks[Header].End.isCase())
    return false;
  const Decision *Test = Uses.definition(F.Blocks[Header].End.Test.Args[0]);
  return Test && is_contained(Test->Args, A);
}

/// Whether \p D gives the same before the nest, even if no trip would run it.
bool Forms::canRunEarly(const Decision &D) const {
  if (D.Op.Code == Opcode::Primitive && isArithmetic(M, F, D))
    return primitiveInfo(D.Op.primitive()).Behaviour ==
               PrimitiveBehaviour::Pure ||
           (isDivision(D.Op.primitive()) && D.Args[1].isConstant() &&
            M.constant(D.Args[1]).Bits != 0);
  // A global variable of C is an array of one element.
  const Array *Declared = D.isLoad() ? M.declaration(D.array()) : nullptr;
  if (!Declared ||
      !all_of(zip_equal(D.indices(), Declared->Dimensions), [&](auto Pair) {
        auto [Index, Size] = Pair;
        return Index.isConstant() && Size.isConstant() &&
               M.constant(Index).Bits >= 0 &&
               M.constant(Index).Bits < M.constant(Size).Bits;
      }))
    return false;
  return none_of(Flow.loopBlocks(N.Header), [&](BlockId Id) {
    return any_of(F.Blocks[Id].Run, [&](const Decision &Other) {
      return Other.isStore() && AliasAnalysis::storageOf(M, F, Other.array())
                                    .contains(M.namedBy(D));
    });
  });
}

/// What has the value of \p A before the nest, the same for equal expressions;
/// invalid if it varies.
Atom Forms::hoist(Atom A, unsigned Depth) {
  if (A.isConstant())
    return A;
  if (auto Found = Hoisted.find(A.variable()); Found != Hoisted.end())
    return Found->second;
  const Decision *D = Uses.definition(A);
  const bool IsDimension = D && D->Op.Code == Opcode::Dimension;
  if (!isInside(A) && !IsDimension)
    return A;
  Hoisted[A.variable()] = {};
  if (!D || Depth == MaxFormDepth)
    return {};
  if (D->Op.Code == Opcode::Copy)
    return Hoisted[A.variable()] = hoist(D->Args[0], Depth + 1);

  // Its claims may rest on the tests that it leaves behind.
  Decision Early = {D->Op, D->Args, NoId, D->Loc};
  if (IsDimension) {
    const ArrayPath Path = pathTo(D->Args[0]);
    Early.Args[0] = Path.Array;
    Early.Op.Id += Path.Indices.size();
  } else if (canRunEarly(*D)) {
    for (Atom &Operand : Early.Args)
      Operand = hoist(Operand, Depth + 1);
  } else {
    return {};
  }
  if (is_contained(Early.Args, Atom()))
    return {};
  auto Same = find_if(Computed, [&](const Decision &Other) {
    return Other.Op == Early.Op && Other.Args == Early.Args;
  });
  if (Same != Computed.end()) {
    Early.Result = Same->Result;
  } else {
    Early.Result = isInside(A) ? cloneVariable(F, A.variable()) : A.variable();
    Computed.push_back(Early);
    if (isInside(A))
      N.Preamble.push_back(Early);
  }
  return Hoisted[A.variable()] = Atom::ofVariable(Early.Result);
}

ArrayPath Forms::pathTo(Atom Array) const {
  ArrayPath Path = {Array, {}};
  while (const Decision *D = Uses.definition(Path.Array)) {
    if (D->Op.Code != Opcode::Row && D->Op.Code != Opcode::Reference)
      break;
    Path.Indices.insert(Path.Indices.begin(), D->Args.begin() + 1,
                        D->Args.end());
    Path.Array = D->Args[0];
  }
  if (isInside(Path.Array))
    Path.Array = {};
  return Path;
}

/// It uses no claim on a decision, so it holds for a hoisted one too.
Storage Forms::storageOf(Atom A, unsigned Depth) const {
  const bool IsInt = M.typeOf(F, A) == IntType;
  if (A.isConstant())
    return {.Range = IsInt ? Interval::of(M.constant(A).Bits) : Interval()};
  const Decision *D = Uses.definition(A);
  if (!D)
    return F.Variables[A.variable()].Stored;
  if (D->isLoad())
    return M.elementStorage(F, D->array());
  if (D->Op.Code == Opcode::Dimension)
    return {.Range = {0, M.shapeOf(F, D->Args[0]).Rank == 1 &&
                                 pathTo(D->Args[0]).Indices.empty()
                             ? MaxLength
                             : INT64_MAX}};
  if (D->Op.is(Primitive::RoundSingle) || D->Op.is(Primitive::IntToSingle))
    return {Width::Single};
  if (Depth == MaxRangeDepth || !isArithmetic(M, F, *D))
    return {};
  if (D->Op.Code == Opcode::Copy)
    return storageOf(D->Args[0], Depth + 1);
  if (!IsInt || D->Op.Code != Opcode::Primitive ||
      M.typeOf(F, D->Args[0]) != IntType)
    return {};
  const Interval Range = resultRange(
      D->Op.primitive(), storageOf(D->Args.front(), Depth + 1).Range,
      storageOf(D->Args.back(), Depth + 1).Range);
  return {.Range = Range.isEmpty() ? Interval() : Range};
}

} // namespace floey::nests
