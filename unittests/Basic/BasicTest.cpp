#include "floey/Basic/Diagnostics.h"
#include "floey/Basic/LargeStack.h"
#include "floey/Basic/Limits.h"
#include "floey/Basic/PrintfFormat.h"
#include "floey/Basic/Spelling.h"
#include "floey/Basic/ValueText.h"

#include <bit>
#include <cmath>
#include <gmock/gmock.h>
#include <random>

using namespace floey;
using testing::HasSubstr;

namespace {

TEST(ValueText, RealsChangeFormAtTheStatedSizes) {
  EXPECT_EQ(formatReal(1), "1.0");
  EXPECT_EQ(formatReal(-0.0), "-0.0");
  EXPECT_EQ(formatReal(1e-4), "0.0001");
  EXPECT_EQ(formatReal(9.5e-5), "9.5e-05");
  EXPECT_EQ(formatReal(9999999999999998.0), "9999999999999998.0");
  EXPECT_EQ(formatReal(1e16), "1e+16");
  EXPECT_EQ(formatReal(-HUGE_VAL), "-inf");
  EXPECT_EQ(formatReal(-NAN), "nan");
}

TEST(ValueText, RealsReadBackExactly) {
  std::mt19937_64 Random(1); // NOLINT(bugprone-random-generator-seed)
  for (int I = 0; I < 10000; ++I) {
    const auto Value = std::bit_cast<double>(Random());
    if (std::isnan(Value))
      continue;
    ASSERT_EQ(std::strtod(formatReal(Value).c_str(), nullptr), Value);
  }
}

TEST(ValueText, LiteralsEscapeOnlyWhatTheyMust) {
  EXPECT_EQ(formatChar('\''), R"('\'')");
  EXPECT_EQ(formatChar('"'), R"('"')");
  EXPECT_EQ(formatChar(0), R"('\0')");
  EXPECT_EQ(formatChar(0x7F), R"('\x7f')");
  EXPECT_EQ(formatChar(0xE9), "'é'");
  EXPECT_EQ(formatString("'é\"\n\xE9"), R"("'é\"\n\xe9")");
}

TEST(PrintfFormat, SplitsTextFromConversions) {
  const auto Pieces = llvm::cantFail(parsePrintfFormat("a%%%-08.f%*.*s"));
  ASSERT_EQ(Pieces.size(), 4U);
  EXPECT_EQ(Pieces[0].Text, "a");
  EXPECT_TRUE(Pieces[1].isText());
  EXPECT_EQ(Pieces[1].Text, "%");
  EXPECT_EQ(Pieces[2].Flags, "-0");
  EXPECT_EQ(Pieces[2].Width, 8);
  EXPECT_EQ(Pieces[2].Precision, 0);
  EXPECT_EQ(Pieces[2].arguments(), "r");
  EXPECT_EQ(Pieces[3].arguments(), "iis");
}

TEST(PrintfFormat, RefusesWhatLibcWouldMisread) {
  for (const char *Format : {"%", "%5", "%n", "%p", "%ld", "%1$d", "%5%",
                             "%99999999999d", "%.99999999999f"})
    EXPECT_TRUE(llvm::errorToBool(parsePrintfFormat(Format).takeError()))
        << Format;
}

TEST(Spelling, SuggestsOnlyWhatIsClose) {
  auto Suggest = [](llvm::StringRef Typo) {
    SpellingSuggester Suggester(Typo);
    for (const char *Name : {"x", "sum", "total", "readInt"})
      Suggester.consider(Name);
    return Suggester.best();
  };
  EXPECT_EQ(Suggest("smu"), "sum");
  EXPECT_EQ(Suggest("totl"), "total");
  EXPECT_EQ(Suggest("readint"), "readInt");
  EXPECT_EQ(Suggest("y"), "");
}

TEST(SourceManager, PositionsCountCharactersWithinEachFile) {
  SourceManager Sources;
  llvm::cantFail(Sources.addBuffer("a", "one\r\ntwo\r"));
  const SourceFile &B = llvm::cantFail(Sources.addBuffer("b", "\né\x80x"));
  EXPECT_EQ(Sources.describe({B.Start.Offset - 1}), "a:3:1");
  EXPECT_EQ(Sources.describe(B.Start), "b:1:1");
  EXPECT_EQ(Sources.describe({B.Start.Offset + 4}), "b:2:3");
  EXPECT_EQ(Sources.describe({}), "");
}

TEST(Diagnostics, RemarksNameTheirPassAndColourIsOptional) {
  SourceManager Sources;
  const SourceLoc Loc = llvm::cantFail(Sources.addBuffer("a", "x")).Start;
  std::string Text;
  llvm::raw_string_ostream Out(Text);
  DiagnosticEngine Diags(Sources, Out);
  Diags.remark({Remark::Kind::Missed, "peel", Loc, {}, "too large"});
  EXPECT_EQ(Text, "a:1:1: remark: too large [-Rpass-missed=peel]\n"
                  "    1 | x\n"
                  "      | ^\n");
  EXPECT_FALSE(Diags.hasErrors());
  Diags.setColor(true);
  Diags.error(Loc, "wrong");
  EXPECT_THAT(Text, HasSubstr("\033[1;31merror: \033[0m"));
}

TEST(LargeStack, AffordsTheStatedNesting) {
  EXPECT_EQ(runOnLargeStack([] { return affordableNesting(); }),
            static_cast<int>(limits::Nesting));
}

} // namespace
