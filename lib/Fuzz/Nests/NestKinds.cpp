// The kinds of nests: one for each that a rewrite speeds up, and a random one.

#include "../Vocabulary.h"
#include "NestGenerator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

Text NestGenerator::nest() {
  StrayPercent = Rng.from(std::array{0, 0, 0, 6, 10, 18});
  DownPercent = Rng.percent(25) ? 50 : 0;
  TriangularPercent = Rng.percent(25) ? 50 : 0;
  Written.clear();
  for (Array &A : Arrays)
    A.IsReusable = true;
  return Rng.choose(
      6, [&] { return orderedSums(); },      //
      2, [&] { return updates(); },          //
      3, [&] { return transposition(); },    //
      3, [&] { return columnRecurrence(); }, //
      1, [&] { return shortestPaths(); },    //
      7, [&] { return relaxation(); },       //
      4, [&] { return randomNest(Rng.between(2, 4)); });
}

/// An element that changes with \p Inner: down a column, along a row, or in a
/// window that slides with \p Outer.
Text NestGenerator::factor(const Counters &Outer, const Counters &Inner) {
  const Counter &Across = Outer.back(), &Along = Inner.back();
  auto Window = [&](const Counter &Place, const Counter &Tap) {
    const Text Step = Rng.percent(70)
                          ? Tap.Name
                          : text({Tap.Size.spelling(), " - 1 - ", Tap.Name});
    return Subscript{Place.Name + " + " + Step, Place.Size + Tap.Size};
  };
  const std::vector<Subscript> Subscripts = Rng.choose(
      6, [&] { return plain({Along, Across}); },        //
      3, [&] { return plain({Outer.front(), Along}); }, //
      1, [&] { return plain({Along, Outer.front()}); }, //
      1, [&] { return plain({Across, Along}); },        //
      2, [&] { return plain(Inner); },                  //
      4,
      [&] {
        std::vector<Subscript> Slid{Window(Across, Along)};
        if (Outer.size() > 1)
          Slid.insert(Slid.begin(), Inner.size() > 1
                                        ? Window(Outer.front(), Inner.front())
                                        : shifted(Outer.front()));
        return Slid;
      });
  return at(input(Subscripts.size()), Subscripts);
}

/// Products, statistics of columns and filters: a sum for each output.
Text NestGenerator::orderedSums() {
  const int Rank = Rng.from(std::array{1, 1, 1, 2, 2, 2, 2, 2, 3});
  Array &Out = output(Rank);
  return loops(counters(Rank), [&](const Counters &Outer) {
    const Text Place = at(Out, plain(Outer));
    const bool IsInPlace = Rng.percent(30);
    // `total` runs on from one output to the next.
    const Text Sum = IsInPlace ? Place : strays() ? "total" : fresh("sum");
    Text Start;
    if (Sum != "total" && (!IsInPlace || Rng.percent(70)))
      Start = text(
          {Sum, " <- ", Rng.percent(70) ? constant() : damp(Place), ".\n"});
    const Text Second = Rng.percent(15) ? fresh("sum") : "";
    if (!Second.empty())
      Start += text({Second, " <- ", constant(), ".\n"});
    const Counters Terms = counters(Rank < 3 && Rng.percent(20) ? 2 : 1);
    const Text Summing = loops(Terms, [&](const Counters &Inner) {
      Text Term = factor(Outer, Inner);
      if (Rng.percent(80))
        Term = combine(Term, factor(Outer, Inner));
      Text Body = assign(Sum, accumulate(Sum, Term));
      if (!Second.empty())
        Body += assign(Second, accumulate(Second, factor(Outer, Inner)));
      if (Rng.percent(12)) {
        const Text Scattered = at(output(Inner.size()), plain(Inner));
        Body += assign(Scattered, accumulate(Scattered, Term));
      }
      return Body + interruption();
    });
    Text Result = Second.empty() ? Sum : combine(Sum, Second);
    if (Rng.percent(40))
      Result = damp(Rng.percent(50) ? Result : combine(Result, Place));
    Text After = Result == Place ? "" : assign(at(Out, plain(Outer)), Result);
    if (Rng.percent(12))
      After += loop(counter(Terms.back().Size), [&](const Counter &Down) {
        const Text Scaled = at(output(2), plain({Down, Outer.back()}));
        return assign(Scaled, damp(combine(Scaled, Sum)));
      });
    if (strays())
      After += text({"total <- ", Sum, ".\n"});
    return text({Start, Summing, After, interruption()});
  });
}

