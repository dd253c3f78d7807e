// Steps in which a costly value turns up again, on a later trip or a later
// path, or is seldom needed; and loops that keep a state or a tally in an
// array. Other statements fall in between, and often spoil the pattern.

#include "Generator.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

/// Statements that compute `#` from the Int `$`, without effects.
Text Generator::costlyWork() {
  const Text Other = variable(Type::Int), Divisor = divisor(0);
  const Text Turn = fresh("k");
  return Rng.choose(
      3,
      [&] { return text({"# <- ($ * 7 + ", Other, ") / ", Divisor, ".\n"}); },
      2, [&] { return text({"# <- ", Other, " mod bor($, 1) + 1.\n"}); }, //
      2, [&] { return Text("# <- toInt(9.5 * sin(toReal($))).\n"); },     //
      2,
      [&] {
        return text({"# <- $.\nif # > 2 { # <- # / ", Divisor,
                     " } else { # <- # * 5 }\n"});
      },
      3,
      [&] {
        return text({"# <- $.\nfor ", Turn, " in 0..", smallInt(),
                     " { # <- bxor(# * 3, ", Turn, ") }\n"});
      });
}

/// Writes \p Work on \p Operand, and binds its result.
Text Generator::doWork(const Text &Work, const Text &Operand) {
  const Text Result = bind(Type::Int);
  Text Written;
  for (const char Letter : Work)
    Written += Letter == '#' ? Result : Letter == '$' ? Operand : Text{Letter};
  return Written;
}

/// Mostly nothing.
Text Generator::interruption() {
  const SaveAndRestore InScope(Here);
  return Rng.choose(
      12, [] { return Text(); },                                              //
      2, [&] { return block(0); },                                            //
      2, [&] { return text({"if ", condition(), " {\n", effect(), "}\n"}); }, //
      1, [&] { return effect(); });
}

/// A row of Ints: one in scope, or else a new one that \p Before binds.
Generator::ArrayShape Generator::rowOfInts(Text &Before) {
  if (hasArrays() && Rng.percent(75))
    if (ArrayShape A = anyArray();
        A.Element == Type::Int && A.IndexLimit == 0) {
      for (; A.Dimensions.size() > 1; A.Dimensions.erase(A.Dimensions.begin()))
        A.Name += "[" + index(A.Dimensions.front()) + "]";
      return A;
    }
  const Text Name = fresh("row");
  Before += text({Name, Rng.word({"", "", ": Int8[]", ": UInt32[]"}), " <- [",
                  variable(Type::Int), ", 1, 0, 4, 2, ", variable(Type::Int),
                  ", 3].\n"});
  return {Name, Type::Int, {{"7", 7}}};
}

Text Generator::addTo(const Text &Sum) {
  return text(
      {Sum, " <- ", Sum, " * 3 + ", Here.Variables.back().Spelling, ".\n"});
}

/// A loop of a few trips around what \p Body writes.
Text Generator::shortLoop(function_ref<Text()> Body) {
  const SaveAndRestore InScope(Here);
  const Text Bound = smallInt();
  Here.Invariants = Here.Variables.size();
  const Text Head = text({"for ", bind(Type::Int, /*IsSmall=*/true), " in 0..",
                          Bound, Rng.word({"", " + 2"}), " {\n"});
  ++Here.LoopDepth;
  const Text Skip = Rng.percent(20)
                        ? text({"if ", condition(), " { exit ",
                                Rng.word({"continue", "break"}), " }\n"})
                        : "";
  return text({Head, Skip, Body(), "}\n"});
}

Text Generator::slidingWindow(const Text &Sum) {
  Text Before;
  const ArrayShape A = rowOfInts(Before);
  const Text Work = costlyWork(), Counter = fresh("k");
  const int Width = Rng.between(1, 3), Margin = Rng.percent(85) ? Width : 0;
  const Text End = A.Dimensions[0].Spelling + " - " + itostr(Margin);
  const bool Cuts = Rng.percent(30);
  auto At = [&](int Offset) {
    const Text Index = Counter + " + " + itostr(Offset);
    return text({A.Name, "[", Cuts ? applied({"wrap32", Index}) : Index, "]"});
  };
  const Text Range = Rng.percent(70) ? "0.." + End : End + " - 1..-1 by -1";
  Here.Invariants = Here.Variables.size();
  Text Body;
  const bool GoesUp = Rng.percent(50);
  for (int I = 0; I <= Width; ++I)
    if (I == 0 || I == Width || Rng.percent(50))
      Body += text({doWork(Work, At(GoesUp ? I : Width - I)), addTo(Sum),
                    interruption()});
  if (Rng.percent(40))
    Body += assign(A, At(Rng.between(0, Width)), Sum);
  return text({Before, "for ", Counter, " in ", Range, " {\n", Body, "}\n"});
}

