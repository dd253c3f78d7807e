// The program as a whole, and its functions, which are written as calls need
// them.

#include "Generator.h"

#include "Callbacks.h"
#include "Nests/NestGenerator.h"
#include "Prelude.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

constexpr unsigned RunsPerProgram = 8;

TestCase generate(uint64_t Seed) {
  if (givesNests(Seed))
    return NestGenerator(Seed).generate();
  // Checking takes time in proportion to size, and most bugs show in a small
  // program. A few seeds may give any size, so that budgets run out too.
  constexpr size_t UsualBytes = 1700;
  constexpr uint64_t LargeEvery = 37;
  for (Random Attempts(Seed);;) {
    // Every attempt has one theme, or those of long programs would be rare.
    Generator Writer(Attempts.next(), /*Theme=*/~Seed);
    if (TestCase Case = Writer.generate();
        Case.Source.size() <= UsualBytes + Writer.fixedBytes() ||
        Seed % LargeEvery == 0)
      return Case;
  }
}

Generator::Generator(uint64_t Seed, uint64_t Theme)
    : Rng(Seed), JumpRng(Rng.next()), Has(chooseFeatures(Rng, Theme)),
      FunctionsLeft(Has.Calls * Rng.between(1, 2)) {}

TestCase Generator::generate() {
  for (unsigned I = 0; I < Has.Steps; ++I)
    defineConstant();
  for (unsigned I = 0; I < Has.Arrays; ++I)
    TopLevel += declareArray("");
  GlobalArrays = Here.Arrays;
  for (int I = Rng.between(1, 2); I > 0; --I)
    if (Rng.percent(Has.ForeignPercent))
      foreignCallee(Has.LendsToC ? Type::Int
                                 : Rng.from(std::array{
                                       Type::Int, Type::Int, Type::Int,
                                       Type::Real, Type::Char, Type::Bool}));

  Signature Main = signature(
      Type::Int, Has.Data < 2 && Rng.percent(50) ? Type::Int : anyType());
  Main.IsQuiet = false;
  Main.Params.push_back(Has.ValueTypes.back());
  Main.Params.push_back(Type::Int);
  Main.Params.push_back(Type::Bool);
  const int Size = Rng.choose(
      80, [&] { return Rng.between(2, 10); },  //
      15, [&] { return Rng.between(11, 25); }, //
      5, [&] { return Rng.between(26, 70); });
  define(Main, Size, nullptr);
  Types Given = Main.Params;
  erase_if(Given, holdsArray);
  if (!GlobalArrays.empty() || Given != Main.Params) {
    const Text Entry = entryPoint(Main, Given);
    TopLevel += Entry;
    Main.Name = "main";
  }

  TestCase Case;
  const Text Prelude = preludeFor(TopLevel);
  FixedBytes += Prelude.size();
  Case.Source = text({"main: ", Main.Name, "\n", Prelude, TopLevel});
  for (unsigned I = 0; I < RunsPerProgram; ++I)
    Case.Runs.push_back(arguments(Given));
  if (StringRef(TopLevel).contains("read"))
    for (int I = Rng.between(0, 6); I > 0; --I)
      Case.Input += text({randomConstant(Rng, Type::Int, 10),
                          I > 1 ? Rng.word({" ", "\n"}) : ""});
  return Case;
}

void Generator::defineConstant() {
  const Type Drawn = anyType();
  const Type T =
      holdsArray(Drawn) || Drawn == Type::IntPair ? Type::Int : Drawn;
  Text Value = randomConstant(Rng, T, Has.ExtremePercent);
  if (T == Type::Int || T == Type::Real || T == Type::String)
    Value = infix({Value, "+", atom(T)});
  Constants.push_back({fresh("fixed"), T});
  TopLevel += text({"const ", Constants.back().Spelling, " = ", Value, "\n"});
}

std::vector<Text> Generator::arguments(const Types &Params) {
  std::vector<Text> Args{std::to_string(Rng.between(-1, 7))};
  for (Type T : drop_begin(Params))
    if (T == Type::Real && Rng.percent(35))
      Args.push_back(Rng.word({"nan", "nan", "nan", "inf", "-inf"}));
    else if (T == Type::Int && Rng.percent(4 * Has.Failures))
      Args.emplace_back("0");
    else
      Args.push_back(randomConstant(Rng, T, Has.ExtremePercent + 5, 4));
  return Args;
}

