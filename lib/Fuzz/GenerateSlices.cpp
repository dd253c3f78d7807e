// Arrays as values: new ones, and rows and slices that overlap. Nearly all keep
// LeastLength elements, so that most runs get past their indices. Their loads
// and stores are written as those of declared arrays are.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

Generator::ArrayShape Generator::shapeOf(const Text &Spelling, Type T) {
  ArrayShape A{Spelling, arrayTypeOf(T).Element};
  A.Dimensions.push_back({"len(" + Spelling + ")", LeastLength});
  if (arrayTypeOf(T).Row)
    A.Dimensions.push_back({"len(" + Spelling + "[0])", LeastLength});
  A.AsValue = T;
  return A;
}

/// Nothing only if no variable is an array. It prefers those that the innermost
/// loop goes over.
std::optional<Generator::ArrayShape> Generator::anyArrayValue() {
  std::vector<ArrayShape> All, Swept;
  for (const Term &V : Here.Variables) {
    if (!isArray(V.Of))
      continue;
    All.push_back(shapeOf(V.Spelling, V.Of));
    if (!Here.Indices.empty() &&
        StringRef(Here.Indices.back().Within)
            .contains(All.back().Dimensions.back().Spelling))
      Swept.push_back(All.back());
  }
  if (All.empty())
    return std::nullopt;
  if (!Swept.empty() && Rng.percent(70))
    return Rng.from(Swept);
  if (Rng.percent(15))
    if (const std::optional<Text> Field = namedField(Type::IntArray))
      return shapeOf(*Field, Type::IntArray);
  ArrayShape A = Rng.percent(35) ? All.back() : Rng.from(All);
  if (isArray(A.Element) && Rng.percent(40))
    return shapeOf(A.Name + Rng.word({"[0]", "[0]", "[1]"}), A.Element);
  return A;
}

std::optional<Generator::ArrayShape> Generator::findArray(Type T) {
  std::vector<ArrayShape> Fitting;
  auto Offer = [&](const ArrayShape &A) {
    if (A.AsValue == T)
      Fitting.push_back(A);
    else if (A.AsValue && arrayTypeOf(*A.AsValue).Row == T)
      Fitting.push_back(shapeOf(
          text({A.Name, "[",
                Rng.percent(60) ? Rng.word({"0", "0", "1", "3"})
                                : "band(" + variable(Type::Int) + ", 3)",
                "]"}),
          T));
  };
  for_each(Here.Arrays, Offer);
  for (size_t I = 0; I < Here.Variables.size(); ++I)
    if (const Term V = Here.Variables[I]; isArray(V.Of))
      Offer(shapeOf(V.Spelling, V.Of));
  if (Fitting.empty())
    return std::nullopt;
  return Rng.from(Fitting);
}

Text Generator::arrayOperation(Type T, int Depth) {
  const std::optional<ArrayShape> Whole = findArray(T);
  const ArrayType &Of = arrayTypeOf(T);
  return Rng.choose(
      Whole ? 12 : 0, [&] { return slice(*Whole); },            //
      Whole ? 3 : 0, [&] { return Whole->Name; },               //
      4, [&] { return newArray(T, value(Of.Element, Depth)); }, //
      3,
      [&] {
        return applied(
            {"either", comparison(0), newArray(T, atom(Of.Element)), atom(T)});
      },
      Of.Row ? 0 : 3,
      [&] {
        std::vector<Text> Elements(LeastLength + Rng.between(0, 1));
        for (Text &Element : Elements)
          Element = atom(Of.Element);
        return "[" + join(Elements, ", ") + "]";
      },
      T == Type::ByteArray ? 8 * Has.Strings : 0,
      [&] { return "toBytes(" + value(Type::String, Depth) + " + \"wxyz\")"; });
}

Text Generator::newArray(Type T, const Text &Element) {
  if (T == Type::IntArray && Rng.percent(15))
    return applied({"declared", smallInt()});
  const int Usual = std::max(Has.Length, LeastLength + Rng.between(1, 4));
  const Text Size = Rng.choose(
      8, [&] { return itostr(Usual); },                      //
      6, [&] { return smallInt() + " + " + itostr(Usual); }, //
      2 * Has.Failures, [&] { return smallInt(); });
  if (!arrayTypeOf(T).Row)
    return applied({"newArray", Size, Element});
  return applied(
      {"newArray", Rng.percent(70) ? "5" : smallInt() + " + 5", Size, Element});
}

