#include "floey/IR/Tidy.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

void floey::bypassLabel(Function &F, BlockId From) {
  BlockEnd &End = F.Blocks[From].End;
  const BlockEnd &Next = F.Blocks[End.Target].End;
  AtomList Args = argsBeforeJump(F, Next.Test.Args, From, End.Target);
  End.Test.Args.assign(Args.begin(), Args.end());
  End.Kind = Next.Kind;
  End.Target = Next.Target;
  End.Branch = Next.Branch;
}

unsigned floey::mergeBlocks(Function &F, const FlowGraph &Graph) {
  Substitution Replaced(F);
  unsigned Merged = 0;
  for (BlockId Id : Graph.order()) {
    Block &B = F.Blocks[Id];
    while (B.End.isExit() && Graph.predecessors(B.End.Target).size() == 1) {
      Block Next = std::exchange(F.Blocks[B.End.Target], Block());
      for (auto [Param, Value] : zip(Next.Params, B.End.Test.Args)) {
        passOnName(F, Param, Replaced(Value));
        Replaced.set(Param, Replaced(Value));
      }
      std::move(Next.Run.begin(), Next.Run.end(), std::back_inserter(B.Run));
      B.End = std::move(Next.End);
      ++Merged;
    }
  }
  if (Merged != 0)
    Replaced.apply(F, Graph);
  return Merged;
}

unsigned floey::removeTrivialBindings(Function &F, const FlowGraph &Graph) {
  Substitution Replaced(F);
  for (BlockId Label : Graph.order()) {
    if (!isLabel(F, Graph, Label))
      continue;
    for (auto [Index, Param] : enumerate(F.Blocks[Label].Params)) {
      AtomList Others;
      for (BlockId From : Graph.predecessors(Label))
        Others.push_back(Replaced(F.Blocks[From].End.Test.Args[Index]));
      erase(Others, Atom::ofVariable(Param));
      if (all_equal(Others)) {
        passOnName(F, Param, Others[0]);
        Replaced.set(Param, Others[0]);
      }
    }
  }
  unsigned Removed = removeBindings(F, Graph, [&](VarId Param) {
    return Replaced(Atom::ofVariable(Param)) != Atom::ofVariable(Param);
  });
  if (Removed != 0)
    Replaced.apply(F, Graph);
  return Removed;
}

namespace {

/// Everything counts as dead until an effect, a test or a result needs it.
class DeadCodeRemover {
public:
  DeadCodeRemover(Function &F, function_ref<bool(const Decision &)> HasEffect)
      : F(F), HasEffect(HasEffect), Graph(F), Live(F.Variables.size()),
        Definitions(F.Variables.size()) {}
  DeadCodeCounts run();

private:
  /// A decision, or else a parameter of a block.
  struct Definition {
    const Decision *Source = nullptr;
    BlockId Block = StartBlock;
    unsigned Index = 0;
  };

  void need(ArrayRef<Atom> Operands);
  void needSourcesOf(VarId Var);
  bool isOneArmedWithoutEffect(const BlockEnd &End) const {
    return End.Arms.size() == 1 && !HasEffect(End.Test);
  }
  void mark();
  unsigned sweep(Block &B);

  Function &F;
  function_ref<bool(const Decision &)> HasEffect;
  FlowGraph Graph;
  std::vector<bool> Live;
  std::vector<Definition> Definitions;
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
  const Definition &Def = Definitions[Var];
  if (Def.Source) {
    need(Def.Source->Args);
    return;
  }
  for (BlockId From : Graph.predecessors(Def.Block)) {
    const BlockEnd &End = F.Blocks[From].End;
    if (End.isExit())
      need(End.Test.Args[Def.Index]);
    else
      need(End.Test.Args);
  }
}

void DeadCodeRemover::mark() {
  for (BlockId Id : Graph.order()) {
    const Block &B = F.Blocks[Id];
    for (auto [Index, Param] : enumerate(B.Params))
      Definitions[Param] = {nullptr, Id, static_cast<unsigned>(Index)};
    for (const Decision &D : B.Run) {
      if (D.Result != NoId)
        Definitions[D.Result].Source = &D;
      if (HasEffect(D)) {
        need(D.Args);
        if (D.Result != NoId)
          Live[D.Result] = true;
      }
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

DeadCodeCounts DeadCodeRemover::run() {
  mark();
  DeadCodeCounts Removed;
  Removed.Bindings =
      removeBindings(F, Graph, [&](VarId Var) { return !Live[Var]; });
  for (BlockId Id : Graph.order())
    Removed.Decisions += sweep(F.Blocks[Id]);
  return Removed;
}

DeadCodeCounts
floey::eliminateDeadCode(Function &F,
                         function_ref<bool(const Decision &)> HasEffect) {
  return DeadCodeRemover(F, HasEffect).run();
}
