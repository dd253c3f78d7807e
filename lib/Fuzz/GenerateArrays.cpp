// Arrays: their declarations, indices that meet now and then, and the ways in
// which programs update elements.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/bit.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

/// Puts \p Value in place of the `$` in \p Form.
static Text substitute(StringRef Form, const Text &Value) {
  const auto [Before, After] = Form.split('$');
  return (Before + Value + After).str();
}

/// Some of these just fit a narrow type, and some just do not.
static Text narrowingForm(Random &Rng) {
  return Rng.word({"wrap8($)", "wrap16($)", "wrap32($)", "band($, 255)",
                   "band($, 65535)", "band($, 4294967295)", "($ mod 128)",
                   "($ mod 129)", "umod($, 257)", "shr($, 56)", "shr($, 55)",
                   "ushr($, 48)", "(- wrap8($))", "abs(wrap8($))",
                   "(band($, 255) - 128)", "(band($, 255) + 1)",
                   "min(max($, -129), 127)", "min(max($, 0), 65536)"});
}

/// Takes any Int to 0 .. \p Size - 1.
static Text indexForm(Random &Rng, int Size) {
  const Text Mask = itostr(bit_floor(static_cast<unsigned>(Size)) - 1);
  return Rng.from(std::array{"band($, " + Mask + ")", "band($, " + Mask + ")",
                             "umod($, " + itostr(Size) + ")",
                             "abs($ mod " + itostr(Size) + ")",
                             "min(max($, 0), " + itostr(Size - 1) + ")"});
}

/// A value that differs from element to element, and is in no constant.
Text Generator::varied(Type T, const Text &Number, int Depth) {
  switch (T) {
  case Type::Int:
    return Number;
  case Type::Real:
    return "(toReal(" + Number + ") * 0.1)";
  case Type::Char:
    return "chr(97 + band(" + Number + ", 7))";
  case Type::Bool:
    return "(band(" + Number + ", 2) == 0)";
  case Type::String:
    return "toString(" + Number + ")";
  case Type::IntArray:
    return "[" + Number + ", 1, 2, 3, 4]";
  default:
    break;
  }
  const ArrayRef<Variant> Variants = variantsOf(T);
  const Variant &V = Variants[Depth > 0 && Variants.size() > 1 ? 1 : 0];
  std::vector<Text> Fields;
  for (Type Field : V.Fields)
    Fields.push_back(varied(Field, Number, T == Type::Tree ? 0 : Depth - 1));
  return V.Name + listOf(Fields);
}

Text Generator::declareArray(const Text &SmallVariable) {
  const bool IsInt = Rng.percent(Has.IntArrayPercent);
  ArrayShape A{fresh("a"), IsInt ? Type::Int : anyType()};
  if (isArray(A.Element) && (A.Element != Type::IntArray || Rng.percent(75))) {
    A.AsValue = A.Element;
    A.Element = arrayTypeOf(*A.AsValue).Element;
  }
  // It has no constant to start as.
  if (A.Element == Type::Span)
    A = {A.Name, Type::IntArray};
  for (Type T : Has.ValueTypes)
    if (!A.AsValue && isArray(T) && arrayTypeOf(T).Element == A.Element &&
        !arrayTypeOf(T).SizedName)
      A.AsValue = T;

  if (A.AsValue ? arrayTypeOf(*A.AsValue).Row.has_value()
                : Has.Length != 0 && Rng.percent(15))
    A.Dimensions.push_back({"4", 4});
  const int Size = Has.Length == 0 ? Rng.from(std::array{4, 8, 9})
                                   : Has.Length + Rng.percent(15);
  A.Dimensions.push_back({SmallVariable.empty()
                              ? itostr(Size)
                              : SmallVariable + " + " + itostr(Size + 1),
                          Size});
  if (!A.AsValue && A.Dimensions.size() == 1 && Size < 14 && Rng.percent(15))
    A.Dimensions.push_back({itostr(Size), Size});

  if (A.Element == Type::Int && !A.AsValue && !Here.Arrays.empty() &&
      Rng.percent(8 * Has.Sweeps)) {
    A.IndexLimit = Here.Arrays[0].Dimensions.back().Least;
    A.Form = indexForm(Rng, A.IndexLimit);
  } else if (Rng.percent(Has.NarrowPercent)) {
    if (A.Element == Type::Int)
      A.Form = narrowingForm(Rng);
    else if (A.Element == Type::Real)
      A.Form = "roundSingle($)";
  }
  Here.Arrays.push_back(A);

  Text Start;
  const bool MayStart = A.IndexLimit == 0 && !holdsArray(A.Element);
  if (variantsOf(A.Element).size() == 1 || (MayStart && Rng.percent(30)))
    Start = " = " + randomConstant(Rng, A.Element, 0);
  else if (MayStart && SmallVariable.empty() && Rng.percent(70))
    Start = text({" = [", randomConstant(Rng, A.Element, 0), ", ",
                  randomConstant(Rng, A.Element, 0), ", ",
                  randomConstant(Rng, A.Element, 10), "]"});
  Text Written = "array " + A.Name;
  for (const Dimension &D : A.Dimensions)
    Written += "[" + D.Spelling + "]";
  const char *Sized = A.AsValue ? arrayTypeOf(*A.AsValue).SizedName : nullptr;
  return text({Written, ": ", Sized ? Sized : nameOf(A.Element), Start, "\n"});
}