Text Generator::filledArray(Type T) {
  const ArrayType &Of = arrayTypeOf(T);
  Text Made = bindTo(T, newArray(T, value(Of.Element, 0)));
  const ArrayShape A = shapeOf(Here.Variables.back().Spelling, T);
  if (holdsArray(Of.Element) && Rng.percent(40))
    return Made;
  const Text Number =
      text({"(i * ", Rng.word({"1", "3", "-5", "37", "1000003"}),
            Of.Row ? " + j * 11)" : " + 1)"});
  Text Store = text(
      {A.Name, Of.Row ? "[j][i] <- " : "[i] <- ", varied(Of.Element, Number)});
  Store =
      text({"for i in 0..", A.Dimensions.back().Spelling, " { ", Store, " }"});
  if (Of.Row)
    Store = text({"for j in 0..len(", A.Name, ") { ", Store, " }"});
  return Made + Store + "\n";
}

Text Generator::slice(const ArrayShape &A) {
  const Text Length = "len(" + A.Name + ")";
  auto Part = [&](const Text &From, const Text &To) {
    return applied({"slice", A.Name, From, To});
  };
  return Rng.choose(
      6, [&] { return overlappingSlices(A)[0]; },       //
      2, [&] { return Part("0", "4"); },                //
      2, [&] { return Part(Length + " - 4", Length); }, //
      1, [&] { return Part("0", Length); },             //
      3,
      [&] {
        const Text From =
            text({"umod(", variable(Type::Int), ", ", Length, " - 3)"});
        return Part(From, Rng.percent(50) ? Length : From + " + 4");
      },
      2 * Has.Failures,
      [&] { return Part(smallInt(), Rng.percent(50) ? Length : smallInt()); });
}

std::array<Text, 2> Generator::overlappingSlices(const ArrayShape &A) {
  const Text Length = "len(" + A.Name + ")";
  const Text Shift = Rng.choose(
      A.Dimensions[0].Least > LeastLength ? 12 : 2,
      [&] { return Text("1"); }, //
      6,
      [&] {
        return text(
            {"min(", Rng.word({"1", "1", "2", "5"}), ", ", Length, " - 4)"});
      },
      2, [&] { return text({"umod(", smallInt(), ", ", Length, " - 3)"}); },
      Has.Length >= 2 * LeastLength ? 1 : 0,
      [&] { return "(" + Length + " + 1) / 2"; });
  std::array Parts{applied({"slice", A.Name, Shift, Length}),
                   applied({"slice", A.Name, "0", Length + " - " + Shift})};
  if (Rng.percent(15))
    Parts = {A.Name, A.Name};
  if (Rng.percent(40))
    std::swap(Parts[0], Parts[1]);
  return Parts;
}

Text Generator::arrayStatement() {
  const Type T = anyType();
  if (!isArray(T))
    return straightRun(1);
  const std::optional<ArrayShape> A = findArray(T);
  const unsigned Stores = mayStore() ? 1 : 0;
  return Rng.choose(
      Here.IsQuiet ? 0 : 3, [&] { return filledArray(T); }, //
      3, [&] { return equalArrays(T); },                    //
      A ? 6 * Stores : 0,
      [&] { return text({bulkStore(*A, T), "println(", element(*A), ").\n"}); },
      A ? 3 * Stores : 0, [&] { return snapshot(*A); }, //
      A ? 4 : 0,
      [&] {
        const std::array<Text, 2> Parts = overlappingSlices(*A);
        return text({bindTo(T, Parts[0]), bindTo(T, Parts[1])});
      });
}

/// One expression twice. If it makes an array, the two must stay apart.
Text Generator::equalArrays(Type T) {
  std::optional<Signature> Callee;
  if (Rng.percent(20 * Has.Calls))
    Callee = findCallee(T);
  Text Made =
      Callee ? call(*Callee) : newArray(T, atom(arrayTypeOf(T).Element));
  if (T == Type::IntArray && Rng.percent(30))
    Made = applied({"declared", smallInt()});
  Text Written = bindTo(T, Made);
  const ArrayShape First = shapeOf(Here.Variables.back().Spelling, T);
  Written += bindTo(T, Made);
  const Text Second = Here.Variables.back().Spelling;
  if (!mayStore() || Rng.percent(30))
    return Written + bindTo(Type::Bool, infix({First.Name, "==", Second}));
  const Text Target = element(First);
  return text({Written, assign(First, Target, changed({Target, First.Element})),
               "println(", Second, Target.substr(First.Name.size()), ").\n"});
}

