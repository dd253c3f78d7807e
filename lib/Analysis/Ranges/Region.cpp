#include "floey/Analysis/Ranges/Region.h"

#include "Conditions.h"
#include "Evaluator.h"

using namespace floey;
using llvm::ArrayRef;

RangeRegion::RangeRegion(const RangeRegion &Outer, BlockId Header,
                         bool IsOptimistic)
    : State(Outer.State), Top(Header), IsOptimistic(IsOptimistic),
      Arrived(State, Outer.Arrived.anchors()), Program(Outer.Program),
      Outer(&Outer) {
  if (!seesEntryOf(Header))
    assumptionsOf(Header).Invariants = Outer.Loops.at(Header).Invariants;
}

ArrayRef<BlockId> RangeRegion::blocks() const {
  const FlowGraph &Flow = State.Symbols.Flow;
  return Outer ? Flow.loopBlocks(Top) : Flow.order();
}

bool RangeRegion::seesEntryOf(BlockId Header) const {
  const FlowGraph &Flow = State.Symbols.Flow;
  return Header != Top ||
         llvm::count_if(Flow.predecessors(Header), [&](BlockId From) {
           return !Flow.isBackEdge(From, Header);
         }) == 1;
}

LoopAssumptions &RangeRegion::assumptionsOf(BlockId Header) {
  LoopAssumptions &Assumed = Loops[Header];
  Assumed.Passed.resize(State.Symbols.F.Blocks[Header].Params.size());
  return Assumed;
}

void RangeRegion::walk(RangeObserver &Observer) {
  struct Frame {
    ArrayRef<BlockId> Children;
    Facts::Mark Before;
  };
  const FlowGraph &Flow = State.Symbols.Flow;
  Arrived.clear();
  if (Outer && seesEntryOf(Top))
    exitFrom(Flow.dominator(Top), Observer);
  else if (Outer)
    Arrived.takeOver(Outer->Arrived, Top);

  std::vector<Frame> Stack = {{Top, State.Known.mark()}};
  while (!Stack.empty()) {
    Frame &Last = Stack.back();
    if (Last.Children.empty()) {
      State.Known.restore(Last.Before);
      Stack.pop_back();
      continue;
    }
    BlockId Id = Last.Children.front();
    Last.Children = Last.Children.drop_front();
    if (Outer && !Flow.loopContains(Top, Id))
      continue;
    Stack.push_back({Flow.dominated(Id), State.Known.mark()});
    visitBlock(Id, Observer);
  }
}

void RangeRegion::visitBlock(BlockId Id, RangeObserver &Observer) {
  const SymbolTable &Symbols = State.Symbols;
  const Block &Body = Symbols.F.Blocks[Id];
  Evaluator Values(*this, Program, Observer);
  if (Symbols.Flow.isLoopHeader(Id) && Id != Top)
    Observer.beforeLoop(Id);
  if (Id == StartBlock) {
    enterFunction(Observer);
  } else if (Symbols.armOf(Id)) {
    Values.bindArm(Id);
    assumeArm(*this, Id, Observer);
  } else {
    enterLabel(Id);
  }

  Observer.enterBlock(Id);
  for (const Decision &D : Body.Run) {
    Observer.beforeDecision(D);
    Values.evaluate(D);
    Observer.afterDecision(D);
  }
  if (!Body.End.isExit())
    Observer.atEnd(Body.End);
  else if (!Outer || Symbols.Flow.loopContains(Top, Body.End.Target))
    exitFrom(Id, Observer);
}

void RangeRegion::enterFunction(RangeObserver &Observer) {
  const SymbolTable &Symbols = State.Symbols;
  const Module &M = Symbols.M;
  for (auto [Id, First] : Symbols.outerDimensions())
    for (auto [I, Dimension] : llvm::enumerate(M.Arrays[Id].Dimensions))
      State.Known.define(
          First + I,
          restrict(Program.read(Program.dimension(Id, I), Symbols.Self),
                   {0, M.maxDimension(M.Arrays[Id], Dimension)}));
  for (auto [I, Var] : llvm::enumerate(Symbols.F.params()))
    State.bind(Var, Program.read(Program.param(Symbols.Self, I), Symbols.Self));
  for (const Decision &D : Symbols.F.Prologue)
    Evaluator(*this, Program, Observer).evaluate(D);
  for (ArrayId Id : Symbols.F.LocalArrays)
    for (Atom Dimension : M.Arrays[Id].Dimensions)
      State.assumeWithin(Dimension,
                         {0, M.maxDimension(M.Arrays[Id], Dimension)});
}

void RangeRegion::enterLabel(BlockId Id) {
  if (!State.Symbols.Flow.isLoopHeader(Id))
    return Arrived.enter(Id, {});
  const LoopAssumptions &Assumed = assumptionsOf(Id);
  Arrived.enter(Id, Assumed.Passed);
  for (const LoopInvariant &Held : Assumed.Invariants) {
    State.Known.assume(Held.Claim, Held.How);
    if (Held.IsEquality)
      State.Known.assume(-Held.Claim, Held.How);
  }
}

void RangeRegion::exitFrom(BlockId From, RangeObserver &Observer) {
  const BlockEnd &End = State.Symbols.F.Blocks[From].End;
  bool IsBackEdge = State.Symbols.Flow.isBackEdge(From, End.Target);
  if (!IsBackEdge)
    Arrived.add(From);
  Observer.atExit(End.Target, End.Test.Args, IsBackEdge);
}

Polynomial floey::asPassed(const RangeState &State, const Polynomial &Claim,
                           BlockId Header, ArrayRef<Atom> Args) {
  const SymbolTable &Symbols = State.Symbols;
  return Claim.substitute([&](Symbol S) {
    if (Symbols.binder(S) == Header)
      for (auto [Param, Arg] :
           llvm::zip_equal(Symbols.F.Blocks[Header].Params, Args))
        if (Symbols.of(Param) == S)
          return State.formOf(Arg);
    return Polynomial::ofSymbol(S);
  });
}
