// Who calls whom, and which local arrays a function needs from around it.

#ifndef FLOEY_IR_CALLGRAPH_H
#define FLOEY_IR_CALLGRAPH_H

#include "floey/IR/Module.h"

namespace floey {

/// A snapshot of the calls in reachable blocks.
class CallGraph {
public:
  explicit CallGraph(const Module &M);

  /// Each callee once.
  llvm::ArrayRef<FunctionId> callees(FunctionId F) const {
    return Nodes[F].Callees;
  }
  /// How many places call \p F.
  unsigned numCalls(FunctionId F) const { return Nodes[F].NumCalls; }

  /// The groups of mutually recursive functions, callees first.
  llvm::ArrayRef<llvm::SmallVector<FunctionId, 1>> groups() const {
    return Groups;
  }
  unsigned groupOf(FunctionId F) const { return Nodes[F].Group; }
  bool isRecursive(FunctionId F) const { return Nodes[F].IsRecursive; }

  /// The local arrays of enclosing functions that \p F or its callees use,
  /// sorted.
  llvm::ArrayRef<ArrayId> outerArrays(FunctionId F) const {
    return Nodes[F].OuterArrays;
  }

private:
  struct Node {
    llvm::SmallVector<FunctionId, 2> Callees;
    llvm::SmallVector<ArrayId, 0> OuterArrays;
    unsigned NumCalls = 0;
    unsigned Group = 0;
    bool IsRecursive = false;
  };

  void findGroups();
  void spreadOuterArrays(const Module &M);

  std::vector<Node> Nodes;
  std::vector<llvm::SmallVector<FunctionId, 1>> Groups;
};

} // namespace floey

#endif
