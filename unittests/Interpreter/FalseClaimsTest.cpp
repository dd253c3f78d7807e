// Each test lowers a program, sees it run clean, makes one claim or count in
// its IR false, and sees the interpreter stop there.

#include "floey/Basic/SourceManager.h"
#include "floey/IR/FlowGraph.h"
#include "floey/IR/Verifier.h"
#include "floey/Interpreter/Interpreter.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Sema/Frontend.h"

#include "llvm/Support/raw_ostream.h"

#include "gmock/gmock.h"

using namespace floey;
using testing::HasSubstr;

namespace {

using Arguments = std::vector<std::string>;

class FalseClaim : public testing::Test {
protected:
  /// The main function is `f`. The optimizer does not run.
  void lowerText(const std::string &Source) {
    DiagnosticEngine Diags(Sources, llvm::errs());
    Diags.ignoreWarnings();
    M = compileBuffer("case.fly",
                      "main: f data List = Nil | Cons(Int, List) " + Source, {},
                      Diags);
    if (!M)
      llvm::report_fatal_error("the source is refused");
    llvm::cantFail(lower(*M, {.Level = 2, .VerifyEach = true}));
  }

  Function &main() { return M->Functions[M->Main]; }

  /// The first decision of the main function with the operation \p Wanted, and
  /// the run that holds it.
  template <typename T> auto locate(T Wanted) {
    const FlowGraph Flow(main());
    for (BlockId B : Flow.order()) {
      std::vector<Decision> &Run = main().Blocks[B].Run;
      auto Found = llvm::find_if(
          Run, [&](const Decision &D) { return is(D.Op, Wanted); });
      if (Found != Run.end())
        return std::pair(Found, &Run);
    }
    llvm::report_fatal_error("lowering made no such decision");
  }
  template <typename T> Decision &find(T Wanted) {
    return *locate(Wanted).first;
  }

  Storage &loopVariable() {
    const BlockId Header = FlowGraph(main()).loops().front();
    return main().Variables[main().Blocks[Header].Params[0]].Stored;
  }

  RunResult run(const Arguments &Given) {
    // The verifier cannot see these faults.
    EXPECT_EQ(llvm::toString(verifyModule(*M)), "");
    CapturedConsole Streams;
    const RunResult Result = llvm::cantFail(Interpreter::create(*M, Sources))
                                 .run({"case", Given}, Streams);
    Errors = Streams.Errors;
    return Result;
  }
  void expectClean(const Arguments &Given) {
    EXPECT_EQ(run(Given).How, Ending::Returned);
    EXPECT_EQ(Errors, "");
  }
  void expectCaught(const Arguments &Given, const std::string &Message) {
    const RunResult Result = run(Given);
    EXPECT_EQ(Result.How, Ending::FalseClaim);
    EXPECT_EQ(Result.Status, 71);
    EXPECT_THAT(Errors, HasSubstr("internal error: " + Message));
  }

  SourceManager Sources;
  std::unique_ptr<Module> M;
  std::string Errors;

private:
  static bool is(Operation Op, Primitive P) { return Op.is(P); }
  bool is(Operation Op, DataOpcode Code) const { return M->is(Op, Code); }
};

constexpr const char *CountToTen = R"(fun f: Int {
  loop up(i <- 0) { case i < 10 of [True. exit up(i + 1) | False. return i] }
})";

TEST_F(FalseClaim, RangeOfLoopVariable) {
  lowerText(CountToTen);
  expectClean({});
  --loopVariable().Range.Hi;
  expectCaught({}, "10 is outside its claimed range 0..9");
}

TEST_F(FalseClaim, RangeOfResult) {
  lowerText("fun f(n: Int): Int { return band(n, 7) }");
  expectClean({"7"});
  --main().Branches[0].Stored[0].Range.Hi;
  expectCaught({"7"}, "7 is outside its claimed range 0..6");
}

TEST_F(FalseClaim, WidthOfIntegers) {
  lowerText("array a[1]: Int fun f(n: Int) { a[0] <- band(n, 511). return }");
  expectClean({"256"});
  M->Arrays[ArrayId(0)].Stored.Size = Width::U8;
  expectClean({"255"});
  expectCaught({"256"}, "a value does not fit its claimed width u8");
}

