// Strongly connected components of a graph whose nodes are numbers.

#ifndef FLOEY_IR_COMPONENTS_H
#define FLOEY_IR_COMPONENTS_H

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

} // namespace floey

#endif
