// Checks `const` definitions, and which expressions are constant.

#include "Checker.h"
#include "floey/Basic/LargeStack.h"
#include "floey/IR/Components.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;

/// Calls \p Visit on each part of \p E from left to right, until it gives true.
static const Expr *findPart(const Expr &E,
                            llvm::function_ref<bool(const Expr &)> Visit) {
  llvm::SmallVector<const Expr *> Work = {&E};
  while (!Work.empty()) {
    const Expr *Part = Work.pop_back_val();
    if (Visit(*Part))
      return Part;
    if (Part->hasArgs())
      for (const Expr &Arg : llvm::reverse(Part->Args))
        Work.push_back(&Arg);
  }
  return nullptr;
}

const Expr *Checker::findNonConstant(const Expr &E, StringRef &Why) {
  return findPart(E, [&](const Expr &Part) {
    if (Types.find(Part.Type) == ErrorType)
      return true;
    if (Part.Kind == ExprKind::Constant)
      return !P.Constants[Part.Id].IsComputed;
    if (Part.Kind == ExprKind::Variable) {
      Why = "a variable";
    } else if (Part.Kind == ExprKind::Load && !isByte(Part)) {
      Why = "an element of an array";
    } else if (Types.isArray(Part.Type)) {
      Why = "an array";
    } else if (Part.Kind == ExprKind::Call) {
      const PrimitiveInfo *Builtin = P.Functions[Part.Id].Builtin;
      if (!Builtin)
        Why = "a call of a function";
      else if (Builtin->Behaviour == PrimitiveBehaviour::PerTarget)
        Why = "a built-in whose result may differ between targets";
      else if (Builtin->Id == Primitive::Length ||
               Builtin->Id == Primitive::Slice ||
               Builtin->Id == Primitive::ToString)
        return false;
      else if (Builtin->Behaviour == PrimitiveBehaviour::OnSequences)
        Why = "a built-in that only a running program computes";
      else if (Builtin->Behaviour > PrimitiveBehaviour::MayFail)
        Why = "a built-in with an effect";
    }
    return !Why.empty();
  });
}

/// It recurs only into the fields that it has not met.
static unsigned depthOf(const Expr &Value,
                        llvm::DenseMap<const Expr *, unsigned> &Known) {
  if (!Value.hasArgs() || Value.Args.empty())
    return 0;
  unsigned Depth = Known.lookup(Value.Args.begin());
  if (Depth != 0)
    return Depth;
  for (const Expr &Field : Value.Args)
    Depth = std::max(Depth, 1 + depthOf(Field, Known));
  return Known[Value.Args.begin()] = Depth;
}

bool Checker::compute(Expr &E, Mark Start) {
  // What is ill-typed has no value.
  if (Diags.numErrors() != Start.Errors || Diags.hasGivenUp())
    return false;
  Types.closeFrom(Start.FirstType);
  if (!evaluateConstant(P, E, Diags))
    return false;
  if (depthOf(E, ConstantDepths) <= affordableNesting())
    return true;
  Diags.report(E.Loc, Diag::TooDeep) << affordableNesting();
  return false;
}

void Checker::checkConstant(ConstantInfo &Constant) {
  syntax::ConstDef &Def = *Constant.Def;
  const Mark Start = mark();
  TypeRef &Type = P.Variables[Def.Name.Id].Type;
  if (Def.Type) {
    Type = resolveType(*Def.Type);
    require(Def.Value, Type, {"the value of", Def.Name.Name});
  } else {
    check(Def.Value);
  }
  StringRef Why;
  if (const Expr *Part = findNonConstant(Def.Value, Why); !Part)
    Constant.IsComputed = compute(Def.Value, Start);
  else if (!Why.empty())
    Diags.report(Part->Loc, Diag::NotComputable) << Why << Part->Range;
  if (Constant.IsComputed)
    Type = Def.Value.Type;
}

/// Each comes after those that it names.
void Checker::checkConstants(Ids Constants) {
  if (Constants.empty())
    return;
  const uint32_t First = *Constants.begin();
  std::vector<llvm::SmallVector<uint32_t, 2>> Named(Constants.size());
  for (const uint32_t Index : Constants) {
    Names.enterUnit(P.Constants[Index].Unit);
    findPart(P.Constants[Index].Def->Value, [&](const Expr &Part) {
      const Scopes::Binding *Found = Part.Kind == ExprKind::Variable
                                         ? Names.find(Space::Variable, Part.Id)
                                         : nullptr;
      if (!Found)
        return false;
      const VariableInfo &Var = P.Variables[Found->Name.Id];
      if (Var.Kind == VariableKind::Constant && Var.Original >= First)
        Named[Index - First].push_back(Var.Original - First);
      return false;
    });
  }
  for (const auto &Group : findComponents(Named)) {
    ConstantInfo &Constant =
        P.Constants[First + *llvm::min_element(Group.Members)];
    const Binder &Name = Constant.Def->Name;
    Names.enterUnit(Constant.Unit);
    if (Group.HasCycle)
      Diags.report(Name.Loc, Diag::ConstantCycle)
          << P.text(Name.Name) << rangeOf(Name.Name, Name.Loc);
    else
      checkConstant(Constant);
  }
}
