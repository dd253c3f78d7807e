// Strongly connected components of a graph whose nodes are numbers.

#ifndef FLOEY_IR_COMPONENTS_H
#define FLOEY_IR_COMPONENTS_H

#include "floey/IR/Function.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"

#include <cstdint>
#include <vector>

namespace floey {

struct Component {
  llvm::SmallVector<uint32_t, 1> Members;
  bool HasCycle = false;
};

/// Each component comes after all those that it leads to.
std::vector<Component>
findComponents(llvm::ArrayRef<llvm::SmallVector<uint32_t, 2>> Successors);

/// The components with a cycle, in the flow graph of \p Blocks alone.
std::vector<llvm::SmallVector<BlockId, 0>>
cyclesAmong(const Function &F, llvm::ArrayRef<BlockId> Blocks);

} // namespace floey

#endif