Text Generator::settlingLoop(const Text &Sum) {
  Text Before;
  const Text Work = costlyWork(), Last = variable(Type::Int);
  std::vector<Text> Chain;
  if (Rng.percent(25))
    Chain.push_back(element(rowOfInts(Before)));
  for (int I = Rng.between(Chain.empty() ? 1 : 0, 2); I > 0; --I)
    Before += text(
        {Chain.emplace_back(fresh("key")), " <- ", value(Type::Int), ".\n"});
  const bool IsIdempotent = Rng.percent(25);
  return Before + shortLoop([&] {
           Text Body =
               text({doWork(Work, Chain[0]), addTo(Sum), interruption()});
           for (size_t I = 1; I != Chain.size(); ++I)
             Body += text({Chain[I - 1], " <- ", Chain[I], ".\n"});
           return text({Body, Chain.back(), " <- ",
                        IsIdempotent ? applied({Rng.word({"min", "bor"}),
                                                Chain.back(), Last})
                                     : Last,
                        ".\n"});
         });
}

Text Generator::stateInArray(const Text &Sum) {
  Text Before;
  const ArrayShape A = rowOfInts(Before);
  const Text State = element(A);
  const Text Loop = shortLoop([&] {
    std::vector<Text> Arms;
    for (const char *Tested : {"0", "1", "_"}) {
      const SaveAndRestore InArm(Here);
      const Text Next = text({State, " <- ", Rng.word({"0", "1", "2"}), ".\n"});
      Arms.push_back(text(
          {Tested, ". ", addTo(Sum),
           Rng.percent(50) ? Next
                           : text({"if ", condition(), " { ", Next, "}\n"})}));
    }
    return text(
        {"case ", State, " of\n[ ", join(Arms, "| "), "].\n", interruption()});
  });
  return text({Before, Loop, "println(", State, ").\n"});
}

Text Generator::tallyInArray() {
  Text Before;
  const ArrayShape A = rowOfInts(Before);
  // One that is out of range matters only if a trip gets to it.
  const Text Index = Rng.percent(50) ? smallInt() : index(A.Dimensions[0]);
  const Text Loop = shortLoop([&] {
    Text Body;
    for (int I = Rng.between(1, 2); I > 0; --I) {
      const Text Tally = text({A.Name, "[", Index, I == 2 ? " - 1]" : "]"});
      const Text Test = condition();
      const SaveAndRestore InArm(Here);
      Body += text({"if ", Test, " {\n",
                    assign(A, Tally, changed({Tally, Type::Int})), "}\n",
                    interruption()});
    }
    return Body +
           (Rng.percent(30)
                ? text({"if ", condition(), " { println(", A.Name, ") }\n"})
                : "");
  });
  return text({Before, Loop, "println(", A.Name, ").\n"});
}

Text Generator::partialRepeat(const Text &Sum) {
  const Text Work = costlyWork(), Operand = value(Type::Int, 1);
  auto Repeat = [&](bool IsGuarded) {
    const SaveAndRestore InArm(Here);
    const Text Test = IsGuarded ? "if " + condition() + " {\n" : "";
    return text({Test, doWork(Work, Operand), addTo(Sum), interruption(),
                 IsGuarded ? "}\n" : ""});
  };
  return text({Repeat(true), interruption(), Repeat(Rng.percent(35))});
}

Text Generator::seldomNeeded(const Text &Sum) {
  const Text Work = costlyWork(), Test = condition(), Else = atom(Type::Int);
  const Text Done = doWork(Work, variable(Type::Int));
  const Text Result = Here.Variables.back().Spelling;
  Here.Variables.pop_back();
  return text(
      {Done, interruption(),
       bindTo(Type::Int, text({"if ", Test, " then ", Result, " else ", Else})),
       addTo(Sum)});
}

Text Generator::reuseStep() {
  const Text Sum = fresh("sum");
  const Text Step = withCarried([&] {
    auto PerhapsInLoop = [&](function_ref<Text()> Write) {
      return Rng.percent(60) ? shortLoop(Write) : Write();
    };
    return Rng.choose(
        3, [&] { return slidingWindow(Sum); },                                //
        2, [&] { return settlingLoop(Sum); },                                 //
        2, [&] { return stateInArray(Sum); },                                 //
        3, [&] { return tallyInArray(); },                                    //
        5, [&] { return PerhapsInLoop([&] { return partialRepeat(Sum); }); }, //
        1, [&] { return PerhapsInLoop([&] { return seldomNeeded(Sum); }); });
  });
  return text({Sum, " <- 0.\n", Step, "println(", Sum, ").\n"});
}

} // namespace floey::fuzz