/// Puts a new array in the place of \p Carried. The old one is read after the
/// new one is made, so they cannot share a place in the frame.
Text Generator::renewal(const Term &Carried) {
  const ArrayShape Old = shapeOf(Carried.Spelling, Carried.Of);
  Text Made = newArray(Carried.Of, changed({element(Old), Old.Element}));
  if (Rng.percent(30))
    Made = applied({"either", comparison(0), Made, Old.Name});
  Text Written = bindTo(Carried.Of, Made);
  const ArrayShape New = shapeOf(Here.Variables.back().Spelling, Carried.Of);
  Written += mayStore() ? text({element(New), " <- ", element(Old), ".\n"})
                        : bindTo(Old.Element, element(Old));
  return text({Written, Old.Name, " <- ",
               Rng.percent(70) ? New.Name : slice(New), ".\n"});
}

/// The text of \p A, before and after a store.
Text Generator::snapshot(const ArrayShape &A) {
  const Text Copy = applied(
      {A.AsValue == Type::ByteArray ? "fromBytes" : "toString", A.Name});
  const Text Before = fresh("before"), Target = element(A);
  return text({Before, " <- ", Copy, ".\n",
               assign(A, Target, changed({Target, A.Element})), "println(",
               Before, ", ", Copy, ").\n"});
}

/// Two arms that start alike, with an array that is not the same in both: not
/// in what it overlaps, and perhaps not in its type.
Text Generator::newArrayInEachArm(int Size) {
  const Type T = Has.ValueTypes.back();
  if (!isArray(T))
    return test(Size);
  const Text Outer = condition(), Inner = condition(), Otherwise = jump();
  const Text Made = newArray(T, atom(arrayTypeOf(T).Element));
  const bool HasCommonTest = Rng.percent(60);
  auto Arm = [&](Type Of) {
    const SaveAndRestore InArm(Here);
    Text Written = bindTo(Of, Made);
    const Text Whole = Here.Variables.back().Spelling;
    Written += bindTo(Of, applied({"slice", Whole, "1", "5"}));
    const ArrayShape Part = shapeOf(Here.Variables.back().Spelling, Of);
    if (mayStore()) {
      const Text Stored = assign(Part, element(Part), atom(Part.Element));
      const Text Show = "println(toString(" + Whole + ")";
      Written +=
          Rng.percent(50) ? Stored : text({Show, ").\n", Stored, Show, ").\n"});
    }
    Written += Rng.percent(25) ? Otherwise : control(Size / 2);
    return HasCommonTest ? ifThenElse(Inner, {Written, Otherwise}) : Written;
  };
  const bool IsResized = T >= Type::ByteArray && T != Type::Real32Array;
  return ifThenElse(Outer, {Arm(T), Arm(IsResized ? Type::IntArray : T)});
}

/// `fill`, `copy`, or a function that does as much.
Text Generator::bulkStore(const ArrayShape &A, Type T) {
  std::array<Text, 2> Parts = overlappingSlices(A);
  if (Rng.percent(35))
    return applied({"fill", Parts[0], value(A.Element)}) + ".\n";
  if (Rng.percent(25 * Has.Failures))
    Parts[1] = atom(T);
  else if (Rng.percent(30) && !arrayTypeOf(T).Row)
    Parts = {applied({"slice", A.Name, "0", "3"}),
             applied({"slice", variable(T), "1", "4"})};
  if (!arrayTypeOf(T).Row && !arrayTypeOf(T).SizedName && Rng.percent(30))
    if (const std::optional<Text> Function = functionArgument(A.Element))
      return applied({"mapInto", Parts[0], Parts[1], *Function}) + ".\n";
  return applied({"copy", Parts[0], Parts[1]}) + ".\n";
}

/// Not always, for a print keeps its arrays alive and in memory.
Text Generator::printArrays() {
  std::vector<Text> Shown;
  for (const Term &V : reverse(Here.Variables))
    if (holdsArray(V.Of) && Shown.size() < 2 && Rng.percent(50))
      Shown.push_back(V.Spelling);
  if (Shown.empty() || Here.IsQuiet || Current->IsTerse)
    return "";
  return "println" + listOf(Shown) + ".\n";
}

} // namespace floey::fuzz