Text Generator::forEachElement(const ArrayShape &A, const Text &Head,
                               function_ref<Text(const Text &)> Visit) {
  const Text Width = "(" + A.Dimensions.back().Spelling + ")";
  const bool HasRows = A.Dimensions.size() == 2;
  const Text Count =
      HasRows ? "(" + A.Dimensions[0].Spelling + ") * " + Width : Width;
  const Text Element =
      A.Name + (HasRows ? "[i / " + Width + "][i mod " + Width + "]" : "[i]");
  Text Written =
      text({"fun ", Head, " { loop each(i <- 0) { ",
            ifThenElse("i < " + Count,
                       {Visit(Element) + ". exit each(i + 1)", "return"}),
            " } }\n"});
  FixedBytes += Written.size();
  return Written;
}

Text Generator::fillArray(const ArrayShape &A, Text &Definitions) {
  // Arrays in it start empty, and could not be indexed.
  if (!isArray(A.Element) && !Rng.percent(Has.FillPercent))
    return "";
  const Text Name = fresh("fill");
  const Text Number =
      A.Element == Type::Int && Rng.percent(50)
          ? "((i + n) * 6364136223846793005)"
          : text({"(i * ", Rng.word({"1", "3", "-5", "37"}), " + n)"});
  Definitions += forEachElement(A, Name + "(n: Int)", [&](const Text &Element) {
    return Element + " <- " + substitute(A.Form, varied(A.Element, Number));
  });
  return Name + "(" + variable(Type::Int) + ").\n";
}

Text Generator::showArray(const ArrayShape &A, Text &Definitions) {
  const Text Name = fresh("show");
  Definitions += forEachElement(A, Name, [](const Text &Element) {
    return "print(" + Element + ", ' ')";
  });
  return Name + "().\n";
}

Text Generator::element(const ArrayShape &A) {
  const bool IsHot = Has.HasHotElements && Rng.percent(75);
  Text Written = A.Name;
  for (const Dimension &D : A.Dimensions) {
    if (IsHot)
      Written += Written == A.Name && Rng.percent(25) ? "[1]" : "[0]";
    else
      Written += "[" + index(D) + "]";
  }
  return Written;
}

Text Generator::index(const Dimension &D) {
  std::vector<Bounded> Fitting;
  for (const Bounded &I : Here.Indices)
    if (I.End <= D.Least &&
        (I.Within.empty() || StringRef(I.Within).contains(D.Spelling)))
      Fitting.push_back(I);
  if (!Fitting.empty() && Rng.percent(85)) {
    const Bounded Inner = Rng.percent(65) ? Fitting.back() : Rng.from(Fitting);
    return indexFrom(Inner, Rng.from(Fitting), D);
  }
  const auto Counter =
      find_if(reverse(Here.Variables), [](const Term &V) { return V.IsSmall; });
  const Text Near = Counter == Here.Variables.rend() ? "1" : Counter->Spelling;
  const unsigned Risk = Near[0] == 'i' ? 6 + 4 * Has.Failures : Has.Failures;
  return Rng.choose(
      8, [&] { return itostr(Rng.between(0, 3)); },                //
      Has.Sweeps, [&] { return itostr(Rng.below(D.Least)); },      //
      4, [&] { return text({"band(", atom(Type::Int), ", 3)"}); }, //
      2, [&] { return "umod(" + atom(Type::Int) + ", " + D.Spelling + ")"; },
      2 * Risk, [&] { return Text(Near); },                                //
      Risk / 2, [&] { return Near + Rng.word({" + 1", " - 1", " * 2"}); }, //
      Risk / 6, [&] { return text({D.Spelling, " - 1 - ", Near}); },       //
      Has.Failures, [&] { return value(Type::Int, 1); });
}

