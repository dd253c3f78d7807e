// The reduction algorithm for tests (thesis 5.2): from the leaves of each tree
// up, every test is taken off the paths on which it decides nothing.
// Eliminate.cpp has the step; `sink` does the same for assignments.
//
// Where the arms of a test end in exits, it tries again with the first piece of
// each label put in the exit's place. For an entry that sees through a join.
// For a loop it shows the first iteration's tests in terms of the initial
// values, which finds what the thesis calls potential semi-essentials (5.2.6)
// without trying each pairing of two loops' variables.

#include "Reduce/TermReader.h"
#include "Reduce/TermWriter.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// The search for one test ends after this many steps a node of its tree; all
/// searches in a function, after StepsPerBlock a block and some to spare.
static constexpr unsigned StepsPerNode = 400, StepsPerBlock = 200,
                          SpareSteps = 400000;
/// The largest tree whose exits are unfolded, and the largest piece put in.
static constexpr unsigned LargestUnfolded = 40;

namespace {

class TreeReducer {
public:
  TreeReducer(Function &F, PassContext &Context)
      : F(F), Context(Context), Graph(F), Cut(Context, F, Graph),
        Fuel(SpareSteps + StepsPerBlock * F.Blocks.size()) {}
  bool run();

private:
  struct Rewrite {
    BlockId At;
    TermId Tree;
    SmallVector<std::pair<VarId, ValueId>, 0> Scope;
  };

  bool isWorthReading(BlockId Root) const;
  bool staysReducibleUnfolded(BlockId Header, BlockId B) const;
  bool canUnfold(const Value &Leaf, BlockId Test) const;
  TermId unfoldExits(TermTable &Table, TermReader &Reader, TermId Tree,
                     BlockId Test) const;
  std::optional<TermId> eliminate(TermTable &Table, TermId Tree);
  std::optional<TermId> reduceTest(TermTable &Table, TermReader &Reader,
                                   BlockId B, TermId Tree);
  unsigned sizeBelow(BlockId B) const;
  void write(const TermTable &Table, const Rewrite &R);
  void reducePiece(BlockId Root);

  Function &F;
  PassContext &Context;
  FlowGraph Graph;
  Pieces Cut;
  uint64_t Fuel;
  /// Each old test, and the new block that takes its place.
  SmallVector<std::pair<BlockId, BlockId>, 4> Replacements;
};

} // namespace

bool TreeReducer::isWorthReading(BlockId Root) const {
  return Cut.of(Root) == Root && F.Blocks[Root].End.isBranch();
}

/// A copy of a loop's first piece must not jump into the loop's middle.
bool TreeReducer::staysReducibleUnfolded(BlockId Header, BlockId B) const {
  const BlockEnd &End = F.Blocks[B].End;
  for (unsigned I = 0; I != End.numSuccessors(); ++I) {
    BlockId To = End.successor(I);
    if (To != Header && Graph.loopContains(Header, To) &&
        (Cut.of(To) != Header || !staysReducibleUnfolded(Header, To)))
      return false;
  }
  return true;
}

bool TreeReducer::canUnfold(const Value &Leaf, BlockId Test) const {
  if (Leaf.Kind != ValueKind::Leaf || Leaf.Ending != EndKind::Exit)
    return false;
  BlockId Label = Leaf.Target;
  return Label != Test && Graph.dominates(Test, Label) &&
         F.Blocks[Label].End.isBranch() &&
         Cut.size(Label) + F.Blocks[Label].Run.size() <= LargestUnfolded &&
         (!Graph.isLoopHeader(Label) || staysReducibleUnfolded(Label, Label));
}

TermId TreeReducer::unfoldExits(TermTable &Table, TermReader &Reader,
                                TermId Tree, BlockId Test) const {
  const Term &T = Table.term(Tree);
  if (T.Arms.empty())
    return canUnfold(Table.value(T.Head), Test)
               ? Reader.unfold(Table.value(T.Head))
               : Tree;
  SmallVector<TermArm, 2> Arms = T.Arms;
  for (TermArm &A : Arms) {
    A.Next = unfoldExits(Table, Reader, A.Next, Test);
    if (!A.IsDefault && !Table.value(T.Head).IsOrdered)
      A.Next = restrictTerm(Table, A.Next, T.Head, A);
  }
  return Table.node(T.Head, Arms);
}

