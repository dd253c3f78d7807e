// Constant folding (thesis 4.1.1), and neutral and absorbing elements. Each
// rule holds for every value as the target computes it, so almost none applies
// to Real, and what would be a run-time error is left to run time.

#include "Normalize/Identities.h"

#include "llvm/ADT/STLExtras.h"

#include <cmath>

using namespace floey;
using namespace llvm;

using P = Primitive;

const Decision *Simplifier::definedBy(Atom A, Primitive Op) const {
  const Decision *D = A.isVariable() ? Definitions[A.variable()] : nullptr;
  return D && D->Op.is(Op) ? D : nullptr;
}

std::optional<int64_t> Simplifier::intOf(Atom A) const {
  if (A.isConstant() && M.constant(A).Type == IntType)
    return M.constant(A).Bits;
  return std::nullopt;
}

Atom Simplifier::evaluate(const Decision &D) const {
  TypeId Operand = M.constant(D.Args[0]).Type;
  if (M.isData(Operand) && (D.Op.is(P::Equal) || D.Op.is(P::NotEqual))) {
    if (Types.holdsReal(Operand))
      return {};
    return M.getBool((D.Args[0] == D.Args[1]) == D.Op.is(P::Equal));
  }
  SmallVector<int64_t, 2> Operands;
  if (Operand == StringType) {
    Operands = {M.constant(D.Args[0]).Text.compare(M.constant(D.Args[1]).Text),
                0};
    return M.getBool(evaluatePrimitive(D.Op.primitive(), IntType, Operands) ==
                     1);
  }
  for (Atom A : D.Args)
    Operands.push_back(M.constant(A).Bits);
  std::optional<int64_t> Bits =
      evaluatePrimitive(D.Op.primitive(), Operand, Operands);
  TypeId Result = F.Variables[D.Result].Type;
  // The sign of a NaN, which printf shows, differs between targets.
  if (!Bits || (Result == RealType && std::isnan(std::bit_cast<double>(*Bits))))
    return {};
  return M.getScalar(Result, *Bits);
}

Atom Simplifier::ofOneOperand(Primitive Op, Atom X) const {
  const Decision *Inner = definedBy(X, Op == P::Ord   ? P::Chr
                                       : Op == P::Chr ? P::Ord
                                                      : Op);
  switch (Op) {
  case P::Negate:
  case P::Not:
  case P::BitNot:
  case P::Chr:
    return Inner ? Inner->Args[0] : Atom();
  case P::Wrap32:
    if (definedBy(X, P::Wrap16))
      return X;
    [[fallthrough]];
  case P::Wrap16:
    if (definedBy(X, P::Wrap8))
      return X;
    [[fallthrough]];
  case P::Wrap8:
  case P::Abs:
  case P::Floor:
  case P::Ceil:
  case P::RoundSingle:
    return Inner ? X : Atom();
  default:
    return {};
  }
}

Atom Simplifier::ofEqualOperands(Primitive Op, Atom X) const {
  if (Op == P::Min || Op == P::Max || Op == P::BitAnd || Op == P::BitOr)
    return X;
  if (Types.holdsReal(M.typeOf(F, X)))
    return {};
  switch (Op) {
  case P::Subtract:
  case P::BitXor:
    return M.getInt(0);
  case P::Equal:
  case P::LessEqual:
  case P::GreaterEqual:
    return M.getBool(true);
  case P::NotEqual:
  case P::Less:
  case P::Greater:
  case P::UnsignedLess:
  case P::Xor:
    return M.getBool(false);
  default:
    return {};
  }
}

Atom Simplifier::ofConstantOperand(Primitive Op, Atom X, Atom C,
                                   bool IsRight) const {
  const Constant &Value = M.constant(C);
  auto If = [](bool Holds, Atom Result) { return Holds ? Result : Atom(); };
  if (Value.Type == RealType)
    return If(Value.real() == 1 &&
                  (Op == P::Multiply || (Op == P::Divide && IsRight)),
              X);
  int64_t N = Value.Bits;
  if (Value.Type == BoolType)
    return If(N == (Op == P::Equal ? 1 : 0), X);
  if (Value.Type != IntType)
    return {};
  switch (Op) {
  case P::Add:
  case P::BitXor:
    return If(N == 0, X);
  case P::Subtract:
    return If(N == 0 && IsRight, X);
  case P::Multiply:
    return N == 0 ? C : If(N == 1, X);
  case P::Divide:
  case P::UnsignedDivide:
    return If(N == 1 && IsRight, X);
  case P::Modulo:
    return If((N == 1 || N == -1) && IsRight, M.getInt(0));
  case P::UnsignedModulo:
    return If(N == 1 && IsRight, M.getInt(0));
  case P::BitAnd:
    return N == 0 ? C : If(N == -1, X);
  case P::BitOr:
    return N == -1 ? C : If(N == 0, X);
  case P::ShiftLeft:
  case P::ShiftRight:
  case P::UnsignedShift:
    return IsRight ? If(N % 64 == 0, X) : If(N == 0, C);
  default:
    return {};
  }
}

