// Loops. Each has steering variables, which make sure that it ends, and carried
// ones, which change freely or not at all.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

struct Generator::Loop {
  Text Label;
  /// `x <- 0`, for the steering variables.
  std::vector<Text> Steering;
  std::vector<Term> Carried;
  /// The usual way on from the place where the loop stands.
  Jump Out;
  /// A number of rounds, computed before the loop.
  Text Bound;
  /// Of an array from outside, as the start cannot use the loop's variables.
  std::optional<Dimension> Swept;
};

Text Generator::loop(int Size) {
  const SaveAndRestore InScope(Here);
  Loop L{
      .Label = fresh("round"), .Out = Here.Jumps.back(), .Bound = smallInt()};
  std::vector<Text> Starts;
  for (int I = Rng.between(1, 3); I > 0; --I) {
    const bool IsSecondArray =
        !L.Carried.empty() && isArray(L.Carried.back().Of) && Rng.percent(60);
    const Type T = IsSecondArray ? L.Carried.back().Of : usefulType();
    L.Carried.push_back({fresh("c"), T});
    Starts.push_back(L.Carried.back().Spelling + " <- " + value(T, 0));
  }
  if (hasArrays())
    L.Swept = Rng.from(anyArray().Dimensions);
  const Text Walked = atom(Type::List);
  Here.Invariants = Here.Variables.size();
  append_range(Here.Variables, L.Carried);
  Here.Passed =
      to_vector(map_range(L.Carried, [](const Term &V) { return V.Of; }));

  const Text Body = Rng.choose(
      L.Swept ? 4 + 30 * Has.Sweeps : 0, [&] { return sweep(L, Size - 1); }, //
      10, [&] { return countedLoop(L, Size - 1); },                          //
      3, [&] { return flagLoop(L, Size - 1); },                              //
      3, [&] { return stateMachine(L, Size - 1); },                          //
      is_contained(Has.ValueTypes, Type::List) ? 6 : 0,
      [&] { return listLoop(L, Walked, Size - 1); });
  append_range(L.Steering, Starts);
  return text({"loop ", L.Label, listOf(L.Steering), " {\n", Body, "\n}"});
}

Text Generator::loopBody(int Size, Jump Again) {
  const SaveAndRestore InScope(Here);
  Here.Jumps.push_back(std::move(Again));
  // Whatever its share of the size, a loop needs something to move.
  ++Here.LoopDepth;
  const Text Start = straightRun(Rng.between(0, 3));
  if (Here.LoopDepth < 3 && Rng.percent(10 + 4 * Has.Loops))
    return Start + statement(Size, /*IsLoop=*/true);
  return Start +
         control(Size == 0 && Here.LoopDepth < 3 ? Rng.between(0, 1) : Size);
}

Text Generator::goRound(const Loop &L, std::vector<Text> Steering) {
  for (const Term &V : L.Carried) {
    if (Rng.percent(Has.KeepPercent))
      Steering.push_back(V.Spelling);
    else if ((V.Of == Type::Int || V.Of == Type::Real) && Rng.percent(80))
      Steering.push_back(
          text({V.Spelling, Rng.word({" + ", " + ", " - ", " * ", " * 3 + "}),
                Rng.percent(60) ? variable(V.Of) : value(V.Of)}));
    else if (V.Of == Type::List && Rng.percent(50))
      Steering.push_back(
          text({"Cons(", operation(Type::Int, 1), ", ", V.Spelling, ")"}));
    else if (V.Of == Type::String)
      Steering.push_back(changed(V));
    else if (const Term Other = Rng.from(L.Carried);
             isArray(V.Of) && Other.Of == V.Of && Rng.percent(70))
      Steering.push_back(Other.Spelling);
    else
      Steering.push_back(value(V.Of));
  }
  return "exit " + L.Label + listOf(Steering);
}

/// The carried variables come last, so that the way out is likely to use them.
Text Generator::leaveLoop(const Loop &L) {
  const SaveAndRestore InScope(Here);
  append_range(Here.Variables, L.Carried);
  return L.Out();
}