TEST_F(FalseClaim, WidthOfReals) {
  lowerText("array a[1]: Real fun f(x: Real) { a[0] <- x. return }");
  expectClean({"0.1"});
  M->Arrays[ArrayId(0)].Stored.Size = Width::Single;
  expectClean({"0.5"});
  expectCaught({"0.1"}, "a value does not fit its claimed width f32");
}

TEST_F(FalseClaim, OnOperations) {
  const std::string Least = "-9223372036854775808",
                    Most = "9223372036854775807";
  const struct {
    std::string Type, Expression;
    Primitive Op;
    Claims Claimed;
    std::string Printed;
    Arguments Holds, Fails;
  } Cases[] = {
      // clang-format off
      {"Int", "a + b", Primitive::Add, {.NoWrap = true}, "@nowrap", {Most, "0"}, {Most, "1"}},
      {"Int", "a - b", Primitive::Subtract, {.NoWrap = true}, "@nowrap", {Least, "0"}, {Least, "1"}},
      {"Int", "a * b", Primitive::Multiply, {.NoWrap = true}, "@nowrap", {Most, "-1"}, {Least, "-1"}},
      {"Int", "-a", Primitive::Negate, {.NoWrap = true}, "@nowrap", {Most, "0"}, {Least, "0"}},
      {"Int", "shl(a, b)", Primitive::ShiftLeft, {.NoWrap = true}, "@nowrap", {"-1", "63"}, {"1", "63"}},
      {"Int", "band(a, 255)", Primitive::BitAnd, {.NoWrap = true}, "@nowrap", {"255", "0"}, {"256", "0"}},
      {"Int", "a + b", Primitive::Add, {.NonNegative = true}, "@nonneg", {"0", "0"}, {"0", "-1"}},
      {"Int", "a + b", Primitive::Add, {.Fits32 = true}, "@fits32", {"2147483647", "-1"}, {"2147483648", "-1"}},
      {"Int", "a + b", Primitive::Add, {.NonNegative = true, .Fits32 = true}, "@fits32", {"4294967295", "0"}, {"4294967296", "0"}},
      {"Real", "a + b", Primitive::Add, {.Fits32 = true}, "@fits32", {"0.5", "0.25"}, {"0.5", "0.1"}},
      {"Int", "a / b", Primitive::Divide, {.NeverFails = true}, "@nofail", {"1", "1"}, {"1", "0"}},
      {"Int", "chr(a)", Primitive::Chr, {.NeverFails = true}, "@nofail", {"55295", "0"}, {"55296", "0"}},
      {"Int", "a / b", Primitive::Divide, {.NoOverflow = true}, "@nooverflow", {Most, "-1"}, {Least, "-1"}},
      {"Int", "a / b", Primitive::Divide, {.Fits32 = true, .NoOverflow = true}, "@nooverflow", {"-2147483647", "-1"}, {"-2147483648", "-1"}},
      {"Int", "a < b", Primitive::Less, {.AlwaysTrue = true}, "@true", {"1", "2"}, {"2", "2"}},
      {"Int", "a < b", Primitive::Less, {.AlwaysFalse = true}, "@false", {"2", "2"}, {"1", "2"}},
      // clang-format on
  };
  for (const auto &Case : Cases) {
    SCOPED_TRACE(Case.Expression + Case.Printed);
    lowerText("fun f(a, b: " + Case.Type + ") { println(" + Case.Expression +
              "). return }");
    EXPECT_NE(run(Case.Fails).How, Ending::FalseClaim);
    find(Case.Op).Claimed = Case.Claimed;
    expectClean(Case.Holds);
    expectCaught(Case.Fails, Case.Printed + " is false");
  }
}

TEST_F(FalseClaim, Guard) {
  lowerText(R"(array a[100]: Int
    fun f(n: Int) {
      loop each(i <- 0) {
        case i < n of [True. a[i] <- 1. exit each(i + 1) | False. return]
      }
    })");
  expectClean({"100"});
  EXPECT_EQ(run({"101"}).How, Ending::Error);
  Atom &Limit = find(Primitive::LessEqual).Args[1];
  ASSERT_EQ(Limit, M->getInt(100));
  Limit = M->getInt(101);
  expectCaught({"101"}, "the unchecked index 100 is out of range");
}

