// What only a translator asks of the printer: lines, and names for constants.

#include "floey/Printer/Printer.h"

#include "floey/IR/FlowGraph.h"
#include "floey/Sema/Frontend.h"
#include "floey/Syntax/Formatter.h"

#include <gmock/gmock.h>

using namespace floey;
using llvm::StringRef;
using testing::HasSubstr;
using testing::Not;
using testing::UnorderedElementsAreArray;

namespace {

class Printed : public testing::Test {
protected:
  std::unique_ptr<Module> build(StringRef Text, StringRef Name = "p.c") {
    DiagnosticEngine Diags(Sources);
    Diags.ignoreWarnings();
    std::unique_ptr<Module> M = compileBuffer(Name, Text, {}, Diags);
    if (!M)
      llvm::report_fatal_error("this does not compile:\n" +
                               Text.take_front(4000));
    return M;
  }
  std::string withLines(const Module &M) {
    return printModule(M, [&](SourceLoc Loc) { return Sources.position(Loc); });
  }
  std::string format(const std::string &Text) {
    DiagnosticEngine Diags(Sources);
    return syntax::format(llvm::cantFail(Sources.addBuffer("p.fly", Text)),
                          Diags)
        .value_or("");
  }
  /// The functions, loops, tests, calls, accesses and divisions, with lines.
  std::vector<std::string> places(const Module &M) {
    std::vector<std::string> All;
    auto Add = [&](StringRef What, SourceLoc Loc) {
      const Position P = Sources.position(Loc);
      All.push_back((What + " " + P.File + ":" + llvm::Twine(P.Line)).str());
    };
    for (const Function &F : M.Functions) {
      Add(F.Name, F.Loc);
      const FlowGraph Graph(F);
      for (BlockId B : Graph.order()) {
        if (Graph.isLoopHeader(B))
          Add("loop", F.Blocks[B].Loc);
        forEachNode(F.Blocks[B], [&](const Decision &D) {
          if (D.Op.Code == Opcode::Case)
            Add("test", D.Loc);
          else if (D.isCall() || D.isAccess())
            Add(D.isCall() ? "call" : "access", D.Loc);
          else if (D.Op.is(Primitive::Divide))
            Add("division", D.Loc);
        });
      }
    }
    return All;
  }