/// Fills the arrays, calls \p Main, and shows what its stores did. Of the
/// arguments, it makes all that are not \p Given on the command line.
Text Generator::entryPoint(const Signature &Main, const Types &Given) {
  Definition This;
  const SaveAndRestore InFunction(Current, &This);
  FunctionsLeft = 0;
  Functions.clear();
  const Text Params = parameters(Given, /*FirstIsSmall=*/true);
  Text Before, After;
  for (const ArrayShape &A : GlobalArrays) {
    Before += fillArray(A, TopLevel);
    After += showArray(A, TopLevel);
  }
  SmallVector<Text> Args;
  size_t NextGiven = 0;
  for (Type T : Main.Params) {
    if (!holdsArray(T)) {
      Args.push_back(Here.Variables[NextGiven++].Spelling);
      continue;
    }
    if (const std::optional<ArrayShape> Whole = findArray(T);
        Whole && Rng.percent(75)) {
      Args.push_back(slice(*Whole));
      continue;
    }
    Before += isArray(T) ? filledArray(T) : bindTo(T, operation(T, 1));
    Args.push_back(Here.Variables.back().Spelling);
    // Otherwise the callee may hold the last reference.
    if (Rng.percent(85))
      After += "println(" + Args.back() + ").\n";
  }
  FixedBytes += Before.size();
  return text({"fun main", Params, " {\n", Before, "println(", Main.Name,
               listOf(Args), ").\n", After, "return\n}\n"});
}

Generator::Signature Generator::signature(Type First,
                                          std::optional<Type> Result) {
  Signature S{fresh("f"), {First}, Result.value_or(Type::Int)};
  S.IsQuiet = Here.IsQuiet || Rng.percent(Has.QuietPercent);
  S.IsPure = Current && Current->IsPure;
  const bool TakesTwoArrays =
      isArray(Has.ValueTypes.back()) && Rng.percent(25 * Has.Slices);
  if (TakesTwoArrays)
    S.Params.append(2, Has.ValueTypes.end()[Rng.percent(50) ? -1 : -2]);
  for (int I = TakesTwoArrays ? Rng.between(0, 1) : Rng.between(1, 3); I > 0;
       --I)
    S.Params.push_back(I == 1 && Rng.percent(60) ? S.Result : anyType());
  for (int I = Result ? 0 : Rng.between(1, 3); I > 0; --I) {
    S.Branches.push_back({fresh("way")});
    for (int K = Rng.between(0, 2); K > 0; --K)
      S.Branches.back().Values.push_back(anyType());
  }
  return S;
}

/// A local function sees the parameters and arrays of the one around it. The
/// members of a group stand at the top level, so that all see each other.
void Generator::define(const Signature &S, int Size,
                       std::vector<Signature> *Group) {
  Definition *const Outer = Current;
  const bool IsLocal =
      Outer && !Group && !S.IsForeign &&
      Rng.percent(Here.Arrays.size() > GlobalArrays.size() ? 80 : 25);
  Definition This{.Group = Group,
                  .IsTerse =
                      (Outer || S.IsForeign) && Rng.percent(Has.TersePercent),
                  .IsCallee = Outer || S.IsForeign,
                  .IsPure = S.IsPure};
  Scope Inner{.IsQuiet = S.IsQuiet};
  if (IsLocal) {
    Inner.Variables = Outer->Params;
    Inner.Arrays = Here.Arrays;
    This.LocalFunctions = Outer->LocalFunctions;
    This.MainArray = Outer->MainArray;
  } else if (!S.IsPure) {
    Inner.Arrays = GlobalArrays;
  }
  const SaveAndRestore InScope(Here, std::move(Inner));
  const SaveAndRestore InFunction(Current, &This);
  const SaveAndRestore OutsideJumps(IsInJump, false);

  const size_t First = Here.Variables.size();
  const bool HasSmall = S.Params[0] == Type::Int && S.IndexLimit == 0;
  const Text Params = parameters(S.Params, HasSmall);
  const Text Leading = Here.Variables[First].Spelling;
  This.Params = Here.Variables;
  for (Term &Param : drop_begin(Here.Variables, First + 1))
    Param.MayChange = true;
  if (S.IndexLimit != 0)
    Here.Indices.push_back({Leading, 0, S.IndexLimit});
  Text Fill, Show;
  if (Has.Arrays + Has.Slices != 0 && S.IndexLimit == 0 &&
      Rng.percent(Has.HasHotElements ? 15 : 30)) {
    This.MainArray = Here.Arrays.size();
    This.Locals = declareArray(HasSmall && Rng.percent(60) ? Leading : "");
    Fill = fillArray(Here.Arrays.back(), This.Locals);
    if (!S.IsQuiet && Rng.percent(75))
      Show = showArray(Here.Arrays.back(), This.Locals);
  }
  SmallVector<Text> Branches;
  for (const Branch &B : S.Branches)
    Branches.push_back(B.Name +
                       listOf(to_vector_of<Text>(map_range(B.Values, nameOf))));
  const Text Rest =
      Params + (S.Branches.empty() ? text({": ", nameOf(S.Result)})
                                   : text({"[", join(Branches, ", "), "]"}));
  const Text Head =
      S.IsForeign
          ? text({S.IsPure ? "extern pure fun " : "extern fun ", S.Name, Rest,
                  "\nexport fun ", S.Name, CallbackSuffix.str(), Rest})
          : text({S.Branches.empty() ? "fun " : "def ", S.Name, Rest});
  const Text Body = text({opening(S), functionBody(S, Size, Show)});

  (IsLocal ? Outer->Locals : TopLevel) +=
      text({Head, " {\n", This.Locals, "begin\n", Fill, Body, "\n}\n"});
  if (!Group)
    (IsLocal ? Outer->LocalFunctions : Functions).push_back(S);
}

