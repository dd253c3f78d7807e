// Removes the bindings of entries and loops that always get the same value
// (thesis 4.4.4), or the same as another binding of the label:
//
//   loop l(a <- x, i <- 0) {             loop l(i <- 0) {
//     ... a ... exit l(a, i + 1) }  =>     ... x ... exit l(i + 1) }
//
// It starts from the hope that no back edge changes anything, and gives that up
// binding by binding, so it sees through entries and through swaps.

#include "Passes.h"
#include "Utils/Edit.h"
#include "Utils/Interner.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// A change can need one round for each loop or binding that it passes.
static constexpr unsigned MostHopefulRounds = 64;

namespace {

class BindingReducer {
public:
  explicit BindingReducer(Function &F) : F(F), Graph(F) {
    copy_if(Graph.order(), std::back_inserter(Labels), [&](BlockId B) {
      return !F.Blocks[B].Params.empty() && isLabel(F, Graph, B);
    });
  }
  unsigned run();

private:
  Atom valueOf(Atom A) const {
    return A.isVariable() && Values[A.variable()].isValid()
               ? Values[A.variable()]
               : A;
  }
  bool update(BlockId Label, bool IgnoresBackEdges);
  bool solveHopefully();
  void solveWarily();

  Function &F;
  FlowGraph Graph;
  std::vector<BlockId> Labels;
  /// By parameter: what it stands for, which may be itself.
  std::vector<Atom> Values;
};

} // namespace

bool BindingReducer::update(BlockId Label, bool IgnoresBackEdges) {
  ArrayRef<VarId> Params = F.Blocks[Label].Params;
  // All are read before any is written, as a jump does.
  SmallVector<Words, 4> Incoming(Params.size());
  for (BlockId From : Graph.predecessors(Label))
    if (!IgnoresBackEdges || !Graph.isBackEdge(From, Label))
      for (auto [List, Value] : zip(Incoming, F.Blocks[From].End.Test.Args))
        List.push_back(valueOf(Value).key());

  bool Changed = false;
  SmallDenseMap<ArrayRef<uint32_t>, VarId, 8> FirstWith;
  for (auto [Param, List] : zip(Params, Incoming)) {
    Atom Value = all_equal(List)
                     ? Atom::fromKey(List[0])
                     : Atom::ofVariable(
                           FirstWith.try_emplace(List, Param).first->second);
    Changed |= Values[Param] != Value;
    Values[Param] = Value;
  }
  return Changed;
}

bool BindingReducer::solveHopefully() {
  Values.assign(F.Variables.size(), Atom());
  for (unsigned Round = 0; Round != MostHopefulRounds; ++Round) {
    bool Changed = false;
    for (BlockId Label : Labels)
      Changed |= update(Label, /*IgnoresBackEdges=*/Round == 0);
    if (!Changed || Graph.loops().empty())
      return true;
  }
  return false;
}

/// Finds just the bindings that get one value besides themselves.
void BindingReducer::solveWarily() {
  Values.assign(F.Variables.size(), Atom());
  for (BlockId Label : Labels)
    for (unsigned I = 0; I != F.Blocks[Label].Params.size(); ++I) {
      VarId Param = F.Blocks[Label].Params[I];
      AtomList Others;
      for (BlockId From : Graph.predecessors(Label))
        Others.push_back(valueOf(F.Blocks[From].End.Test.Args[I]));
      erase(Others, Atom::ofVariable(Param));
      if (all_equal(Others))
        Values[Param] = Others[0];
    }
}

unsigned BindingReducer::run() {
  if (!solveHopefully())
    solveWarily();
  auto IsReplaced = [&](VarId Param) {
    return valueOf(Atom::ofVariable(Param)) != Atom::ofVariable(Param);
  };
  Substitution Replaced(F);
  for (BlockId Label : Labels)
    for (VarId Param : make_filter_range(F.Blocks[Label].Params, IsReplaced)) {
      passOnName(F, Param, Values[Param]);
      Replaced.set(Param, Values[Param]);
    }
  unsigned Removed = removeBindings(F, Graph, IsReplaced);
  if (Removed != 0)
    Replaced.apply(F, Graph);
  return Removed;
}

bool floey::reduceBindings(Function &F, PassContext &Context) {
  unsigned Removed = BindingReducer(F).run();
  Context.count("bindings: unchanged ones removed", Removed);
  return Removed != 0;
}
