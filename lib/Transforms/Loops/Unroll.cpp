// Unrolling as the inlining of a loop's continuation (notes, 4). Where the trip
// count is known, each back edge is replaced by the loop's body, that many
// times. The counters are then constants, so folding removes the exit test and
// all else that they decide:
//
//   loop l(i <- 0) { case i < 2 of             print(0).
//     [ True. print(i * i). exit l(i + 1)  =>  print(1).
//     | False. return ] }                      return
//
// The last copy's back edges still lead to the loop, so the result is right
// whatever the count; folding finds that they are never taken.

#include "Loops/LoopCopier.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "floey/Analysis/Induction.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// The tests of \p Body that depend on nothing but constants and counters.
static unsigned countKnownTests(const Function &F, ArrayRef<BlockId> Body,
                                const LoopInduction &Induction) {
  SmallDenseSet<VarId, 16> Known;
  for (const InductionVariable &Counter : Induction.Variables)
    if (Counter.Start.isConstant() && Counter.hasConstantStep())
      Known.insert(Counter.Var);
  auto IsKnown = [&](Atom A) {
    return A.isConstant() || Known.contains(A.variable());
  };
  unsigned Tests = 0;
  for (BlockId Id : Body) {
    const Block &B = F.Blocks[Id];
    for (const Decision &D : B.Run)
      if (D.Op.Code == Opcode::Primitive && !D.Args.empty() &&
          all_of(D.Args, IsKnown))
        Known.insert(D.Result);
    if (B.End.isCase() && IsKnown(B.End.Test.Args[0]))
      ++Tests;
  }
  return Tests;
}

/// How often to copy the loop; 0 to leave it.
static uint64_t planCopies(const Function &F, PassContext &Context,
                           const FlowGraph &Graph, const UseAnalysis &Uses,
                           BlockId Header) {
  ArrayRef<BlockId> Body = Graph.loopBlocks(Header);
  LoopInduction Induction = analyzeInduction(Context.M, F, Graph, Uses, Header);
  if (!Induction.MaxTripCount ||
      !Context.profit().isWorthUnrolling(F, Body,
                                         countKnownTests(F, Body, Induction)))
    return 0;
  uint64_t Trips = *Induction.MaxTripCount;
  unsigned Size = Context.sizeOf(F, Body);
  SourceLoc Loc = F.Blocks[Header].Loc;
  if (Trips >= Context.Limits.UnrollSize / Size ||
      !Context.spend(Growth::Unroll, Trips * Size)) {
    Context.remark(Remark::Kind::Missed, "unroll", Loc,
                   "loop not unrolled: its " + Twine(Trips) +
                       " trips would copy more than the budget allows",
                   Loc);
    return 0;
  }
  Context.remark(Remark::Kind::Passed, "unroll", Loc, "loop unrolled", Loc);
  return Trips + 1;
}

bool floey::unroll(Function &F, PassContext &Context) {
  FlowGraph Graph(F);
  if (Graph.loops().empty() || Context.Limits.UnrollSize == 0)
    return false;
  UseAnalysis Uses(F, Graph);
  SmallVector<std::pair<BlockId, uint64_t>, 4> Plans;
  for (BlockId Header : Graph.loops())
    if (Graph.isInnermost(Header))
      if (uint64_t Times = planCopies(F, Context, Graph, Uses, Header))
        Plans.push_back({Header, Times});
  if (Plans.empty())
    return false;
  for (auto [Header, Times] : Plans)
    peelTrips(F, Graph, Header, Times);
  Context.count("unroll: loops unrolled", Plans.size());
  repair(F);
  return true;
}
