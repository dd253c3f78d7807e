// The loops, accesses and values that nests are made of.

#include "../Vocabulary.h"
#include "NestGenerator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

//===--- Loops ------------------------------------------------------------===//

Extent NestGenerator::anySize() {
  if (Rng.percent(5))
    return {.Constant = Rng.between(3, 9)};
  return Extent::ofSize(IsSquare ? 0 : SizesDrawn++ % TimeSteps);
}

NestGenerator::Counter NestGenerator::counter(const Extent &Size, int Margin) {
  return {fresh("i"), Size, strays() ? Rng.between(Margin, 2) : Margin,
          Rng.percent(DownPercent)};
}

NestGenerator::Counters NestGenerator::counters(int Count, int Margin) {
  Counters Made;
  for (int I = 0; I < Count; ++I)
    Made.push_back(counter(anySize(), Margin));
  return Made;
}

/// The least value of \p C, and one more than the greatest.
std::array<Text, 2> NestGenerator::bounds(Counter &C) {
  const Text Low = itostr(C.Margin), High = plus(C.Size.spelling(), -C.Margin);
  if (Open.empty() || !Rng.percent(TriangularPercent))
    return {Low, High};
  const Counter Outer = Rng.from(Open);
  const int Skew = Rng.between(0, 1);
  const Text Diagonal = plus(Outer.Name, Skew);
  return Rng.choose(
      4,
      [&] {
        C.Size = Outer.Size;
        const int Overlap = std::max(C.Margin - Outer.Margin, 0);
        return std::array{Low, plus(Outer.Name, Skew - Overlap)};
      },
      4,
      [&] {
        const int Start = std::max(C.Margin - Outer.Margin, Skew);
        return std::array{plus(Outer.Name, Start), High};
      },
      1,
      [&] {
        return std::array{applied({"max", Low, plus(Outer.Name, -3)}),
                          applied({"min", High, plus(Diagonal, 5)})};
      },
      1, [&] { return std::array{Low, text({High, " - ", Outer.Name})}; });
}

Text NestGenerator::loop(Counter C, function_ref<Text(const Counter &)> Body) {
  const auto [Low, High] = bounds(C);
  const SaveAndRestore OuterCounters(Open);
  const SaveAndRestore OuterScalars(Scalars);
  const SaveAndRestore OuterSizes(Enclosing);
  Open.push_back(C);
  Enclosing.push_back(C.Size);
  Bodies.push_back(Enclosing);
  const Text Inside = Body(C);

  const int Stride = strays() && Rng.percent(40) ? Rng.between(2, 3) : 1;
  const int Step = C.CountsDown ? -Stride : Stride;
  const Text First = C.CountsDown ? plus(High, -1) : Low;
  if (!WrapsCounters && Rng.percent(90))
    return text({"for ", C.Name, " in ", First, "..",
                 C.CountsDown ? plus(Low, -1) : High,
                 Step == 1 ? "" : " by " + itostr(Step), " {\n", Inside,
                 "}\n"});
  const Text Test = C.CountsDown      ? " >= " + Low
                    : Rng.percent(75) ? " < " + High
                                      : " <= " + plus(High, -1);
  const char *Wrap = WrapsCounters ? "wrap32" : "";
  return text({C.Name, " <- ", applied({Wrap, First}), ".\nwhile ", C.Name,
               Test, " {\n", Inside, C.Name, " <- ",
               applied({Wrap, plus(C.Name, Step)}), "\n}\n"});
}

Text NestGenerator::loops(const Counters &Nested,
                          function_ref<Text(const Counters &)> Body) {
  const size_t First = Open.size();
  std::function<Text(const Counter &)> Deeper = [&](const Counter &) {
    const size_t Depth = Open.size() - First;
    if (Depth == Nested.size())
      return Body(ArrayRef(Open).drop_front(First).vec());
    return text({interruption(), loop(Nested[Depth], Deeper), interruption()});
  };
  return loop(Nested.front(), Deeper);
}