/// Stays in range as long as \p I and \p Other do, but for a slip by one.
Text Generator::indexFrom(const Bounded &I, const Bounded &Other,
                          const Dimension &D) {
  const int Slip = Rng.percent(Has.SlipPercent) ? 1 : 0;
  const int Room = D.Least - I.End + Slip;
  const bool AreFixed = I.Within.empty() && Other.Within.empty();
  auto Shifted = [&] {
    const int By = Rng.between(-I.Low - Slip, std::min(Room, 5));
    return text({I.Spelling, By < 0 ? " - " : " + ", itostr(std::abs(By))});
  };
  const auto Table = find_if(Here.Arrays, [&](const ArrayShape &A) {
    return A.IndexLimit != 0 && A.IndexLimit <= D.Least;
  });
  return Rng.choose(
      24, [&] { return I.Spelling; }, //
      16, Shifted,                    //
      5, [&] { return text({D.Spelling, " - 1 - (", Shifted(), ")"}); },
      Room > 0 ? 4 : 0,
      [&] {
        const Text Form = indexForm(Rng, std::min(Room, 5) + 1);
        return I.Spelling + " + " + substitute(Form, invariant());
      },
      1, [&] { return I.Spelling + " / 2"; }, //
      2,
      [&] {
        const Text Form = indexForm(Rng, D.Least + Slip);
        return substitute(
            Form, text({"(", I.Spelling, Rng.word({" + ", " * ", " - "}),
                        invariant(), ")"}));
      },
      AreFixed && 2 * I.End <= D.Least + Slip ? 16 : 0,
      [&] { return "2 * " + I.Spelling + Rng.word({"", " + 1"}); },
      AreFixed && I.End + Other.End <= D.Least + 1 + Slip ? 8 : 0,
      [&] { return I.Spelling + " + " + Other.Spelling; },
      AreFixed && I.End * Other.End <= D.Least + Slip ? 24 : 0,
      [&] {
        return text({Other.Spelling, " * ", itostr(I.End), " + ", I.Spelling});
      },
      Table == Here.Arrays.end() ? 0 : 12,
      [&] { return element(ArrayShape(*Table)); });
}

/// An Int from outside the innermost loop.
Text Generator::invariant() {
  SmallVector<const Term *> Fitting;
  for (const Term &V : ArrayRef(Here.Variables).take_front(Here.Invariants))
    if (V.Of == Type::Int)
      Fitting.push_back(&V);
  return Fitting.empty() ? atom(Type::Int) : Rng.from(Fitting)->Spelling;
}

bool Generator::hasArrays() const {
  return !Here.Arrays.empty() ||
         any_of(Here.Variables, [](const Term &V) { return isArray(V.Of); });
}

/// Of the declared ones, half the time the same, so that accesses meet.
Generator::ArrayShape Generator::anyArray() {
  if (Here.Arrays.empty() || Rng.percent(70))
    if (std::optional<ArrayShape> Value = anyArrayValue())
      return *Value;
  return Rng.percent(50) ? Rng.from(Here.Arrays)
                         : Here.Arrays[Current->MainArray];
}

Text Generator::assign(const ArrayShape &A, const Text &Element,
                       const Text &Value) {
  Here.Written.push_back({Element, A.Element});
  const bool Escapes = A.IndexLimit == 0 && Rng.percent(3);
  return text(
      {Element, " <- ", Escapes ? Value : substitute(A.Form, Value), ".\n"});
}