std::optional<TermId> TreeReducer::eliminate(TermTable &Table, TermId Tree) {
  unsigned Size = Table.term(Tree).Size;
  unsigned Granted = std::min(Fuel, uint64_t{StepsPerNode} * Size);
  unsigned Left = Granted;
  std::optional<TermId> Reduced = eliminateRoot(Table, Tree, Left);
  Fuel -= Granted - Left;
  return Table.isUsable() ? Reduced : std::nullopt;
}

std::optional<TermId> TreeReducer::reduceTest(TermTable &Table,
                                              TermReader &Reader, BlockId B,
                                              TermId Tree) {
  unsigned Size = Table.term(Tree).Size;
  std::optional<TermId> Reduced = eliminate(Table, Tree);
  bool MayUnfold = Context.Limits.ReduceGrowth != 0 &&
                   Context.profit().isWorthUnfolding(Graph.loopOf(B) != NoId);
  if (!Reduced && MayUnfold && Size <= LargestUnfolded &&
      Table.term(Tree).Arms.size() > 1)
    if (TermId Unfolded = unfoldExits(Table, Reader, Tree, B); Unfolded != Tree)
      Reduced = eliminate(Table, Unfolded);
  if (!Reduced)
    return std::nullopt;
  if (Table.term(*Reduced).Size <= Size + Context.Limits.ReduceGrowth)
    return Reduced;
  Context.remark(Remark::Kind::Missed, "reduce", F, F.Blocks[B].End.Test,
                 "decides nothing on some paths, but taking it off them would "
                 "copy more than the budget allows");
  return std::nullopt;
}

/// The size of the test that ends \p B with the rest of its piece.
unsigned TreeReducer::sizeBelow(BlockId B) const {
  unsigned Size = 1;
  for (const Arm &A : F.Blocks[B].End.Arms)
    Size += Cut.of(A.Target) == A.Target
                ? 1
                : F.Blocks[A.Target].Run.size() + sizeBelow(A.Target);
  return Size;
}

void TreeReducer::write(const TermTable &Table, const Rewrite &R) {
  BlockId First = writeTerm(Context.M, F, Table, R.Tree, R.Scope);
  unsigned Size = 0;
  for (const Block &B : drop_begin(F.Blocks, First))
    Size += 1 + count_if(B.Run, [](const Decision &D) {
              return D.Op.Code != Opcode::Copy;
            });
  if (!Context.spend(Growth::Reduce, Size - std::min(Size, sizeBelow(R.At)))) {
    F.Blocks.resize(First);
    return;
  }
  Replacements.push_back({R.At, First});
  Context.count("reduce: trees reduced");
  Context.remark(Remark::Kind::Passed, "reduce", F, F.Blocks[R.At].End.Test,
                 "taken off the paths on which it decides nothing");
}

void TreeReducer::reducePiece(BlockId Root) {
  TermTable Table;
  TermReader Reader(Context, F, Graph, Cut, Table);
  std::vector<Rewrite> Rewrites;
  Reader.read(Root, [&](BlockId B, TermId Tree, TermReader::Scope Scope) {
    std::optional<TermId> Reduced = reduceTest(Table, Reader, B, Tree);
    if (!Reduced)
      return Tree;
    // The new tree takes in what was rewritten below.
    erase_if(Rewrites,
             [&](const Rewrite &R) { return Graph.dominates(B, R.At); });
    Rewrites.push_back({B, *Reduced, decltype(Rewrite::Scope)(Scope)});
    return *Reduced;
  });
  if (Table.isUsable())
    for (const Rewrite &R : Rewrites)
      write(Table, R);
}

bool TreeReducer::run() {
  for (BlockId B : Graph.order())
    if (isWorthReading(B))
      reducePiece(B);
  for (auto [Old, New] : Replacements)
    F.Blocks[Old].End = BlockEnd::exit(New, {});
  if (!Replacements.empty())
    repair(F);
  return !Replacements.empty();
}

bool floey::reduceTrees(Function &F, PassContext &Context) {
  return TreeReducer(F, Context).run();
}
