// Control expressions other than loops. Each function leaves the scope as it
// found it, but for those that write a statement with its dot.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

Text Generator::control(int Size) {
  const SaveAndRestore InScope(Here);
  if (Size <= 0)
    return text({printLoaded(), straightRun(Rng.percent(30) ? 1 : 0), jump()});
  const unsigned Effects = Here.IsQuiet ? 0 : Has.Effects + Has.Stores;
  const unsigned Roomy = Size > 1 ? 1 : 0;
  const unsigned Arrays = hasArrays() ? Has.Stores : 0;
  const Text Reload = printLoaded();
  return Reload +
         Rng.choose(
             Arrays * 2 * Has.Data, [&] { return matchElement(Size - 1); }, //
             Arrays * (1 + Has.Sweeps / 2),
             [&] { return testedIndex(Size - 1); },                       //
             16, [&] { return text({assignment(), control(Size - 1)}); }, //
             6 * Effects,
             [&] { return text({effect(), control(Size - 1)}); }, //
             12 * Has.Slices,
             [&] { return text({arrayStatement(), control(Size - 1)}); }, //
             4 * Has.Slices, [&] { return newArrayInEachArm(Size - 1); }, //
             14 * Has.Steps,
             [&] {
               const int Inside = Rng.between(0, Size / 2);
               return text({step(Inside), control(Size - Inside - 2)});
             },
             Has.Steps * (Has.Data + Has.Strings) * 2,
             [&] { return nestedCase([&] { return control(Size / 3); }); }, 16,
             [&] { return test(Size - 1); },                              //
             2 + 2 * Has.Failures, [&] { return guardedRisk(Size - 1); }, //
             5 * Roomy, [&] { return alikeArms(Size - 1); },              //
             4, [&] { return caseOnScalar(Size - 1); },                   //
             3 + 3 * Has.Data, [&] { return caseOnData(Size - 1); },      //
             6 * Has.Calls, [&] { return controlStatement(Size - 1); },   //
             Here.IsQuiet ? 0 : Has.Effects / 2 + Has.Strings,
             [&] { return read(Size - 1); },                               //
             8 * Has.Joins, [&] { return statement(Size, false); },        //
             8 * Has.Loops * Roomy, [&] { return statement(Size, true); }, //
             3 * Has.Loops * Roomy, [&] { return loop(Size); },            //
             Here.Statements.empty() ? 0 : 6,
             [&] {
               return continueAfter(Rng.from(Here.Statements), Size - 2);
             });
}

Text Generator::jump() {
  const SaveAndRestore InJump(IsInJump, true);
  std::swap(Rng, JumpRng);
  const Jump Chosen =
      Rng.percent(82) ? Here.Jumps.back() : Rng.from(Here.Jumps);
  Text Written;
  if (!Here.IsQuiet && Rng.percent(Has.StopPercent))
    Written = Rng.percent(35) ? "fail(\"no \", " + atom(anyType()) + "). "
                              : "quit(band(" + atom(Type::Int) + ", 63)). ";
  Written += Chosen();
  // No run gets here, for small numbers stay small; the optimizer cannot know.
  if (Rng.percent(1))
    Written = ifThenElse(smallInt() + " > 1000",
                         {"loop never { exit never }", Written});
  std::swap(Rng, JumpRng);
  return Written;
}

Text Generator::exitTo(const Branch &Label) {
  std::vector<Text> Args;
  for (Type T : Label.Values)
    Args.push_back(Rng.percent(T == Type::Bool || T == Type::Mode ? 50 : 12)
                       ? constant(T)
                       : value(T, Rng.between(0, 1)));
  return "exit " + Label.Name + listOf(Args);
}

Text Generator::ifThenElse(const Text &Condition,
                           const std::array<Text, 2> &Arms) {
  return text({"case ", Condition, " of\n[ True. ", Arms[0], "\n| False. ",
               Arms[1], " ]"});
}

Text Generator::straightRun(int Length) {
  const unsigned Effects = Here.IsQuiet ? 0 : Has.Effects + Has.Stores;
  Text Run;
  for (; Length > 0; --Length)
    Run += Rng.below(Effects + 3) < Effects ? effect() : assignment();
  return Run;
}

Text Generator::assignment() {
  std::optional<Term> Value = touchyValue();
  if (!Value) {
    const Type T = usefulType();
    Value = {value(T, Rng.percent(97) ? Rng.between(1, 2) : 0), T};
  }
  Text Written = bindTo(Value->Of, Value->Spelling);
  Here.Variables.back().IsDelayed = Rng.percent(40);
  if (Value->Spelling.ends_with(']'))
    Here.Loaded = {Here.Variables.back().Spelling, Value->Spelling};
  return Written;
}