Text Generator::countedLoop(Loop &L, int Size) {
  // Up to an array's end, or one off it.
  if (L.Swept && Has.Length == 0 && Rng.percent(50))
    L.Bound =
        text({"(", L.Swept->Spelling,
              Rng.percent(60) ? "" : Rng.word({" - 1", " - 1", " + 1"}), ")"});
  const Text Low = Rng.percent(70) ? "0" : Rng.word({"1", "1", "2", "-1"});
  const Text I = fresh("i");
  struct Count {
    Text Start, Test, Next;
    bool IsSmall = true;
  };
  const Count C = Rng.choose(
      10, [&] { return Count{Low, I + " < " + L.Bound, I + " + 1"}; }, //
      2, [&] { return Count{Low, I + " <= " + L.Bound, I + " + 2"}; }, //
      3,
      [&] { return Count{L.Bound + " - 1", I + " >= " + Low, I + " - 1"}; }, //
      1,
      [&] { return Count{"0", I + " != abs(" + L.Bound + ")", I + " + 1"}; }, //
      1, [&] { return Count{"1", L.Bound + " > " + I, I + " * 2"}; },         //
      2 * Has.Bits,
      [&] { return Count{Low, I + " < " + L.Bound, "wrap32(" + I + " + 1)"}; },
      // These two end only because the counter wraps.
      Has.Bits,
      [&] {
        return Count{"2147483645", I + " > 0", "wrap32(" + I + " + 1)", false};
      },
      Has.ExtremePercent / 15,
      [&] {
        return Count{"9223372036854775805", I + " > 0", I + " + 1", false};
      });
  L.Steering = {I + " <- " + C.Start};
  Here.Variables.push_back({I, Type::Int, C.IsSmall});

  auto Again = [&] { return goRound(L, {C.Next}); };
  if (Rng.percent(75))
    return ifThenElse(C.Test, {loopBody(Size, Again), leaveLoop(L)});
  return loopBody(Size,
                  [&] { return ifThenElse(C.Test, {Again(), leaveLoop(L)}); });
}

/// Where a sweep starts and ends. A small number is mostly -1 .. 7, so those
/// that depend on one go just too far on an input or two.
std::array<Text, 2> Generator::sweepLimits(const Bounded &Counter,
                                           const Dimension &D) {
  const SaveAndRestore InScope(Here);
  Here.Variables.resize(Here.Invariants);
  const Text Low = itostr(Counter.Low), End = itostr(Counter.End);
  const Text Start = Rng.choose(
      16, [&] { return Text(Low); },                     //
      2, [&] { return text({smallInt(), " + ", Low}); }, //
      2, [&] { return text({"band(", invariant(), ", 3) + ", Low}); });
  if (!Counter.Within.empty())
    return {Start, D.Spelling + " - " + itostr(D.Least - Counter.End)};
  return {Start,
          Rng.choose(
              4, [&] { return Text(End); }, //
              4, [&] { return text({smallInt(), " + ", End, " - 6"}); }, 2,
              [&] { return text({smallInt(), " * ", End, " / 6"}); }, 2,
              [&] { return text({"min(", smallInt(), " * 12, ", End, ")"}); },
              Has.Failures, [&] { return invariant(); })};
}

