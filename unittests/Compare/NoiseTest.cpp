#include "floey/Compare/Noise.h"
#include "floey/Compare/Report.h"

#include "gmock/gmock.h"

#include <numeric>

using namespace floey::compare;
using testing::ContainsRegex;

TEST(Noise, TakesFiveRounds) {
  EXPECT_EQ(spreadOf({2, 3, 4, 5}).isNoise(), std::nullopt);
  EXPECT_EQ(spreadOf({2, 3, 4, 5, 6}).isNoise(), false);
  EXPECT_EQ(spreadOf({2, 3, 0.9, 5, 6}).isNoise(), true);
}

// The ranks are where the binomial distribution's tail passes 1/32.
TEST(Noise, NarrowsWithMoreRounds) {
  for (const auto &[Count, Rank] :
       {std::pair{5, 1}, {8, 1}, {9, 2}, {12, 3}, {100, 41}, {2000, 958}}) {
    std::vector<double> Ratios(Count);
    std::iota(Ratios.rbegin(), Ratios.rend(), 1);
    EXPECT_EQ(spreadOf(Ratios).Low, Rank) << Count;
    EXPECT_EQ(spreadOf(Ratios).High, Count + 1 - Rank) << Count;
  }
}

static Comparison timed(const char *Path, std::vector<double> Rival,
                        std::vector<double> Floey) {
  return {.Path = Path,
          .Builds = {{Way::LLVM, std::move(Rival)},
                     {Way::Together, std::move(Floey)}}};
}

// The times of `steady` overlap, but each round slows both sides alike.
TEST(Noise, ShowsInTheSummary) {
  const Comparison Programs[] = {
      timed("steady", {2, 8, 2, 4, 2}, {1, 4, 1, 2, 1}),
      timed("level", {1, 1.1, 1, 0.9, 1}, {1, 1, 1, 1, 1}),
      timed("loser", {1, 1, 1, 1, 1}, {2, 2, 2, 2, 2})};
  std::string Text;
  llvm::raw_string_ostream Out(Text);
  writeText(Programs, 0, Out);
  EXPECT_THAT(Text, ContainsRegex("-O3 +2.00x +- +faster"));
  EXPECT_THAT(Text, ContainsRegex("-O3 +1.00x +0.90-1.10x +within the noise"));
  EXPECT_THAT(Text, ContainsRegex("-O3 +0.50x +- +slower"));
  EXPECT_THAT(Text, ContainsRegex("steady +2.00x\nlevel +~1.00x\nloser +0.50x\n"
                                  "geometric mean +~1.00x\n"));
  EXPECT_THAT(Text, ContainsRegex("-O3 +1.00x +0.97-1.03x +within the noise"));
}