std::optional<Generator::Term> Generator::touchyValue() {
  if (hasArrays() && Rng.percent(Has.LoadPercent)) {
    const ArrayShape A = anyArray();
    return Term{withInvariants([&] { return element(A); }), A.Element};
  }
  if (!Rng.percent((Here.LoopDepth != 0 ? 20 : 3) * Has.Failures))
    return std::nullopt;
  auto Division = [&] {
    return text({"(", atom(Type::Int), " / ", variable(Type::Int), ")"});
  };
  return Term{withInvariants(Division), Type::Int};
}

bool Generator::mayStore() const {
  return !Here.IsQuiet && hasArrays() &&
         (Current->IsCallee || Here.LoopDepth >= Has.StoreDepth);
}

Text Generator::effect() {
  std::optional<Signature> Callee;
  if (!Functions.empty() && Rng.percent(Has.ForeignPercent / 2))
    Callee = Rng.from(Functions);
  else if (Rng.percent((Has.StoreDepth == 0 || mayStore() ? 6 : 30) *
                       Has.Calls))
    Callee = findCallee(anyType());
  if (Callee && Callee->Branches.empty()) {
    // What was loaded before a call is often needed after it.
    const Text Before = !hasArrays() || Rng.percent(50) ? "" : assignment();
    const Text Call = call(*Callee);
    return text({Before, Rng.percent(50) ? bind(Callee->Result) + " <- " : "",
                 Call, ".\n", printLoaded()});
  }
  if (hasArrays() && Rng.below(Has.Effects + Has.Stores + 1) <= Has.Stores)
    return mayStore() ? store() : assignment();
  return print();
}

Text Generator::print() {
  return Rng.choose(
      3, [&] { return text({"print(\"", fresh("p"), " \").\n"}); },    //
      6, [&] { return text({"println(", value(anyType()), ").\n"}); }, //
      3,
      [&] {
        return text(
            {"print(", atom(anyType()), ", \" \", ", atom(anyType()), ").\n"});
      },
      Has.Strings,
      [&] {
        return applied({Rng.word({"eprint", "eprintln"}), atom(anyType()),
                        atom(anyType())}) +
               ".\n";
      },
      Has.Bits,
      [&] {
        // printf shows a NaN's sign, which IEEE leaves open.
        return text({"printf(\"%4x|%g\\n\", ", atom(Type::Int), ", abs(",
                     atom(Type::Real), ")).\n"});
      });
}

/// Perhaps prints what an element was, or what it is now, or both.
Text Generator::printLoaded() {
  if (Here.IsQuiet || !Here.Loaded || !Rng.percent(Has.ReloadPercent))
    return "";
  const auto &[Old, Element] = *Here.Loaded;
  return text({"println(",
               Rng.from(std::array{Old, Element, Old + ", ' ', " + Element}),
               ").\n"});
}

Text Generator::printUnused() {
  std::vector<Text> Shown;
  for (const Term &V : reverse(Here.Variables))
    if (!V.IsUsed && Shown.size() < 3)
      Shown.push_back(V.Spelling);
  return "println(" + join(Shown, ", \" \", ") + ").\n";
}

/// A division or a load that is safe only under its guard.
Text Generator::guardedRisk(int Size) {
  const Text Operand = withInvariants([&] { return variable(Type::Int); });
  Text Guard = Operand + " != 0";
  Term Risk{text({"(", withInvariants([&] { return atom(Type::Int); }), " / ",
                  Operand, ")"}),
            Type::Int};
  if (hasArrays() && Rng.percent(50)) {
    const ArrayShape A = anyArray();
    Guard =
        text({Operand, " >= 0 && ", Operand, " < ", A.Dimensions[0].Spelling});
    Risk = {
        text({A.Name, "[", Operand, A.Dimensions.size() == 1 ? "]" : "][1]"}),
        A.Element};
  }
  const Text Otherwise = jump();
  const Text Before =
      !Here.IsQuiet && Rng.percent(20 * Has.Effects) ? print() : "";
  Here.Written.push_back(Risk);
  return ifThenElse(Guard, {text({Before, bind(Risk.Of), " <- ", Risk.Spelling,
                                  ".\n", control(Size)}),
                            Otherwise});
}

Text Generator::test(int Size) {
  const Text Condition = condition();
  const int First = Rng.percent(35) ? 0 : Rng.between(0, Size);
  std::array Arms{control(First), control(Size - First)};
  if (Rng.percent(50))
    std::swap(Arms[0], Arms[1]);
  return ifThenElse(Condition, Arms);
}

/// Both arms come from the same choices, so they differ at most in their jumps.
Text Generator::alikeArms(int Size) {
  const Text Condition = condition();
  const Random Start = Rng, JumpStart = JumpRng;
  const Text Then = control((Size + 1) / 2);
  if (Rng.percent(20))
    JumpRng = JumpStart;
  Rng = Start;
  return ifThenElse(Condition, {Then, control((Size + 1) / 2)});
}

