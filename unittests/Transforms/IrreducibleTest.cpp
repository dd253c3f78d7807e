// A tree of tests is irreducible if no equivalent tree makes a subset of its
// tests on every input, and fewer on one. An exhaustive search shows that the
// optimizer leaves random trees so.

#include "floey/Basic/SourceManager.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Sema/Frontend.h"

#include "llvm/Support/raw_ostream.h"

#include "gtest/gtest.h"

#include <map>
#include <random>

using namespace floey;

namespace {

/// A set of variables, or an input: one bit for each.
using Bits = unsigned;

struct Path {
  int64_t Result = 0;
  Bits Tested = 0;
};

/// By input.
using Behaviour = std::vector<Path>;

std::string randomTree(std::mt19937 &Random, unsigned NumVariables, Bits Used,
                       unsigned NumResults) {
  unsigned Variable = Random() % NumVariables;
  Bits All = (1U << NumVariables) - 1;
  if (Used == All || (Used != 0 && Random() % 8 == 0))
    return "return " + std::to_string(Random() % NumResults);
  while ((Used >> Variable & 1) != 0)
    Variable = (Variable + 1) % NumVariables;
  Used |= 1U << Variable;
  std::string IfTrue = randomTree(Random, NumVariables, Used, NumResults);
  return "case v" + std::to_string(Variable) + " of [True. " + IfTrue +
         " | False. " + randomTree(Random, NumVariables, Used, NumResults) +
         "]";
}

std::string randomProgram(unsigned Seed, unsigned NumVariables) {
  std::mt19937 Random(Seed);
  std::string Text = "main: f fun f(v0";
  for (unsigned I = 1; I != NumVariables; ++I)
    Text += ", v" + std::to_string(I);
  return Text + ": Bool): Int { " +
         randomTree(Random, NumVariables, 0, 2 + Seed % 3) + " }";
}

Path follow(const Module &M, Bits Input) {
  const Function &F = M.Functions[M.Main];
  Path Taken;
  const Block *B = &F.Blocks[StartBlock];
  while (!B->End.isLeave()) {
    EXPECT_TRUE(B->Run.empty());
    BlockId Next = B->End.Target;
    if (B->End.isBranch()) {
      VarId Tested = B->End.Test.Args[0].variable();
      Bits Bit = 1U << (llvm::find(F.params(), Tested) - F.params().begin());
      EXPECT_EQ(Taken.Tested & Bit, 0U) << "a test is repeated";
      Taken.Tested |= Bit;
      Next = B->End.armFor((Input & Bit) != 0 ? 1 : 0).Target;
    }
    B = &F.Blocks[Next];
  }
  Taken.Result = M.constant(B->End.Test.Args[0]).Bits;
  return Taken;
}

Behaviour behaviourOf(const Module &M, unsigned NumVariables) {
  Behaviour All;
  for (Bits Input = 0; Input != 1U << NumVariables; ++Input)
    All.push_back(follow(M, Input));
  return All;
}

/// Searches all trees that test no more than the given one does on any input.
class Search {
public:
  enum Best : uint8_t { Impossible, Equal, Fewer };

  explicit Search(const Behaviour &Given) : Given(Given) {}

  /// For the inputs on which the variables \p Tested are \p Values.
  Best below(Bits Tested, Bits Values) {
    if (auto It = Known.find({Tested, Values}); It != Known.end())
      return It->second;
    Bits Allowed = ~Tested & (Given.size() - 1);
    bool IsDecided = true, TestsMore = false;
    for (Bits Input = 0; Input != Given.size(); ++Input)
      if ((Input & Tested) == Values) {
        Allowed &= Given[Input].Tested;
        IsDecided &= Given[Input].Result == Given[Values].Result;
        TestsMore |= Given[Input].Tested != Tested;
      }
    Best Found = !IsDecided ? Impossible : TestsMore ? Fewer : Equal;
    for (Bits Next = 1; Next <= Allowed && !IsDecided; Next <<= 1)
      if ((Allowed & Next) != 0) {
        Best IfFalse = below(Tested | Next, Values);
        Best IfTrue = below(Tested | Next, Values | Next);
        if (IfFalse != Impossible && IfTrue != Impossible)
          Found = std::max({Found, IfFalse, IfTrue});
      }
    return Known[{Tested, Values}] = Found;
  }

private:
  const Behaviour &Given;
  std::map<std::pair<Bits, Bits>, Best> Known;
};

void checkRandomTrees(unsigned NumVariables, unsigned NumTrees) {
  unsigned ReducibleAsGenerated = 0;
  for (unsigned Seed = 0; Seed != NumTrees; ++Seed) {
    std::string Text = randomProgram(Seed, NumVariables);
    SCOPED_TRACE(Text);
    SourceManager Sources;
    DiagnosticEngine Diags(Sources, llvm::nulls(), "test");
    std::unique_ptr<Module> M = compileBuffer("tree.fly", Text, {}, Diags);
    ASSERT_TRUE(M);
    Behaviour Before = behaviourOf(*M, NumVariables);
    if (Search(Before).below(0, 0) == Search::Fewer)
      ++ReducibleAsGenerated;

    ASSERT_EQ(llvm::toString(optimize(*M, {})), "");
    Behaviour After = behaviourOf(*M, NumVariables);
    for (auto [Old, New] : llvm::zip(Before, After)) {
      ASSERT_EQ(New.Result, Old.Result);
      ASSERT_EQ(New.Tested & ~Old.Tested, 0U);
    }
    ASSERT_EQ(Search(After).below(0, 0), Search::Equal);
  }
  // The search can tell the difference.
  EXPECT_GT(ReducibleAsGenerated, NumTrees / 2);
}

TEST(Irreducible, FiveVariables) { checkRandomTrees(5, 1000); }
TEST(Irreducible, EightVariables) { checkRandomTrees(8, 100); }

} // namespace
