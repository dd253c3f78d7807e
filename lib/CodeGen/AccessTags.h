// Tells LLVM which accesses to arrays may overlap, as a tree of TBAA types. Its
// top stands for any array. Below lies a node for each class of sites that some
// access mixes, and below those a leaf for each site.

#ifndef FLOEY_LIB_CODEGEN_ACCESSTAGS_H
#define FLOEY_LIB_CODEGEN_ACCESSTAGS_H

#include "floey/Analysis/ArraySet.h"
#include "floey/IR/Module.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/IR/Metadata.h"

namespace floey {

class AccessTags {
public:
  AccessTags(const Module &M, llvm::MDNode *Root);

  /// For an access that may touch any of \p Sites.
  llvm::MDNode *of(const ArraySet &Sites);
  /// For memory that is no array's elements.
  llvm::MDNode *apart(llvm::StringRef Name) const;

private:
  llvm::MDNode *classOf(ArrayId Site);

  llvm::MDNode *Root, *AnyArray;
  llvm::IntEqClasses Classes;
};

} // namespace floey

#endif
