// Checks `const` definitions, and computes them and other constant expressions.
// An expression is rewritten to its value: a literal, or a constructor whose
// fields are values. Values that come from one `const` share their fields.

#include "Checker.h"
#include "floey/Basic/LargeStack.h"
#include "floey/IR/Components.h"

#include "llvm/ADT/STLExtras.h"

#include <bit>

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;
using syntax::Tok;

/// A few lines of `+` could otherwise fill the memory.
constexpr size_t MostComputedBytes = size_t{1} << 28;

namespace {

class Evaluator {
public:
  Evaluator(Program &P, DiagnosticEngine &Diags) : P(P), Diags(Diags) {}

  bool evaluate(Expr &E);

private:
  bool evaluateUnconverted(Expr &E);
  /// The first operand has been evaluated.
  bool apply(Expr &E, Primitive Op);
  bool applyToString(Expr &E, Primitive Op);
  bool setString(Expr &E, const llvm::Twine &Text);
  bool fail(const Expr &E, const llvm::Twine &Why, SourceRange Range);
  int64_t bitsOf(const Expr &Value) const {
    if (Value.Kind == ExprKind::String)
      return Value.Id;
    return Value.hasArgs() ? P.tagOf(Value.Id) : Value.Bits;
  }
  void setScalar(Expr &E, TypeRef Type, int64_t Bits);
  bool areEqual(const Expr &A, const Expr &B) const;

  Program &P;
  DiagnosticEngine &Diags;
};

} // namespace

/// \p E keeps its place and its conversion.
static void setValue(Expr &E, const Expr &Value) {
  Expr Result = Value;
  Result.IsConverted = E.IsConverted;
  Result.Loc = E.Loc;
  Result.Range = E.Range;
  E = Result;
}

void Evaluator::setScalar(Expr &E, TypeRef Type, int64_t Bits) {
  Expr Value{.Kind = ExprKind::Int, .Type = Type};
  if (Type == RealType)
    Value.Kind = ExprKind::Real;
  else if (Type == CharType)
    Value.Kind = ExprKind::Char;
  else if (Type == BoolType)
    Value.Kind = ExprKind::Construct;
  if (Value.hasArgs())
    Value.Id = P.Data[BoolType].FirstVariant + Bits;
  else
    Value.Bits = Bits;
  setValue(E, Value);
}

bool Evaluator::areEqual(const Expr &A, const Expr &B) const {
  using Pair = std::pair<const Expr *, const Expr *>;
  // Shared fields could make a plain walk exponential.
  llvm::DenseSet<Pair> Seen;
  llvm::SmallVector<Pair> Work = {{&A, &B}};
  while (!Work.empty()) {
    const auto [Left, Right] = Work.pop_back_val();
    if (Left->Kind != Right->Kind ||
        (Left->Kind == ExprKind::Real ? std::bit_cast<double>(Left->Bits) !=
                                            std::bit_cast<double>(Right->Bits)
                                      : bitsOf(*Left) != bitsOf(*Right)))
      return false;
    if (Left->hasArgs())
      for (auto [X, Y] : llvm::zip(Left->Args, Right->Args))
        if (Seen.insert({&X, &Y}).second)
          Work.emplace_back(&X, &Y);
  }
  return true;
}

bool Evaluator::fail(const Expr &E, const llvm::Twine &Why, SourceRange Range) {
  Diags.report(E.Loc, Diag::ConstantFails) << Why.str() << Range;
  return false;
}

bool Evaluator::setString(Expr &E, const llvm::Twine &Text) {
  if (P.ComputedBytes > MostComputedBytes)
    return false;
  const std::string Bytes = Text.str();
  P.ComputedBytes += Bytes.size();
  if (P.ComputedBytes > MostComputedBytes)
    return fail(E,
                "constant strings need more than the limit of " +
                    llvm::Twine(MostComputedBytes) + " bytes",
                E.Range);
  setValue(E, {.Kind = ExprKind::String,
               .Id = P.Trees.Names.intern(Bytes),
               .Type = StringType});
  return true;
}

