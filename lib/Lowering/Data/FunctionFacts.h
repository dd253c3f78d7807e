// Snapshots of one function's counted variables: where they are live, and
// which are fields of which.

#ifndef FLOEY_LIB_LOWERING_DATA_FUNCTIONFACTS_H
#define FLOEY_LIB_LOWERING_DATA_FUNCTIONFACTS_H

#include "Context.h"

#include "llvm/ADT/DenseMap.h"

namespace floey::data {

/// An arm that has found a counted variable to be a certain constructor.
struct Match {
  VarId Value;
  uint32_t Tag;
  /// Its parameters are the fields.
  BlockId Arm;
};

class FunctionFacts {
public:
  FunctionFacts(const Context &C, const Function &F);

  const FlowGraph Flow;

  /// Sorted. A block's own parameters are not live into it.
  llvm::ArrayRef<VarId> liveOut(BlockId B) const { return Blocks[B].LiveOut; }
  llvm::ArrayRef<VarId> liveIn(BlockId B) const { return Blocks[B].LiveIn; }
  bool isLiveIn(BlockId B, VarId Var) const {
    return llvm::binary_search(liveIn(B), Var);
  }
  /// Whether node \p Index of \p B or a later one uses \p Var. The block's end
  /// is the node after its run.
  bool isUsedFrom(BlockId B, unsigned Index, VarId Var) const;

  BlockId definingBlock(VarId Var) const { return Variables[Var].Defined; }
  /// The variable that \p Var is a field of; Ownership::Outside for a field of
  /// a constant, and NoId for what is no field.
  VarId parent(VarId Var) const { return Variables[Var].Parent; }

  /// The match that starts \p B, if there is one.
  const std::optional<Match> &matchAt(BlockId B) const {
    return Blocks[B].Matched;
  }
  /// The constructor that \p Var is known to be in \p B.
  std::optional<uint32_t> knownTag(BlockId B, VarId Var) const;

private:
  struct BlockFacts {
    llvm::SmallVector<VarId, 2> LiveIn, LiveOut;
    std::optional<Match> Matched;
  };
  struct VariableFacts {
    BlockId Defined = NoId;
    VarId Parent = NoId;
    llvm::SmallVector<BlockId, 2> UsedIn;
    llvm::SmallVector<BlockId, 0> MatchedAt;
  };

  void recordArms(const Context &C, const Function &F, const BlockEnd &End);
  void spreadLiveness(VarId Var);

  std::vector<BlockFacts> Blocks;
  std::vector<VariableFacts> Variables;
  llvm::DenseMap<std::pair<BlockId, VarId>, unsigned> LastUses;
};

} // namespace floey::data

#endif
