#include "Vocabulary.h"

#include "llvm/ADT/StringExtras.h"

#include <vector>

using namespace llvm;

namespace floey::fuzz {

namespace {

struct Description {
  const char *Name;
  std::vector<Variant> Variants;
  ArrayType Array = {};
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
      {"Pair List Tree", {{"Pair", {List, Tree}}}},
      {"String"},
      {"Note",
       {{"Blank"}, {"Note", {String, Int, Note}, {"title", "mark", "rest"}}}},
      {"Span",
       {{"Span", {IntArray, IntArray, Int}, {"front", "back", "mark"}}}},
      {"Pile",
       {{"Bare"}, {"Pile", {IntArray, Pile}}, {"Sheet", {IntGrid, String}}}},
      {"Int[]", {}, {Int}},
      {"Real[]", {}, {Real}},
      {"Bool[]", {}, {Bool}},
      {"String[]", {}, {String}},
      {"List[]", {}, {List}},
      {"Span[]", {}, {Span}},
      {"(Int[])[]", {}, {IntArray}},
      {"Int[][]", {}, {Int, nullptr, IntArray}},
      {"UInt8[][]", {}, {Int, "UInt8", ByteArray}},
      {"UInt8[]", {}, {Int, "UInt8"}},
      {"Int8[]", {}, {Int, "Int8"}},
      {"Int16[]", {}, {Int, "Int16"}},
      {"UInt16[]", {}, {Int, "UInt16"}},
      {"Int32[]", {}, {Int, "Int32"}},
      {"UInt32[]", {}, {Int, "UInt32"}},
      {"Real32[]", {}, {Real, "Real32"}}};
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

/// Some are cut off in a character, or are no UTF-8 at all.
std::string randomString(Random &Rng) {
  return text(
      {"\"",
       Rng.word({"", "", "a", "a", "ab", "abc", "b", "one two three four",
                 R"(\u{20ac}1)", R"(\u{1f600})", R"(\xe2\x82)", R"(\xac)",
                 R"(\xff\0z)", R"(\xed\xa0\x80)", R"(\"\n)"}),
       "\""});
}

std::string randomArray(Random &Rng, const ArrayType &Of,
                        unsigned ExtremePercent) {
  auto Element = [&] {
    return randomConstant(Rng, Of.Element, ExtremePercent, 1);
  };
  if (Of.Row)
    return applied({"newArray", "4", "6", Element()});
  if (Of.Element > Type::Real || Rng.percent(30))
    return applied({"newArray", "6", Element()});
  std::vector<std::string> Elements(Rng.between(LeastLength + 1, 7));
  std::generate(Elements.begin(), Elements.end(), Element);
  return "[" + join(Elements, ", ") + "]";
}

} // namespace

const char *nameOf(Type T) { return describe(T).Name; }
ArrayRef<Variant> variantsOf(Type T) { return describe(T).Variants; }
const ArrayType &arrayTypeOf(Type T) {
  assert(isArray(T));
  return describe(T).Array;
}

std::string randomConstant(Random &Rng, Type T, unsigned ExtremePercent,
                           int Depth) {
  if (T == Type::Int)
    return randomInt(Rng, Rng.percent(ExtremePercent));
  if (T == Type::Real)
    return randomReal(Rng, Rng.percent(ExtremePercent));
  if (T == Type::Char)
    return Rng.word({"'a'", "'b'", "'z'", "'\\0'", "'\\''", "'\\u{20ac}'"});
  if (T == Type::String)
    return randomString(Rng);
  if (isArray(T))
    return randomArray(Rng, arrayTypeOf(T), ExtremePercent);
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

std::string infix(const std::array<std::string, 3> &Parts) {
  return text({"(", Parts[0], " ", Parts[1], " ", Parts[2], ")"});
}

std::string applied(std::initializer_list<std::string> Parts) {
  return Parts.begin()[0] + listOf(ArrayRef(Parts).drop_front());
}

} // namespace floey::fuzz