/// Constants share their parts but are printed as trees, so folding
/// `Node(t, t)` again and again would double the text each time.
static bool isSmallTree(const Module &M, ArrayRef<Atom> Fields) {
  constexpr size_t LargestFoldedTree = 64;
  SmallVector<Atom, 16> Parts(Fields);
  for (size_t I = 0; I != Parts.size() && I != LargestFoldedTree; ++I)
    append_range(Parts, M.constant(Parts[I]).Fields);
  return Parts.size() < LargestFoldedTree;
}

Atom Simplifier::lengthOf(Atom Sequence) const {
  if (const Array *Declared = M.declaration(Sequence))
    return Declared->Dimensions[0].isConstant() ? Declared->Dimensions[0]
                                                : Atom();
  if (Sequence.isConstant())
    return M.getInt(static_cast<int64_t>(M.constant(Sequence).Text.size()));
  if (const Decision *Made = definedBy(Sequence, P::ArrayOf))
    return M.getInt(static_cast<int64_t>(Made->Args.size()));
  // With the array gone, a negative size would not fail: allowed, but unkind.
  const Decision *Made = definedBy(Sequence, P::NewArray);
  return Made && intOf(Made->Args[0]) >= 0 ? Made->Args[0] : Atom();
}

Atom Simplifier::valueOf(const Decision &D) const {
  if (D.Op.Code == Opcode::Copy)
    return D.Args[0];
  bool AllConstant = all_of(D.Args, [](Atom A) { return A.isConstant(); });
  if (D.Op.Code == Opcode::Construct && AllConstant && isSmallTree(M, D.Args))
    return M.getData(F.Variables[D.Result].Type, D.Op.Id, D.Args);
  if (D.Op.Code == Opcode::Dimension)
    return lengthOf(D.Args[0]);
  if (D.Op.Code != Opcode::Primitive)
    return {};
  Primitive Op = D.Op.primitive();
  PrimitiveBehaviour Behaviour = primitiveInfo(Op).Behaviour;
  if (Behaviour != PrimitiveBehaviour::Pure &&
      Behaviour != PrimitiveBehaviour::MayFail)
    return {};
  if (AllConstant)
    return evaluate(D);
  if (D.Args.size() == 1)
    return ofOneOperand(Op, D.Args[0]);
  Atom X = D.Args[0], Y = D.Args[1];
  if (X == Y)
    return ofEqualOperands(Op, X);
  if (Y.isConstant())
    return ofConstantOperand(Op, X, Y, /*IsRight=*/true);
  return X.isConstant() ? ofConstantOperand(Op, Y, X, /*IsRight=*/false)
                        : Atom();
}

/// Reads \p D as a variable plus a constant Int.
std::optional<std::pair<Atom, uint64_t>>
Simplifier::asOffset(const Decision *D) const {
  if (!D || !(D->Op.is(P::Add) || D->Op.is(P::Subtract)))
    return std::nullopt;
  if (std::optional<uint64_t> N = intOf(D->Args[1]))
    return {{D->Args[0], D->Op.is(P::Add) ? *N : 0 - *N}};
  if (std::optional<uint64_t> N = intOf(D->Args[0]); N && D->Op.is(P::Add))
    return {{D->Args[1], *N}};
  return std::nullopt;
}

bool Simplifier::shorten(Decision &D) const {
  if (D.isLoad() || D.isStore() || D.Op.Code == Opcode::Dimension) {
    const Decision *Source =
        D.Args[0].isVariable() ? Definitions[D.Args[0].variable()] : nullptr;
    if (!Source || Source->Op.Code != Opcode::Reference)
      return false;
    D.Args[0] = Source->Args[0];
    return true;
  }
  if (D.Op.is(P::Not)) {
    static constexpr std::pair<P, P> Opposites[] = {
        {P::Equal, P::NotEqual},    {P::NotEqual, P::Equal},
        {P::Less, P::GreaterEqual}, {P::GreaterEqual, P::Less},
        {P::Greater, P::LessEqual}, {P::LessEqual, P::Greater}};
    for (auto [Comparison, Opposite] : Opposites)
      if (const Decision *Inner = definedBy(D.Args[0], Comparison);
          Inner && M.typeOf(F, Inner->Args[0]) != RealType) {
        D.Op = Operation::of(Opposite);
        D.Args = Inner->Args;
        return true;
      }
    return false;
  }

  auto Outer = asOffset(&D);
  if (!Outer || !Outer->first.isVariable())
    return false;
  auto Inner = asOffset(Definitions[Outer->first.variable()]);
  if (!Inner)
    return false;
  uint64_t Sum = Inner->second + Outer->second;
  bool IsNegative = static_cast<int64_t>(Sum) < 0;
  D.Op = Operation::of(IsNegative ? P::Subtract : P::Add);
  D.Args = {Inner->first,
            M.getInt(static_cast<int64_t>(IsNegative ? 0 - Sum : Sum))};
  return true;
}
