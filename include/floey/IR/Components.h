// Strongly connected components of a graph whose nodes are numbers.

#ifndef FLOEY_IR_COMPONENTS_H
#define FLOEY_IR_COMPONENTS_H

#include "floey/IR/Function.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"

#include <cstdint>
#include <vector>

namespace floey {

template <typename Node> struct Component {
  llvm::SmallVector<Node, 1> Members;
  bool HasCycle = false;
};

/// Each component comes after all those that it leads to. A node is a plain
/// number, a function or a type.
template <typename Node>
std::vector<Component<Node>>
findComponents(const std::vector<llvm::SmallVector<Node, 2>> &Successors);

/// The components with a cycle, in the flow graph of \p Blocks alone.
std::vector<llvm::SmallVector<BlockId, 0>>
cyclesAmong(const Function &F, llvm::ArrayRef<BlockId> Blocks);

} // namespace floey

#endif
