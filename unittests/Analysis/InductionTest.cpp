#include "floey/Analysis/Induction.h"

#include "floey/Basic/SourceManager.h"
#include "floey/Sema/Frontend.h"

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/raw_ostream.h"

#include "gtest/gtest.h"

using namespace floey;

namespace {

/// Of the loop `l` with these bindings and this body.
LoopInduction analyze(const std::string &Bindings, const std::string &Body) {
  SourceManager Sources;
  DiagnosticEngine Diags(Sources, llvm::nulls(), "test");
  std::unique_ptr<Module> M = compileBuffer(
      "loop.fly",
      "main: f fun f(n: Int) { loop l(" + Bindings + ") { " + Body + " } }", {},
      Diags);
  if (!M) {
    ADD_FAILURE() << Body << " does not compile";
    return {};
  }
  const Function &F = M->Functions[M->Main];
  FlowGraph Graph(F);
  return analyzeInduction(*M, F, Graph, UseAnalysis(F, Graph),
                          Graph.loops().front());
}

std::optional<uint64_t> trips(int64_t Start, const char *Test, int64_t Step) {
  return analyze("i <- " + std::to_string(Start),
                 llvm::formatv("case {0} of [True. exit l(i + {1}) | False. "
                               "return]",
                               Test, Step))
      .TripCount;
}

TEST(Induction, CountsTrips) {
  EXPECT_EQ(trips(0, "i < 10", 3), 4U);
  EXPECT_EQ(trips(0, "i <= 9", 3), 4U);
  EXPECT_EQ(trips(2, "12 > i + 1", 3), 3U);
  EXPECT_EQ(trips(5, "i >= -5", -2), 6U);
  EXPECT_EQ(trips(5, "i > 5", -1), 0U);
  EXPECT_EQ(trips(5, "i == 5", 1), 1U);
  EXPECT_EQ(trips(9, "i != 0", -3), 3U);
  EXPECT_EQ(trips(0, "i < n", 1), std::nullopt);
}

TEST(Induction, RespectsWrapping) {
  EXPECT_EQ(trips(INT64_MAX - 2, "i < 9223372036854775807", 1), 2U);
  EXPECT_EQ(trips(INT64_MAX - 3, "i < 9223372036854775807", 2), std::nullopt);
  EXPECT_EQ(trips(0, "i <= 9223372036854775807", 1), std::nullopt);
  EXPECT_EQ(trips(0, "i >= -9223372036854775808", -1), std::nullopt);
  EXPECT_EQ(trips(0, "i < 10", -1), std::nullopt);
  EXPECT_EQ(trips(INT64_MAX, "i + 1 > 0", 1), 0U);
  EXPECT_EQ(trips(1, "i != 10", 2), std::nullopt);
  EXPECT_EQ(trips(1, "i != 0", 1), UINT64_MAX);
  EXPECT_EQ(trips(-1, "ult(i, 10)", 1), 0U);
  EXPECT_EQ(trips(INT64_MAX, "ult(i, -9223372036854775806)", 1), 3U);
}

TEST(Induction, FindsStepsAndLimits) {
  LoopInduction Found = analyze(
      "i <- 0, j <- n, k <- 1",
      "case i >= n of [True. return | False. exit l(i + 2, j - n, k * 2)]");
  ASSERT_EQ(Found.Variables.size(), 2U);
  EXPECT_EQ(Found.Variables[0].Step, 2);
  EXPECT_EQ(Found.Variables[1].Step, -1);
  EXPECT_EQ(Found.Variables[1].Stride, Found.Variables[1].Start);
  ASSERT_EQ(Found.Exits.size(), 1U);
  EXPECT_EQ(Found.Exits[0].Continues, Predicate::Less);
  EXPECT_EQ(Found.Exits[0].Limit, Found.Variables[1].Start);
}

TEST(Induction, NeedsEveryBackEdge) {
  EXPECT_TRUE(
      analyze("i <- 0", "case n of [0. exit l(i + 1) | _. exit l(i + 2)]")
          .Variables.empty());
  EXPECT_EQ(analyze("i <- 0",
                    "case i of [7. return | 3. exit l(4) | _. exit l(i + 1)]")
                .TripCount,
            7U);
  // Some trips go round without the test.
  EXPECT_EQ(analyze("i <- 0", "case n of [0. exit l(i + 1) | _. case i of "
                              "[7. return | _. exit l(i + 1)]]")
                .MaxTripCount,
            std::nullopt);
}

TEST(Induction, GivesOnlyABoundWithAnotherWayOut) {
  LoopInduction Found =
      analyze("i <- 0",
              "case i < 5 && i != n of [True. exit l(i + 1) | False. return]");
  EXPECT_EQ(Found.TripCount, std::nullopt);
  Found = analyze("i <- 0", "case i < 5 of [False. return | True. case n of "
                            "[0. return | _. exit l(i + 1)]]");
  EXPECT_EQ(Found.MaxTripCount, 5U);
  EXPECT_EQ(Found.TripCount, std::nullopt);
}

} // namespace