/// What a callee does whatever its arguments, so that its caller's view of the
/// arrays and of the heap is put to the test.
Text Generator::opening(const Signature &S) {
  if (!Current->IsCallee)
    return Has.StoreDepth != 0 ? assignment() : "";
  Text Written;
  if (S.IsForeign && Has.Data != 0 && Rng.percent(70)) {
    const Text Length = smallInt();
    Written = text({bind(Type::Int), " <- total(upTo(", Length, " + 2)).\n"});
  }
  if (Here.IsQuiet || !hasArrays())
    return Written;
  if (S.IsForeign && Rng.percent(50))
    Written += "println(" + element(anyArray()) + ").\n";
  if (Rng.percent(Has.StoreDepth != 0 ? 85 : 25))
    Written += store();
  return Written;
}

/// The statement \p Last comes before each way out.
Text Generator::functionBody(const Signature &S, int Size, const Text &Last) {
  Here.Jumps = {[this, S, Last] {
    return text({Last, printArrays(),
                 S.Branches.empty() ? returnValue(S.Result)
                                    : exitTo(Rng.from(S.Branches))});
  }};
  Here.Passed = {S.Result};
  // Remembered though not yet written, these turn up in unrelated arms, and in
  // loops as invariants.
  for (int I = Rng.between(1, 3); I > 0; --I) {
    const Type T = Rng.percent(60) ? Type::Bool : anyType();
    Text Theme = operation(T, 1);
    Here.Written.push_back({std::move(Theme), T});
  }
  if (Current->Group)
    return recursiveBody(Size);
  // A loop under tests runs on few of the inputs.
  Text Start = straightRun(Rng.between(0, 2) + (Current->IsTerse ? 1 : 0));
  if (const auto Pair = std::adjacent_find(
          Current->Params.begin(), Current->Params.end(),
          [](auto &A, auto &B) { return A.Of == B.Of && isArray(A.Of); });
      Pair != Current->Params.end() && Rng.percent(50))
    Start += withCarried([&] {
      return forIndices(shapeOf(Pair[0].Spelling, Pair->Of),
                        shapeOf(Pair[1].Spelling, Pair->Of), 0);
    });
  if (Has.Steps != 0 && !Here.IsQuiet && !Current->IsCallee && Rng.percent(70))
    Start += reuseStep();
  return Start + (Size > 1 && Rng.percent(20 * Has.Loops)
                      ? statement(Size, /*IsLoop=*/true)
                      : control(Size));
}

Text Generator::recursiveBody(int Size) {
  const Term Walked = Current->Params[0];
  if (Walked.Of == Type::Int) {
    const Text Base = control(Rng.between(0, 1));
    Here.Smaller = {Walked.Spelling + Rng.word({" - 1", " - 1", " - 2"})};
    return ifThenElse(Walked.Spelling + " <= 0", {Base, control(Size)});
  }
  std::vector<Text> Arms;
  for (const Variant &V : variantsOf(Walked.Of)) {
    const SaveAndRestore InArm(Here);
    const Text Pattern = pattern(V.Name, V.Fields);
    for (const Term &Field :
         ArrayRef(Here.Variables).take_back(V.Fields.size()))
      if (Field.Of == Walked.Of)
        Here.Smaller.push_back(Field.Spelling);
    Arms.push_back(Pattern + control(V.Fields.empty() ? 0 : Size));
  }
  return text({"case ", Walked.Spelling, " of\n[ ", join(Arms, "\n| "), " ]"});
}

Text Generator::returnValue(Type T) {
  if (Here.Matches.contains(T) && Rng.percent(60))
    return "return " + rebuild(T);
  if (!Here.Smaller.empty() && Rng.percent(35))
    if (std::optional<Text> Call = recursiveCall(T))
      return "return " + *Call;
  if (!Here.Smaller.empty() && Rng.percent(80))
    return "return " + operation(T, 2);
  // A result that depends on much shows much.
  if (!Here.IsQuiet && !Current->IsTerse &&
      Rng.percent(Has.Effects != 0 ? 70 : 40))
    return text({printUnused(), "return ", value(T)});
  if (T == Type::Int && Rng.percent(70))
    return text(
        {"return ", variable(T), " * 31 + ", variable(T), " * 7 - ", value(T)});

  return "return " + value(T);
}

} // namespace floey::fuzz