/// A loop of time steps, whose counter is no subscript.
Text NestGenerator::repeated(function_ref<Text()> Body) {
  const SaveAndRestore OuterSizes(Enclosing);
  Enclosing.push_back(Extent::ofSize(TimeSteps));
  return text({"for ", fresh("t"), " in 0..", SizeNames[TimeSteps], " {\n",
               Body(), "}\n"});
}

//===--- Accesses ---------------------------------------------------------===//

NestGenerator::Array &NestGenerator::newArray(size_t Rank) {
  Array &A = Arrays.emplace_back();
  A.Name = fresh("a");
  A.Element = Rng.percent(90) ? Element : IsReal ? "Real" : "Int";
  A.Dimensions.resize(Rank);
  A.IsDeclared = Rng.percent(DeclaredPercent);
  // A declared block holds the longest of each dimension, whichever run has it.
  A.IsFlat =
      Rank > 1 && (Rng.percent(FlatPercent) || (A.IsDeclared && Rank > 2));
  return A;
}

NestGenerator::Array &NestGenerator::output(size_t Rank) {
  Array &A = input(Rank);
  A.IsWritten = A.IsReusable = true;
  Written.push_back(&A);
  return A;
}

/// As a rule, one that this nest does not store to.
NestGenerator::Array &NestGenerator::input(size_t Rank) {
  const bool MayBeWritten = strays() || strays();
  std::vector<Array *> Fitting;
  for (Array &A : Arrays)
    if (A.Dimensions.size() == Rank &&
        is_contained(Written, &A) == MayBeWritten && A.IsReusable)
      Fitting.push_back(&A);
  if (!Fitting.empty() && (MayBeWritten || Rng.percent(40)))
    return *Rng.from(Fitting);
  return newArray(Rank);
}

NestGenerator::Subscript NestGenerator::shifted(const Counter &C, int Offset) {
  Offset = std::max(Offset, -C.Margin);
  return {plus(C.Name, Offset),
          C.Size + Extent{.Constant = std::max(Offset - C.Margin, 0)}};
}

std::vector<NestGenerator::Subscript>
NestGenerator::plain(const Counters &Indices) {
  std::vector<Subscript> Subscripts;
  for (const Counter &C : Indices)
    Subscripts.push_back(shifted(C));
  return Subscripts;
}

NestGenerator::Subscript NestGenerator::anySubscript() {
  const Counter C = Rng.from(Open), Other = Rng.from(Open);
  const Text Last = plus(C.Size.spelling(), -1);
  // The arguments last until the choice has been made.
  auto Is = [](const Text &Spelling, const Extent &Needs) {
    return [&] { return Subscript{Spelling, Needs}; };
  };
  return Rng.choose(
      12, [&] { return shifted(C); },                             //
      12, [&] { return shifted(C, Rng.between(-2, 2)); },         //
      2, Is(Last + " - " + C.Name, C.Size),                       //
      2, Is(C.Name + " + " + Other.Name, C.Size + Other.Size),    //
      1, Is("2 * " + C.Name, C.Size + C.Size),                    //
      1, Is(C.Name + " / 2", C.Size),                             //
      2, Is(C.Name + " + shift", C.Size + Extent{.Constant = 2}), //
      1, Is("0", C.Size),                                         //
      1, Is(Last, C.Size),
      // This fails at an edge or, if flattened, reaches into another row.
      1, Is(plus(C.Name, Rng.percent(70) ? 1 : -1), C.Size));
}

Text NestGenerator::at(Array &A, std::vector<Subscript> Subscripts) {
  if (strays()) {
    Subscript &Changed = Subscripts[Rng.below(Subscripts.size())];
    const auto Same = find_if(
        Open, [&](const Counter &C) { return C.Name == Changed.Spelling; });
    if (Same != Open.end() && Rng.percent(60))
      Changed = shifted(*Same, Rng.between(-2, 2));
    else if (Rng.percent(70))
      Changed = anySubscript();
    else
      std::swap(Changed, Subscripts.front());
  }
  Text Index;
  for (const auto &[Number, S] : enumerate(Subscripts)) {
    A.Dimensions[Number].include(S.Needs);
    const bool IsSum = StringRef(S.Spelling).contains(' ');
    const Text One = IsSum
                         ? applied({WrapsCounters ? "wrap32" : "", S.Spelling})
                         : S.Spelling;
    if (Number == 0)
      Index = One;
    else if (A.IsFlat)
      Index = text({"(", Index, " * ", A.width(Number), " + ", One, ")"});
    else
      Index += "][" + One;
  }
  const bool Wraps = A.IsFlat && WrapsCounters;
  return text({A.Name, "[", Wraps ? "wrap32" : "", Index, "]"});
}

