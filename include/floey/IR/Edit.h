// Small edits of functions that many passes make.

#ifndef FLOEY_IR_EDIT_H
#define FLOEY_IR_EDIT_H

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace floey {

using AtomList = llvm::SmallVector<Atom, 4>;
using BlockMap = llvm::DenseMap<BlockId, BlockId>;

AtomList atomsOf(llvm::ArrayRef<VarId> Vars);
Decision makeCopy(VarId Result, Atom Value, SourceLoc Loc = {});
/// A new variable with the name and type of \p Var.
VarId cloneVariable(Function &F, VarId Var);
/// A new block that binds fresh variables like \p Label's and passes them on.
BlockId addForwarder(Function &F, BlockId Label);

/// Calls \p Visit on each block that \p End leads to, by reference.
template <typename EndT, typename Fn> void forEachTarget(EndT &End, Fn Visit) {
  if (End.isExit())
    Visit(End.Target);
  for (auto &A : End.Arms)
    Visit(A.Target);
}

/// Makes \p End lead to the copies of the blocks that \p Copies has.
void retarget(BlockEnd &End, const BlockMap &Copies);
/// Copies \p Blocks as they are, variables and all, and links the copies among
/// themselves. The function then needs repair().
BlockMap copyBlocks(Function &F, llvm::ArrayRef<BlockId> Blocks);

/// What \p Args, which speak of the start of \p To, are at the end of its
/// predecessor \p From. Those that an arm binds stay as they are.
AtomList argsBeforeJump(const Function &F, llvm::ArrayRef<Atom> Args,
                        BlockId From, BlockId To);

/// Replaces variables by atoms.
class Substitution {
public:
  explicit Substitution(const Function &F) : Values(F.Variables.size()) {}

  void set(VarId Var, Atom Value) { Values[Var] = Value; }
  Atom operator()(Atom A) const {
    while (A.isVariable() && Values[A.variable()].isValid())
      A = Values[A.variable()];
    return A;
  }
  /// Says whether it replaced an operand.
  bool apply(Decision &D) const {
    bool Changed = false;
    for (Atom &Operand : D.Args) {
      Atom Value = (*this)(Operand);
      Changed |= Value != Operand;
      Operand = Value;
    }
    return Changed;
  }
  void apply(Function &F, const FlowGraph &Graph) const;

private:
  std::vector<Atom> Values;
};

/// Lets \p Value, if it has no name, take that of \p Var, which it replaces.
void passOnName(Function &F, VarId Var, Atom Value);

/// Whether exits, and not an arm, lead to \p B.
bool isLabel(const Function &F, const FlowGraph &Graph, BlockId B);
/// Removes the parameters that \p ShouldGo picks from every label, and their
/// values from the exits. Gives their number.
unsigned removeBindings(Function &F, const FlowGraph &Graph,
                        llvm::function_ref<bool(VarId)> ShouldGo);

/// Gives each loop one way in from outside. Says whether it added a block.
bool addPreheaders(Function &F, const FlowGraph &Graph);
/// The one block outside the loop that leads to \p Header.
BlockId preheaderOf(const FlowGraph &Graph, BlockId Header);

/// Drops the blocks that cannot be reached and the variables that nothing
/// binds. The variables of the start block and the prologue keep their ids.
void compact(Function &F);

} // namespace floey

#endif
