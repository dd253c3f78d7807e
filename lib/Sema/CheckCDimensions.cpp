// The dimensions in the types of an export's parameters.

#include "Checker.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;
using syntax::Tok;

static std::optional<CDimension::Kind> kindOf(Tok Operator) {
  switch (Operator) {
  case Tok::Plus:
    return CDimension::Add;
  case Tok::Minus:
    return CDimension::Subtract;
  case Tok::Star:
    return CDimension::Multiply;
  case Tok::Slash:
    return CDimension::Divide;
  default:
    return std::nullopt;
  }
}

std::optional<CDimension> Checker::checkCDimension(Expr &E, unsigned Depth) {
  const FunctionInfo &F = P.Functions[CurrentFunction];
  auto Refuse = [&](llvm::StringRef Why) {
    Diags.report(E.Range.Begin, Diag::InvalidCDimension) << Why << E.Range;
    return std::nullopt;
  };
  if (Depth > CDimension::MaxDepth)
    return Refuse("it is too long");

  if (E.Kind == ExprKind::Binary && kindOf(E.Operator)) {
    CDimension Result{*kindOf(E.Operator)};
    for (Expr &Arg : E.Args) {
      std::optional<CDimension> Operand = checkCDimension(Arg, Depth + 1);
      if (!Operand)
        return std::nullopt;
      Result.Operands.push_back(std::move(*Operand));
    }
    if (const CDimension &Right = Result.Operands[1];
        Result.Is == CDimension::Divide &&
        (Right.Is != CDimension::Constant || Right.Value <= 0))
      return Refuse("it can divide only by a positive constant");
    return Result;
  }

  const bool IsLength =
      E.Kind == ExprKind::Call && E.Args.size() == 1 &&
      (P.text(E.Id) == "len" ||
       P.text(E.Id) == llvm::StringRef(BuiltinPrefix).str() + "len");
  const Expr &Named = IsLength ? E.Args[0] : E;
  for (auto [I, Param, Type] : llvm::enumerate(F.Def->Params, F.Params)) {
    if (Named.Kind != ExprKind::Variable || Named.Id != Param.Variable.Name)
      continue;
    P.Variables[Param.Variable.Id].IsUsed = true;
    if (IsLength ? !Types.isSequence(Type) : Type != IntType)
      return Refuse(IsLength ? "'len' needs an array or a string"
                             : "the parameter is no integer");
    return CDimension{IsLength ? CDimension::Length : CDimension::Parameter,
                      static_cast<int64_t>(I)};
  }

  if (E.Kind != ExprKind::Int && E.Kind != ExprKind::Variable)
    return Refuse("it can use only '+', '-', '*' and '/' on integer constants, "
                  "parameters, and 'len' of parameters");
  const Mark Start = mark();
  require(E, IntType, {"a dimension in", F.Name.Name});
  if (llvm::StringRef Why; findNonConstant(E, Why))
    return Why.empty() ? std::nullopt : std::optional<CDimension>(Refuse(Why));
  if (!compute(E, Start))
    return std::nullopt;
  return CDimension{CDimension::Constant, E.Bits};
}

CDimensionList Checker::checkCDimensions(const syntax::TypeExpr &Type) {
  auto Refuse = [&](llvm::StringRef Why) {
    Diags.report(Type.Range.Begin, Diag::InvalidCDimension)
        << Why << Type.Range;
    return CDimensionList();
  };
  if (Type.EndsAtZero) {
    const Width Size = widthOf(Type.Args[0]);
    if (Type.Rank != 1 || (Size != Width::I8 && Size != Width::U8))
      return Refuse("only 'Int8[..0]' and 'UInt8[..0]' end at a zero");
    return {{CDimension::UpToZero}};
  }
  if (!Type.Dimensions.empty() && Type.Dimensions.size() != Type.Rank)
    return Refuse("give all the dimensions of an array, or none");
  CDimensionList List;
  for (Expr &Dimension : Type.Dimensions)
    List.push_back(checkCDimension(Dimension, 0).value_or(CDimension()));
  return List;
}

void Checker::checkCDimensions(FunctionInfo &F) {
  const syntax::TypeExpr *Previous = nullptr;
  for (const syntax::Parameter &Param : F.Def->Params)
    F.CDimensions.push_back(std::exchange(Previous, Param.Type) == Param.Type
                                ? F.CDimensions.back()
                                : checkCDimensions(*Param.Type));

  // So that no length depends on itself.
  auto UsesLength = [](const CDimension &D) { return D.findLength(); };
  auto IsChained = [&](auto &Self, const CDimension &D) -> bool {
    return D.Is == CDimension::Length
               ? llvm::any_of(F.CDimensions[D.Value], UsesLength)
               : llvm::any_of(D.Operands, [&](const CDimension &Operand) {
                   return Self(Self, Operand);
                 });
  };
  for (auto [Param, List] : llvm::zip(F.Def->Params, F.CDimensions))
    if (llvm::any_of(List, [&](const CDimension &D) {
          return IsChained(IsChained, D);
        })) {
      Diags.report(Param.Type->Range.Begin, Diag::InvalidCDimension)
          << "'len' cannot measure an array whose own dimensions use 'len'"
          << Param.Type->Range;
      return;
    }
}
