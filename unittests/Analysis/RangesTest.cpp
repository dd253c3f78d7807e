// Intervals and proofs must hold for every value, which is tried here.

#include "floey/Analysis/Ranges/Facts.h"

#include "gtest/gtest.h"

#include <random>

using namespace floey;

static constexpr int64_t Edges[] = {
    INT64_MIN, INT64_MIN + 1, INT32_MIN, -129,       -2,       -1, 0, 1, 2, 63,
    64,        255,           INT32_MAX, UINT32_MAX, INT64_MAX};

/// Each range between two of the edges.
static std::vector<llvm::ArrayRef<int64_t>> stretches() {
  std::vector<llvm::ArrayRef<int64_t>> All;
  for (size_t First = 0; First < std::size(Edges); ++First)
    for (size_t Last = First; Last < std::size(Edges); ++Last)
      All.emplace_back(&Edges[First], Last - First + 1);
  return All;
}

static bool holdsEveryResult(Primitive P, llvm::ArrayRef<int64_t> Xs,
                             llvm::ArrayRef<int64_t> Ys) {
  Interval Range =
      resultRange(P, {Xs.front(), Xs.back()}, {Ys.front(), Ys.back()});
  for (int64_t X : Xs)
    for (int64_t Y : Ys)
      if (auto Result = evaluatePrimitive(P, IntType, {X, Y});
          Result && !Range.contains(*Result))
        return false;
  return true;
}

TEST(Interval, HoldsEveryResultOfEveryPrimitive) {
  auto All = stretches();
  for (const PrimitiveInfo &Info : allPrimitives()) {
    if (Info.Behaviour == PrimitiveBehaviour::OnMemory ||
        !llvm::is_contained({"nn:n", "ii:i", "n:n", "i:i"}, Info.Signature))
      continue;
    for (auto Xs : All)
      for (auto Ys : All)
        ASSERT_TRUE(holdsEveryResult(Info.Id, Xs, Ys))
            << Info.Spelling.str() << " on " << Xs.front() << ".." << Xs.back()
            << " and " << Ys.front() << ".." << Ys.back();
  }
}

TEST(Facts, ProvesAFlattenedIndex) {
  Facts Known(3, 64);
  Polynomial N = Polynomial::ofSymbol(1), I = Polynomial::ofSymbol(2),
             J = Polynomial::ofSymbol(3);
  Facts::Mark Before = Known.mark();
  for (const Polynomial &Fact : {I, J, N - 1 - I, N - 1 - J})
    Known.assume(Fact, Facts::Tight);
  EXPECT_TRUE(Known.prove(N * N - 1 - (I * N + J)));
  EXPECT_FALSE(Known.prove(N * N - 2 - (I * N + J)));

  std::vector<Polynomial> Preconditions;
  EXPECT_TRUE(Known.findPreconditions(999 - (I * N + J), 2, Preconditions));
  EXPECT_TRUE(Preconditions == std::vector{1000 - N * N});

  Known.restore(Before);
  EXPECT_FALSE(Known.prove(I));
}

TEST(Facts, ProvesOnlyWhatIsTrue) {
  std::mt19937 Random(1); // NOLINT(bugprone-random-generator-seed)
  auto Small = [&] { return static_cast<int>(Random() % 7) - 3; };
  auto AnySymbol = [&] { return Polynomial::ofSymbol(1 + Random() % 3); };
  auto AnyClaim = [&] {
    Polynomial P = AnySymbol() * Small() + AnySymbol() * Small() + Small();
    return Random() % 3 == 0 ? P + AnySymbol() * AnySymbol() * Small() : P;
  };
  unsigned Proved = 0;
  for (unsigned Round = 0; Round < 20000; ++Round) {
    // The facts are chosen to hold at one point, so the claim must hold there.
    int Point[] = {0, Small(), Small(), Small()};
    auto Holds = [&](const Polynomial &P) {
      return P.substitute([&](Symbol S) {
                return Polynomial(Point[S]);
              }).constant() >= 0;
    };
    Facts Known(3, 64);
    for (unsigned I = 0; I < 6; ++I) {
      Polynomial Fact = AnyClaim();
      Known.assume(Holds(Fact) ? Fact : -Fact - 1, Facts::Loose);
    }
    if (Polynomial Claim = AnyClaim(); Known.prove(Claim)) {
      ++Proved;
      ASSERT_TRUE(Holds(Claim)) << "in round " << Round;
    }
  }
  EXPECT_GT(Proved, 2000U);
}