/// A perfect nest, whose loops come in any order, that updates a whole array.
Text NestGenerator::updates() {
  const int Depth = Rng.from(std::array{2, 2, 3, 3, 3, 3, 4});
  return loops(counters(Depth), [&](Counters All) {
    for (size_t I = All.size(); I > 1; --I)
      std::swap(All[I - 1], All[Rng.below(I)]);
    const Counter Row = All[0], Column = All[1], Term = All.back();
    Counters Indices{Row, Column};
    if (Depth == 4)
      Indices.insert(Indices.begin(), All[2]);
    Text Body;
    for (int Count = Rng.percent(25) ? 2 : 1; Count > 0; --Count) {
      const Text Place = at(output(Indices.size()), plain(Indices));
      const Text Left = at(input(2), plain({Row, Term}));
      const Text Right = at(input(2), plain({Term, Depth == 2 ? Row : Column}));
      Body += assign(Place, accumulate(Place, combine(Left, Right)));
    }
    return Body;
  });
}

/// One access walks along the rows and another down the columns, so that no
/// order of the loops suits both, and tiles do.
Text NestGenerator::transposition() {
  Array &Out = output(2);
  return loops(counters(2, Rng.percent(40) ? 1 : 0), [&](const Counters &C) {
    const Text Place = at(Out, plain(C));
    Text Value = at(input(2), plain({C[1], C[0]}));
    if (Rng.percent(50))
      Value = combine(Value, at(input(2), plain(C)));
    // Some of these neighbours forbid tiles.
    if (C[0].Margin != 0)
      Value = damp(infix({Value, "+",
                          at(Out, {shifted(C[0], Rng.between(-1, 1)),
                                   shifted(C[1], Rng.between(-1, 1))})}));
    return text(
        {assign(Place, Rng.percent(50) ? accumulate(Place, Value) : Value),
         interruption()});
  });
}

/// Each element depends on the last of its column, in memory or in a variable.
Text NestGenerator::columnRecurrence() {
  Array &Out = output(2);
  const Extent Height = anySize();
  const int Lean = Rng.percent(30) ? Rng.between(-1, 1) : 0;
  return loop(counter(anySize(), std::abs(Lean)), [&](const Counter &Column) {
    const Text Carried = fresh("last");
    Text Body = text(
        {Carried, " <- ",
         Rng.percent(50) ? constant() : at(input(1), plain({Column})), ".\n"});
    if (Rng.percent(30))
      Body += assign(at(Out, {{"0", Height}, shifted(Column)}), Carried);
    for (int Pass = 0, Passes = Rng.between(1, 2); Pass < Passes; ++Pass) {
      const int Distance = Rng.percent(85) ? 1 : 2;
      Counter Walk = counter(Height, Distance);
      Walk.CountsDown ^= Pass == 1;
      Body += loop(Walk, [&](const Counter &Row) {
        const Text Place = at(Out, plain({Row, Column}));
        const Text Term =
            Rng.percent(40) ? Place : at(input(2), plain({Row, Column}));
        if (Rng.percent(35))
          return text({assign(Carried, accumulate(damp(Carried), Term)),
                       assign(Place, Carried), interruption()});
        const Text Before =
            at(Out, {shifted(Row, Row.CountsDown ? Distance : -Distance),
                     shifted(Column, Lean)});
        return text(
            {assign(Place, accumulate(damp(Before), Term)), interruption()});
      });
    }
    if (Rng.percent(25))
      Body += assign(at(output(1), plain({Column})), Carried);
    return Body + interruption();
  });
}

/// The row and the column that each trip reads are among those that it writes.
Text NestGenerator::shortestPaths() {
  Array &Out = output(2);
  const Extent Size = anySize();
  return loops({counter(Size), counter(Size), counter(Size)},
               [&](const Counters &C) {
                 const Text Place = at(Out, plain({C[1], C[2]}));
                 const Text Via = infix({at(Out, plain({C[1], C[0]})), "+",
                                         at(Out, plain({C[0], C[2]}))});
                 // Negative lengths make that row and that column change.
                 const Text Longer = IsReal ? Via + " * 0.6" : Via;
                 if (Rng.percent(50))
                   return assign(Place, applied({"min", Place, Longer}));
                 return text({"if ", Longer, " < ", Place, " {\n",
                              assign(Place, Longer), "}\n"});
               });
}

