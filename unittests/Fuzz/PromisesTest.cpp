#include "floey/Fuzz/Promises.h"
#include "floey/Fuzz/TestCase.h"

#include "gtest/gtest.h"

using namespace floey;
using namespace floey::fuzz;

namespace {

Outcome outcome(Ending How, int Status, const char *Output,
                uint64_t Decisions = 5) {
  return {{How, Status, Decisions}, Output};
}

std::string verdict(const Outcome &Source, const Outcome &Actual,
                    bool IsOptimized = true) {
  return brokenPromise(Source, Actual, IsOptimized).value_or("kept").str();
}

TEST(Promises, ANormalRunStaysTheSameAndNoLonger) {
  for (Ending How : {Ending::Returned, Ending::Quit}) {
    const Outcome Source = outcome(How, 0, "ab");
    EXPECT_EQ(verdict(Source, outcome(How, 0, "ab", 4)), "kept");
    EXPECT_EQ(verdict(Source, outcome(How, 0, "ab", 6)), "more decisions");
    EXPECT_EQ(verdict(Source, outcome(How, 0, "abc")), "wrong output");
    EXPECT_EQ(verdict(Source, outcome(Ending::Error, 70, "ab")),
              "wrong status");
    EXPECT_EQ(verdict(Source, outcome(Ending::OutOfFuel, 0, "ab")),
              "the program did not end");
  }
}

TEST(Promises, StandardErrorStaysTheSameButForPositions) {
  auto Writing = [](Ending How, const char *Errors) {
    return Outcome{{How, 70}, "", Errors};
  };
  const Outcome Fails =
      Writing(Ending::Failed, "ecase.fly:1:2: runtime error: no 1\n");
  for (auto [Errors, Verdict] :
       {std::pair{"ecase.fly:7:1: runtime error: no 1\n", "kept"},
        {"ecase.fly:1:2: runtime error: no 2\n", "wrong standard error"},
        {"case.fly:1:2: runtime error: no 1\n", "wrong standard error"}})
    EXPECT_EQ(verdict(Fails, Writing(Ending::Failed, Errors)), Verdict);

  const Outcome Errs =
      Writing(Ending::Error, "ecase.fly:1:2: runtime error: bad index\n");
  EXPECT_EQ(verdict(Errs, Writing(Ending::Returned, "ef")), "kept");
  EXPECT_EQ(verdict(Errs, Writing(Ending::Returned, "")),
            "output before an error was lost");
}

TEST(Promises, AnErrorMayComeLaterOnlyWhenOptimized) {
  const Outcome Source = outcome(Ending::Error, 70, "ab");
  const Outcome GoesOn = outcome(Ending::Returned, 0, "abc", 9);
  EXPECT_EQ(verdict(Source, GoesOn), "kept");
  EXPECT_EQ(verdict(Source, GoesOn, false), "wrong status");
  EXPECT_EQ(verdict(Source, outcome(Ending::Error, 70, "a")),
            "output before an error was lost");
  EXPECT_EQ(verdict(Source, outcome(Ending::Aborted, 139, "ab")),
            "the program crashed");
}

TEST(Promises, FailIsAnEffect) {
  const Outcome Source = outcome(Ending::Failed, 70, "ab");
  EXPECT_EQ(verdict(Source, outcome(Ending::Failed, 70, "ab", 9)), "kept");
  EXPECT_EQ(verdict(Source, outcome(Ending::Returned, 0, "ab")),
            "wrong status");
}

TEST(TestCase, TextKeepsRunsAndInput) {
  const TestCase Case{
      "main: f\n", {{"-1", "Box('\\'', 0.5)", "'a'"}, {}}, "3 4"};
  const TestCase Read = TestCase::fromText(Case.toText());
  EXPECT_EQ(Read.Runs, Case.Runs);
  EXPECT_EQ(Read.Input, Case.Input);
}

} // namespace
