// Steps, and the variables that they carry.
//
// Each `x <- e` makes a variable, as anywhere, but one that a step carries has
// the `x` from before the step as its Original. The builder keeps one current
// value for each original. The separate variables serve to find the values that
// are never used.

#include "Checker.h"
#include "floey/Basic/Limits.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace floey;
using namespace floey::sema;
using syntax::Step;
using syntax::StepKind;

/// False past the limit, from where nothing more is carried.
bool Checker::chargeCarried(size_t Amount, SourceLoc Loc) {
  if (NumCarried > limits::CarriedValues)
    return false;
  NumCarried += Amount;
  if (NumCarried > limits::CarriedValues)
    Diags.report(Loc, Diag::TooManyCarried) << limits::CarriedValues;
  return true;
}

void Checker::carry(const syntax::Statement &Assignment,
                    const VariableInfo &Previous) {
  if (Previous.Kind == VariableKind::Constant ||
      Types.isFunction(Previous.Type))
    return;
  const Binder &Target = Assignment.Target;
  VariableInfo &Var = P.Variables[Target.Id];
  const VariableInfo &Original = P.Variables[Previous.Original];
  if (Previous.Kind == VariableKind::Counter) {
    Diags.report(Target.Loc, Diag::CounterBound)
        << P.text(Target.Name) << rangeOf(Target.Name, Target.Loc);
    return;
  }
  if (Previous.Original < FirstOfLoop ||
      Previous.Kind == VariableKind::Reassigned)
    Var.Kind = VariableKind::Reassigned;
  if (Original.Depth == Steps.size())
    return;

  if (!Types.unify(Var.Type, Original.Type)) {
    const Expr &Value = Assignment.Value;
    {
      DiagnosticBuilder Report =
          Diags.report(Value.Range.Begin, Diag::CarriedType);
      Report << P.text(Target.Name) << typeName(Original.Type)
             << typeName(Var.Type) << Value.Range;
      suggestConversion(Report, Value, Original.Type);
    }
    Diags.report(Original.Loc, Diag::DefinedHere) << P.text(Target.Name);
  }
  Var.Type = Original.Type;
  Var.Original = Previous.Original;
  if (Original.Owner != CurrentFunction)
    P.Captures.add(CurrentFunction, Var.Original);
  // A variable of each step costs far more than a value on one of its paths.
  constexpr size_t CostOfVariable = 8;
  for (OpenStep &Around :
       llvm::reverse(llvm::drop_begin(Steps, Original.Depth))) {
    if (Around.Carried.count(Var.Original) ||
        !chargeCarried(CostOfVariable, Target.Loc))
      break;
    Around.Carried[Var.Original] = P.Variables.size();
    P.Variables.push_back(Var);
    P.Variables.back().Kind = VariableKind::Merged;
  }
}

/// A pattern or a parameter may hide its name.
uint32_t Checker::latestValueOf(uint32_t Original) {
  const VariableInfo &Var = P.Variables[Original];
  const Scopes::Binding *Found =
      Names.findIf(Space::Variable, Var.Name, [&](const Scopes::Binding &B) {
        return !chargeCarried(1, B.Name.Loc) ||
               P.Variables[B.Name.Id].Original == Original;
      });
  return Found->Name.Id;
}

void Checker::handOn(OpenStep &Step, bool IsLeaving) {
  Step.CanRunOn |= IsLeaving && IsReachable;
  ++Step.NumPaths;
  if (NumCarried <= limits::CarriedValues)
    for (const auto &[Original, Merged] : Step.Carried)
      UsedWith.emplace_back(Merged, latestValueOf(Original));
}

void Checker::closeStep(Step &Node) {
  const OpenStep &Open = Steps.back();
  llvm::SmallVector<uint32_t> Carried;
  for (const auto &[Original, Merged] : Open.Carried) {
    const uint32_t Before = latestValueOf(Original);
    UsedWith.emplace_back(Merged, Before);
    // Inside a loop, the name from before it means the last trip's value too.
    if (Node.Kind >= StepKind::While)
      UsedWith.emplace_back(Before, Merged);
    const VariableInfo &Var = P.Variables[Merged];
    Names.bind(Space::Variable, {Var.Name, Var.Loc, Merged});
    Carried.push_back(Original);
  }
  chargeCarried(Open.NumPaths * Carried.size(), Node.Loc);
  Node.Carried = {P.Trees.Arena, Carried};
  IsReachable &= Open.CanRunOn;
  Steps.pop_back();
}

void Checker::checkRange(Step &Node) {
  for (Expr &Bound : Node.Operands.items().take_front(2))
    require(Bound, IntType, {"a bound of the range"});
  if (Node.Operands.size() == 2)
    return;
  Expr &Stride = Node.Operands.back();
  const Mark Start = mark();
  require(Stride, IntType, {"the stride"});
  llvm::StringRef Why;
  if (findNonConstant(Stride, Why) ? !Why.empty()
                                   : compute(Stride, Start) && Stride.Bits == 0)
    Diags.report(Stride.Range.Begin, Diag::InvalidStride) << Stride.Range;
}

void Checker::checkTrip(Step &Node) {
  syntax::Clause &Trip = Node.Clauses[0];
  const Scopes::Scope Scope(Names);
  if (Trip.Condition) {
    require(*Trip.Condition, BoolType, {"the condition"});
  } else if (Node.Kind == StepKind::ForRange) {
    checkRange(Node);
    addVariable(Node.Variable, IntType, VariableKind::Counter);
  } else {
    Expr &Sequence = Node.Operands[0];
    check(Sequence);
    addVariable(Node.Variable, itemOf(Sequence), VariableKind::Bound);
  }
  Names.bind(Space::Variable, Node.Variable);
  Steps.back().CanRunOn = !Trip.Condition || !P.isTrue(*Trip.Condition);

  Node.Break = Labels.size();
  for (const llvm::StringRef Name : {"break", "continue"}) {
    Names.bind(Space::Label, {P.Trees.Names.intern(Name), Node.Loc,
                              static_cast<uint32_t>(Labels.size())});
    Labels.push_back({.Step = static_cast<uint32_t>(Steps.size() - 1)});
  }
  checkControl(Trip.Code);
}

void Checker::checkStep(Step &Node) {
  const llvm::SaveAndRestore InStep(RunsOutOf, Enclosure::Step);
  Steps.push_back({&Node});
  if (Node.Kind >= StepKind::While) {
    checkTrip(Node);
  } else {
    Steps.back().CanRunOn = Node.Clauses.back().Condition.has_value();
    for (syntax::Clause &Part : Node.Clauses) {
      if (Part.Condition)
        require(*Part.Condition, BoolType, {"the condition"});
      checkControl(Part.Code);
    }
  }
  closeStep(Node);
}