/// A loop over the elements of an array, or of a part of one.
Text Generator::sweep(Loop &L, int Size) {
  const Dimension D = *L.Swept;
  Bounded Counter{fresh("k"), Rng.percent(50) ? 0 : Rng.between(1, 2),
                  D.Least - (Rng.percent(40) ? 0 : Rng.between(1, 2))};
  if (Rng.percent(Here.LoopDepth == 0 ? 15 : 50))
    Counter.End = std::max(3, Rng.percent(50) ? D.Least / 2 : D.Least / 6);
  else if (Rng.percent(70))
    Counter.Within = D.ifVariable();
  const Text &I = Counter.Spelling;
  auto [Start, End] = sweepLimits(Counter, D);
  // A triangle.
  if (!Here.Indices.empty() && Rng.percent(25))
    if (const Bounded &Outer = Here.Indices.back();
        Outer.End <= Counter.End && Outer.Within == Counter.Within)
      End = Outer.Spelling + Rng.word({"", " + 1"});

  // The limit lies too far, so a guard fails, but the body keeps within range.
  const bool Overshoots = Rng.percent(15);
  const Text Limit = Overshoots ? End + " + " + L.Bound : End;
  const Text Step = Rng.percent(80) ? "1" : Rng.word({"2", "3"});
  const bool IsUp = Rng.percent(75);
  const Text Test = !IsUp             ? I + " >= " + Start
                    : Rng.percent(80) ? I + " < " + Limit
                                      : I + " <= " + Limit + " - 1";
  std::vector<Text> Next{I + (IsUp ? " + " : " - ") + Step};
  if (Rng.percent(8 * Has.Bits))
    Next[0] = "wrap32(" + Next[0] + ")";
  L.Steering = {I + " <- " + (IsUp ? Start : Limit + " - 1")};

  // A second index comes from the far end, or lags behind.
  Bounded Partner = Counter;
  Partner.Spelling = fresh("k");
  const bool HasPartner = Rng.percent(25), Lags = Rng.percent(50);
  if (HasPartner)
    L.Steering.push_back(Partner.Spelling + " <- " +
                         (Lags ? itostr(Counter.Low) : End + " - 1"));
  auto Again = [&] {
    std::vector<Text> Steering = Next;
    if (HasPartner)
      Steering.push_back(Partner.Spelling +
                         (Lags ? " + band(" + variable(Type::Int) + ", 1)"
                               : Rng.word({" - 1", " - 1", ""})));
    return goRound(L, Steering);
  };
  Here.Variables.push_back({I, Type::Int});
  const Text Out = leaveLoop(L);
  const Text Skip = Overshoots && Rng.percent(50) ? Again() : Out;

  if (HasPartner)
    Here.Indices.push_back(Partner);
  Here.Indices.push_back(Counter);
  const SaveAndRestore Deeper(Here.LoopDepth, Here.LoopDepth + 1);
  Here.Jumps.emplace_back(Again);
  // Straight bodies are the ones that become vectors.
  Text Body = straightRun(Rng.between(1, 3));
  if (Here.LoopDepth == 1 && Rng.percent(25))
    Body += statement(std::max(Size, 1), /*IsLoop=*/true);
  else
    Body += Rng.percent(50) ? Again() : control(std::min(Size, 3));
  if (Overshoots)
    Body = ifThenElse(Rng.percent(50)
                          ? text({I, " < ", End})
                          : text({"(", End, " - ", I, " + 1) / 2 > 0"}),
                      {Body, Skip});
  return ifThenElse(Test, {Body, Out});
}

Text Generator::flagLoop(Loop &L, int Size) {
  const Text Done = bind(Type::Bool), I = bind(Type::Int, /*IsSmall=*/true);
  L.Steering = {I + " <- 0", Done + " <- False"};
  const Text IsLast = I + " >= " + L.Bound, Next = I + " + 1";
  auto Again = [&] {
    return Rng.choose(
        2, [&] { return goRound(L, {I, "True"}); },                           //
        2, [&] { return goRound(L, {Next, IsLast + " || " + condition()}); }, //
        1, [&] { return goRound(L, {Next, IsLast}); },                        //
        5,
        [&] {
          return ifThenElse(
              IsLast, {goRound(L, {I, "True"}), goRound(L, {Next, Done})});
        });
  };
  return ifThenElse(Done, {leaveLoop(L), loopBody(Size, Again)});
}

/// The state moves up freely, and back only while the counter lasts.
Text Generator::stateMachine(Loop &L, int Size) {
  const bool IsMode = Rng.percent(50);
  const std::vector<Text> States =
      IsMode ? std::vector<Text>{"Idle", "Busy", "Done"}
             : std::vector<Text>{"0", "1", "2", "3"};
  const Text State = bind(IsMode ? Type::Mode : Type::Int);
  const Text I = bind(Type::Int, /*IsSmall=*/true);
  const int Last = static_cast<int>(States.size()) - 1;
  L.Steering = {I + " <- 0", State + " <- " + States[Rng.below(2)]};
  Text Written = "case " + State + " of\n[ ";
  for (int From = 0; From < Last; ++From) {
    auto Again = [&] {
      Text Onward = goRound(L, {I, States[Rng.between(From + 1, Last)]});
      if (Rng.percent(40))
        return Onward;
      const Text &Back = States[Rng.between(0, From)];
      return ifThenElse(I + " < " + L.Bound,
                        {goRound(L, {I + " + 1", Back}), Onward});
    };
    Written += text(
        {States[From], ". ", loopBody((Size + From) / Last, Again), "\n| "});
  }
  return Written + "_. " + leaveLoop(L) + " ]";
}

Text Generator::listLoop(Loop &L, const Text &Walked, int Size) {
  const Text List = bind(Type::List);
  L.Steering = {List + " <- " + Walked};
  const Text End = leaveLoop(L);
  const Text Pattern = pattern("Cons", {Type::Int, Type::List});
  const Text Tail = Here.Variables.back().Spelling;
  return text({"case ", List, " of\n[ Nil. ", End, "\n| ", Pattern,
               loopBody(Size, [&] { return goRound(L, {Tail}); }), " ]"});
}

} // namespace floey::fuzz
