// Removes decisions without effects whose results nothing needs, and the
// bindings of entries and loops that feed nothing but each other (thesis 4.3.5,
// 4.4.4, and 5.2.4 for decisions with one arm):
//
//   loop l(i <- 0, s <- 0) {             loop l(i <- 0) {
//     ... exit l(i + 1, s * i) }    =>     ... exit l(i + 1) }
//
// Everything counts as dead until an effect, a test or a result needs it.

#include "Passes.h"
#include "floey/IR/Edit.h"

#include "floey/Analysis/Uses.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {

class DeadCodeRemover {
public:
  DeadCodeRemover(Function &F, PassContext &Context)
      : F(F), Context(Context), Graph(F), Uses(F, Graph),
        Live(F.Variables.size()), ParamIndex(F.Variables.size()) {}
  bool run();

private:
  void need(ArrayRef<Atom> Operands);
  void needSourcesOf(VarId Var);
  bool isOneArmedWithoutEffect(const BlockEnd &End) const {
    return End.Arms.size() == 1 && !Context.effects(F, End.Test).hasEffect();
  }
  void mark();
  unsigned sweep(Block &B);

  Function &F;
  PassContext &Context;
  FlowGraph Graph;
  UseAnalysis Uses;
  std::vector<bool> Live;
  std::vector<unsigned> ParamIndex;
  SmallVector<VarId, 32> Pending;
};

} // namespace

void DeadCodeRemover::need(ArrayRef<Atom> Operands) {
  for (Atom Operand : Operands)
    if (Operand.isVariable() && !Live[Operand.variable()]) {
      Live[Operand.variable()] = true;
      Pending.push_back(Operand.variable());
    }
}

void DeadCodeRemover::needSourcesOf(VarId Var) {
  if (const Decision *Source = Uses.definition(Atom::ofVariable(Var))) {
    need(Source->Args);
    return;
  }
  for (BlockId From : Graph.predecessors(Uses.blockOf(Var))) {
    const BlockEnd &End = F.Blocks[From].End;
    if (End.isExit())
      need(End.Test.Args[ParamIndex[Var]]);
    else
      need(End.Test.Args);
  }
}

void DeadCodeRemover::mark() {
  for (BlockId Id : Graph.order()) {
    const Block &B = F.Blocks[Id];
    for (auto [Index, Param] : enumerate(B.Params))
      ParamIndex[Param] = Index;
    for (const Decision &D : B.Run)
      if (Context.effects(F, D).hasEffect()) {
        need(D.Args);
        if (D.Result != NoId)
          Live[D.Result] = true;
      }
    if (!B.End.isExit() && !isOneArmedWithoutEffect(B.End))
      need(B.End.Test.Args);
  }
  while (!Pending.empty())
    needSourcesOf(Pending.pop_back_val());
}

unsigned DeadCodeRemover::sweep(Block &B) {
  size_t Before = B.Run.size();
  erase_if(B.Run, [&](const Decision &D) {
    return D.Result != NoId && !Live[D.Result];
  });
  unsigned Removed = Before - B.Run.size();
  if (!isOneArmedWithoutEffect(B.End))
    return Removed;
  BlockId Next = B.End.Arms[0].Target;
  if (any_of(F.Blocks[Next].Params, [&](VarId Var) { return Live[Var]; }))
    return Removed;
  F.Blocks[Next].Params.clear();
  B.End = BlockEnd::exit(Next, {}, B.End.Test.Loc);
  return Removed + 1;
}

bool DeadCodeRemover::run() {
  mark();
  unsigned Bindings =
      removeBindings(F, Graph, [&](VarId Var) { return !Live[Var]; });
  unsigned Decisions = 0;
  for (BlockId Id : Graph.order())
    Decisions += sweep(F.Blocks[Id]);
  Context.count("dead: decisions removed", Decisions);
  Context.count("dead: bindings removed", Bindings);
  return Decisions + Bindings != 0;
}

bool floey::removeDeadCode(Function &F, PassContext &Context) {
  return DeadCodeRemover(F, Context).run();
}