Text NestGenerator::anyElement(Array &A) {
  // Most subscripts follow the loops, in their order or against it.
  const size_t Start = Rng.below(Open.size());
  std::vector<Subscript> Subscripts;
  for (size_t I = 0; I < A.Dimensions.size(); ++I) {
    const Counter &C = Open[(Start + I) % Open.size()];
    Subscripts.push_back(Rng.percent(15)   ? anySubscript()
                         : Rng.percent(50) ? shifted(C)
                                           : shifted(C, Rng.between(-2, 2)));
  }
  return at(A, Subscripts);
}

//===--- Values -----------------------------------------------------------===//

Text NestGenerator::constant() {
  return IsReal ? Rng.word({"0.0", "0.0", "-0.0", "0.3", "scale", "scale"})
                : Rng.word({"0", "0", "1", "7", "scale", "scale"});
}

Text NestGenerator::combine(const Text &Left, const Text &Right) {
  auto By = [&](const char *Operator) {
    return [&, Operator] { return infix({Left, Operator, Right}); };
  };
  return Rng.choose(
      12, By("*"), 3, By("+"), 3, By("-"),                                 //
      2, [&] { return infix({infix({"scale", "*", Left}), "*", Right}); }, //
      1, [&] { return applied({Rng.word({"min", "max"}), Left, Right}); }, //
      1, [&] { return applied({"abs", infix({Left, "-", Right})}); },      //
      1,
      [&] {
        // An Int divisor of 0 is an error.
        return infix(
            {Left, "/",
             IsReal || !strays() ? text({"(2 + abs(", Right, "))"}) : Right});
      },
      1,
      [&] {
        return text(
            {"(if ", condition(), " then ", Left, " else ", Right, ")"});
      });
}

/// A plain sum of Ints comes out the same in any order, so it is rarer.
Text NestGenerator::accumulate(const Text &Sum, const Text &Term) {
  return Rng.choose(
      IsReal ? 12 : 4, [&] { return infix({Sum, "+", Term}); }, //
      2, [&] { return infix({Sum, "-", Term}); },               //
      1, [&] { return infix({Term, "-", Sum}); },               //
      1, [&] { return applied({Rng.word({"min", "max"}), Sum, Term}); },
      IsReal ? 2 : 8,
      [&] { return infix({Sum + (IsReal ? " * 0.7" : " * 3"), "+", Term}); });
}

/// Keeps Reals that feed on themselves finite: a NaN would hide any reordering.
Text NestGenerator::damp(const Text &Value) {
  if (IsReal)
    return infix({Value, "*", Rng.word({"0.2", "0.23", "0.11"})});
  return Rng.percent(30) ? applied({"shr", Value, "1"}) : Value;
}

Text NestGenerator::condition() {
  const Text One = Rng.from(Open).Name, Other = Rng.from(Open).Name;
  return Rng.choose(
      4, [&] { return anyElement(input(Rng.between(1, 2))) + " > 0"; }, 2,
      [&] {
        return text({One, Rng.word({" < ", " != ", " == ", " >= "}),
                     One == Other ? "shift + 3" : Other});
      },
      1, [&] { return text({"(", One, " + ", Other, ") mod 3 != 0"}); }, //
      1, [&] { return Text("shift < 2"); });
}

Text NestGenerator::assign(const Text &To, const Text &Value) {
  const Text Plain = text({To, " <- ", Value, ".\n"});
  return strays() ? text({"if ", condition(), " {\n", Plain, "}\n"}) : Plain;
}

Text NestGenerator::interruption() {
  return strays() && Rng.percent(50) ? randomStatement() : "";
}

} // namespace floey::fuzz
