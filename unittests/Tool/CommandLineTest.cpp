#include "floey/Tool/CommandLine.h"

#include "gmock/gmock.h"
#include "gtest/gtest.h"

using namespace floey;
using testing::ElementsAre;

namespace {

struct CommandLineTest : testing::Test {
  CommandLineTest() {
    Line.add("-q, --quiet", "Say less", Quiet);
    Line.add("-o <file>", "Write there", Output);
    Line.add("-W<name>", "Warn", Warnings);
    Line.add("-Wl,<options>", "Pass on", Passed);
    Line.add("--runs=<n>", "Repeat", Runs);
  }

  /// The error message, if any.
  std::string parse(std::initializer_list<const char *> Arguments) {
    return llvm::toString(Line.parse(Arguments));
  }

  CommandLine Line;
  bool Quiet = false;
  std::string Output;
  std::vector<std::string> Warnings, Passed;
  uint8_t Runs = 0;
};

TEST_F(CommandLineTest, ValuesAreJoinedOrSeparate) {
  EXPECT_EQ(parse({"-oa", "--runs=2"}), "");
  EXPECT_EQ(Output, "a");
  EXPECT_EQ(Runs, 2);
  EXPECT_EQ(parse({"-o", "-b", "--runs", "3", "--quiet"}), "");
  EXPECT_EQ(Output, "-b");
  EXPECT_EQ(Runs, 3);
  EXPECT_TRUE(Quiet);
}

TEST_F(CommandLineTest, TheLongestNameWins) {
  EXPECT_EQ(parse({"-Wl,x", "-Wlong"}), "");
  EXPECT_THAT(Passed, ElementsAre("x"));
  EXPECT_THAT(Warnings, ElementsAre("long"));
}

TEST_F(CommandLineTest, TheFirstSeparatorEndsOptionsAndTheSecondOperands) {
  EXPECT_EQ(parse({"--", "-q", "-", "--", "-o", "--"}), "");
  EXPECT_THAT(Line.Operands, ElementsAre("-q", "-"));
  EXPECT_THAT(Line.Rest, ElementsAre("-o", "--"));
}

TEST_F(CommandLineTest, CanStopAtTheFirstOperand) {
  Line.StopAtOperand = true;
  EXPECT_EQ(parse({"-q", "file", "-3", "-q"}), "");
  EXPECT_THAT(Line.Operands, ElementsAre("file"));
  EXPECT_THAT(Line.Rest, ElementsAre("-3", "-q"));
}

TEST_F(CommandLineTest, NamesEachMistake) {
  EXPECT_EQ(parse({"-qq"}), "unknown option '-qq'");
  EXPECT_EQ(parse({"--run=2"}),
            "unknown option '--run=2'; did you mean '--runs'?");
  EXPECT_EQ(parse({"--runs"}), "option '--runs' needs a value");
  EXPECT_EQ(parse({"--runs=256"}),
            "invalid value '256' for '--runs': expected a whole number");
}

} // namespace