/// Each element becomes a blend of its neighbours: in place, or by way of a
/// second array.
Text NestGenerator::relaxation() {
  const int Rank = Rng.from(std::array{1, 2, 2, 2, 2, 2, 2, 3});
  const int Reach = Rng.percent(80) ? 1 : 2;
  const Counters Grid = counters(Rank, Reach);
  auto Sweep = [&](Array &To, Array &From) {
    Counters Renamed;
    for (const Counter &C : Grid)
      Renamed.push_back(counter(C.Size, Reach));
    return loops(Renamed, [&](const Counters &Point) {
      // The neighbour that the last trip wrote is what makes a sweep slow.
      std::vector<Subscript> Near = plain(Point);
      Near.back() = shifted(Point.back(), Point.back().CountsDown ? 1 : -1);
      Text Blend = at(From, Near);
      const bool HasDiagonals = Rng.percent(50);
      for (int Count = Rng.between(1, 4); Count > 0; --Count) {
        const size_t Axis = Rng.below(Rank);
        for (const auto &[Number, C] : enumerate(Point))
          Near[Number] = shifted(C, HasDiagonals || Number == Axis
                                        ? Rng.between(-Reach, Reach)
                                        : 0);
        Blend = infix({Blend, Rng.word({"+", "+", "-"}), at(From, Near)});
      }
      if (Rng.percent(60))
        Blend = infix({Blend, "+", at(input(Rank), plain(Point))});
      Text Body = assign(at(To, plain(Point)), damp(Blend));
      if (Rng.percent(8))
        Body += assign("total", accumulate("total", at(To, plain(Point))));
      return Body + interruption();
    });
  };
  auto Step = [&] {
    Array &Out = output(Rank);
    if (Rng.percent(75))
      return Sweep(Out, Out);
    Array &Other = output(Rank);
    return text({Sweep(Other, Out), Sweep(Out, Other)});
  };
  return Rank == 1 || Rng.percent(40) ? repeated(Step) : Step();
}

Text NestGenerator::randomStatement() {
  if (Written.empty())
    output(2);
  auto Operand = [&] {
    return Rng.choose(
        5, [&] { return anyElement(*Rng.from(Written)); },       //
        3, [&] { return anyElement(input(Rng.between(1, 2))); }, //
        2, [&] { return Rng.from(Scalars); },                    //
        1,
        [&] {
          const Text Name = Rng.from(Open).Name;
          return IsReal ? text({"(toReal(", Name, ") / 700)"}) : Name;
        });
  };
  auto Value = [&] {
    const Text Left = Operand();
    return damp(Rng.percent(25) ? Left : combine(Left, Operand()));
  };
  auto Update = [&](const Text &Place) {
    return assign(Place,
                  Rng.percent(60) ? accumulate(Place, Value()) : Value());
  };
  return Rng.choose(
      20, [&] { return Update(anyElement(*Rng.from(Written))); },       //
      4, [&] { return Update(anyElement(output(Rng.between(1, 2)))); }, //
      6, [&] { return Update(Rng.from(Scalars)); },                     //
      4,
      [&] {
        const Text First = Value();
        return text({Scalars.emplace_back(fresh("x")), " <- ", First, ".\n"});
      },
      1,
      [&] {
        return text({"if ", Rng.from(Open).Name, " == 5 && ", condition(),
                     " { ",
                     Rng.word({"return total", "println(total)",
                               WrapsCounters ? "quit(3)" : "exit break"}),
                     " }\n"});
      },
      Open.size() == 1 ? 3 : 0,
      [&] { return text({"println(", Operand(), ").\n"}); });
}

Text NestGenerator::randomNest(int Depth) {
  return loop(counter(anySize(), Rng.between(0, 2)), [&](const Counter &) {
    Text Body;
    auto AddStatements = [&](int Count) {
      for (; Count > 0; --Count)
        Body += randomStatement();
    };
    if (Depth == 1)
      AddStatements(Rng.between(1, 3));
    for (int Count = Depth == 1 ? 0 : 1 + (Rng.percent(20) ? 1 : 0); Count > 0;
         --Count) {
      AddStatements(Rng.percent(30) ? 1 : 0);
      Body += randomNest(Count == 1 ? Depth - 1 : 1);
      AddStatements(Rng.percent(20) ? 1 : 0);
    }
    return Body;
  });
}

} // namespace floey::fuzz
