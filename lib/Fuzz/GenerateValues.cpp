// Expressions. Each can stand as an operand as it is.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

Type Generator::anyType() { return Rng.from(Has.ValueTypes); }

Type Generator::usefulType() {
  return !Here.Passed.empty() && Rng.percent(60) ? Rng.from(Here.Passed)
                                                 : anyType();
}

Text Generator::bind(Type T, bool IsSmall) {
  Here.Variables.push_back({fresh(IsSmall ? "n" : "v"), T, IsSmall});
  return Here.Variables.back().Spelling;
}

Text Generator::bindTo(Type T, const Text &Value) {
  const bool ShowsType =
      (isArray(T) && arrayTypeOf(T).SizedName) || Rng.percent(Has.Steps);
  const Text Name = bind(T);
  Here.Variables.back().MayChange = true;
  return text(
      {Name, ShowsType ? text({": ", nameOf(T)}) : "", " <- ", Value, ".\n"});
}

Text Generator::pattern(const Text &Name, const Types &Values) {
  std::vector<Text> Bound;
  for (Type T : Values)
    Bound.push_back(bind(T));
  for (Type T : {Type::Shape, Type::List, Type::Tree, Type::Chain, Type::Note,
                 Type::Span, Type::Pile})
    if (!Values.empty() &&
        any_of(variantsOf(T), [&](const Variant &V) { return V.Name == Name; }))
      Here.Matches[T] = {Name,
                         ArrayRef(Here.Variables).take_back(Values.size())};
  return Name + listOf(Bound) + ". ";
}

Text Generator::parameters(const Types &Params, bool FirstIsSmall) {
  std::vector<Text> Bound;
  for (Type T : Params)
    Bound.push_back(bind(T, FirstIsSmall && Bound.empty()) + ": " + nameOf(T));
  return listOf(Bound);
}

Text Generator::constant(Type T) {
  if (T == Type::Real && Rng.percent(Has.ExtremePercent))
    return Rng.word({"(0.0/0.0)", "(1.0/0.0)", "(-1.0/0.0)"});
  return randomConstant(Rng, T, Has.ExtremePercent);
}

Text Generator::atom(Type T) {
  if (isArray(T) && Rng.percent(50))
    if (const std::optional<ArrayShape> A = findArray(T))
      return Rng.percent(30) ? slice(*A) : A->Name;
  if (!Constants.empty() && Rng.percent(6))
    if (const Term Named = Rng.from(Constants); Named.Of == T)
      return Named.Spelling;
  return Rng.percent(T == Type::Int ? 8 : 4) ? constant(T) : variable(T);
}

/// Prefers variables that are still unused, and then recent ones.
Text Generator::variable(Type T) {
  SmallVector<Term *> Fitting;
  for (Term &V : reverse(Here.Variables))
    if (V.Of == T && (!V.IsDelayed || IsInJump || Rng.percent(10)))
      Fitting.push_back(&V);
  if (Fitting.empty())
    return constant(T);
  // Both operands the same would fold away too much.
  if (Fitting.size() > 1 && Rng.percent(85))
    erase_if(Fitting,
             [&](const Term *V) { return V->Spelling == LastVariable; });
  if (Fitting.empty())
    return LastVariable;
  auto *Unused = find_if(Fitting, [](const Term *V) { return !V->IsUsed; });
  Term *Chosen =
      Rng.from(ArrayRef(Fitting).take_front(Rng.percent(50) ? 2 : 99));
  if (Unused != Fitting.end() && Rng.percent(75))
    Chosen = *Unused;
  Chosen->IsUsed = true;
  return LastVariable = Chosen->Spelling;
}

Text Generator::value(Type T, int Depth) {
  if (Depth <= 0 && hasArrays() && Rng.percent(Has.LoadPercent / 3))
    if (const ArrayShape A = anyArray(); A.Element == T)
      return element(A);
  if (Depth <= 0)
    return atom(T);
  if (Rng.percent(Has.RepeatPercent)) {
    SmallVector<const Term *> Fitting;
    for (const Term &E : Here.Written)
      if (E.Of == T)
        Fitting.push_back(&E);
    if (!Fitting.empty())
      return Rng.from(Fitting)->Spelling;
  }
  Text Result = withInvariants([&] { return operation(T, Depth); });
  Here.Written.push_back({Result, T});
  return Result;
}

Text Generator::withInvariants(function_ref<Text()> Write) {
  if (Here.Invariants == 0 || Here.Invariants >= Here.Variables.size() ||
      !Rng.percent(Has.InvariantPercent))
    return Write();
  const std::vector<Term> Hidden(Here.Variables.begin() + Here.Invariants,
                                 Here.Variables.end());
  Here.Variables.resize(Here.Invariants);
  Text Result = Write();
  append_range(Here.Variables, Hidden);
  return Result;
}

