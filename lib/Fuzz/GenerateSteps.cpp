// Steps: `if`, `for`, `while` and a `case` that runs on, with the variables
// that they carry. Each is a statement, so more may follow it.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

Text Generator::step(int Size) {
  const unsigned Arrays = hasArrays() ? 1 : 0;
  return withCarried([&] {
    return Rng.choose(
        5, [&] { return ifStep(Size); },    //
        5, [&] { return forRange(Size); },  //
        3, [&] { return whileStep(Size); }, //
        Has.Slices + 2 * Has.Strings, [&] { return forEach(Size); },
        Arrays * (2 + Has.Slices + 4 * Has.Sweeps),
        [&] {
          const ArrayShape To = anyArray();
          return forIndices(To, anyArray(), Size);
        },
        1 + Has.Data,
        [&] { return nestedCase([&] { return block(Size / 2); }) + ".\n"; });
  });
}

/// Chooses what the step that \p Write gives is to carry, and sees that it is
/// used afterwards.
Text Generator::withCarried(function_ref<Text()> Write) {
  Text Before;
  std::vector<size_t> Chosen;
  Type T = usefulType();
  for (int I = Rng.between(1, 2); I > 0; --I) {
    size_t Place = Here.Variables.size();
    for (auto [K, V] : enumerate(Here.Variables))
      if (V.Of == T && V.MayChange && !is_contained(Chosen, K) &&
          Rng.percent(60))
        Place = K;
    if (Place == Here.Variables.size())
      Before += bindTo(T, value(T, 0));
    Chosen.push_back(Place);
    if (!holdsSequence(T) || Rng.percent(30))
      T = usefulType();
  }
  Text Step;
  {
    const SaveAndRestore InScope(Here);
    for (size_t Place : Chosen)
      Here.Carried.push_back(Here.Variables[Place]);
    Step = Write();
  }
  std::vector<Text> Shown;
  for (size_t Place : Chosen) {
    Term &V = Here.Variables[Place];
    V.IsUsed = V.IsDelayed = false;
    Shown.push_back(V.Spelling);
  }
  const bool Shows = !Here.IsQuiet && Rng.percent(40);
  return text({Before, Step,
               Shows ? "println(" + join(Shown, ", ' ', ") + ").\n" : ""});
}

/// Statements that run on, though some may jump away under a test.
Text Generator::block(int Size) {
  const SaveAndRestore InScope(Here);
  Text Written;
  for (int I = Rng.between(1, 2); I > 0; --I)
    Written += Rng.choose(
        10, [&] { return rebinding(); },              //
        8, [&] { return straightRun(1); },            //
        Has.Slices, [&] { return arrayStatement(); }, //
        2,
        [&] { return text({"if ", condition(), " { ", control(0), " }\n"}); });
  if (Size > 1)
    Written += step(Size - 2);
  return Written + (Rng.percent(50) ? rebinding() : "");
}

Text Generator::rebinding() {
  const Term V = Rng.percent(50) ? Here.Carried.back() : Rng.from(Here.Carried);
  const Term Other = Rng.from(Here.Carried);
  if (Other.Of == V.Of && Other.Spelling != V.Spelling && Rng.percent(50)) {
    const Text Saved = bindTo(V.Of, V.Spelling);
    return text({Saved, V.Spelling, " <- ", Other.Spelling, ". ",
                 Other.Spelling, " <- ", Here.Variables.back().Spelling,
                 ".\n"});
  }
  if (isArray(V.Of) && Rng.percent(40))
    return renewal(V);
  // The old value outlasts the change, which must then not be made in place.
  const Text Saved =
      V.Of >= Type::Shape && Rng.percent(25)
          ? bindTo(V.Of, V.Of == Type::String ? substring() : V.Spelling)
          : "";
  return text({Saved, V.Spelling, " <- ",
               Rng.percent(75) ? changed(V) : value(V.Of), ".\n"});
}

Text Generator::ifStep(int Size) {
  const Text Then = text({"if ", condition(), " {\n", block(Size / 2), "}"});
  return Then + Rng.choose(
                    3, [&] { return Text("\n"); },                            //
                    3, [&] { return " else {\n" + block(Size / 2) + "}\n"; }, //
                    1, [&] { return " else " + ifStep(Size / 2); });
}

/// The block of a `for` or a `while`, which begins with what \p Start gives.
Text Generator::stepBody(int Size, function_ref<Text()> Start) {
  ++Here.LoopDepth;
  Here.Jumps.emplace_back([] { return "exit break"; });
  Here.Jumps.emplace_back([this] {
    const SaveAndRestore InScope(Here);
    return rebinding() +
           Rng.word({"exit continue", "exit continue", "exit break"});
  });
  const Text First = Start ? Start() : "";
  return text(
      {" {\n", First, Rng.percent(80) ? block(Size) : control(Size), "}\n"});
}

