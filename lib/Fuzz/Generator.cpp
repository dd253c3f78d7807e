// The program as a whole, and its functions, which are written as calls need
// them.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

constexpr unsigned RunsPerProgram = 8;

TestCase generate(uint64_t Seed) {
  // Checking takes time in proportion to size, and most bugs show in a small
  // program. A few seeds may give any size, so that budgets run out too.
  constexpr size_t UsualBytes = 2200;
  constexpr uint64_t LargeEvery = 19;
  for (Random Attempts(Seed);;)
    if (TestCase Case = Generator(Attempts.next()).generate();
        Case.Source.size() <= UsualBytes || Seed % LargeEvery == 0)
      return Case;
}

Generator::Generator(uint64_t Seed)
    : Rng(Seed), JumpRng(Rng.next()), Has(chooseFeatures(Rng)),
      FunctionsLeft(Has.Calls * Rng.between(1, 2)) {}

TestCase Generator::generate() {
  for (unsigned I = 0; I < Has.Arrays; ++I)
    TopLevel += declareArray(Rng.word({"4", "8", "9"}));
  NumGlobalArrays = Here.Arrays.size();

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
  if (NumGlobalArrays != 0) {
    const Text Params = parameters(Main.Params);
    SmallVector<Text> Args;
    for (const Term &Param : Here.Variables)
      Args.push_back(Param.Spelling);
    TopLevel += text({"fun main", Params, " {\nprintln(", Main.Name,
                      listOf(Args), ").\n", dumpArrays(), "}\n"});
    Main.Name = "main";
  }

  TestCase Case;
  Case.Source =
      text({"main: ", Main.Name, "\n", DataDeclarations.str(), TopLevel});
  for (unsigned I = 0; I < RunsPerProgram; ++I)
    Case.Runs.push_back(arguments(Main.Params));
  if (StringRef(TopLevel).contains("read"))
    for (int I = Rng.between(0, 6); I > 0; --I)
      Case.Input += randomConstant(Rng, Type::Int, 10) + (I > 1 ? " " : "");
  return Case;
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

Text Generator::declareArray(const Text &Dimension) {
  ArrayShape A{fresh("a"),
               Rng.percent(Has.HasHotElements ? 85 : 50) ? Type::Int
                                                         : anyType(),
               {Dimension}};
  if (Rng.percent(15))
    A.Dimensions.push_back(Rng.word({"4", "8"}));
  Here.Arrays.push_back(A);
  Text Start;
  if (variantsOf(A.Element).size() == 1 || Rng.percent(30))
    Start = " = " + randomConstant(Rng, A.Element, 0);
  else if (isDigit(Dimension[0]) && Rng.percent(70))
    Start = text({" = [", randomConstant(Rng, A.Element, 0), ", ",
                  randomConstant(Rng, A.Element, 0), ", ",
                  randomConstant(Rng, A.Element, 10), "]"});
  return text({"array ", A.Name, "[", join(A.Dimensions, "]["),
               "]: ", nameOf(A.Element), Start, "\n"});
}

/// Shows what the stores did. Every dimension is at least 4.
Text Generator::dumpArrays() {
  SmallVector<Text> Elements;
  for (const ArrayShape &A : Here.Arrays)
    Elements.push_back(A.Name +
                       (A.Dimensions.size() == 1 ? "[i]" : "[i][band(i, 1)]"));
  return text(
      {"loop dump(i <- 0) { ",
       ifThenElse("i < 4", {"println" + listOf(Elements) + ". exit dump(i + 1)",
                            "return"}),
       " }\n"});
}

Generator::Signature Generator::signature(Type First,
                                          std::optional<Type> Result) {
  Signature S{fresh("f"), {First}, Result.value_or(Type::Int)};
  S.IsQuiet = Here.IsQuiet || Rng.percent(Has.QuietPercent);
  for (int I = Rng.between(1, 3); I > 0; --I)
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
      Outer && !Group &&
      Rng.percent(Here.Arrays.size() > NumGlobalArrays ? 80 : 25);
  Definition This{.Group = Group};
  Scope Inner{.Arrays = Here.Arrays, .IsQuiet = S.IsQuiet};
  if (IsLocal) {
    Inner.Variables = Outer->Params;
    This.LocalFunctions = Outer->LocalFunctions;
  } else {
    Inner.Arrays.resize(NumGlobalArrays);
  }
  const SaveAndRestore InScope(Here, std::move(Inner));
  const SaveAndRestore InFunction(Current, &This);
  const SaveAndRestore OutsideJumps(IsInJump, false);

  const size_t First = Here.Variables.size();
  Text Head = text({S.Branches.empty() ? "fun " : "def ", S.Name,
                    parameters(S.Params, S.Params[0] == Type::Int)});
  This.Params = Here.Variables;
  if (Has.Arrays != 0 && Rng.percent(Has.HasHotElements ? 10 : 30))
    This.Locals = declareArray(S.Params[0] == Type::Int && Rng.percent(60)
                                   ? This.Params[First].Spelling + " + 5"
                                   : "8");
  SmallVector<Text> Branches;
  for (const Branch &B : S.Branches)
    Branches.push_back(B.Name +
                       listOf(to_vector_of<Text>(map_range(B.Values, nameOf))));
  Head += S.Branches.empty() ? text({": ", nameOf(S.Result)})
                             : text({"[", join(Branches, ", "), "]"});
  const Text Body = functionBody(S, Size);

  (IsLocal ? Outer->Locals : TopLevel) +=
      text({Head, " {\n", This.Locals, "begin\n", Body, "\n}\n"});
  if (!Group)
    (IsLocal ? Outer->LocalFunctions : Functions).push_back(S);
}

Text Generator::functionBody(const Signature &S, int Size) {
  Here.Jumps = {[this, S] {
    return S.Branches.empty() ? returnValue(S.Result)
                              : exitTo(Rng.from(S.Branches));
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
  const Text Start = straightRun(Rng.between(0, 2));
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
  if (!Here.IsQuiet && Rng.percent(Has.Effects != 0 ? 70 : 40))
    return text({printUnused(), "return ", value(T)});
  if (T == Type::Int && Rng.percent(70))
    return text(
        {"return ", variable(T), " * 31 + ", variable(T), " * 7 - ", value(T)});

  return "return " + value(T);
}

std::optional<Generator::Signature>
Generator::findCallee(std::optional<Type> Result) {
  std::vector<Signature> Fitting;
  for (const Signature &S :
       concat<Signature>(Functions, Current->LocalFunctions))
    if ((Result ? S.Branches.empty() && S.Result == *Result
                : !S.Branches.empty()) &&
        (S.IsQuiet || !Here.IsQuiet))
      Fitting.push_back(S);
  if (!Fitting.empty() && (FunctionsLeft == 0 || Rng.percent(75)))
    return Rng.from(Fitting);
  if (FunctionsLeft == 0)
    return std::nullopt;
  --FunctionsLeft;

  if (!Result || Rng.percent(*Result < Type::List ? 50 : 20)) {
    Signature S = signature(Type::Int, Result);
    define(S, Rng.between(0, 5), nullptr);
    return S;
  }
  Type Walked = Rng.percent(75) ? *Result : anyType();
  if (!is_contained({Type::List, Type::Tree, Type::Chain}, Walked) ||
      Rng.percent(15))
    Walked = Type::Int;
  Signature S = signature(Walked, Result);
  std::vector<Signature> Group{S};
  define(S, Rng.between(0, 4), &Group);
  append_range(Functions, Group);
  return S;
}

std::optional<Text> Generator::recursiveCall(Type Result, Text First) {
  std::vector<Signature> &Group = *Current->Group;
  if (Group[0].Result != Result)
    return std::nullopt;
  Signature Callee = Rng.from(Group);
  if (FunctionsLeft > 0 && Rng.percent(20)) {
    --FunctionsLeft;
    Callee = signature(Group[0].Params[0], Result);
    Callee.IsQuiet = Group[0].IsQuiet;
    Group.push_back(Callee);
    define(Callee, Rng.between(0, 3), &Group);
  }
  return call(Callee,
              First.empty() ? Rng.from(Here.Smaller) : std::move(First));
}

Text Generator::call(const Signature &Callee, Text First) {
  if (First.empty())
    First = Callee.Params[0] == Type::Int ? smallInt() : atom(Callee.Params[0]);
  std::vector<Text> Args{std::move(First)};
  for (Type T : drop_begin(Callee.Params))
    Args.push_back(value(T, Rng.percent(30) ? 1 : 0));
  return Callee.Name + listOf(Args);
}

} // namespace floey::fuzz