/// In a loop, often one that holds in some rounds only.
Text Generator::condition() {
  if (Here.Invariants != 0 && Rng.percent(25))
    for (const Term &V : reverse(Here.Variables))
      if (V.IsSmall)
        return Rng.percent(50) ? infix({V.Spelling, Rng.word({">", "==", "<"}),
                                        Rng.word({"1", "2"})})
                               : "(band(" + V.Spelling + ", 1) == 1)";
  if (Rng.percent(30))
    return comparison(0);
  return value(Type::Bool, Rng.percent(75) ? 1 : 2);
}

Text Generator::operation(Type T, int Depth) {
  if (!Here.Smaller.empty() && Rng.percent(Depth == 1 ? 60 : 10))
    if (std::optional<Text> Call = recursiveCall(T))
      return *Call;
  if (Rng.percent(Has.Calls *
                  (T < Type::Shape ? 8 + Has.ForeignPercent / 12 : 20)))
    if (const std::optional<Signature> Callee = findCallee(T))
      return call(*Callee);
  if (hasArrays())
    if (const ArrayShape A = anyArray();
        A.Element == T && Rng.percent(std::max(Has.LoadPercent, 35U)))
      return element(A);
  if (Rng.percent(Has.Steps * (holdsSequence(T) ? 6 : 2)))
    return text({"(if ", comparison(0), " then ", value(T, Depth - 1), " else ",
                 value(T, Depth - 1), ")"});
  if (Rng.percent(Has.Steps * Has.Calls))
    if (const std::optional<Text> Function = functionArgument(T))
      return applied({"iterate", smallInt(), atom(T), *Function});
  if (Has.Data != 0 && Rng.percent(25))
    if (std::optional<Text> Field = namedField(T))
      return *Field;
  if (isArray(T))
    return arrayOperation(T, Depth - 1);
  switch (T) {
  case Type::String:
    return stringOperation(Depth - 1);
  case Type::Int:
    return intOperation(Depth - 1);
  case Type::Real:
    return realOperation(Depth - 1);
  case Type::Bool:
    return boolOperation(Depth - 1);
  case Type::Char:
    return Rng.percent(10 * Has.Failures)
               ? applied({"chr", value(Type::Int, Depth - 1)})
               : "chr(97 + band(" + value(Type::Int, Depth - 1) + ", 7))";
  default:
    return construct(T, Depth - 1);
  }
}

Text Generator::intOperation(int Depth) {
  auto Int = [&] { return value(Type::Int, Depth); };
  auto Second = [&] { return Rng.percent(35) ? constant(Type::Int) : Int(); };
  const bool HasReals = is_contained(Has.ValueTypes, Type::Real);
  return Rng.choose(
      20,
      [&] { return infix({Int(), Rng.word({"+", "+", "-", "*"}), Second()}); },
      3 + 4 * Has.Failures,
      [&] { return infix({Int(), Rng.word({"/", "mod"}), divisor(Depth)}); }, 1,
      [&] { return text({"(- ", Int(), ")"}); },  //
      1, [&] { return applied({"abs", Int()}); }, //
      2, [&] { return applied({Rng.word({"min", "max"}), Int(), Second()}); },
      5 * Has.Bits,
      [&] {
        return applied({Rng.word({"band", "bor", "bxor", "shl", "shr", "ushr"}),
                        Int(), Second()});
      },
      5 * Has.Bits,
      [&] {
        return applied(
            {Rng.word({"wrap32", "wrap32", "wrap16", "wrap8", "bnot"}),
             value(Type::Int, 1)});
      },
      Has.Bits,
      [&] {
        return applied({Rng.word({"udiv", "umod"}), Int(), divisor(Depth)});
      },
      2 * Has.Slices + 8 * Has.Strings, [&] { return measure(Depth); }, //
      HasReals ? 3 : 0,
      [&] {
        return applied({Rng.word({"toInt", "toInt", "realToUnsigned"}),
                        value(Type::Real, Depth)});
      },
      is_contained(Has.ValueTypes, Type::Char) ? 2 : 0,
      [&] { return applied({"ord", value(Type::Char, Depth)}); });
}

Text Generator::divisor(int Depth) {
  if (Rng.percent(25 * Has.Failures))
    return Rng.percent(70) ? variable(Type::Int) : value(Type::Int, Depth);
  if (Rng.percent(50))
    return applied({"bor", value(Type::Int, Depth), "1"});
  return Rng.word({"1", "2", "2", "3", "4", "7", "-1", "-2"});
}

