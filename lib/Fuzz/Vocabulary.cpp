#include "Vocabulary.h"

#include "llvm/ADT/StringExtras.h"

#include <vector>

using namespace llvm;

namespace floey::fuzz {

constexpr StringLiteral DataDeclarations =
    "data Mode = Idle | Busy | Done\n"
    "data Shape = Dot | Line(Int) | Box(Char, Real) | Path(Bool, List)\n"
    "data List = Nil | Cons(Int, List)\n"
    "data Tree = Leaf | Node(Tree, Int, Tree)\n"
    "data Chain = End | Link(Real, Chain) | Wrap(Mode, Chain, Shape) | Last\n"
    "data Pair a b = Pair(a, b)\n";

constexpr StringLiteral ListFunctions =
    "fun upTo(n: Int): List { case n <= 0 of\n"
    "[ True. return Nil | False. return Cons(n, upTo(n - 1)) ] }\n"
    "fun total(list: List): Int { case list of\n"
    "[ Nil. return 0 | Cons(h, t). return total(t) * 3 + h ] }\n";

namespace {

struct Description {
  const char *Name;
  std::vector<Variant> Variants;
};

const Description &describe(Type T) {
  using enum Type;
  static const std::vector<Description> Table{
      {"Int"},
      {"Real"},
      {"Char"},
      {"Bool", {{"True"}, {"False"}}},
      {"Mode", {{"Idle"}, {"Busy"}, {"Done"}}},
      {"Shape",
       {{"Dot"},
        {"Line", {Int}},
        {"Box", {Char, Real}},
        {"Path", {Bool, List}}}},
      {"List", {{"Nil"}, {"Cons", {Int, List}}}},
      {"Tree", {{"Leaf"}, {"Node", {Tree, Int, Tree}}}},
      {"Chain",
       {{"End"},
        {"Link", {Real, Chain}},
        {"Wrap", {Mode, Chain, Shape}},
        {"Last"}}},
      {"Pair Int Bool", {{"Pair", {Int, Bool}}}},
      {"Pair List Tree", {{"Pair", {List, Tree}}}}};
  return Table[static_cast<size_t>(T)];
}

std::string randomInt(Random &Rng, bool IsExtreme) {
  if (!IsExtreme)
    return std::to_string(Rng.percent(60) ? Rng.between(0, 3)
                                          : Rng.between(-4, 12));
  return Rng.word({"9223372036854775807", "-9223372036854775808",
                   "9223372036854775806", "-9223372036854775807", "-1",
                   "4611686018427387904", "2147483647", "-2147483648",
                   "2147483648", "4294967295", "4294967296", "65535", "255",
                   "-128", "63", "64", "1000003", "9007199254740993"});
}

std::string randomReal(Random &Rng, bool IsExtreme) {
  if (!IsExtreme)
    return Rng.word(
        {"0.0", "-0.0", "1.0", "-1.0", "2.0", "0.5", "0.1", "-2.5"});
  return Rng.word({"1e308", "-1e308", "5e-324", "1e16", "9.3e18", "-9.3e18",
                   "16777217.0", "1e-5", "0.30000000000000004"});
}

} // namespace

const char *nameOf(Type T) { return describe(T).Name; }
ArrayRef<Variant> variantsOf(Type T) { return describe(T).Variants; }

std::string randomConstant(Random &Rng, Type T, unsigned ExtremePercent,
                           int Depth) {
  if (T == Type::Int)
    return randomInt(Rng, Rng.percent(ExtremePercent));
  if (T == Type::Real)
    return randomReal(Rng, Rng.percent(ExtremePercent));
  if (T == Type::Char)
    return Rng.word({"'a'", "'b'", "'z'", "'\\0'", "'\\''", "'\\u{20ac}'"});
  const ArrayRef<Variant> Variants = variantsOf(T);
  Variant Chosen = Rng.from(Variants);
  if (Chosen.Fields.empty() && T >= Type::Shape)
    Chosen = Rng.from(Variants);
  if (Depth <= 0 && T >= Type::Shape)
    Chosen = Variants.front();
  std::vector<std::string> Fields;
  for (Type Field : Chosen.Fields)
    Fields.push_back(randomConstant(Rng, Field, ExtremePercent, Depth - 1));
  return Chosen.Name + listOf(Fields);
}

std::string text(std::initializer_list<std::string> Parts) {
  return join(Parts, "");
}

std::string listOf(ArrayRef<std::string> Items) {
  return Items.empty() ? "" : "(" + join(Items, ", ") + ")";
}

} // namespace floey::fuzz