TEST_F(FalseClaim, Constructor) {
  lowerText("fun f(l: List): Int { case l of [Cons(h, _). return h | Nil. "
            "return 0] }");
  expectClean({"Nil"});
  llvm::erase_if(main().Blocks[StartBlock].End.Arms,
                 [](const Arm &A) { return A.Value == 0; });
  expectClean({"Cons(1, Nil)"});
  expectCaught({"Nil"}, "a value lacks its claimed constructor 'Cons'");
}

constexpr const char *PrintList =
    "fun f(n: Int) { println(Cons(n, Nil)). return }";

TEST_F(FalseClaim, ReleaseTooMany) {
  lowerText(PrintList);
  expectClean({"1"});
  auto [Release, Run] = locate(DataOpcode::Release);
  Run->push_back(Decision(*Release));
  expectCaught({"1"}, "a cell of 'List' is used after its last release");
}

TEST_F(FalseClaim, ReleaseTooEarly) {
  lowerText(PrintList);
  expectClean({"1"});
  auto Release = locate(DataOpcode::Release).first;
  std::iter_swap(Release - 1, Release);
  expectCaught({"1"}, "a cell of 'List' is used after its last release");
}

TEST_F(FalseClaim, ReleaseMissing) {
  lowerText(PrintList);
  expectClean({"1"});
  auto [Release, Run] = locate(DataOpcode::Release);
  Run->erase(Release);
  expectCaught({"1"}, "cells that were never released: 1");
}

TEST_F(FalseClaim, KeptField) {
  lowerText(R"(fun f(l: List): List {
    case l of [Nil. return Nil | Cons(h, t). return Cons(h + 1, t)]
  })");
  expectClean({"Cons(1, Nil)"});
  Decision &Reuse = find(DataOpcode::Reuse);
  DataOperation KeepsHead = M->dataOperation(Reuse.Op);
  KeepsHead.Fields = {0, 1};
  Reuse.Op = M->getOperation(KeepsHead);
  expectCaught({"Cons(1, Nil)"},
               "a blank does not hold the field that it is to keep");
}

constexpr const char *PrintString =
    "fun f(n: Int) { println(toString(n) + \"!\") }";

TEST_F(FalseClaim, StringReleasedTooEarly) {
  lowerText(PrintString);
  expectClean({"1"});
  auto Release = locate(DataOpcode::Release).first;
  std::iter_swap(Release - 1, Release);
  expectCaught({"1"}, "an array or a string is used after its last release");
}

TEST_F(FalseClaim, StringNeverReleased) {
  lowerText(PrintString);
  auto [Release, Run] = locate(DataOpcode::Release);
  Run->erase(Release);
  expectCaught({"1"}, "cells that were never released: 1");
}

TEST_F(FalseClaim, UncheckedSlice) {
  lowerText("fun f(n: Int) { println(slice([1, 2], 0, n)) }");
  find(Primitive::Slice).Claimed.NeverFails = true;
  expectClean({"2"});
  expectCaught({"3"}, "the unchecked slice 0..3 is out of range");
}

constexpr const char *Expired = "an array is used after its place in a frame";

TEST_F(FalseClaim, ArrayOutlivesItsCall) {
  lowerText("fun f(n: Int): Int[] { return [n] }");
  expectClean({"1"});
  find(Primitive::ArrayOf).Claimed.InFrame = true;
  expectCaught({"1"}, Expired);
}

TEST_F(FalseClaim, ArrayOutlivesItsTrip) {
  lowerText(R"(fun f(n: Int, old: Int[]) {
    for i in 0..n { new <- [i]. println(old). old <- new }
  })");
  expectClean({"2", "[]"});
  find(Primitive::ArrayOf).Claimed.InFrame = true;
  expectClean({"1", "[]"});
  expectCaught({"2", "[]"}, Expired);
}

TEST_F(FalseClaim, LocalArrayOutlivesItsFrame) {
  lowerText("fun f: Int[] { array a[2]: Int begin return a }");
  expectClean({});
  M->Arrays[ArrayId(0)].Place = Placement::Frame;
  expectCaught({}, Expired);
}

TEST_F(FalseClaim, ArraysOverlap) {
  lowerText("fun f(n: Int) { println(newArray(1, n), slice([n], 0, n)) }");
  expectClean({"1"});
  main().Variables[find(Primitive::Slice).Result].Aliases =
      main().Variables[find(Primitive::NewArray).Result].Aliases;
  expectCaught({"1"}, "arrays that are claimed to be apart share storage");
}

} // namespace
