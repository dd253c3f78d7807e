// Computes constant expressions. Each is rewritten to its value: a literal, or
// a constructor whose fields are values. Values that come from one `const`
// share their fields.

#include "Program.h"
#include "floey/Basic/DiagnosticKinds.h"
#include "floey/Basic/Limits.h"
#include "floey/Basic/ValueText.h"

#include "llvm/ADT/STLExtras.h"

#include <bit>

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;
using syntax::Tok;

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
  /// Computes a call of `toString`.
  bool show(Expr &E);
  void write(const Expr &Value, std::string &Text) const;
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
  if (P.ComputedBytes > limits::ComputedBytes)
    return false;
  const std::string Bytes = Text.str();
  P.ComputedBytes += Bytes.size();
  if (P.ComputedBytes > limits::ComputedBytes)
    return fail(E,
                "constant strings need more than the limit of " +
                    llvm::Twine(limits::ComputedBytes) + " bytes",
                E.Range);
  setValue(E, {.Kind = ExprKind::String,
               .Id = P.Trees.Names.intern(Bytes),
               .Type = StringType});
  return true;
}

void Evaluator::write(const Expr &Value, std::string &Text) const {
  if (Value.Kind == ExprKind::Int) {
    Text += std::to_string(Value.Bits);
  } else if (Value.Kind == ExprKind::Real) {
    Text += formatReal(std::bit_cast<double>(Value.Bits));
  } else if (Value.Kind == ExprKind::Char) {
    Text += formatChar(Value.Bits);
  } else if (Value.Kind == ExprKind::String) {
    Text += formatString(P.text(Value.Id));
  } else if (Text.size() <= limits::ComputedBytes) {
    Text += P.text(P.Variants[Value.Id].Name.Name).rtrim('\'');
    for (const Expr &Field : Value.Args)
      write(Field, Text += &Field == Value.Args.begin() ? "(" : ", ");
    Text += Value.Args.empty() ? "" : ")";
  }
}

bool Evaluator::show(Expr &E) {
  std::string Text;
  for (Expr &Arg : E.Args) {
    if (P.ComputedBytes + Text.size() > limits::ComputedBytes)
      break;
    if (!evaluate(Arg))
      return false;
    if (Arg.Kind == ExprKind::String)
      Text += P.text(Arg.Id);
    else if (Arg.Kind == ExprKind::Char)
      appendUtf8(Text, Arg.Bits);
    else
      write(Arg, Text);
  }
  return setString(E, Text);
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
    if (P.Functions[E.Id].Builtin->Id == Primitive::ToString)
      return show(E);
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

bool sema::evaluateConstant(Program &P, Expr &E, DiagnosticEngine &Diags) {
  return Evaluator(P, Diags).evaluate(E);
}