Text Generator::caseOnScalar(int Size) {
  const bool IsChar =
      is_contained(Has.ValueTypes, Type::Char) && Rng.percent(40);
  const Type T = IsChar ? Type::Char : Type::Int;
  const Text Subject = !IsChar && Rng.percent(40) ? smallInt() : value(T);
  std::vector<Branch> Values;
  for (int I = Rng.between(1, 3); I > 0; --I)
    if (Text Value = constant(T);
        none_of(Values, [&](const Branch &B) { return B.Name == Value; }))
      Values.push_back({std::move(Value)});
  Values.push_back({"_"});
  return "case " + Subject + arms(Values, Size);
}

Text Generator::caseOnData(int Size) {
  const Type T = usefulType();
  if (variantsOf(T).empty())
    return test(Size);
  const Text Subject = value(T, Rng.percent(75) ? 0 : 1);
  std::vector<Branch> Variants;
  for (const Variant &V : variantsOf(T))
    Variants.push_back({V.Name, V.Fields});
  std::swap(Variants[Rng.below(Variants.size())], Variants.back());
  if (Rng.percent(30)) {
    Variants.resize(Rng.below(Variants.size()));
    Variants.push_back({"_"});
  }
  return "case " + Subject + arms(Variants, Size);
}

Text Generator::controlStatement(int Size) {
  std::optional<Signature> Callee = findCallee(std::nullopt);
  if (!Callee)
    return test(Size);
  if (Rng.percent(15))
    Callee->Branches.back() = {"_"};
  // Often the same call again, in one of its own arms.
  const Text Call = call(*Callee);
  Text First = Call + arms(Callee->Branches, Size);
  if (Callee->Branches.size() < 2 || Rng.percent(75))
    return First;
  return text(
      {Call, " of\n[ ", Callee->Branches[0].Name,
       listOf(std::vector<Text>(Callee->Branches[0].Values.size(), "_")), ". ",
       First, "\n| _. ", control(0), " ]"});
}

Text Generator::read(int Size) {
  if (Has.Strings != 0)
    return "readLine" + arms({{"ok", {Type::String}}, {"eof"}}, Size);
  const Type T =
      Rng.from(std::array{Type::Int, Type::Int, Type::Real, Type::Char});
  return text({"read", nameOf(T), arms({{"ok", {T}}, {"eof"}}, Size)});
}

Text Generator::arms(const std::vector<Branch> &Branches, int Size) {
  std::vector<int> Sizes(Branches.size());
  for (; Size > 0; --Size)
    ++Sizes[Rng.below(Sizes.size())];
  std::vector<Text> Arms;
  for (auto [B, ArmSize] : zip(Branches, Sizes)) {
    const SaveAndRestore InArm(Here);
    Arms.push_back(text({pattern(B.Name, B.Values), control(ArmSize)}));
  }
  return " of\n[ " + join(Arms, "\n| ") + " ]";
}

/// A diamond or a loop whose ways out join again. Some are sealed, with neither
/// effects nor far exits, and some of those are invariant as well.
Text Generator::statement(int Size, bool IsLoop) {
  Statement S{.Out = {fresh("join")}};
  for (int I = Rng.percent(10) ? 0 : Rng.between(1, 2); I > 0; --I)
    S.Out.Values.push_back(usefulType());
  const int Most = std::max(1, Size * 2 / 3);
  const int Inside = Rng.between(IsLoop ? (Most + 1) / 2 : 1, Most);
  {
    const SaveAndRestore InScope(Here);
    if (Rng.percent(Has.QuietPercent)) {
      Here.Jumps.clear();
      Here.IsQuiet = true;
      if (Here.Invariants != 0 && Rng.percent(60)) {
        Here.Variables.resize(Here.Invariants);
        Here.Written.clear();
        Here.Comparisons.clear();
      }
    }
    Here.Passed = S.Out.Values;
    Here.Jumps.emplace_back([this, Out = S.Out] { return exitTo(Out); });
    if (IsLoop)
      S.Control = loop(Inside);
    else
      S.Control = Rng.percent(70) ? test(Inside - 1) : control(Inside);
  }
  Here.Statements.push_back(S);
  return continueAfter(S, Size - Inside);
}

Text Generator::continueAfter(const Statement &S, int Size) {
  const Text Params = parameters(S.Out.Values);
  Text Rest;
  // A test of what the jumps pass can be threaded.
  if (!S.Out.Values.empty() && S.Out.Values.back() == Type::Bool &&
      Rng.percent(60))
    Rest = text({"case ", Here.Variables.back().Spelling,
                 arms({{"True"}, {"False"}}, Size)});
  else
    Rest = control(Size);
  return text({"loop ", fresh("scope"), " {\n", S.Control, "\nentry ",
               S.Out.Name, Params, " {\n", Rest, "\n} }"});
}

} // namespace floey::fuzz