Text Generator::forRange(int Size) {
  const Text Bound = smallInt(), Far = variable(Type::Int);
  const bool IsSmall = !Rng.percent(10 + Has.ExtremePercent);
  // Near the ends of Int, a counter that stepped on would wrap.
  const Text Range =
      IsSmall
          ? Rng.from(std::array{"0.." + Bound, "0.." + Bound,
                                "1.." + Bound + " + 2",
                                "-1.." + Bound + " by 2", Bound + "..-1 by -1",
                                Bound + " + 2..0 by -3"})
          : Rng.from(std::array{
                Far + ".." + Far + " + 5 by 2", Far + ".." + Far + " - 4 by -3",
                "9223372036854775800 + " + Bound +
                    " / 2..9223372036854775807 by 3",
                "-9223372036854775800 - " + Bound +
                    "..-9223372036854775808 by -4",
                Far + "..9223372036854775807 by 4611686018427387904"});
  Here.Invariants = Here.Variables.size();
  return text(
      {"for ", bind(Type::Int, IsSmall), " in ", Range, stepBody(Size)});
}

Text Generator::forEach(int Size) {
  Term Each{"", Type::Char};
  if (Has.Strings != 0 && Rng.percent(70)) {
    Each.Spelling = value(Type::String);
  } else if (const std::optional<ArrayShape> A = anyArrayValue();
             A && A->AsValue) {
    Each = {Rng.percent(50) ? A->Name : slice(*A),
            arrayTypeOf(*A->AsValue).Row.value_or(A->Element)};
  } else {
    return forRange(Size);
  }
  Here.Invariants = Here.Variables.size();
  const Text Name = bind(Each.Of);
  return text({"for ", Name, " in ", Each.Spelling, stepBody(Size, [&] {
                 return Here.IsQuiet || Rng.percent(50)
                            ? ""
                            : "print(" + Name + ").\n";
               })});
}

/// A loop that writes \p To and reads \p From, which may overlap it.
Text Generator::forIndices(const ArrayShape &To, const ArrayShape &From,
                           int Size) {
  const Dimension &D = To.Dimensions.back(), &E = From.Dimensions.back();
  const int Margin = Rng.percent(60) ? 0 : 1;
  const Bounded Counter{fresh("k"), Rng.percent(60) ? 0 : 1,
                        std::min(D.Least, E.Least) - Margin,
                        applied({"min", D.Spelling, E.Spelling})};
  // Then only a test before the loop can remove the checks of From.
  const bool HopesForRoom = D.Spelling == E.Spelling || Rng.percent(20);
  const Text End = (HopesForRoom ? D.Spelling : Counter.Within) +
                   (Margin == 0 ? "" : " - 1");
  const Text Range = Rng.percent(75)
                         ? text({itostr(Counter.Low), "..", End,
                                 Rng.percent(85) ? "" : " by 2"})
                         : text({End, " - 1..", itostr(Counter.Low - 1), " by ",
                                 Rng.word({"-1", "-1", "-2"})});
  Here.Invariants = Here.Variables.size();
  Here.Variables.push_back({Counter.Spelling, Type::Int});
  Here.Indices.push_back(Counter);
  auto Move = [&] {
    const Term Loaded{element(From), From.Element};
    if (!mayStore() || From.Element != To.Element)
      return bindTo(Loaded.Of, Loaded.Spelling);
    const Text Target = element(To);
    return assign(To, Target,
                  Rng.percent(25) ? Loaded.Spelling : changed(Loaded));
  };
  const Text Head = text({"for ", Counter.Spelling, " in ", Range});
  // Straight bodies are the ones that become vectors.
  if (mayStore() && Rng.percent(50))
    return text({Head, " {\n", Move(), straightRun(Rng.between(0, 1)), "}\n"});
  return Head + stepBody(Size, Move);
}

/// The count goes up first, so no way round passes it by.
Text Generator::whileStep(int Size) {
  const Text Bound = smallInt(), Count = bind(Type::Int, /*IsSmall=*/true);
  Here.Invariants = Here.Variables.size();
  Text Test = Count + " < " + Bound, Start = Count + " <- " + Count + " + 1.\n";
  if (Rng.percent(25)) {
    Test = "True";
    Start += text({"if ", Count, " > ", Bound, " { exit break }\n"});
  } else if (Rng.percent(40)) {
    Test += " && " + condition();
  }
  return text(
      {Count, " <- 0.\nwhile ", Test, stepBody(Size, [&] { return Start; })});
}

} // namespace floey::fuzz