/// \p Op means nothing for an index.
bool Evaluator::applyToString(Expr &E, Primitive Op) {
  if (!llvm::all_of(llvm::drop_begin(E.Args),
                    [&](Expr &Arg) { return evaluate(Arg); }))
    return false;
  const StringRef Text = P.text(E.Args[0].Id);
  const Expr &Last = E.Args.back();
  const auto Length = static_cast<int64_t>(Text.size());
  if (E.Kind == ExprKind::Load) {
    if (Last.Bits < 0 || Last.Bits >= Length)
      return fail(E, "the index is out of range", Last.Range);
    setScalar(E, IntType, Text.bytes_begin()[Last.Bits]);
  } else if (Op == Primitive::Length) {
    setScalar(E, IntType, Length);
  } else if (Op == Primitive::Slice) {
    const int64_t From = E.Args[1].Bits, To = Last.Bits;
    return From < 0 || From > To || To > Length
               ? fail(E, "the slice is out of range", E.Range)
               : setString(E, Text.slice(From, To));
  } else if (Op == Primitive::Add) {
    return setString(E, Text + P.text(Last.Id));
  } else {
    setScalar(E, BoolType,
              evaluatePrimitive(Op, IntType, {Text.compare(P.text(Last.Id)), 0})
                  .value_or(0));
  }
  return true;
}

bool Evaluator::apply(Expr &E, Primitive Op) {
  Expr &First = E.Args[0], &Last = E.Args.back();
  if (First.Kind == ExprKind::String)
    return applyToString(E, Op);
  if (E.Operator == Tok::And || E.Operator == Tok::Or) {
    const bool IsDecided = (bitsOf(First) != 0) == (E.Operator == Tok::Or);
    if (!IsDecided && !evaluate(Last))
      return false;
    setValue(E, IsDecided ? First : Last);
    return true;
  }
  if (&Last != &First && !evaluate(Last))
    return false;
  const std::optional<int64_t> Bits =
      Op == Primitive::Equal || Op == Primitive::NotEqual
          ? areEqual(First, Last) == (Op == Primitive::Equal)
          : evaluatePrimitive(Op, TypeId(P.Types.find(First.Type)),
                              {bitsOf(First), bitsOf(Last)});
  if (!Bits)
    return fail(E,
                Op == Primitive::Chr
                    ? "the code point is no Unicode scalar value"
                    : "the divisor is zero",
                Last.Range);
  setScalar(E, P.Types.find(E.Type), *Bits);
  return true;
}

bool Evaluator::evaluateUnconverted(Expr &E) {
  switch (E.Kind) {
  case ExprKind::Int:
    if (P.Types.find(E.Type) == RealType)
      setScalar(E, RealType,
                std::bit_cast<int64_t>(
                    E.IsNegativeZero ? -0.0 : static_cast<double>(E.Bits)));
    return true;
  case ExprKind::Constant:
    setValue(E, P.Constants[E.Id].Def->Value);
    return true;
  case ExprKind::Construct:
    return llvm::all_of(E.Args, [&](Expr &Field) { return evaluate(Field); });
  case ExprKind::If: {
    if (!evaluate(E.Args[0]))
      return false;
    Expr &Taken = E.Args[bitsOf(E.Args[0]) != 0 ? 1 : 2];
    if (!evaluate(Taken))
      return false;
    setValue(E, Taken);
    return true;
  }
  case ExprKind::Load:
    return evaluate(E.Args[0]) && applyToString(E, {});
  case ExprKind::Call:
    return evaluate(E.Args[0]) && apply(E, P.Functions[E.Id].Builtin->Id);
  case ExprKind::Unary:
  case ExprKind::Binary: {
    llvm::SmallVector<Expr *, 4> Chain = {&E};
    while (Chain.back()->Args[0].Kind == ExprKind::Binary)
      Chain.push_back(&Chain.back()->Args[0]);
    return evaluate(Chain.back()->Args[0]) &&
           llvm::all_of(llvm::reverse(Chain), [&](Expr *Link) {
             return apply(*Link, static_cast<Primitive>(Link->Id));
           });
  }
  default:
    return true;
  }
}

bool Evaluator::evaluate(Expr &E) {
  if (!evaluateUnconverted(E))
    return false;
  if (std::exchange(E.IsConverted, false)) {
    const bool IsInt = E.Kind == ExprKind::Int;
    setScalar(E, IsInt ? RealType : IntType,
              evaluatePrimitive(IsInt ? Primitive::ToReal : Primitive::ToInt,
                                IsInt ? IntType : RealType, E.Bits)
                  .value_or(0));
  }
  return true;
}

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
               Builtin->Id == Primitive::Slice)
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
  if (!Evaluator(P, Diags).evaluate(E))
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