/// Something that is computed from \p Old.
Text Generator::changed(const Term &Old) {
  if (Old.Of <= Type::Real && Rng.percent(70))
    return text({"(", Old.Spelling, Rng.word({" + ", " - ", " * ", " * 3 + "}),
                 value(Old.Of), ")"});
  if (Old.Of == Type::String && Rng.percent(75))
    return infix({Old.Spelling, "+", shortString()});
  const SaveAndRestore InScope(Here);
  Here.Variables.push_back(Old);
  LastVariable.clear();
  return operation(Old.Of, 1);
}

Text Generator::store() {
  const ArrayShape A = anyArray();
  const Text First = element(A);
  auto Load = [&](const Text &Name) { return Name + " <- " + First + ".\n"; };
  auto Fresh = [&] {
    return Rng.percent(70) ? operation(A.Element, 1) : variable(A.Element);
  };
  const unsigned Moves = A.Element >= Type::Shape ? 4 : 2;
  return Rng.choose(
      8, [&] { return assign(A, First, Fresh()); },                     //
      6, [&] { return assign(A, First, changed({First, A.Element})); }, //
      6, [&] { return assign(A, First, changed({element(A), A.Element})); },
      Moves, [&] { return text({First, " <- ", element(A), ".\n"}); }, //
      Moves,
      [&] {
        const Text Second = element(A), Old = bind(A.Element);
        return text({Load(Old), First, " <- ", Second, ".\n", Second, " <- ",
                     Old, ".\n"});
      },
      // The old value outlasts a store to its element, and perhaps others.
      2 * Moves,
      [&] {
        const Text Old = bind(A.Element);
        const Text Between = A.AsValue && Rng.percent(30)
                                 ? bulkStore(A, *A.AsValue)
                                 : straightRun(Rng.percent(50) ? 1 : 0);
        return text(
            {Load(Old), Between,
             assign(A, First,
                    Rng.percent(70) ? changed({Old, A.Element}) : Fresh())});
      });
}

/// Takes an element apart, and in most arms puts something back.
Text Generator::matchElement(int Size) {
  const ArrayShape A = anyArray();
  if (A.Element < Type::Shape || variantsOf(A.Element).empty())
    return test(Size);
  const Text Element = element(A);
  const ArrayRef<Variant> Variants = variantsOf(A.Element);
  std::vector<Text> Arms;
  for (const Variant &V : Variants) {
    const SaveAndRestore InArm(Here);
    Text Arm = pattern(V.Name, V.Fields);
    Arm += straightRun(Rng.percent(30) ? 1 : 0);
    if (mayStore() && Rng.percent(V.Fields.empty() ? 40 : 85)) {
      const Text Target = Rng.percent(75) ? Element : element(A);
      Arm += assign(A, Target,
                    Rng.percent(75) ? construct(A.Element, 0)
                                    : variable(A.Element));
    }
    Arms.push_back(Arm +
                   control(&V == &Variants[Variants.size() / 2] ? Size : 0));
  }
  return text({"case ", Element, " of\n[ ", join(Arms, "\n| "), " ]"});
}

/// Tests whether a number is an index, nearly always rightly, and uses it so.
Text Generator::testedIndex(int Size) {
  const Dimension D = anyArray().Dimensions.back();
  const Text Value =
      Rng.percent(50) ? variable(Type::Int) : value(Type::Int, 1);
  const Text X = bind(Type::Int);
  const int Low = Rng.between(0, 1), Room = Rng.between(0, 1);
  const Text Top = Room == 0 ? X : X + " + 1";
  const Text Below = Rng.percent(3 * Has.SlipPercent) ? " <= " : " < ";
  const Text Test = Low + Room == 0 && Rng.percent(40)
                        ? "ult(" + X + ", " + D.Spelling + ")"
                        : text({X, Low == 0 ? " >= 0 && " : " > 0 && ", Top,
                                Below, D.Spelling});
  const Text Otherwise = control(0);
  Here.Indices.push_back({X, Low, D.Least - Room, D.ifVariable()});
  return text(
      {X, " <- ", Value, ".\n",
       ifThenElse(Test, {text({straightRun(Rng.between(1, 2)), control(Size)}),
                         Otherwise})});
}

} // namespace floey::fuzz
