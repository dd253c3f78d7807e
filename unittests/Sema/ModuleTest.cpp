// The shape of the Module, on which the later stages rely.

#include "floey/Sema/Frontend.h"

#include "llvm/ADT/STLExtras.h"

#include <gmock/gmock.h>

using namespace floey;
using testing::ElementsAre;

namespace {

class Built : public testing::Test {
protected:
  /// Gives the first function.
  const Function &build(llvm::StringRef Text) {
    DiagnosticEngine Diags(Sources);
    Diags.ignoreWarnings();
    M = compileBuffer("test.fly", Text, {}, Diags);
    if (!M)
      llvm::report_fatal_error("the test's program does not compile");
    return M->Functions.front();
  }
  size_t tailCalls(llvm::StringRef Text) {
    const Function &F = build(Text);
    return llvm::count_if(F.Blocks,
                          [&](const Block &B) { return F.tailCall(B); });
  }
  static std::vector<Opcode> opcodes(const Block &B) {
    std::vector<Opcode> All;
    All.reserve(B.Run.size());
    for (const Decision &D : B.Run)
      All.push_back(D.Op.Code);
    return All;
  }

  SourceManager Sources;
  std::unique_ptr<Module> M;
};

TEST_F(Built, CallsInTailPositionStayThere) {
  EXPECT_EQ(tailCalls("fun f: Int { t <- f(). return t }"), 1U);
  EXPECT_EQ(tailCalls("fun f: Bool { return f() || f() && (f()) }"), 1U);
  EXPECT_EQ(tailCalls("fun f: Int { return g() } fun g: Real { return 0 }"),
            0U);
}

TEST_F(Built, OnlySyntacticConstantsAreFolded) {
  const Function &F =
      build("data B = B(Real) fun f {"
            "a <- B(-1.0/0.0). b <- 1 + 2. c <- B(b). return }");
  EXPECT_THAT(opcodes(F.Blocks[StartBlock]),
              ElementsAre(Opcode::Copy, Opcode::Primitive, Opcode::Construct));
}

TEST_F(Built, NamesAndPositionsAreKept) {
  const Function &F = build("fun f(n: Int) {\n"
                            "  twice <- n * 2.\n"
                            "  loop down(i <- twice) { exit down(i) } }");
  const Decision &Product = F.Blocks[StartBlock].Run[0];
  EXPECT_EQ(Sources.describe(Product.Loc), "test.fly:2:14");
  EXPECT_EQ(F.Variables[Product.Result].Name, "twice");
  const Block &Header = F.Blocks[F.Blocks[StartBlock].End.Target];
  EXPECT_EQ(Header.Name, "down");
  EXPECT_EQ(Sources.describe(Header.Loc), "test.fly:3:3");
}

TEST_F(Built, OnlyTheParametersThatAreNeededAreCaptured) {
  build("fun f(a, b: Int, c: Real): Real {"
        "  fun g(x: Char): Real { return h() } fun h: Real { return c }"
        "  return g('x') }");
  const Function &G = M->Functions[FunctionId(1)];
  ASSERT_EQ(G.params().size(), 2U);
  EXPECT_EQ(G.Variables[G.params()[1]].Name, "c");
  EXPECT_EQ(G.Parent, 0U);
}

TEST_F(Built, PolymorphicFunctionsAreCopiedOnceForEachType) {
  build("fun f { id(1). id(2). id('c'). return }"
        "fun id(x: a): a { return x } fun unused(x: a) { return }"
        "fun uncalled { return }");
  std::vector<llvm::StringRef> Names;
  for (const Function &F : M->Functions)
    Names.push_back(F.Name);
  EXPECT_THAT(Names, ElementsAre("f", "uncalled", "id", "id"));
  EXPECT_EQ(M->Main, NoId);
}

TEST_F(Built, NothingFollowsTheEndOfTheProgram) {
  const Function &F = build("fun f: Int { print(1 + quit(0)). exit e "
                            "entry e { return 1 } }");
  ASSERT_EQ(F.Blocks.size(), 1U);
  EXPECT_EQ(F.Blocks[StartBlock].Run.size(), 1U);
  EXPECT_EQ(F.Blocks[StartBlock].End.Kind, EndKind::Stop);
}

} // namespace
