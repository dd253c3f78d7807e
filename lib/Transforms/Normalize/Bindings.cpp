// Removes the bindings of entries and loops that always get the same value
// (thesis 4.4.4), or the same as another binding of the label:
//
//   loop l(a <- x, i <- 0) {             loop l(i <- 0) {
//     ... a ... exit l(a, i + 1) }  =>     ... x ... exit l(i + 1) }
//
// This is optimistic value numbering: it assumes that no back edge changes
// anything and refines that, so it sees through entries and through swaps.

#include "Utils/Interner.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Tidy.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// A change can need one round for each loop or binding that it passes.
static constexpr unsigned MostOptimisticRounds = 64;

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
  SmallVector<Words, 4> incoming(BlockId Label, bool WithBackEdges) const;
  void assumeValues(BlockId Label);
  bool refineClasses(BlockId Header);
  bool solveOptimistically();

  Function &F;
  FlowGraph Graph;
  std::vector<BlockId> Labels;
  /// By parameter: what it stands for, which may be itself.
  std::vector<Atom> Values;
  /// By parameter of a loop: 0 while it is assumed unchanged; then a number
  /// that it shares with those assumed equal to it.
  std::vector<unsigned> Classes;
};

} // namespace

/// For each parameter, its class and then the values that it gets.
SmallVector<Words, 4> BindingReducer::incoming(BlockId Label,
                                               bool WithBackEdges) const {
  SmallVector<Words, 4> Lists;
  for (VarId Param : F.Blocks[Label].Params)
    Lists.push_back({Classes[Param]});
  for (BlockId From : Graph.predecessors(Label))
    if (WithBackEdges || !Graph.isBackEdge(From, Label))
      for (auto [List, Value] : zip(Lists, F.Blocks[From].End.Test.Args))
        List.push_back(valueOf(Value).key());
  return Lists;
}

static bool isOneValue(const Words &List) {
  return List[0] == 0 && all_equal(drop_begin(List));
}

void BindingReducer::assumeValues(BlockId Label) {
  SmallVector<Words, 4> Lists = incoming(Label, /*WithBackEdges=*/false);
  SmallDenseMap<ArrayRef<uint32_t>, VarId, 8> FirstWith;
  for (auto [Param, List] : zip(F.Blocks[Label].Params, Lists))
    Values[Param] = isOneValue(List)
                        ? Atom::fromKey(List[1])
                        : Atom::ofVariable(
                              FirstWith.try_emplace(List, Param).first->second);
}

/// Refining only makes values differ, so what differs now will always differ.
bool BindingReducer::refineClasses(BlockId Header) {
  SmallVector<Words, 4> Lists = incoming(Header, /*WithBackEdges=*/true);
  SmallDenseMap<ArrayRef<uint32_t>, unsigned, 8> Numbers;
  bool Changed = false;
  for (auto [Param, List] : zip(F.Blocks[Header].Params, Lists))
    if (!isOneValue(List)) {
      unsigned Class = Numbers.try_emplace(List, Param + 1).first->second;
      Changed |= std::exchange(Classes[Param], Class) != Class;
    }
  return Changed;
}

bool BindingReducer::solveOptimistically() {
  Values.assign(F.Variables.size(), Atom());
  Classes.assign(F.Variables.size(), 0);
  for (unsigned Round = 0; Round != MostOptimisticRounds; ++Round) {
    for (BlockId Label : Labels)
      assumeValues(Label);
    bool Changed = false;
    for (BlockId Header : Graph.loops())
      Changed |= refineClasses(Header);
    if (!Changed)
      return true;
  }
  return false;
}

unsigned BindingReducer::run() {
  if (!solveOptimistically())
    return removeTrivialBindings(F, Graph);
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
