// Each test breaks one invariant of a valid function.

#include "floey/IR/Verifier.h"

#include "gmock/gmock.h"

using namespace floey;
using testing::HasSubstr;

namespace {

/// `case b of [True. exit e(n + 1) | False. exit e(n)] entry e(r) {return r}`
class Verifier : public testing::Test {
protected:
  static constexpr BlockId Start{0}, IfTrue{1}, IfFalse{2}, Join{3};

  Verifier() {
    F.Branches = {{"", {IntType}}};
    F.Blocks.resize(4);
    F.Blocks[Start].Params = {Flag.variable(), Number.variable()};
    F.Blocks[Start].End =
        BlockEnd::branch({{Opcode::Case}, {Flag}}, {{1, IfTrue}, {0, IfFalse}});
    F.Blocks[IfTrue].Run = {
        {Operation::of(Primitive::Add), {Number, M.getInt(1)}, Sum.variable()}};
    F.Blocks[IfTrue].End = BlockEnd::exit(Join, Sum);
    F.Blocks[IfFalse].End = BlockEnd::exit(Join, Number);
    F.Blocks[Join].Params = {Result.variable()};
    F.Blocks[Join].End = BlockEnd::leave(0, Result);
  }

  Atom variable(TypeId Type) {
    return Atom::ofVariable(F.addVariable({"", Type}));
  }
  std::string fault() { return llvm::toString(verifyFunction(M, F)); }

  Module M;
  Function F;
  Atom Flag = variable(BoolType), Number = variable(IntType),
       Sum = variable(IntType), Result = variable(IntType);
};

TEST_F(Verifier, AcceptsValidIR) { EXPECT_EQ(fault(), ""); }

TEST_F(Verifier, UseOutOfScope) {
  F.Blocks[Join].End = BlockEnd::leave(0, Sum);
  EXPECT_THAT(fault(), HasSubstr("out of its scope"));
}

TEST_F(Verifier, BoundTwice) {
  F.Blocks[IfFalse].Run = F.Blocks[IfTrue].Run;
  EXPECT_THAT(fault(), HasSubstr("bound twice"));
}

TEST_F(Verifier, WrongOperand) {
  F.Blocks[IfTrue].Run[0].Args[1] = M.getReal(1);
  EXPECT_THAT(fault(), HasSubstr("differ in number or type"));
}

TEST_F(Verifier, WrongExit) {
  F.Blocks[IfFalse].End = BlockEnd::exit(Join, {});
  EXPECT_THAT(fault(), HasSubstr("differ in number or type"));
}

TEST_F(Verifier, MissingArm) {
  F.Blocks[Start].End.Arms.pop_back();
  EXPECT_THAT(fault(), HasSubstr("leave a value out"));
}

TEST_F(Verifier, OneArmIsAClaimOnceLowered) {
  F.Blocks[Start].End.Arms.pop_back();
  M.IsLowered = true;
  EXPECT_EQ(fault(), "");
  F.Blocks[Start].End.Test.Args = {Number};
  EXPECT_THAT(fault(), HasSubstr("leave a value out"));
}

TEST_F(Verifier, ExitToArm) {
  F.Blocks[IfTrue].End = BlockEnd::exit(IfFalse, {});
  EXPECT_THAT(fault(), HasSubstr("second way in"));
}

TEST_F(Verifier, CycleWithTwoWaysIn) {
  F.Blocks[IfTrue].End = BlockEnd::exit(IfFalse, {});
  F.Blocks[IfFalse].End = BlockEnd::exit(IfTrue, {});
  EXPECT_THAT(fault(), HasSubstr("two ways in"));
}

TEST_F(Verifier, StopWithoutCause) {
  F.Blocks[Join].End = {};
  EXPECT_THAT(fault(), HasSubstr("the program goes on"));
}

} // namespace
