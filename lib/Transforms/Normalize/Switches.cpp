// Makes one `case` of tests that compare a value with constants:
//
//   case s == 0 of                     case s of
//   [ True. A                     =>   [0. A | 1. B | _. C]
//   | False. case s == 1 of
//     [True. B | False. C] ]
//
// That is fewer decisions, and lets threading see all of a state at once.

#include "floey/Transforms/Passes.h"

#include "floey/Analysis/Uses.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

static bool testOperandOfEquality(BlockEnd &End, const Module &M,
                                  const UseAnalysis &Uses) {
  const Decision *Source = Uses.definition(End.Test.Args[0]);
  if (!Source || End.Arms.size() != 2 ||
      !(Source->Op.is(Primitive::Equal) || Source->Op.is(Primitive::NotEqual)))
    return false;
  Atom Tested = Source->Args[0], Other = Source->Args[1];
  if (Tested.isConstant())
    std::swap(Tested, Other);
  if (!Other.isConstant() || !Tested.isVariable())
    return false;
  const Constant &Value = M.constant(Other);
  if (Value.Type == RealType || M.isSequence(Value.Type) ||
      !Value.Fields.empty() || M.Types[Value.Type].Constructors.size() == 1)
    return false;

  int64_t IfSame = Source->Op.is(Primitive::Equal) ? 1 : 0;
  Arm Same = {Value.Bits, End.armFor(IfSame).Target};
  Arm Different = {Value.Bits ^ 1, End.armFor(IfSame ^ 1).Target,
                   /*IsDefault=*/Value.Type != BoolType};
  End.Test.Args[0] = Tested;
  End.Arms = {Same, Different};
  return true;
}

/// Takes over the arms of the tests of the same value that follow under `_`.
static bool absorbDefault(BlockEnd &End, Function &F, const Module &M) {
  DenseSet<std::pair<int64_t, char>> Covered;
  bool Changed = false;
  while (End.Arms.back().IsDefault) {
    Block &Rest = F.Blocks[End.Arms.back().Target];
    if (!Rest.Run.empty() || !Rest.End.isCase() ||
        Rest.End.Test.Args != End.Test.Args)
      break;
    End.Arms.pop_back();
    if (!Changed)
      for (const Arm &A : End.Arms)
        Covered.insert({A.Value, 0});
    for (const Arm &A : Rest.End.Arms)
      if (A.IsDefault || Covered.insert({A.Value, 0}).second)
        End.Arms.push_back(A);
    Rest = Block();
    Changed = true;
  }
  size_t NumValues = M.Types[M.typeOf(F, End.Test.Args[0])].Constructors.size();
  if (NumValues == 0 || End.Arms.size() <= NumValues)
    return Changed;
  End.Arms.pop_back();
  return true;
}

bool floey::formSwitches(Function &F, PassContext &Context) {
  FlowGraph Graph(F);
  UseAnalysis Uses(F, Graph);
  unsigned Formed = 0;
  for (BlockId B : Graph.order())
    if (BlockEnd &End = F.Blocks[B].End;
        End.isCase() && testOperandOfEquality(End, Context.M, Uses))
      ++Formed;
  for (BlockId B : Graph.order())
    if (BlockEnd &End = F.Blocks[B].End;
        End.isCase() && absorbDefault(End, F, Context.M))
      ++Formed;
  Context.count("switch: tests merged", Formed);
  return Formed != 0;
}