  SourceManager Sources;
};

constexpr StringRef Spread = R"(array a[9]: Int

fun g(n: Int): Int { return 100 /
  a[n] +
  a[n + 1] }

fun f(n: Int): Int {
  first <- g(n).
  loop up(i <- first,
          s <- a[0]) {
    ok <- i < n &&
      a[i] > 0.
    if ok { a[i] <- g(i) / s. a[0] <- a[1] + a[2] + a[3] + a[4] + a[5] + a[6] + a[7] + a[8] + a[i + 1] + a[i + 2] + a[i + 3] + a[i + 4]. exit up(i + 1,
      g(s)) }
{-# line 70 "other.h" #-}
    while s > 3 && a[s] > 0 { s <- s / n }
    return s
  }
})";

TEST_F(Printed, EverythingKeepsItsLine) {
  const auto M = build(Spread);
  EXPECT_THAT(places(*build(withLines(*M), "p.fly")),
              UnorderedElementsAreArray(places(*M)));
}

TEST_F(Printed, FormattingKeepsTheLines) {
  const auto M = build(Spread);
  const std::string Text = withLines(*M), Formatted = format(Text);
  EXPECT_NE(Formatted, Text);
  EXPECT_THAT(places(*build(Formatted, "p.fly")),
              UnorderedElementsAreArray(places(*M)));
  EXPECT_THAT(Formatted,
              HasSubstr("\n" + std::string(72, ' ') + "{-# line 3 "));
  EXPECT_EQ(format(Formatted), Formatted);
}

TEST_F(Printed, DirectivesStandOnlyWhereTheCountIsWrong) {
  const auto M = build("fun f(n: Int): Int {\n"
                       "  println(n).\n\n"
                       "  m <- n / 2.\n"
                       "  println(m, m).\n"
                       "  return n +\n 1 }");
  auto Line = [](std::string Code, StringRef Number) {
    Code.resize(72, ' ');
    return Code + "{-# line " + Number.str() + " \"p.c\" #-}\n";
  };
  EXPECT_EQ(withLines(*M), Line("", "1") +
                               "fun f(n: Int): Int {\n  println(n).\n" +
                               Line("  m <- n/2.", "5") +
                               "  println(m, m).\n  return n + 1\n}\n");
  EXPECT_EQ(printModule(*M, [](SourceLoc) { return Position(); }),
            printModule(*M));
}

TEST_F(Printed, AnyFileNameMakesADirective) {
  const std::string Text = printModule(*build("fun f {}"), [](SourceLoc) {
    return Position{"a\\\"{-b-}\n\xFFé.c", 5};
  });
  EXPECT_THAT(places(*build(Text)),
              testing::ElementsAre("f a\\\"?-b-???é.c:5"));
}

TEST_F(Printed, NamedConstantsAreDefinedAndNeverHidden) {
  const auto M = build(R"(data P = P(Int, Real)
    array size[7]: Int = [-3]
    fun f(size: Int): P {
      case size of [ 7. println(size * -3, 7, "text") | _. _ <- printf("%s", "text") ].
      return P(7, 0.5) })");
  M->ConstantNames = {{M->getData(M->Functions.front().resultType(), 0,
                                  {M->getInt(7), M->getReal(0.5)}),
                       "p"},
                      {M->getInt(7), "size"},
                      {M->getInt(7), "second"},
                      {M->getInt(-3), "f"},
                      {M->getString("text"), "loop"}};
  const std::string Text = printModule(*M->clone());
  EXPECT_THAT(
      Text,
      HasSubstr("const p = P(size, 0.5)\nconst size = 7\nconst f' = -3\n"
                "const loop' = \"text\"\narray size'[size]: Int = [f']\n"));
  EXPECT_THAT(Text, HasSubstr("[ 7."));
  EXPECT_THAT(Text, HasSubstr("printf(\"%s\", \"text\")"));
  EXPECT_THAT(Text, HasSubstr("*f', size, loop')"));
  EXPECT_THAT(Text, Not(HasSubstr("(size: Int)")));
  EXPECT_THAT(printModule(*build(Text)), HasSubstr("*(-3), 7, \"text\")"));
}

TEST_F(Printed, AStringHoldsAnyBytes) {
  // Every pair of bytes, every character of the first plane, and noise.
  std::string Bytes;
  for (unsigned I = 0; I != 0x10000; ++I)
    Bytes += {static_cast<char>(I >> 8), static_cast<char>(I)};
  for (unsigned I = 0; I != 0x10000; ++I)
    Bytes += {static_cast<char>(0xE0 | I >> 12),
              static_cast<char>(0x80 | (I >> 6 & 63)),
              static_cast<char>(0x80 | (I & 63))};
  for (unsigned I = 0; I != 2 << 20; ++I)
    Bytes += static_cast<char>((uint64_t{I} * I * 0x9E3779B97F4A7C15) >> 56);
  const auto M = build("fun f: String { return \"\" }");
  M->Functions.front().Blocks[StartBlock].End.Test.Args[0] =
      M->getString(Bytes);
  const auto Again = build(withLines(*M));
  const Atom Result =
      Again->Functions.front().Blocks[StartBlock].End.Test.Args[0];
  EXPECT_TRUE(Again->constant(Result).Text == Bytes);
}

TEST_F(Printed, LongChainsOfTestsAreNotIndented) {
  std::string Text = "fun f(n: Int): Int {";
  for (unsigned I = 0; I != 30; ++I)
    Text += I % 2 == 0 ? "case n > " + std::to_string(I) +
                             " of [ False. return 1 | True. "
                       : "case n > " + std::to_string(I) + " of [ True. ";
  Text += "return 0";
  for (unsigned I = 30; I-- != 0;)
    Text += I % 2 == 0 ? "]" : "| False. return 2 ]";
  const std::string Flat = printModule(*build(Text + "}"));
  EXPECT_THAT(Flat, HasSubstr("\n  case n > 27 of\n  [ False. return 2\n  | "
                              "True.\n  case n > 28 of\n"));
  EXPECT_EQ(printModule(*build(Flat)), Flat);
}

} // namespace
