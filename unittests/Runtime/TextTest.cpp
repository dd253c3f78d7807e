#include "floey/Runtime/Text.h"

#include "floey/Runtime/Hash.h"

#include <gmock/gmock.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <random>
#include <set>
#include <string>
#include <vector>

using testing::ElementsAre;
using testing::IsEmpty;

namespace {

std::string formatted(double Value) {
  char Text[FloeyScalarTextSize];
  return {Text, floeyFormatReal(Text, Value)};
}

/// The significant digits of a number's text.
std::string digitsOf(std::string Text) {
  Text = Text.substr(0, Text.find('e'));
  std::erase_if(Text, [](char C) { return C == '.' || C == '-'; });
  Text.erase(0, Text.find_first_not_of('0'));
  return Text.substr(0, Text.find_last_not_of('0') + 1);
}

const FloeyType Int = {"Int", nullptr, 0, FloeyKindInt};
const FloeyType Real = {"Real", nullptr, 0, FloeyKindReal};
const FloeyType Char = {"Char", nullptr, 0, FloeyKindChar};
extern const FloeyType Tree;
const FloeyField NodeFields[] = {{&Tree}, {&Int}};
const FloeyConstructor TreeConstructors[] = {
    {"Leaf'"}, {"Node", NodeFields, 2}, {"Twin"}, {"Twin'"}};
const FloeyType Tree = {"Tree", TreeConstructors, 4, FloeyKindBoxed};

std::vector<int64_t> parse(const FloeyType &Type, std::string_view Text) {
  FloeyBuffer Out = {};
  std::vector<int64_t> Values;
  if (floeyParseConstant(&Type, Text.data(), Text.size(), &Out)) {
    const auto *First = reinterpret_cast<const int64_t *>(Out.Bytes);
    const size_t Count = Out.Size / sizeof *First;
    Values.assign(First, First + Count);
  }
  std::free(Out.Bytes);
  return Values;
}

auto isReal(double Value) { return ElementsAre(std::bit_cast<int64_t>(Value)); }

void expectShortest(double Value) {
  char Text[64];
  char *End = std::to_chars(Text, Text + sizeof Text, Value,
                            std::chars_format::scientific)
                  .ptr;
  std::string Ours = formatted(Value);
  ASSERT_EQ(digitsOf(Ours), digitsOf({Text, End})) << Ours;
  ASSERT_THAT(parse(Real, Ours), isReal(Value)) << Ours;
}

TEST(RuntimeText, RealsTakeAnExponentOutsideTheMiddle) {
  for (const char *Text :
       {"1.0", "0.1", "-0.0", "0.0001", "9.999e-05", "1.5e-07", "100.0",
        "9999999999999998.0", "1e+16", "1e+23", "5e-324",
        "1.7976931348623157e+308", "inf", "-inf"})
    EXPECT_EQ(formatted(std::strtod(Text, nullptr)), Text);
  EXPECT_EQ(formatted(-NAN), "nan");
}

TEST(RuntimeText, RealsAreShortestAroundPowersOfTwo) {
  for (int Exponent = -1074; Exponent < 1024; ++Exponent) {
    double Power = std::ldexp(1, Exponent);
    for (double Toward : {0.0, Power, HUGE_VAL})
      expectShortest(std::nextafter(Power, Toward));
  }
}

TEST(RuntimeText, RandomRealsAreShortest) {
  // NOLINTNEXTLINE(bugprone-random-generator-seed): a failure must repeat.
  std::mt19937_64 Random(1);
  for (int I = 0; I < 10000 && !HasFailure(); ++I) {
    if (double Any = std::bit_cast<double>(Random()); std::isfinite(Any))
      expectShortest(Any);
    auto Mantissa = static_cast<double>(Random() >> (11 + Random() % 50));
    expectShortest(std::ldexp(Mantissa, static_cast<int>(Random() % 100) - 90));
    expectShortest(Mantissa / std::pow(10, Random() % 20));
  }
}

TEST(RuntimeText, ParsesInts) {
  EXPECT_THAT(parse(Int, "+007"), ElementsAre(7));
  EXPECT_THAT(parse(Int, "\u22125"), ElementsAre(-5));
  EXPECT_THAT(parse(Int, "-9223372036854775808"), ElementsAre(INT64_MIN));
  EXPECT_THAT(parse(Int, "0xffffffffffffffff"), ElementsAre(-1));
  for (const char *Text : {"", "-", "0x", "1.0", "1e3", "1 2", "--1", "inf",
                           "9223372036854775808", "0x10000000000000000"})
    EXPECT_THAT(parse(Int, Text), IsEmpty()) << Text;
}

TEST(RuntimeText, ParsesReals) {
  EXPECT_THAT(parse(Real, "3"), isReal(3));
  EXPECT_THAT(parse(Real, "0x10"), isReal(16));
  EXPECT_THAT(parse(Real, "-2.5e-3"), isReal(-2.5e-3));
  EXPECT_THAT(parse(Real, "1e-99999999999999999999"), isReal(0));
  // Halfway between two doubles, until a digit far out tips it.
  std::string Tie = "9007199254740993." + std::string(2000, '0');
  EXPECT_THAT(parse(Real, Tie), isReal(9007199254740992.0));
  EXPECT_THAT(parse(Real, Tie + "1"), isReal(9007199254740994.0));
  for (const char *Text : {".", ".e5", "1e", "1e999", "infinit", "1,5"})
    EXPECT_THAT(parse(Real, Text), IsEmpty()) << Text;
}

TEST(RuntimeText, CharsReadBack) {
  for (uint32_t CodePoint : {0, 9, 10, 27, 32, 34, 39, 92, 127, 128, 0x7ff,
                             0x800, 0xffff, 0x10000, 0x10ffff}) {
    char Text[FloeyScalarTextSize];
    EXPECT_THAT(parse(Char, {Text, floeyFormatChar(Text, CodePoint)}),
                ElementsAre(CodePoint));
    EXPECT_THAT(parse(Char, {Text, floeyFormatQuotedChar(Text, CodePoint)}),
                ElementsAre(CodePoint));
  }
  EXPECT_THAT(parse(Char, "'\\u{3bb}'"), ElementsAre(0x3bb));
  for (const char *Text :
       {"ab", "''", "'''", "'\\'", "'\\q'", "'\\u{d800}'", "\x80", "\xc0\x80",
        "\xed\xa0\x80", "\xf4\x90\x80\x80"})
    EXPECT_THAT(parse(Char, Text), IsEmpty()) << Text;
}

TEST(RuntimeText, ParsesDataInPreorder) {
  EXPECT_THAT(parse(Tree, " Node ( Node(Leaf, 5),-6 ) "),
              ElementsAre(1, 1, 0, 5, -6));
  EXPECT_THAT(parse(Tree, "Twin"), ElementsAre(2));
  EXPECT_THAT(parse(Tree, "Twin'"), ElementsAre(3));
  for (const char *Text : {"Node", "Node()", "Node(Leaf)", "Node(Leaf, 1",
                           "Lea", "Node(Leaf, 1, 2)", "Leaf(1)", "Leaf Leaf"})
    EXPECT_THAT(parse(Tree, Text), IsEmpty()) << Text;
}

std::string print(const char *Format, std::vector<FloeyArgument> Arguments) {
  std::string Out;
  auto Append = [](void *Context, const char *Text, size_t Size) {
    static_cast<std::string *>(Context)->append(Text, Size);
  };
  int64_t Size = floeyFormat({Append, &Out}, Format, Arguments.data());
  EXPECT_EQ(Size, static_cast<int64_t>(Out.size()));
  return Out;
}

TEST(RuntimeText, FormatsAsTheCLibrary) {
  EXPECT_EQ(print("%+05d|%#o|%u", {{7}, {8}, {-1}}),
            "+0007|010|18446744073709551615");
  EXPECT_EQ(print("%*.*f|", {{-7}, {2}, {.Real = 1.5}}), "1.50   |");
  EXPECT_EQ(print("%.d|%3c|%f", {{0}, {'x'}, {.Real = -NAN}}), "|  x|-nan");
  EXPECT_EQ(print("%1000s", {{.Text = "a"}}), std::string(999, ' ') + "a");
}

TEST(RuntimeText, OnlyShortestScalarValuesDecode) {
  for (std::string_view Bad :
       {"\x80", "\xc0\x80", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xf4\x90\x80\x80",
        "\xf8\x90\x80\x80", "\xe2\x82", "\xe2\x82z"}) {
    const FloeyDecoded Got = floeyDecodeChar(Bad.data(), Bad.size());
    EXPECT_EQ(std::pair(Got.CodePoint, Got.Size), std::pair(0xfffdU, 1U));
  }
  EXPECT_EQ(floeyDecodeChar("\xef\xbf\xbd", 3).Size, 3U);
  EXPECT_EQ(floeyDecodeChar("\xf4\x8f\xbf\xbf", 4).CodePoint, 0x10ffffU);
}

TEST(RuntimeText, StringsReadBack) {
  const FloeyType String = {.Kind = FloeyKindString};
  const std::string_view Bytes("'\"\\\n\0\xff\xcf\x80", 8);
  std::string Quoted;
  auto Write = [](void *Out, const char *Text, size_t Size) {
    static_cast<std::string *>(Out)->append(Text, Size);
  };
  floeyFormatQuotedString({Write, &Quoted}, Bytes.data(), Bytes.size());
  EXPECT_EQ(Quoted, R"("'\"\\\n\0\xffπ")");
  EXPECT_THAT(parse(String, Quoted), ElementsAre(8, 0x80cfff000a5c2227));
  EXPECT_THAT(parse(String, R"("\u{3c0}")"), ElementsAre(2, 0x80cf));
  for (const char *Bad : {"a", "\"a", R"("a\")", R"("\q")"})
    EXPECT_THAT(parse(String, Bad), IsEmpty()) << Bad;
}

TEST(RuntimeText, ArraysAreRectangular) {
  const FloeyType Grid = {.Kind = FloeyKindArray,
                          .Element = &Int,
                          .Rank = 2,
                          .ElementWidth = FloeyWidthUInt8};
  EXPECT_THAT(parse(Grid, "[[1, 2], [3,255 ]]"),
              ElementsAre(2, 2, 1, 2, 3, 255));
  EXPECT_THAT(parse(Grid, "[]"), ElementsAre(0, 0));
  EXPECT_THAT(parse(Grid, "[[], []]"), ElementsAre(2, 0));
  for (const char *Bad :
       {"[1]", "[[1], []]", "[[], [1]]", "[[1,]]", "[[256]]", "[[1]", "[[1]]]"})
    EXPECT_THAT(parse(Grid, Bad), IsEmpty()) << Bad;
}

TEST(RuntimeText, HashesSpreadAtBothEnds) {
  for (unsigned Shift = 0; Shift <= 54; Shift += 6) {
    std::set<uint64_t> Low, High;
    for (uint64_t Key = 0; Key < 1024; ++Key) {
      const uint64_t Hash = floeyHashStep(FLOEY_HASH_SEED, Key << Shift);
      Low.insert(Hash & 1023);
      High.insert(Hash >> 54);
    }
    // Random numbers would fill about 647 of the buckets.
    EXPECT_GT(std::min(Low.size(), High.size()), 600U) << Shift;
  }
}

TEST(RuntimeText, EachByteCountsInAHash) {
  std::set<uint64_t> Seen;
  for (size_t Size = 0; Size < 20; ++Size)
    for (size_t At = 0; At <= Size; ++At) {
      std::string Text(Size + 1, '\0');
      Text[At] = 1;
      EXPECT_TRUE(
          Seen.insert(floeyHashBytes(FLOEY_HASH_SEED, Text.data(), Size))
              .second);
    }
}

} // namespace
