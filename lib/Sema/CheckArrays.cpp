// Declared arrays: their dimensions and starting values.

#include "Checker.h"
#include "floey/Basic/Limits.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace floey;
using namespace floey::sema;

/// A literal or a `const`, perhaps negated, or a constructor applied to such.
static bool isConstant(const Expr &E) {
  if (E.Kind == ExprKind::Unary)
    return E.Operator == syntax::Tok::Minus &&
           E.Args[0].Kind == ExprKind::Constant;
  return !E.hasArgs() || E.Kind == ExprKind::Constant ||
         (E.Kind == ExprKind::Construct && llvm::all_of(E.Args, isConstant));
}

/// Whether the checked \p E uses only operations on numbers, without effects,
/// and the lengths of parameters and constants. No such built-in makes a number
/// of a Bool or of data, so types rule those out.
bool Checker::isArithmetic(const Expr &E) const {
  llvm::SmallVector<const Expr *> Work = {&E};
  while (!Work.empty()) {
    const Expr &Part = *Work.pop_back_val();
    if (!Part.hasArgs())
      continue;
    if (Part.Kind == ExprKind::Load || Part.Kind == ExprKind::If)
      return false;
    if (Part.Kind == ExprKind::Call && Part.Id != NoId) {
      const PrimitiveInfo *Builtin = P.Functions[Part.Id].Builtin;
      if (Builtin && Builtin->Id == Primitive::Length &&
          Part.Args.size() == 1 &&
          (Part.Args[0].Kind == ExprKind::Variable ||
           Part.Args[0].Kind == ExprKind::Constant))
        continue;
      if (!Builtin || Builtin->Behaviour > PrimitiveBehaviour::MayFail)
        return false;
    }
    for (const Expr &Arg : Part.Args)
      Work.push_back(&Arg);
  }
  return true;
}

/// Gives the number of elements, if the dimensions are valid literals.
std::optional<uint64_t> Checker::checkDimensions(const ArrayInfo &Array) {
  const Binder &Name = Array.Def->Name;
  bool IsKnown = true, IsEmpty = false;
  uint64_t Size = 1;
  for (Expr &Dimension : Array.Def->Dimensions) {
    const Mark Start = mark();
    require(Dimension, IntType, {"a dimension of", Name.Name});
    llvm::StringRef Why;
    const bool IsFaulty = !Types.canUnify(Dimension.Type, IntType) ||
                          (findNonConstant(Dimension, Why) && Why.empty());
    if (!IsFaulty && Dimension.Kind == ExprKind::Constant)
      compute(Dimension, Start);
    const bool IsLiteral =
        Dimension.Kind == ExprKind::Int && Dimension.Bits >= 0;
    IsKnown &= IsLiteral;
    if (IsFaulty)
      continue;
    if (IsLiteral) {
      IsEmpty |= Dimension.Bits == 0;
      Size = llvm::SaturatingMultiply<uint64_t>(
          Size, std::max<int64_t>(Dimension.Bits, 1));
    } else if (Array.Owner == NoId) {
      Diags.report(Dimension.Range.Begin, Diag::TopLevelDimension)
          << Dimension.Range;
    } else if (!isArithmetic(Dimension)) {
      Diags.report(Dimension.Range.Begin, Diag::LocalDimension)
          << Dimension.Range;
    }
  }
  if (!IsKnown)
    return std::nullopt;
  if (Size > limits::ArrayElements && Array.Owner == NoId)
    Diags.report(Name.Loc, Diag::ArrayTooLarge)
        << P.text(Name.Name) << limits::ArrayElements;
  return IsEmpty ? 0 : Size;
}

void Checker::checkElement(Expr &E, const ArrayInfo &Array) {
  const Mark Start = mark();
  require(E, Array.Element, {"an element of", Array.Def->Name.Name});
  llvm::StringRef Why;
  if (findNonConstant(E, Why) && Why.empty())
    return;
  if (isConstant(E))
    compute(E, Start);
  else
    Diags.report(E.Range.Begin, Diag::NotConstant) << E.Range;
}

void Checker::checkArray(ArrayInfo &Array) {
  const syntax::ArrayDef &Def = *Array.Def;
  const std::optional<uint64_t> Size = checkDimensions(Array);
  if (Def.Fill)
    checkElement(*Def.Fill, Array);
  for (Expr &Element : Def.Leading)
    checkElement(Element, Array);
  if (Size && *Size < Def.Leading.size()) {
    const SourceRange Extra = Def.Leading[*Size].Range;
    Diags.report(Extra.Begin, Diag::TooManyElements)
        << P.text(Def.Name.Name) << *Size << Extra;
  }

  Array.NeedsStartingValue = !Def.Fill && (!Size || *Size > Def.Leading.size());
  const TypeNode &Element = Types[Array.Element];
  if (Array.NeedsStartingValue && Element.Kind != TypeKind::Error &&
      Element.Rank == 0 &&
      (Element.Kind == TypeKind::Variable ||
       P.Data[Element.Id].StartingValue == NoId))
    Diags.report(Def.Element.Range.Begin, Diag::NoStartingValue)
        << typeName(Array.Element) << Def.Element.Range;
}