Text Generator::realOperation(int Depth) {
  auto Real = [&] { return value(Type::Real, Depth); };
  auto Second = [&] { return Rng.percent(40) ? constant(Type::Real) : Real(); };
  return Rng.choose(
      20,
      [&] { return infix({Real(), Rng.word({"+", "-", "*", "/"}), Second()}); },
      2, [&] { return infix({Second(), Rng.word({"+", "-", "*"}), Real()}); },
      2, [&] { return text({"(- ", Real(), ")"}); }, //
      4,
      [&] {
        return applied(
            {Rng.word({"abs", "sqrt", "floor", "ceil", "roundSingle"}),
             Real()});
      },
      1,
      [&] { return applied({Rng.word({"exp", "log", "sin", "cos"}), Real()}); },
      3,
      [&] {
        return applied(
            {Rng.word({"min", "max", "min", "max", "pow"}), Real(), Second()});
      },
      4, [&] { return applied({"toReal", value(Type::Int, Depth)}); }, //
      Has.Bits,
      [&] {
        return applied(
            {Rng.word({"intToSingle", "unsignedToSingle", "unsignedToReal"}),
             value(Type::Int, Depth)});
      });
}

Text Generator::boolOperation(int Depth) {
  auto Bool = [&] {
    return value(Type::Bool, Rng.between(0, 1) * (Depth + Rng.between(0, 1)));
  };
  return Rng.choose(
      20, [&] { return comparison(Depth); }, //
      5, [&] { return atom(Type::Bool); },   //
      4,
      [&] {
        return "(!" + (Rng.percent(60) ? comparison(Depth) : Bool()) + ")";
      }, //
      6,
      [&] {
        return infix(
            {Bool(), Rng.word({"&&", "&&", "||", "||", "xor"}), Bool()});
      },
      4 + 4 * Has.Slices,
      [&] {
        const Type T = anyType();
        return infix(
            {value(T, Depth), Rng.word({"==", "!="}), value(T, Depth)});
      });
}

/// Often of operands that have been compared before, so that tests correlate.
Text Generator::comparison(int Depth) {
  const Text Operator = Rng.word({"<", "<", "<=", ">", ">=", "==", "!="});
  if (!Here.Comparisons.empty() && Rng.percent(Has.RepeatPercent + 15)) {
    const Comparison C =
        Rng.percent(50) ? Here.Comparisons.back() : Rng.from(Here.Comparisons);
    return Rng.choose(
        2, [&] { return infix({C.Left, Operator, C.Right}); }, //
        1, [&] { return infix({C.Right, Operator, C.Left}); }, //
        2, [&] { return infix({C.Left, Operator, constant(C.Of)}); });
  }
  const Type Drawn = anyType();
  const Type T =
      Drawn <= Type::Char || Drawn == Type::String ? Drawn : Type::Int;
  const Comparison C{value(T, Depth),
                     Rng.percent(50) ? constant(T) : value(T, Depth), T};
  Here.Comparisons.push_back(C);
  if (T == Type::Int && Rng.percent(10 * Has.Bits))
    return applied({"ult", C.Left, C.Right});
  return infix({C.Left, Operator, C.Right});
}

/// Like the cell that was matched, as `map` and `insert` would make it.
Text Generator::rebuild(Type T) {
  const Match Old = Here.Matches[T];
  SmallVector<Text> Fields;
  for (const Term &Field : Old.Fields) {
    std::optional<Text> Call;
    if (is_contained(Here.Smaller, Field.Spelling) && Rng.percent(70))
      Call = recursiveCall(T, Field.Spelling);
    if (Call)
      Fields.push_back(*Call);
    else
      Fields.push_back(Rng.percent(55) ? Field.Spelling : value(Field.Of));
  }
  return Old.Name + listOf(Fields);
}

Text Generator::construct(Type T, int Depth) {
  if (Here.Matches.contains(T) && Rng.percent(40))
    return rebuild(T);
  Variant V = Rng.from(variantsOf(T));
  for (int Tries = 0; Tries < 2 && V.Fields.empty(); ++Tries)
    V = Rng.from(variantsOf(T));
  std::vector<Text> Fields;
  for (Type Field : V.Fields)
    Fields.push_back(value(Field, Field == T || Rng.percent(40) ? Depth : 0));
  return V.Name + listOf(Fields);
}

Text Generator::smallInt() {
  SmallVector<const Term *> Small;
  for (const Term &V : Here.Variables)
    if (V.IsSmall)
      Small.push_back(&V);
  if (!Small.empty() && Rng.percent(60))
    return Rng.from(Small)->Spelling;
  if (Rng.percent(50))
    return applied({"band", atom(Type::Int), "3"});
  return std::to_string(Rng.between(1, 5));
}

} // namespace floey::fuzz
